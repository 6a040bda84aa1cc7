"""Further Python processes that work for this one, and talk to it through their standard input and output.

`multiprocessing` would run the user's script again in each of them.
"""

import math
import os
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from subprocess import DEVNULL, PIPE, Popen
from typing import BinaryIO


def usable_cores() -> int:
    """Those that this process may use, within a container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text(encoding="ascii").split())
        cores = min(cores, math.ceil(quota / period))
    return cores


def start_process(serve: Callable[[], None], variables: Mapping[str, str] | None = None) -> "Popen[bytes]":
    """One that calls `serve`, finds the modules that this one finds, and has these further environment variables."""
    command = [sys.executable, "-P", "-c", f"from {serve.__module__} import {serve.__name__} as serve; serve()"]
    paths = os.pathsep.join(str(path) or os.curdir for path in sys.path)
    environment = {**os.environ, **(variables or {}), "PYTHONPATH": paths}
    return Popen(command, stdin=PIPE, stdout=PIPE, stderr=DEVNULL, env=environment)


def take_standard_output() -> BinaryIO:
    """For such a process's replies alone. Whatever a library prints then goes to standard error."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    return replies
