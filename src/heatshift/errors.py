"""What heatshift says about its input: the errors that stop a run."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from difflib import get_close_matches


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input.

    `key` is the dotted scenario key at fault; the loader turns it into `file` and `line`.
    """

    cause: str
    remedy: str = ""
    key: str = ""
    file: str = ""
    line: int | None = None

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.file, f"line {self.line}" if self.line else ""]))
        key = "" if self.key in self.cause else self.key
        text = ": ".join(filter(None, [place, key, self.cause]))
        return f"{text}\n  {self.remedy}" if self.remedy else text


class InputError(ValueError):
    """The input is wrong. The message names each fault with its place, cause and remedy.

    Attributes:
        faults: Each has a `cause`, a `remedy`, and the dotted `key`, `file` and `line` where they are known.

    Example:
        >>> try:
        ...     heatshift.load(demo, set={"stores.tank.capacity_mwh": -1})
        ... except heatshift.InputError as error:
        ...     print(error.faults[0].key)
        stores.tank.capacity_mwh
    """

    def __init__(self, cause: str | Iterable[Fault], remedy: str = "", *, key: str = "") -> None:
        self.faults = (Fault(cause, remedy, key),) if isinstance(cause, str) else tuple(dict.fromkeys(cause))
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class Faults:
    """Gathers the faults of independent steps, so that the user hears of all of them at once."""

    def __init__(self) -> None:
        self.found: list[Fault] = []

    @contextmanager
    def at(self, key: str) -> Iterator[None]:
        """Note what the block raises, under `key` unless a fault names its own, and carry on after the block."""
        try:
            yield
        except InputError as error:
            self.found += [fault if fault.key else replace(fault, key=key) for fault in error.faults]

    def add(self, cause: str, remedy: str, key: str) -> None:
        self.found.append(Fault(cause, remedy, key))

    def raise_any(self) -> None:
        if self.found:
            raise InputError(self.found)


class HeatshiftWarning(UserWarning):
    """Something was assumed or looks wrong, and no result was there to carry the message.

    Attributes:
        code: The kind of warning. It stays the same when the wording changes.
        key: The dotted key that it concerns, or "".

    Example:
        >>> import warnings
        >>> warnings.simplefilter("error", heatshift.HeatshiftWarning)
        >>> try:
        ...     heatshift.run(demo, controller=lambda now: None).save("results", report=False)
        ... except heatshift.HeatshiftWarning as warning:
        ...     print(warning.code)
        function_not_saved
    """

    def __init__(self, message: str = "", code: str = "", key: str = "") -> None:
        super().__init__(message)
        self.code, self.key = code, key


def nearest_name(word: str, known: Iterable[str]) -> str | None:
    """The known name that is most like a word, in any letter case, if any is close."""
    names = {name.lower(): name for name in known}
    return next((names[name] for name in get_close_matches(word.lower()[:100], names, n=1)), None)


def suggest(word: str, known: Iterable[str]) -> str:
    """A remedy for an unknown name: the nearest known one, or else all of them."""
    names = list(known)
    nearest = nearest_name(word, names)
    return f"Did you mean {nearest}?" if nearest else f"Choose from: {', '.join(names)}."
