"""The unit that a heading or a title states among its other words."""

import re

from heatshift.series.units import GERMAN_TIMES, parse_unit, same_kind

_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(([^()]*)\)")
FIGURE_IN_BRACKETS = re.compile(r"[\[(](?:[^\d\[\]()]*[ :=])?([1-9][\d.,' ]*)([^\d\[\]()][^\[\]()]*)[\])]")
_NAMED_KINDS = ("MW", "MWh", "per_mwh", "per_mw", "per_mw_year", "per_t", "kg_mwh", "W/m2", "Wh/m2", "m/s", "m3/s")


def unit_in(name: str) -> str:
    """The unit that a column's name states, as in "Load [kW]", "Wärme in kWh" or "price_eur_mwh", or ""."""
    for square, rounded in reversed(_BRACKETS.findall(name)):
        for text in (square or rounded, *re.split(r";|,(?!\d)|(?:^| )(?:in|en|i|w|в) ", square or rounded)):
            if _is_column_unit(text.strip(), bracketed=True):
                return text.strip()
    plain = _BRACKETS.sub(" ", name).strip()
    words = [word for word in re.split(r"[\s_/,:]+", plain) if word.lower() not in ("per", "pro", "je", "")]
    for count in () if _ends_in_bare_time(plain) else (3, 2, 1):
        text = "/".join(words[-count:])
        if len(words) >= count and _is_column_unit(text, bracketed=False):
            if count == 1 and re.search(r"(?:(?:\b|_)(?:per|pro|je)[ _]|/ ?)[kmg]?wh?$", plain, re.IGNORECASE):
                return "" if text.lower() in ("mw", "mwh") else f"per {text}"  # of what, the user must say
            return text
    last = words[-1] if words else ""
    if same_kind(last, "C") and (len(last) > 1 or re.search("temp", plain, re.I) or plain.endswith("_c")):
        return last
    marked = (word for word in plain.split() if len(word) > 1 and _is_column_unit(word, bracketed=False))
    glued = re.search(r"[a-z]((?:[kKMG]Wh?)|EUR|DKK|NOK|SEK|GBP)$", plain)
    return next(marked, glued[1] if glued else "") or _unit_after_figure(name)


def _ends_in_bare_time(name: str) -> bool:
    """As "Preis EUR/MWh Tag" does, which is the price by day and not one per day."""
    *_, before, last = "", "", *re.findall(r"/|[^\s_/,:]+", name.lower())
    return last in GERMAN_TIMES and before not in ("/", "per", "pro", "je")


def _unit_after_figure(name: str) -> str:
    """The unit of a total or a rating in brackets. With 1.000 before it, it could as well be a multiple."""
    figure = FIGURE_IN_BRACKETS.search(name)
    if figure is None or re.fullmatch(r"1([., ']000)+ ?", figure[1]):
        return ""
    return figure[2] if _is_column_unit(figure[2], bracketed=False) else ""


def leading_unit(text: str) -> str:
    """The longest unit with which a text begins, so that "Wh m-2" is not taken for Wh."""
    words = re.split(r'[;,"\t]', text)[0].split()[:4]
    starts = (" ".join(words[:count]).rstrip(".:") for count in range(len(words), 0, -1))
    forms = (form for start in starts for form in (start, start.rstrip(")]")))
    return next((form for form in forms if _is_column_unit(form, bracketed=True)), "")


def _is_column_unit(text: str, *, bracketed: bool) -> bool:
    unit = parse_unit(text)
    if (
        unit is None
        or text.lower() in ("1", "-", "money", "p", "try", "ore")
        or (text.lower() == "j" and not bracketed)
    ):
        return False
    if bracketed:
        return len(text) > 1 or text in "%JWKCF€£$"
    if same_kind(text, "C"):
        return len(text) > 1
    return (
        text == "%"
        or (same_kind(text, "money") and unit.scale == 1)
        or any(same_kind(text, kind) for kind in _NAMED_KINDS)
    )
