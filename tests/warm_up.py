"""Compile the main kernels once, so that parallel test workers do not each do it."""

from tests.cases import pump, run, tank

if __name__ == "__main__":
    for strategy in ("optimal", "rolling"):
        run([1, 1], 10, {"hp": pump(2)}, {"tank": tank(1)}, control={"strategy": strategy})
