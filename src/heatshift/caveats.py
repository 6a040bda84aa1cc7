"""Warnings as data. A caveat goes with the result being made, and becomes a sentence only where it is shown."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from enum import IntEnum
from string import Formatter
from typing import Any

from heatshift.errors import HeatshiftWarning

Label = Callable[[str], str]  # the name under which a reader knows a dotted key


class Severity(IntEnum):
    NOTE = 0  # says how something was read or counted
    CAUTION = 1  # something was assumed or looks wrong, and may change a figure
    SERIOUS = 2  # a figure is known to be off, or the plant fails in its job


NOTE, CAUTION, SERIOUS = Severity


@dataclass(frozen=True)
class Caveat:
    """One warning. `wording` is a format string over `key` and the `figures`, so it never holds a user's text.

    A figure is a number, a text, or another caveat that this one passes on. One whose name ends in `key` is a dotted
    key. The format `amount` writes a number with four digits, or with all its whole ones. So does `money`, to
    which a report adds the currency.
    """

    code: str
    wording: str
    key: str = ""
    severity: Severity = CAUTION
    figures: tuple[tuple[str, Any], ...] = ()

    @property
    def kind(self) -> tuple[str, str]:
        """Equal for caveats that say the same thing with other figures."""
        return self.code, self.key

    @property
    def names_money(self) -> bool:
        return ":money}" in self.wording or any(own.names_money for _, own in self.figures if isinstance(own, Caveat))

    def within(self, wording: str, **figures: Any) -> "Caveat":
        """This caveat as the `{caveat}` of a longer sentence, such as one that says in which year it arose."""
        return replace(self, wording=wording, figures=(("caveat", self), *figures.items()))

    def sentence(self, label: Label = str) -> str:
        values = {name: _shown(name, value, label) for name, value in (("key", self.key), *self.figures)}
        return _Wording().vformat(self.wording, (), values)

    def __str__(self) -> str:
        return self.sentence()


def _shown(name: str, value: Any, label: Label) -> Any:
    if isinstance(value, Caveat):
        return value.sentence(label)
    return label(value) if name.endswith("key") and value else value


class _Wording(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec in ("amount", "money"):
            format_spec = ",.0f" if abs(value) >= 1000 else ".4g"
        return format(value, format_spec)


_collected: ContextVar[list[Caveat] | None] = ContextVar("collected", default=None)


def make_caveat(code: str, wording: str, /, *, key: str = "", severity: Severity = CAUTION, **figures: Any) -> Caveat:
    """A caveat that the caller may still add to, or drop."""
    return Caveat(code, wording, key, severity, tuple(figures.items()))


def warn(code: str, wording: str, /, *, key: str = "", severity: Severity = CAUTION, **figures: Any) -> None:
    """Add a caveat to the result being made."""
    pass_on([make_caveat(code, wording, key=key, severity=severity, **figures)])


def pass_on(caveats: Iterable[Caveat]) -> None:
    """Add caveats to the result being made, or issue them as Python warnings where there is none."""
    collected = _collected.get()
    for caveat in caveats:
        if collected is None:
            warnings.warn(HeatshiftWarning(caveat.sentence(), caveat.code, caveat.key), stacklevel=3)
        elif caveat not in collected:
            collected.append(caveat)


@contextmanager
def collect_warnings() -> Iterator[list[Caveat]]:
    """Gather the caveats that arise inside the block, each once."""
    collected: list[Caveat] = []
    token = _collected.set(collected)
    try:
        yield collected
    finally:
        _collected.reset(token)


def by_weight(caveats: Iterable[Caveat]) -> list[Caveat]:
    """The most serious first. Among equals, those that name money lead, and otherwise they stay in their order."""
    return sorted(caveats, key=lambda caveat: (-caveat.severity, not caveat.names_money))


def sentences(caveats: Iterable[Caveat], label: Label = str) -> list[str]:
    return list(dict.fromkeys(caveat.sentence(label) for caveat in by_weight(caveats)))
