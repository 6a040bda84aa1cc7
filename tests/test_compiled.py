import os
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from types import SimpleNamespace

import pytest

from heatshift.compiled import cache, kernels

KERNELS = """
from heatshift.compiled import entry_kernel, linked_kernel

@linked_kernel
def double(x: float) -> float:
    if x > 100:
        raise RuntimeError("too large")
    return 2 * x

@linked_kernel
def broken(x: float) -> float:
    return x.nothing

@entry_kernel
def choose(x: float) -> float:
    return double(x) if x > 0 else broken(x)
"""


def test_a_kernel_is_cached_anew_when_a_file_that_it_calls_into_changes(monkeypatch):
    def fingerprints():
        cache._fingerprint.cache_clear()
        return [cache._fingerprint(f"heatshift.{name}") for name in ("plant.operation", "dispatch.convex.offers")]

    before, source = fingerprints(), cache._source
    monkeypatch.setattr(cache, "_source", lambda name: source(name) + "#" * name.endswith("step.simplex"))
    after = fingerprints()
    cache._fingerprint.cache_clear()
    assert (after[0] != before[0], after[1] != before[1]) == (True, False)


@pytest.fixture
def python(tmp_path):
    (tmp_path / "own.py").write_text(KERNELS)

    def python(code):
        environment = os.environ | {"HEATSHIFT_CACHE": str(tmp_path / "cache")}
        command = [sys.executable, "-c", f"from own import *\n{code}"]
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False)

    return python


def test_only_what_runs_is_compiled_and_a_damaged_cache_is_filled_again(python, tmp_path):
    first = python("print(choose(2.0))")
    assert (first.stdout, first.stderr.splitlines()[-1][-12:]) == ("4.0\n", "2 of 2 parts")
    again = python("print(choose(3.0)); choose(200.0)")
    assert again.stdout == "6.0\n" and "Compiling" not in again.stderr and "RuntimeError: too large" in again.stderr
    for file in (tmp_path / "cache").rglob("*.nb?"):
        file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])
    mended = python("print(choose(4.0)); choose(-1.0)")
    assert mended.stdout == "8.0\n" and "TypingError" in mended.stderr


def test_a_cached_kernel_is_read_without_the_compiler_which_still_works_afterwards(python):
    python("choose(2.0)")
    loaded = "print('numba.cpython.cmathimpl' in sys.modules)"
    again = python(f"import sys; print(choose(3.0)); {loaded}; print(choose(1)); {loaded}")
    assert again.stdout.split() == ["6.0", "False", "2.0", "True"]


def test_kernels_are_prepared_side_by_side(python):
    prepared = python("from heatshift.compiled import prepare; prepare([choose, double])")
    assert prepared.stderr.splitlines()[-1].endswith("2 of 2 parts")
    assert python("print(choose(2.0))").stderr == ""


def test_a_kernel_is_compiled_elsewhere_if_a_subfolder_of_its_cache_cannot_be_written(python, tmp_path):
    python("choose(2.0)")
    for folder in {file.parent for file in (tmp_path / "cache").rglob("*.nbi")}:
        shutil.rmtree(folder)
        folder.write_text("A file in its place stops an administrator too.")
    assert python("print(choose(2.0))").stdout == "4.0\n"


@pytest.mark.parametrize("cached", [False, True])
def test_ctrl_c_is_not_lost_in_a_callback_of_the_compiler(monkeypatch, tmp_path, cached):
    def compile_swallowing_ctrl_c(*_):
        with suppress(KeyboardInterrupt):  # as ctypes does
            signal.raise_signal(signal.SIGINT)
        return True

    monkeypatch.setattr(kernels, "read_from_cache", compile_swallowing_ctrl_c)
    monkeypatch.setattr(kernels, "is_filled", lambda folder: cached)
    monkeypatch.setattr(kernels.numba, "njit", lambda **_: lambda _: SimpleNamespace(compile=compile_swallowing_ctrl_c))
    own = kernels.Kernel(lambda x: x, typed=False)
    own.folder = tmp_path
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            own(1.0)
    finally:
        signal.signal(signal.SIGINT, usual)
