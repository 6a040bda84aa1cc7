"""Compile the kernels once, so that parallel test workers do not each do it."""

import pkgutil
from importlib import import_module

import heatshift
from heatshift.compiled.kernels import Kernel, prepare

if __name__ == "__main__":
    names = (module.name for module in pkgutil.walk_packages(heatshift.__path__, "heatshift."))
    modules = [import_module(name) for name in names if not name.endswith("__main__")]
    prepare(own for module in modules for own in vars(module).values() if isinstance(own, Kernel) and own.typed)
