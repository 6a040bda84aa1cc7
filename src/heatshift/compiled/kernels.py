"""The decorators for compiled functions, and compiling several at once."""

import pickle
import shutil
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from heatshift.compiled.cache import is_filled, is_writable, kernel_folder, read_from_cache, spare_folder
from heatshift.compiled.linking import LinkError, failure, link, signature_of
from heatshift.interrupts import passing_on_interrupts
from heatshift.progress import compiling, watching_compiler
from heatshift.subprocesses import start_process, usable_cores

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_DAMAGED = (OSError, EOFError, pickle.UnpicklingError)
_MOST_HELPERS = 7  # processes, each of which takes 200 MB
_lock = threading.RLock()


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, for the types of its arguments. It may allocate arrays."""
    return cast(Function, Kernel(function, typed=False))


def entry_kernel(function: Function) -> Function:
    """Compile a `linked_kernel` that Python can call too."""
    return cast(Function, Kernel(function, typed=True, _nrt=False))


def linked_kernel(function: Function) -> Function:
    """Compile a function by itself, for the types in its annotations. Other kernels call it by its address.

    It allocates nothing, so it counts no references.
    """
    return cast(Function, Kernel(function, typed=True, _nrt=False, no_cpython_wrapper=True))


def step_kernel(function: Function) -> Function:
    """Compile a function as a part of each kernel that calls it. Python runs it as it is written."""
    return cast(Function, register_jitable(**_OPTIONS)(function))


def inline_kernel(function: Function) -> Function:
    """A short `step_kernel` that is written out in its callers, which saves passing it tuples of arrays."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


class Kernel:
    """A function that is read from the cache, or else compiled, when it is first called."""

    def __init__(self, function: Callable[..., Any], *, typed: bool, **options: bool) -> None:
        update_wrapper(self, function)
        self.function, self.typed, self.options = function, typed, options
        self.dispatcher: Any = None
        self._cached = False
        if typed:
            link(self, function, self._address)

    def __call__(self, *arguments: Any) -> Any:
        if self.dispatcher is None:
            if self.options.get("no_cpython_wrapper"):
                raise TypeError(f"Only a kernel can call {self.function.__name__}")
            self.load(*arguments)
        try:
            return self.dispatcher(*arguments)
        except LinkError:
            raise failure() from None

    def __reduce__(self) -> str:
        return self.function.__name__

    @cached_property
    def folder(self) -> Path:
        return kernel_folder(self.function.__module__, self.function.__name__)

    @property
    def missing(self) -> bool:
        self._cached = self._cached or self.dispatcher is not None or is_filled(self.folder)
        return not self._cached

    def load(self, *arguments: Any) -> None:
        """A cache that is damaged is filled again, and one that cannot be written is done without."""
        signature = signature_of(self.function) if self.typed else tuple(map(numba.typeof, arguments))
        with _lock:
            for _ in range(2):
                if self.dispatcher is None and is_writable(self.folder):
                    try:
                        self._load_from(self.folder, signature)
                    except _DAMAGED:
                        shutil.rmtree(self.folder, ignore_errors=True)
            if self.dispatcher is None:
                self._load_from(spare_folder(), signature)

    def _load_from(self, folder: Path, signature: Any) -> None:
        config: Any = numba.config
        usual, config.CACHE_DIR = config.CACHE_DIR, str(folder)
        try:
            dispatcher = numba.njit(cache=True, nogil=True, **_OPTIONS, **self.options)(self.function)
        finally:
            config.CACHE_DIR = usual
        cached = is_filled(folder)
        with compiling(0 if cached else 1), passing_on_interrupts(at_once=not cached):
            if not (cached and read_from_cache(dispatcher, signature)):
                dispatcher.compile(signature)
        self.dispatcher = dispatcher

    def _address(self) -> int:
        self.load()
        compiled = self.dispatcher.overloads[signature_of(self.function).args]
        return compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name)


def prepare(kernels: Iterable[Any]) -> None:
    """Compile those of these entry or linked kernels that the cache lacks, on all cores. Give the largest first."""
    waiting = deque(each for each in dict.fromkeys(kernels) if each.missing)
    if not waiting:
        return
    helpers = min(len(waiting) // 2, usable_cores() - 1, _MOST_HELPERS)
    helping: list[_Helper] = []
    with compiling(len(waiting)) as count_one:
        try:
            with suppress(OSError):
                for _ in range(helpers if sys.executable and is_writable(waiting[0].folder) else 0):
                    helping.append(_Helper(waiting, count_one))
            _work_off(waiting, Kernel.load, count_one)
            for helper in helping:
                helper.join()
        finally:
            waiting.clear()
            for helper in helping:
                helper.stop()


def _work_off(waiting: deque[Kernel], compile_one: Callable[[Kernel], object], count_one: Callable[[], None]) -> None:
    while True:
        try:
            each = waiting.popleft()
        except IndexError:
            return
        compile_one(each)
        count_one()


class _Helper(threading.Thread):
    """Has another process fill the cache. What that fails to do is compiled here when it is called."""

    def __init__(self, waiting: deque[Kernel], count_one: Callable[[], None]) -> None:
        super().__init__(daemon=True)
        self._process: Any = start_process(serve)
        self._waiting, self._count_one = waiting, count_one
        self.start()

    def run(self) -> None:
        with suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):
            pickle.load(self._process.stdout)
            _work_off(self._waiting, self._compile, self._count_one)

    def _compile(self, each: Kernel) -> None:
        pickle.dump(each, self._process.stdin)
        self._process.stdin.flush()
        pickle.load(self._process.stdout)

    def stop(self) -> None:
        with suppress(OSError), self._process:
            self._process.kill()


def serve() -> None:
    """Compile the kernels that come on standard input, and say on standard output when it can take another."""
    with suppress(EOFError), watching_compiler(None):
        while True:
            pickle.dump(None, sys.stdout.buffer)
            sys.stdout.flush()
            pickle.load(sys.stdin.buffer).load()
