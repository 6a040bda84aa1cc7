"""What all commands share: their options, and how they speak.

Answers go to standard output; progress, warnings and errors to standard error. No text is ever read as markup.
"""

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from heatshift.errors import Fault, InputError
from heatshift.progress import COMPILING, watching_compiler

DONE, FAILED, WRONG_INPUT = 0, 1, 2
MAX_FAULTS_SHOWN = 50

ScenarioFile = Annotated[Path, typer.Argument(metavar="SCENARIO", help="The scenario file, YAML or JSON.")]
Out = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", help="Folder for the results. Default: FILE-COMMAND beside the input file."),
]
Set = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Change a value, such as stores.tank.capacity_mwh=400. Repeatable."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print only JSON on standard output.")]
Xlsx = Annotated[bool, typer.Option("--xlsx", help="Also write an Excel workbook.")]
Prove = Annotated[bool, typer.Option("--prove", help="Work out how far the cost can be from the least, at most.")]
WriteModel = Annotated[
    Path | None,
    typer.Option("--write-model", metavar="FILE", help="Also write the whole MILP as MPS, for another solver."),
]
NoReport = Annotated[bool, typer.Option("--no-report", help="Do not write the HTML report.")]

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def parse_sets(pairs: Iterable[str] | None) -> dict[str, Any]:
    """The values of `--set KEY=VALUE`, by dotted key."""
    from heatshift.scenario.io.document import parse_value

    values, faults = {}, []
    for pair in pairs or ():
        key, _, text = pair.partition("=")
        if not key.strip() or not text.strip():
            faults.append(Fault(f"--set {pair} is not KEY=VALUE.", "For example: --set stores.tank.capacity_mwh=400"))
            continue
        try:
            values[key.strip()] = parse_value(text)
        except InputError as error:
            faults += [Fault(fault.cause, fault.remedy, file=f"--set {pair}") for fault in error.faults]
    if faults:
        raise InputError(faults)
    return values


def output_folder(out: Path | None, file: Path, command: str) -> Path:
    """Where results go: `--out`, or else a folder beside the input, such as `scenario-run`."""
    from heatshift.series.paths import typed_path

    return typed_path(out) if out else file.parent / f"{file.stem}-{command}"


def say(text: str) -> None:
    """Tell the user something that is not the answer."""
    print(_printable(text), file=sys.stderr)


def show(text: str = "") -> None:
    """Print a line of the answer."""
    print(_printable(text))


def show_json(value: Any) -> None:
    from heatshift.report.outputs import json_text

    sys.stdout.write(json_text(value))


def show_table(rows: Iterable[Sequence[str]], header: Sequence[str] = (), align: str = "") -> None:
    """Print columns of text. `align` has `<` or `>` for each; by default the first is to the left, the rest right."""
    lines = [[" ".join(_printable(cell).split()) for cell in row] for row in ([header, *rows] if header else rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    if header:
        lines.insert(1, ["-" * width for width in widths])
    sides = (align or "<").ljust(len(widths), ">")
    for line in lines:
        print(
            "  ".join(f"{cell:{side}{width}}" for cell, side, width in zip(line, sides, widths, strict=True)).rstrip()
        )


def show_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"Warning: {warning}")


def show_written(paths: Sequence[Path]) -> None:
    """Say where the results are, with the report's whole path last."""
    if paths:
        say(f"\nWrote {', '.join(path.name for path in paths)} to {paths[0].parent}")
    for path in paths:
        if path.suffix == ".html":
            say(f"Open the report: {path.resolve()}")


def show_error(error: InputError) -> None:
    count = len(error.faults)
    if count > 1:
        say(f"The input has {count} problems:")
    for fault in error.faults[:MAX_FAULTS_SHOWN]:
        say(str(fault))
    if count > MAX_FAULTS_SHOWN:
        say(f"... and {count - MAX_FAULTS_SHOWN} more.")


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal while the block runs. Call what it gives with the number done and the number in all."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(_printable(label), total=None)
        compiler = bar.add_task(COMPILING, visible=False)

        def show_compiling(done: int, total: int) -> None:
            bar.update(compiler, completed=done, total=total, visible=done < total)

        with watching_compiler(show_compiling):
            yield lambda done, total: bar.update(task, completed=done, total=total)


def _printable(text: str) -> str:
    """Text without the codes that steer a terminal."""
    return _CONTROL.sub("?", text)
