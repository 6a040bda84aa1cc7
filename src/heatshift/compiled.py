"""Compile kernels with numba, and cache them where no stale copy can be found.

numba notices a change to a kernel's own file only. Each file's cache folder is therefore named after a hash of that
file and of every heatshift file that it imports, however indirectly. The folder lies in the user's cache, so the
install folder may be read-only.
"""

import hashlib
import os
import re
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

_IMPORT = re.compile(r"^from (heatshift[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays."""
    return _compile(function)


def step_kernel(function: Function) -> Function:
    """Compile a function for an inner loop. It may neither allocate nor return arrays, so it counts no references."""
    return _compile(function, _nrt=False)


def inline_kernel(function: Function) -> Function:
    """Compile a short `step_kernel` into its callers, which saves passing it tuples of arrays."""
    return _compile(function, _nrt=False, forceinline=True)


def _compile(function: Function, **options: bool) -> Function:
    config: Any = numba.config
    usual, config.CACHE_DIR = config.CACHE_DIR, str(_cache_root() / _fingerprint(function.__module__))
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function))
    finally:
        config.CACHE_DIR = usual


@cache
def _cache_root() -> Path:
    folder = Path(os.environ.get("HEATSHIFT_CACHE") or user_cache_path("heatshift", appauthor=False))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="heatshift-"))
    return folder


@cache
def _source(module: str) -> str:
    path = Path(__file__).parent.parent.joinpath(*module.split(".")).with_suffix(".py")
    return path.read_text(encoding="utf-8") if path.is_file() else ""


@cache
def _fingerprint(module: str) -> str:
    seen, waiting = set(), [module]
    while waiting:
        if (name := waiting.pop()) not in seen:
            seen.add(name)
            for parent, names in _IMPORT.findall(_source(name)):
                waiting += [parent, *(f"{parent}.{child}" for child in re.findall(r"\w+", names))]
    sources = "".join(_source(name) for name in sorted(seen))
    return hashlib.sha256((numba.__version__ + sources).encode()).hexdigest()[:16]


class _Announcer(event.Listener):
    """Explains the wait, once, when a kernel is not in the cache."""

    announced = False

    def on_start(self, event: Any) -> None:
        if not self.announced and event.data["dispatcher"].py_func.__module__.startswith("heatshift"):
            self.announced = True
            print("Compiling for this computer, which takes a moment. Later runs use the cache.", file=sys.stderr)

    def on_end(self, event: Any) -> None:
        pass


def _spare_scipy() -> None:
    """numba imports scipy.linalg only to see whether `np.correlate` can use BLAS, which costs 0.3 s and 15 MB."""
    blas = "scipy.linalg.cython_blas"
    if blas not in sys.modules:
        sys.modules[blas] = None  # type: ignore[assignment]
        try:
            import_module("numba.np.arraymath")
        finally:
            del sys.modules[blas]


_spare_scipy()
event.register("numba:compile", _Announcer())
