"""Several series below each other in one table: the labels that tell them apart, and the rows that `select` keeps."""

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property

import numpy as np
import pandas as pd

from heatshift.arrays import Ints
from heatshift.caveats import SERIOUS, warn
from heatshift.errors import InputError
from heatshift.series.columns import column_index
from heatshift.series.decoding import plain
from heatshift.series.numbers import is_number
from heatshift.series.publishers import Publisher, is_named
from heatshift.series.time_columns import PRODUCT, TimeColumns


@dataclass(frozen=True, eq=False)
class Stack:
    """The series among the rows that `select` keeps."""

    time: TimeColumns
    publisher: Publisher
    numeric: frozenset[int]
    """The columns of measurements, which are the last to be taken for labels."""
    select: dict[str, object]
    instants: Callable[[Mapping[str, object]], tuple[Ints, Ints]]
    """For the rows that a select keeps: a number for each one's time, and its line."""

    @cached_property
    def labels(self) -> dict[str, list[str]]:
        """The columns that tell apart rows with the same time, each with its values."""
        time, (times, lines) = self.time, self.instants(self.select)
        groups, found = pd.factorize(times)[0], {}
        others = [at for at in range(min(len(time.names), 40)) if at not in {*time.used, *time.days_across}]
        for at in sorted(others, key=self.numeric.__contains__):
            if groups.max() + 1 < 0.98 * len(lines) and self._may_label(at):
                codes, texts = _labels_of(time, at, lines)
                finer = pd.factorize(groups * len(texts) + codes)[0]
                if finer.max() > 1.1 * groups.max() and len(texts) <= 20 * (finer.max() + 1) / (groups.max() + 1):
                    found[time.names[at] or str(at)], groups = sorted(texts), finer
        return found if groups.max() + 1 >= 0.9 * len(lines) else {}

    def _may_label(self, at: int) -> bool:
        cells = self.time.layout.samples[at]
        has_decimals = any("." in cell or "," in cell for cell in cells if is_number(cell))
        return (len(set(cells)) < 50 or at in self.time.products) and not has_decimals

    def _labels_named(self, name: str, lines: Ints) -> tuple[Ints, list[str]]:
        return _labels_of(self.time, column_index(self.time.names, name, self.time.layout.lines.name, []), lines)

    def first_series(self) -> dict[str, object]:
        """A `select` that gives one whole series."""
        select, (times, lines) = dict(self.select), self.instants(self.select)
        for name in self.labels:
            codes, texts = self._labels_named(name, lines)
            chosen = _with_other_hours([texts.index(min(texts))], codes, texts, times)
            select[name] = [texts[code] for code in chosen] if len(chosen) > 1 else min(texts)
            times, lines = times[np.isin(codes, chosen)], lines[np.isin(codes, chosen)]
        return select

    def choices(self) -> str:
        return "; ".join(f"{name} has {', '.join(texts[:20])}" for name, texts in self.labels.items())

    def advice(self) -> str:
        """How to choose one series, or "" if there is only one."""
        if not self.labels:
            return ""
        example, legend = as_yaml(self.first_series()), self.publisher.legend_of(self.labels)
        return f"It holds several series. Choose one, as in select: {example}. {self.choices()}.{legend}"

    def warn_of_other_hours(self) -> None:
        for name, wanted in self.select.items():
            times, lines = self.instants({key: own for key, own in self.select.items() if key != name})
            codes, texts = self._labels_named(name, lines)
            own = [code for value in _each(wanted) for code in _matching(texts, value)]
            if len(whole := _with_other_hours(own, codes, texts, times)) > len(own):
                warn(
                    "select_leaves_out_hours",
                    "{file}: the hours that select leaves empty stand under another label. To read them too, set "
                    "select: {select}.",
                    severity=SERIOUS,
                    file=self.time.layout.lines.name,
                    select=as_yaml(self.select | {name: [texts[code] for code in whole]}),
                )


def _each(wanted: object) -> tuple[object, ...]:
    return wanted if isinstance(wanted, tuple) else (wanted,)


def _labels_of(time: TimeColumns, at: int, lines: Ints) -> tuple[Ints, list[str]]:
    """Which label each line has in a column, and the labels. That of a product is its name without its hours."""
    codes, texts = time.layout.lines.column(at, lines).labels
    if at not in time.products:
        return codes, texts
    merged, names = pd.factorize(np.array([PRODUCT.sub(r"\1", text) for text in texts], dtype=object))
    return merged[codes], list(names)


def selected_lines(time: TimeColumns, select: Mapping[str, object], usual: Mapping[str, str]) -> Ints:
    """The lines with these values, or with any of a tuple of values. A publisher's `usual` ones may be absent."""
    lines, names, file = time.layout.body, time.layout.names, time.layout.lines.name
    usual = {own: value for name, value in usual.items() for own in names if is_named(name, own)}
    usual = {
        name: value for name, value in usual.items() if not any(is_named(re.escape(str(own)), name) for own in select)
    }
    for name, wanted in {**usual, **select}.items():
        codes, texts = _labels_of(time, column_index(names, name, file, list(range(len(names)))), lines)
        chosen = []
        for value in _each(wanted):
            chosen += (found := _matching(texts, value))
            if not found and usual.get(name) != value:
                raise InputError(f"{file} has no row with {value!r} in {name}.", f"It has: {', '.join(texts[:20])}.")
        lines = lines[np.isin(codes, chosen)] if chosen else lines
    return lines


def _matching(texts: list[str], value: object) -> list[int]:
    """The labels that are this value, or else the only one that ends with it, as "Sequence 1" does with 1."""
    simple = plain(str(value)).strip().casefold()
    same = [
        code
        for code, text in enumerate(texts)
        if (
            float(text) == value
            if isinstance(value, int | float) and _is_plain_number(text)
            else text.casefold() == simple
        )
    ]
    ending = [
        code for code, text in enumerate(texts) if text.casefold().endswith(f" {simple}") and simple[-1:].isdigit()
    ]
    return same or ending * (len(ending) == 1)


def _is_plain_number(text: str) -> bool:
    return bool(re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", text))


def _with_other_hours(chosen: list[int], codes: Ints, texts: list[str], times: Ints) -> list[int]:
    """These labels, and those that take turns with them, as a meter's registers for day and night do."""

    def likeness(code: int) -> float:
        return SequenceMatcher(None, texts[chosen[0]], texts[code]).ratio()

    chosen = list(chosen)
    for code in sorted(set(range(len(texts))) - set(chosen), key=lambda code: (-likeness(code), code))[:20]:
        own, other = np.unique(times[np.isin(codes, chosen)]), np.unique(times[codes == code])
        is_other = np.argsort(np.concatenate([own, other])) >= len(own)
        if not np.isin(other, own).any() and np.count_nonzero(np.diff(is_other)) > 1:
            chosen.append(code)
    return chosen


def as_yaml(value: object) -> str:
    """YAML on one line, with quotes around all text that could be taken for something else."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{as_yaml(key)}: {as_yaml(item)}" for key, item in value.items()) + "}"
    bare = isinstance(value, str) and re.fullmatch(r"(?!(?i:true|false|null|yes|no|on|off)$)[A-Za-z/][\w./-]*", value)
    return str(value) if bare else json.dumps(value, ensure_ascii=False)
