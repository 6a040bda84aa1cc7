"""Run a study's designs: here or on a cluster, with progress, and kept on disk as they finish."""

import hashlib
import pickle
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any, Protocol, Self

from heatshift.caveats import NOTE, SERIOUS, Caveat, warn
from heatshift.errors import HeatshiftWarning, InputError
from heatshift.progress import report_progress
from heatshift.scenario.functions import UserFunction
from heatshift.scenario.io.loading import source
from heatshift.scenario.io.provenance import checksum
from heatshift.scenario.io.saving import python_keys
from heatshift.scenario.root import Scenario
from heatshift.studies.designs import Row, Values, failed
from heatshift.studies.journal import Journal, digest
from heatshift.studies.workers.local import Done, LocalPool
from heatshift.studies.workers.shipping import InputFiles
from heatshift.version import __version__

_LONG_SECONDS = 1200
_MAX_WORKERS = 512
NOT_RUN = failed("The study was stopped before this design was run.")


class Pool(Protocol):
    width: int  # the designs that it runs at once

    def run(self, designs: Sequence[Values]) -> Iterator[Done]: ...

    def close(self) -> None: ...


@dataclass(frozen=True)
class Resources:
    """Where a study runs, and the file in which it keeps its finished rows."""

    workers: int | None = None
    scheduler: str | None = None
    checkpoint: Path | None = None
    only_kept: bool = False  # nothing is run: a design that the checkpoint lacks gives `NOT_RUN`

    def __post_init__(self) -> None:
        if self.workers is not None and self.scheduler is not None:
            raise InputError("workers counts local processes, and a scheduler has its own.", "Give one or the other.")
        if self.workers is not None and (not isinstance(self.workers, int) or not 1 <= self.workers <= _MAX_WORKERS):
            raise InputError(f"There cannot be {self.workers} workers.", f"Give 1 to {_MAX_WORKERS}, or leave it out.")


class Runner:
    """`alternatives` are the values that may name files. `expected` is the number of designs, as far as it is known."""

    def __init__(self, scenario: Scenario, alternatives: Iterable[Values], resources: Resources, expected: int) -> None:
        self.expected, self.done, self.resumed = expected, 0, 0
        self.lacking = 0  # the designs that it gave as `NOT_RUN`
        self._scenario, self._resources = scenario, resources
        self._files = InputFiles(scenario, alternatives)
        self.inputs = {path: checksum(path) for path in self._files.names}
        described = digest([__version__, source(scenario).data, list(self.inputs.values())])
        path = resources.checkpoint
        self._journal = path and Journal(path, hashlib.sha256(described.encode()).hexdigest())
        self._times: list[float] = []
        self._announced = False

    def __enter__(self) -> Self:
        alone = self._resources.workers != 1 and not self._can_be_sent()
        if self._resources.scheduler is None:
            self._pool: Pool = LocalPool(self._scenario, 1 if alone else self._resources.workers)
        else:
            from heatshift.studies.workers.cluster import ClusterPool

            self._pool = ClusterPool(self._scenario, self._files, self._resources.scheduler)
        return self

    def _can_be_sent(self) -> bool:
        """False where a user's function uses something that cannot be copied, such as a lock or an open file."""
        if keys := python_keys(self._scenario, UserFunction):
            try:
                pickle.dumps(source(self._scenario))
            except Exception as error:
                if self._resources.scheduler is not None:
                    remedy = "Let it use only values that can be pickled, or leave scheduler out."
                    raise InputError(f"The function cannot be sent to workers: {error}.", remedy, key=keys[0]) from None
                wording = "A function cannot be sent to workers ({reason}), so the study uses one core."
                warn("function_not_sent", wording, key=keys[0], severity=NOTE, reason=str(error))
                return False
        return True

    def __exit__(self, *error: object) -> None:
        self._pool.close()
        for path in (path for path, before in self.inputs.items() if checksum(path) != before):
            wording = "{file} changed while the study ran, so its designs may not be comparable. Run it again."
            warn("input_changed", wording, severity=SERIOUS, file=str(path))

    def rows(self, designs: Sequence[Values]) -> list[Row]:
        kept = self._journal.rows if self._journal else {}
        rows: list[Any] = [kept.get(digest(values)) for values in designs] if kept else [None] * len(designs)
        missing = [place for place, row in enumerate(rows) if row is None]
        self.resumed += len(rows) - len(missing)
        if self._resources.only_kept:
            self.lacking += len(missing)
            return [NOT_RUN if row is None else row for row in rows]
        self.expected = max(self.expected, self.done + len(rows))
        self._advance(len(rows) - len(missing))
        for done in self._pool.run([designs[place] for place in missing] if kept else designs) if missing else ():
            for place, row in done:
                rows[missing[place]] = row
            if self._journal and done:
                self._journal.add((digest(designs[missing[place]]), row) for place, row in done)
            self._estimate(done)
            self._advance(len(done))
        return rows

    def _advance(self, count: int) -> None:
        self.done += count
        report_progress(self.done, self.expected)

    def _estimate(self, done: Done) -> None:
        """Say once that the study is long. The slowest batch is left out, since it read the files and compiled."""
        if times := [row.seconds for _, row in done if row.seconds]:
            self._times = [*self._times, fmean(times)][-50:]
        if self._announced or len(self._times) < 2:
            return
        each = (sum(self._times) - max(self._times)) / (len(self._times) - 1)
        left = self.expected - self.done - len(done)
        if (seconds := each * left / self._pool.width) > _LONG_SECONDS:
            self._announced = True
            span = f"{seconds / 3600:,.1f} hours" if seconds > 5400 else f"{seconds / 60:.0f} minutes"
            stopping = " It can be stopped and resumed." if self._journal else ""
            wording = "This study will take about {span}: {left:,} more designs of {seconds:.3g} s." + stopping
            caveat = Caveat("long_study", wording, "", NOTE, (("span", span), ("left", left), ("seconds", each)))
            warnings.warn(HeatshiftWarning(caveat.sentence(), caveat.code), stacklevel=1)  # now, not with the result
