"""Rules of the layout that import-linter, which looks at whole packages, does not check."""

import ast
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

import heatshift
from tests.source import modules, nodes


def imported_by(node):
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    assert not node.level, "imports are absolute"
    return [name if (name := f"{node.module}.{alias.name}") in modules() else node.module for alias in node.names]


def test_no_files_import_each_other_in_a_circle():
    """Imports within functions and those for type checking count too."""
    imports = defaultdict(set)
    for module, node in nodes(ast.Import | ast.ImportFrom):
        imports[module].update(name for name in imported_by(node) if name in modules())
    assert "heatshift.errors" in imports["heatshift.caveats"]
    del imports["heatshift"]  # its table of public names is lazy: it imports each when a user first asks for it
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as circle:
        pytest.fail(" imports ".join(reversed(circle.args[1])))


def test_no_two_classes_have_one_name():
    homes = defaultdict(list)
    for module, node in nodes(ast.ClassDef):
        homes[node.name].append(module)
    assert {name: own for name, own in homes.items() if len(own) > 1} == {}


def test_the_validation_uses_only_public_names():
    """It shows what a user gets, so it may do only what a user can."""
    public = {"heatshift": heatshift.__all__, "heatshift.physics": heatshift.physics.__all__}
    allowed = {*public, *(f"{home}.{name}" for home, names in public.items() for name in names)}
    used = set()
    for file in Path(__file__).parents[1].glob("validation/*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                used.update(".".join(filter(None, [getattr(node, "module", ""), each.name])) for each in node.names)
            elif isinstance(node, ast.Attribute) and ast.unparse(node.value) in public:
                used.add(ast.unparse(node))
    assert "heatshift.run" in used
    assert {name for name in used if name.startswith("heatshift")} - allowed == set()
