"""The warnings of a project's years."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from heatshift.caveats import Caveat, collect_warnings, pass_on
from heatshift.errors import InputError


class YearlyCaveats:
    """Gathers the years' warnings, so that one which recurs with other figures is given once, with its years."""

    def __init__(self, start: int) -> None:
        self.start = start
        self.by_year: dict[int, list[Caveat]] = {}

    @contextmanager
    def of(self, year: int) -> Iterator[None]:
        try:
            with collect_warnings() as self.by_year[year]:
                yield
        except InputError as error:
            if year == self.start:
                raise
            raise InputError([replace(fault, cause=f"In {year}: {fault.cause}") for fault in error.faults]) from None

    def issue(self) -> None:
        first = self.by_year.pop(self.start)
        pass_on(first)
        if not self.by_year:
            return
        said = {caveat.sentence() for caveat in first}
        recurring: dict[tuple[tuple[str, str], int], dict[int, Caveat]] = {}
        for year, caveats in self.by_year.items():
            seen = Counter[tuple[str, str]]()  # a year may have several of one kind
            for caveat in dict.fromkeys(caveats):
                if caveat.sentence() not in said:
                    seen[caveat.kind] += 1
                    recurring.setdefault((caveat.kind, seen[caveat.kind]), {})[year] = caveat
        pass_on(map(_with_years, recurring.values()))


def _with_years(by_year: dict[int, Caveat]) -> Caveat:
    year, *later = by_year
    dated = "year" in dict(by_year[year].figures)  # it says so itself
    if not later:
        return by_year[year] if dated else by_year[year].within("In {year}: {caveat}", year=year)
    unbroken = len(later) > 2 and later[-1] - later[0] < len(later)
    years = f"{later[0]} to {later[-1]}" if unbroken else ", ".join(map(str, later))
    if dated:
        return by_year[year].within("{caveat} Likewise in {later}.", later=years)
    return by_year[year].within("In {year}: {caveat} Likewise in {later}.", year=year, later=years)
