"""`heatshift demo` and `heatshift new`."""

from pathlib import Path
from typing import Annotated

import typer

from heatshift.cli.common import Json, NoReport, Out, Set, Xlsx, say, show, show_json, show_table
from heatshift.cli.run import run
from heatshift.errors import InputError
from heatshift.scenario.io.examples import example, examples


def demo(out: Out = None, set: Set = None, json: Json = False, xlsx: Xlsx = False, no_report: NoReport = False) -> None:
    """Run a bundled example and write its report.

    The results go to heatshift-demo unless --out names a folder.
    """
    run(example("demo").file, out or Path("heatshift-demo"), set, json, xlsx, no_report)
    say("Make it your own: heatshift new my-study")


def new(
    words: Annotated[
        list[str] | None, typer.Argument(metavar="[EXAMPLE] DIR", help="The example, by default demo, and its folder.")
    ] = None,
    json: Json = False,
) -> None:
    """Copy a commented example into a folder, or list the examples."""
    from heatshift.report.outputs import write_outputs
    from heatshift.series.paths import typed_path

    if not words:
        return _list_examples(json)
    if len(words) > 2:
        raise InputError("new takes an example and a folder.", "Put a folder with spaces in its name in quotes.")
    # `heatshift new river` can only mean the river example.
    chosen = example(words[0] if len(words) == 2 or words[0].lower() in examples() else "demo")
    folder, files = typed_path(words[-1]), chosen.files()
    if present := [str(folder / name) for name in files if (folder / name).exists()]:
        raise InputError(f"{', '.join(present)} is already there, and stays as it is.", "Choose another folder.")
    if folder.is_file():
        raise InputError(f"{folder} is a file.", "Name a folder for the study.")
    written, main = write_outputs(folder, files), str(folder / chosen.file.name)
    if json:
        return show_json({"example": chosen.name, "file": main, "files": written})
    show(f"Copied the {chosen.name} example to {main}. Edit it, then:")
    show(f'  heatshift {chosen.command} "{main}"' if " " in main else f"  heatshift {chosen.command} {main}")


def _list_examples(json: bool) -> None:
    descriptions = {name: found.description for name, found in examples().items()}
    if json:
        return show_json(descriptions)
    show_table(descriptions.items(), ["Example", "Shows"], align="<<")
    show("\nCopy one with: heatshift new EXAMPLE DIR")
