"""What went wrong in a study's many rows, said once for each kind."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from heatshift.caveats import SERIOUS, Caveat, pass_on, warn
from heatshift.errors import InputError
from heatshift.studies.designs import Row

_KINDS_SHOWN = 12


UNFINISHED = "study_unfinished"  # a caveat's code


class NothingFinished(InputError):
    def __init__(self) -> None:
        super().__init__("The study was stopped before its first run had ended.")


def warn_unfinished(count: int, what: str, follows: str) -> None:
    if not count:
        raise NothingFinished
    wording = "This study is unfinished: it was stopped after {count:,} {what}{s}. {follows}"
    warn(UNFINISHED, wording, severity=SERIOUS, count=count, what=what, s="s" * (count != 1), follows=follows)


def warn_of_failures(rows: Sequence[Row], what: str = "designs") -> None:
    if all(row.error for row in rows):
        raise InputError(f"None of the {len(rows):,} {what} could be run. {rows[0].error}")
    for error, count in failure_kinds(row.error for row in rows):
        wording = "{count:,} of {total:,} {what} failed" + (". One of them says: {error}" if count > 1 else ": {error}")
        warn("designs_failed", wording, count=count, total=len(rows), what=what, error=error)


def failure_kinds(errors: Iterable[str]) -> list[tuple[str, int]]:
    """The commonest first, with their counts. An error has no code, so those that differ only in numbers are one."""
    first: dict[str, str] = {}
    counts: Counter[str] = Counter()
    for error, count in Counter(filter(None, errors)).items():
        kind = re.sub(r"\([^)]*\)|hours?|[-+]?\d[\d,.:e+-]*", "", error)
        counts[first.setdefault(kind, error)] += count
    return counts.most_common(_KINDS_SHOWN)


def pass_on_caveats(rows: Sequence[Row], what: str = "designs", said: Iterable[Caveat] = ()) -> None:
    """Each kind once, with the number of rows that have it, unless all say the same. Those in `said` are left out."""
    known, ran = {caveat.sentence() for caveat in said}, sum(not row.error for row in rows)
    # A row may have several of one kind, such as one for each of two files, so each also has its place among them.
    kinds: dict[tuple[tuple[str, str], int], Counter[Caveat]] = {}
    for caveats, count in Counter(row.caveats for row in rows).items():
        places: Counter[tuple[str, str]] = Counter()
        for caveat in (caveat for caveat in caveats if not known or caveat.sentence() not in known):
            places[caveat.kind] += 1
            kinds.setdefault((caveat.kind, places[caveat.kind]), Counter())[caveat] += count
    examples = [(max(alike, key=lambda caveat: caveat.severity), alike) for alike in kinds.values()]
    examples.sort(key=lambda pair: (-pair[0].severity, -pair[1].total()))
    for caveat, alike in examples[:_KINDS_SHOWN]:
        count, sentence = alike.total(), caveat.sentence()
        differ = any(other.sentence() != sentence for other in alike)
        if count < ran or differ:
            wording = "{caveat} This concerns {count:,} of {total:,} {what}."
            wording += " The figures are from one of them." * differ
            caveat = caveat.within(wording, count=count, total=len(rows), what=what)
        pass_on([caveat])
