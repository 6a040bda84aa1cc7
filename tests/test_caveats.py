import ast
import pickle
import re
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from string import Formatter
from threading import Barrier
from typing import NamedTuple

import pytest
from hypothesis import given
from hypothesis import strategies as st

from heatshift.caveats import CAUTION, NOTE, SERIOUS, collect_warnings, make_caveat, pass_on, sentences, warn
from heatshift.errors import HeatshiftWarning
from tests.source import modules, nodes

SHORT = make_caveat("short", "{key} lacks {mwh:amount} MWh.", key="units.gas", severity=SERIOUS, mwh=12.3456)


@pytest.mark.parametrize(("mwh", "shown"), [(12.3456, "12.35"), (0.00125, "0.00125"), (-1234567.8, "-1,234,568")])
def test_an_amount_has_four_digits_or_all_its_whole_ones(mwh, shown):
    assert str(make_caveat("amount", "{mwh:amount}", mwh=mwh)) == shown


@given(st.text() | st.sampled_from(["{key}", "{", "{0.__class__}"]))
def test_a_users_text_stays_text(name):
    inner = make_caveat("named", "<{name}>", key=name, name=name)
    assert inner.within("{key} {place}: {caveat}", place=name).sentence() == f"{name} {name}: <{name}>"


def test_keys_are_shown_by_their_labels_at_any_depth():
    outer = SHORT.within("In {year}, by {other_key} and not {name}: {caveat}", year=2030, other_key="grid", name="grid")
    assert outer.sentence(str.upper) == "In 2030, by GRID and not grid: UNITS.GAS lacks 12.35 MWh."
    assert (outer.kind, outer.severity) == (("short", "units.gas"), SERIOUS)
    assert pickle.loads(pickle.dumps(outer)) == outer


def test_the_most_serious_come_first_and_each_sentence_once():
    raised = [("a", NOTE), ("b", CAUTION), ("c", SERIOUS), ("d", CAUTION), ("a", SERIOUS)]
    caveats = [make_caveat("any", "{text}", severity=severity, text=text) for text, severity in raised]
    assert sentences(caveats) == ["c", "a", "b", "d"]


def test_among_equals_those_that_name_money_come_first():
    dear = make_caveat("dear", "{lost:money}", lost=5).within("in 2030: {caveat}")
    assert sentences([make_caveat("gap", "an hour"), dear]) == ["in 2030: 5", "an hour"]


def test_a_caveat_goes_once_to_the_innermost_collection():
    with collect_warnings() as outer:
        with pytest.raises(ZeroDivisionError), collect_warnings() as inner:
            warn("gap", "{hours} hours", hours=1)
            warn("gap", "{hours} hours", hours=1)
            warn("gap", "{hours} hours", hours=2)
            raise ZeroDivisionError
        pass_on([SHORT])
    assert (sentences(inner), outer) == (["1 hours", "2 hours"], [SHORT])


def test_threads_keep_their_caveats_apart():
    both_collect, found = Barrier(2, timeout=60), {}

    def work(name):
        with collect_warnings() as found[name]:
            both_collect.wait()
            warn("named", "{name}", name=name)
            both_collect.wait()

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(work, "ab"))
    assert {name: sentences(own) for name, own in found.items()} == {"a": ["a"], "b": ["b"]}


def test_without_a_result_a_caveat_is_a_python_warning():
    with pytest.warns(HeatshiftWarning, match=r"^units\.gas lacks 12\.35 MWh\.$"):
        pass_on([SHORT])


def texts(node, scope):
    """Every text that an expression can be, if it is put together from constants alone; otherwise none."""
    match node:
        case ast.Constant(str(text)):
            return {text}
        case ast.IfExp(_, one, other):
            one, other = texts(one, scope), texts(other, scope)
            return one | other if one and other else set()
        case ast.BinOp(left, ast.Add(), right):
            return {start + end for start in texts(left, scope) for end in texts(right, scope)}
        case ast.BinOp(left, ast.Mult(), _) if own := texts(left, scope):
            return own | {""}
        case ast.Name(name):
            earlier = [(line, values) for own, line, values in scope if own == name and line < node.lineno]
            found = [texts(value, scope) for value in max(earlier, key=lambda own: own[0], default=(0, []))[1]]
            return set().union(*found) if all(found) else set()
    return set()


def bindings(statements):
    """The names that are assigned, or taken from the rows of a table in a loop, each with its line and values."""
    tables = {}
    for node in statements:
        match node:
            case ast.Assign([ast.Name(name)], value):
                tables[name] = value
                yield name, node.lineno, [value]
            case ast.AugAssign(ast.Name(name), op, value):
                yield name, node.lineno, [ast.BinOp(ast.Name(name, lineno=node.lineno), op, value)]
            case ast.For(ast.Tuple(names), table):
                rows = getattr(tables.get(ast.unparse(table), table), "elts", [])
                for column, name in enumerate(names):
                    cells = [row.elts[column] if isinstance(row, ast.Tuple) else row for row in rows]
                    yield ast.unparse(name), node.lineno, cells


class Site(NamedTuple):
    """A call that makes a caveat. None among its `figures` stands for `**more`."""

    place: str
    codes: set
    wordings: set
    figures: set


@cache
def sites():
    makers, found = defaultdict(set), {}
    for module, node in nodes(ast.ImportFrom):
        if node.module == "heatshift.caveats":
            makers[module] |= {own.asname or own.name for own in node.names if own.name in ("warn", "make_caveat")}
    for module, function in nodes(ast.FunctionDef):
        for call in ast.walk(function):
            if isinstance(call, ast.Call) and getattr(call.func, "id", "") in makers[module]:
                scope = [*bindings(modules()[module].body), *bindings(ast.walk(function))]
                place, figures = f"{module}:{call.lineno}", {keyword.arg for keyword in call.keywords}
                found.setdefault(place, Site(place, *(texts(own, scope) for own in call.args), figures))
    return list(found.values())


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("end = '!' * loud\n'a' + end if one else 'b'", {"a", "a!", "b"}),
        ("wording = f'{name}'\nwording", set()),
        ("wording = 'a'\nwording += name\nwording", set()),
        ("'a' if one else 'b {}'.format(name)", set()),
    ],
)
def test_only_texts_from_constants_count_as_constant(source, expected):
    body = ast.parse(source).body
    assert texts(body[-1].value, list(bindings(body))) == expected


def test_every_code_and_wording_is_a_constant():
    assert len(sites()) > 100
    assert [site.place for site in sites() if not (site.codes and site.wordings)] == []
    assert [code for site in sites() for code in site.codes if not re.fullmatch(r"[a-z][a-z0-9_]+", code)] == []


def test_every_wording_is_given_its_figures():
    """A rare warning would otherwise fail only when a user meets it."""
    lacking = [
        (site.place, field)
        for site in sites()
        for wording in site.wordings
        for _, field, _, _ in Formatter().parse(wording)
        if field is not None and not {field, None} & site.figures
    ]
    assert lacking == []


def test_one_code_has_one_meaning():
    """Calls that share a code must share their wording too."""
    wordings = defaultdict(set)
    for site in sites():
        for code in site.codes:
            wordings[code].add(frozenset(site.wordings))
    assert {code: own for code, own in wordings.items() if len(own) > 1} == {}
