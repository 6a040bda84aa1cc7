"""The examples in the docstrings and the notebooks run, and the public names are described."""

import doctest
import inspect
import json
import warnings
from pathlib import Path

import pandas as pd
import pytest

import heatshift
from docs.reference import public
from heatshift.deprecation import deprecated
from tests.test_manual import command

NOTEBOOKS = sorted(Path(__file__).parents[2].glob("docs/notebooks/*.ipynb"))


@pytest.mark.parametrize(("name", "thing"), public().items(), ids=list(public()))
def test_each_public_name_describes_its_arguments_and_has_an_example(name, thing, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(thing)
    for example in ("demo", "market"):
        command("new", example, example)
    for argument in inspect.signature(thing).parameters if inspect.isfunction(thing) else ():
        assert f"    {argument}: " in text
    names = {"heatshift": heatshift, "pd": pd, "demo": "demo/scenario.yaml"}
    with warnings.catch_warnings():
        outcome = doctest.DocTestRunner(verbose=False).run(
            doctest.DocTestParser().get_doctest(text, names, name, None, 0)
        )
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda notebook: notebook.stem)
def test_notebooks_run(notebook, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for cell in json.loads(notebook.read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec(compile("".join(cell["source"]), notebook.name, "exec"), names)
    assert names["sized"].summary["heat"]["unmet_mwh"] == 0
    assert not names["sized"].on_bound


def test_what_is_deprecated_warns_its_caller_and_works():
    @deprecated("1.1", "double")
    def twice(value):
        """Two times."""
        return 2 * value

    with pytest.warns(DeprecationWarning, match="Use double") as warned:
        assert twice(2) == 4
    assert warned[0].filename == __file__
    assert "deprecated since" in twice.__doc__


def test_formulas_keep_the_index_of_a_series():
    air = pd.Series([0.0, 20.0], index=["night", "day"])
    assert heatshift.physics.carnot_cop(air, 70, 1).to_dict() == pytest.approx({"night": 343.15 / 70, "day": 6.863})
    with pytest.raises(ValueError, match="different indexes"):
        heatshift.physics.carnot_cop(air, air[::-1] + 50)
    with pytest.raises(ValueError, match="no DataFrame"):
        heatshift.physics.carnot_cop(air.to_frame(), 70)
    with pytest.raises(ValueError, match="is a share"):
        heatshift.physics.lorenz_cop(air, 70, 40, efficiency=50)
