"""Where compiled kernels are kept, so that no stale copy can be found.

numba notices a change to a kernel's own file only. Each kernel's folder is therefore named after a hash of that file
and of every heatshift file that it imports, however indirectly. It lies in the user's cache, so the install folder may
be read-only.
"""

import atexit
import hashlib
import os
import re
import shutil
import sys
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys
from platformdirs import user_cache_path

_IMPORT = re.compile(r"\nfrom (heatshift[\w.]*) import (\([^)]*\)|.*)")
_SOURCES = Path(__file__).parents[2]


def kernel_folder(module: str, name: str) -> Path:
    root = Path(os.environ.get("HEATSHIFT_CACHE") or user_cache_path("heatshift", appauthor=False))
    return root / _fingerprint(module) / name


def is_filled(folder: Path) -> bool:
    try:
        return any(folder.glob("*/*.nbc"))
    except OSError:
        return False


def is_writable(folder: Path) -> bool:
    """Whether numba can write to the folder, which is made if need be, and to those in it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for each in (folder, *folder.iterdir()):
            tempfile.TemporaryFile(dir=each).close()
    except OSError:
        return False
    return True


def read_from_cache(dispatcher: Any, signature: Any) -> bool:
    """Whether the cache had the code. numba's own way first loads all that compiling needs: a tenth of a short run."""
    with global_compiler_lock:
        rtsys.initialize(dispatcher.targetctx)
        compiled = dispatcher._cache._load_overload(signature, dispatcher.targetctx)
        if compiled is not None:
            dispatcher.add_overload(compiled)
    return compiled is not None


def spare_folder() -> Path:
    """An empty folder that lasts as long as the process."""
    folder = tempfile.mkdtemp(prefix="heatshift-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


@cache
def _is_package(module: str) -> bool:
    return _SOURCES.joinpath(*module.split(".")).is_dir()


@cache
def _source(module: str) -> str:
    path = _SOURCES / (module.replace(".", "/") + ("/__init__.py" if _is_package(module) else ".py"))
    return path.read_text(encoding="utf-8") if path.is_file() else ""


@cache
def _imports(module: str) -> list[str]:
    found = []
    for parent, names in _IMPORT.findall("\n" + _source(module)):
        children = re.findall(r"\w+", names) if _is_package(parent) else []
        found += [parent, *(f"{parent}.{child}" for child in children)]
    return found


@cache
def _fingerprint(module: str) -> str:
    seen, waiting = set(), [module]
    while waiting:
        if (name := waiting.pop()) not in seen:
            seen.add(name)
            waiting += _imports(name)
    parts = [numba.__version__, sys.version, str(_SOURCES), *(_source(name) for name in sorted(seen))]
    return hashlib.sha256("".join(parts).encode()).hexdigest()[:16]
