"""Warnings for someone who reads a report and has never seen its scenario file.

Keys become labels, and advice on what to type is left out. Only a warning's constant wording is rewritten, never a
user's text. The report's appendix has each warning as the command line gives it.
"""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from heatshift.caveats import Caveat, by_weight
from heatshift.report.figures import listed, money
from heatshift.report.labels import capitalised, key_words, phrase, split, unit_text, words

_VERBS = "set|give|add|use|try|write|state|choose|allow|put|name|fit|lower|remove|keep only|prefer|leave"
_ADVICE = re.compile(rf"^(?:(?:If|To|For) [^.]*?, )?(?:{_VERBS}) |--[a-z]", re.IGNORECASE)
_ADVICE_AT_END = re.compile(rf": (?:{_VERBS}) .*\.$")
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z{])")
_FIELD_OR_KEY = re.compile(r"\{[^{}]*\}|`[\w.]+`|\b[a-z][a-z0-9]*(?:_[a-z0-9]+|\.[a-z]{2,})+\b")
_OWN_TEXTS = ("reason", "why", "cause", "beyond", "limit")  # figures that hold heatshift's own words


def by_severity(caveats: Iterable[Caveat]) -> list[Caveat]:
    """The most serious first, without those in which the reference repeats the project."""
    caveats = by_weight(caveats)
    own = {caveat.sentence() for caveat in caveats}
    return [
        caveat
        for caveat in caveats
        if not (caveat.key.startswith("economics.reference") and str(dict(caveat.figures).get("caveat")) in own)
    ]


def in_plain_words(caveats: Iterable[Caveat], currency: str) -> list[str]:
    """Each once. Those that say the same of several units are one."""
    alike: dict[tuple[str, str], list[Caveat]] = {}
    for caveat in by_severity(caveats):
        what, owner = split(caveat.key)
        shape = replace(caveat, key="") if what and owner else caveat
        alike.setdefault((what, shape.sentence()), []).append(caveat)
    return list(dict.fromkeys(_sentence(_in_currency(_merged(group), currency)) for group in alike.values()))


def with_remedy(caveat: Caveat, currency: str) -> str:
    """For someone who can change the scenario. A name that the user gave keeps its case."""
    sentence = _in_currency(caveat, currency).sentence(phrase)
    return capitalised(sentence) if sentence.startswith("the ") else sentence


def _in_currency(caveat: Caveat, currency: str) -> Caveat:
    """With each sum of money as a rounded text and each design in words, also in the caveats that it passes on."""
    sums = re.findall(r"\{(\w+):money\}", caveat.wording)

    def shown(name: str, value: Any) -> Any:
        if isinstance(value, Caveat):
            return _in_currency(value, currency)
        if name == "design":
            pairs = re.findall(r"(.+?) = (.+?)(?:, |$)", value)
            return listed(f"{phrase(key)} at {size} {unit_text(key, currency)}".strip() for key, size in pairs)
        return money(value, currency) if name in sums else value

    figures = tuple((name, shown(name, value)) for name, value in caveat.figures)
    return replace(caveat, wording=caveat.wording.replace(":money}", "}"), figures=figures)


def _merged(group: list[Caveat]) -> Caveat:
    first, owners = group[0], dict.fromkeys(split(caveat.key).owner for caveat in group)
    if len(owners) == 1:
        return first
    subject = f"the {split(first.key).what} of {listed(owners)}"
    figures = (*first.figures, ("subject", subject))
    return replace(first, wording=first.wording.replace("{key}", "{subject}"), figures=figures)


def _sentence(caveat: Caveat) -> str:
    first, *rest = _SENTENCE_END.split(caveat.wording.replace("{advice}", ""))
    parts = [_ADVICE_AT_END.sub(".", part) for part in (first, *(part for part in rest if not _ADVICE.search(part)))]
    figures = {name: _figure(name, value) for name, value in caveat.figures}
    said = []
    for part in parts:
        own = replace(caveat, wording=_without_keys(part), figures=tuple(figures.items()))
        text = own.sentence(phrase)
        text = re.sub(r"^The reference: In (\d{4}):", r"In the reference, in \1:", text)
        said.append(capitalised(text) if text.startswith("the ") else text)
    return " ".join(said)


def _figure(name: str, value: Any) -> Any:
    if isinstance(value, Caveat):
        return re.sub("^The ", "the ", _sentence(value))  # it is capitalised again if it comes first
    if name in ("model", "strategy"):
        return words(value)
    if name == "keys":
        return listed(map(phrase, value.split(", ")))
    return _without_keys(value) if name in _OWN_TEXTS and isinstance(value, str) else value


def _without_keys(wording: str) -> str:
    def plain(found: re.Match[str]) -> str:
        if found[0].startswith("{"):
            return found[0]
        before = wording[: found.start()].split()[-1:]
        article = "" if before and before[0] in ("a", "the", "its", "no", "their", "both") else "the "
        return article + key_words(found[0].strip("`").rpartition(".")[2])

    return _FIELD_OR_KEY.sub(plain, wording)
