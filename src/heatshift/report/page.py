"""The page that every report is: one HTML file that works offline, with the answer first.

Pass all text as it is: it is escaped here.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from heatshift.caveats import CAUTION, NOTE, SERIOUS, Caveat, sentences
from heatshift.report.cautions import in_plain_words
from heatshift.report.charts import Figure
from heatshift.report.drawing import asset, plotly_script, to_json
from heatshift.version import __version__

_LONG = 27  # rows, beyond which a printed table may go on over the page


@dataclass(frozen=True)
class Headline:
    """One of the three to six figures at the top."""

    label: str
    value: str
    unit: str = ""


@dataclass(frozen=True)
class Table:
    """Rows of text, each led by its name."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    title: str = ""
    note: str = ""
    total: bool = False  # the last row is a sum
    words: bool = False  # the cells are words, so they stand to the left
    half: bool = False  # shares a line with the next
    colours: Mapping[str, str] = field(default_factory=dict)  # by row name


@dataclass(frozen=True)
class Chart:
    figure: Figure
    title: str
    note: str = ""
    half: bool = False  # shares a line with the next


@dataclass(frozen=True)
class Listing:
    """Text shown as it was typed."""

    text: str


@dataclass(frozen=True)
class Points:
    """A list of sentences."""

    sentences: Sequence[str]
    title: str = ""

    def __bool__(self) -> bool:
        return bool(self.sentences)


Block = str | Table | Chart | Listing | Points


@dataclass(frozen=True)
class Section:
    """Paragraphs, tables and charts under a heading. None is skipped, and so is a section with nothing in it."""

    title: str
    blocks: Sequence[Block | None]


def page(
    title: str,
    *,
    subtitle: str = "",
    answer: Sequence[str] = (),
    headlines: Sequence[Headline] = (),
    overview: Sequence[Section] = (),
    sections: Sequence[Section | None] = (),
    alerts: Sequence[str] = (),
    caveats: Sequence[Caveat] = (),
    currency: str = "",
    assumed: Sequence[Table] = (),
    inputs: Mapping[str, str] | None = None,
    assumptions: str = "",
) -> str:
    """A report as HTML.

    The first page has the `alerts`, such as unmet heat, the `answer` in a few plain sentences, the `overview` and the
    serious warnings. `assumed` is the input in words. The appendix has `assumptions`, which is the input file with its
    defaults filled in, and `inputs`, each file's SHA-256.
    """
    from jinja2 import Environment

    serious, cautions, notes = (
        in_plain_words([caveat for caveat in caveats if caveat.severity == severity], currency)
        for severity in (SERIOUS, CAUTION, NOTE)
    )
    closing = [
        Section("Cautions and notes", [Points(cautions, "These may change a figure"), Points(notes, "Notes")]),
        Section("Assumptions", assumed),
        _appendix(inputs or {}, assumptions, caveats),
    ]
    first, parts = (
        [part for part in map(_filled, filter(None, own)) if part.blocks] for own in (overview, [*sections, *closing])
    )
    drawn = any(isinstance(block, Chart) for part in [*first, *parts] for block in part.blocks)
    template = Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True).from_string(asset("page.html"))
    return template.render(
        title=title,
        subtitle=subtitle,
        answer=answer,
        headlines=headlines,
        overview=first,
        sections=parts,
        alerts=alerts,
        serious=serious,
        cautions=len(cautions),
        long=_LONG,
        version=__version__,
        style=asset("page.css"),
        scripts=[plotly_script().read_text(encoding="utf-8"), asset("charts.js")] if drawn else [],
        to_json=to_json,
    )


def _filled(section: Section) -> Section:
    blocks = [block for block in section.blocks if block and (not isinstance(block, Table) or block.rows)]
    halves = 0
    for index, block in enumerate(blocks):  # a chart with no partner takes the whole line
        halves = halves + 1 if getattr(block, "half", False) else 0
        alone = halves % 2 and not any(getattr(following, "half", False) for following in blocks[index + 1 : index + 2])
        if alone and isinstance(block, Chart):
            blocks[index] = replace(block, half=False)
    return Section(section.title, blocks)


def _appendix(inputs: Mapping[str, str], assumptions: str, caveats: Sequence[Caveat]) -> Section:
    listing: list[Block] = ["The input file, with its defaults filled in:", Listing(assumptions)] if assumptions else []
    files = Table(["Input file", "Checksum (SHA-256)"], list(inputs.items()), words=True)
    warnings = Points(sentences(caveats), "The warnings, with their keys and remedies")
    return Section("Appendix: to repeat the calculation", [*listing, files, warnings])
