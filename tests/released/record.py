"""Record a release, once, when it is made: `python -m tests.released.record`.

It writes a folder named after the version of the heatshift that is installed. `tests/test_released.py` and
`tests/test_format_1.py` hold every later version to all such folders, which are never edited.
"""

import io
import json
import shutil
import sys
import tempfile
from contextlib import redirect_stdout
from pathlib import Path

from fastapi.testclient import TestClient

import heatshift
from docs.fields import SERIES, SUMMARY
from heatshift.studio.app import application
from heatshift.studio.folder import Folder
from heatshift.studio.project import OpenScenario
from heatshift.studio.session import Session
from tests.outside import PLANTS
from tests.released import surface
from tests.released.surface import DAILY, EXAMPLES, FIRST_DAY, PLANT, command, read_json


def write(path, content, levels=2):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(_lines(content, levels) + "\n", encoding="utf-8")


def _lines(value, levels):
    """JSON with a line for each entry of its upper levels."""
    if not levels or not isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False)
    return "{\n" + ",\n".join(f"{json.dumps(key)}: {_lines(own, levels - 1)}" for key, own in value.items()) + "\n}"


def figures(summary):
    return {name: value for name, value in summary.items() if name not in ("inputs", "warnings")}


def record_surface(home, scratch):
    for describe in (surface.python, surface.commands, surface.keys, surface.routes):
        write(home / f"{describe.__name__}.json", describe())
    with redirect_stdout(io.StringIO()) as stream:

        def printed():
            text = stream.getvalue()
            stream.seek(0)
            stream.truncate()
            return text

        outputs = {name: surface.outputs_of(name, scratch / name, printed) for name in surface.COMMAND_LINES}
    write(home / "outputs.json", outputs)
    documented = {"summary.json": " ".join(SUMMARY).split(), "timeseries.csv": " ".join(SERIES).split()}
    write(home / "fields.json", documented)


def record_examples(home):
    """The filled scenarios are written in place, since they name their data files by relative paths."""
    outputs = {}
    for example in sorted(path for path in EXAMPLES.iterdir() if path.is_dir()):
        out = home / "filled" / example.name
        surface.run_example(example, out)
        outputs[example.name] = {name: own * name.endswith(".csv") for name, own in surface.files_in(out).items()}
        for path in out.iterdir():
            if not path.name.endswith(".filled.yaml"):
                path.unlink()
    write(home / "examples.json", outputs)


def record_plans(home, scratch):
    """The state after the first day, and the plan that starts from it."""
    command("plan", DAILY, "--start", FIRST_DAY, "--out", scratch / "first")
    state = Path(shutil.copy(scratch / "first" / "next_state.json", home))
    command("plan", DAILY, "--state", state, "--out", scratch / "second")
    write(home / "next_plan.json", figures(read_json(scratch / "second" / "plan.json")) | {"schedule": []})


def record_studio(home):
    folder = Folder(PLANT.parent)
    session = Session(folder, OpenScenario.from_file(folder, PLANT))
    try:
        (home / "studio.zip").write_bytes(TestClient(application(session)).post("/api/download/zip").content)
    finally:
        session.close()
    write(home / "plant.json", figures(heatshift.run(PLANT).summary))


if __name__ == "__main__":
    home = surface.FOLDER / heatshift.__version__
    if home.exists():
        sys.exit(f"{home} is recorded already, and a record is never changed.")
    if not PLANTS.is_dir():
        sys.exit(f"{PLANTS} is absent, and a record holds the result of a real plant.")
    with tempfile.TemporaryDirectory() as scratch:
        record_surface(home, Path(scratch))
        record_plans(home, Path(scratch))
    record_examples(home)
    record_studio(home)
    write(home / "billund.json", figures(heatshift.run(PLANTS / "billund.yaml").summary))
