"""The keys that change what a project's operation is worth, and leave the operation as it is."""

import re
from typing import Any

from heatshift.scenario.base import Model, comparable
from heatshift.scenario.economics import Economics, Investment
from heatshift.scenario.functions import UserFunction
from heatshift.scenario.io.saving import python_keys
from heatshift.scenario.root import Scenario

APPRAISED = (  # of `economics`; any other key, such as a new one, counts as changing the operation
    "discount_rate",
    "method",
    "rates",
    "inflation",
    "investment_factor",
    "tariff",
    "reference",
    "co2_value_per_t",
    "cooling_price_per_mwh",
    "finance",
)
_APPRAISED_KEY = re.compile(
    r"((units|stores|links)\.[^.]+|(circuits\.[^.]+\.)?network)\.investment(\..+)?"
    rf"|economics\.(items\..+|(?!reference)({'|'.join(APPRAISED)})(\..+)?)"
)


def is_appraised(key: str) -> bool:
    """Whether designs that differ only at this dotted key are as a rule operated alike, with their references."""
    return _APPRAISED_KEY.fullmatch(key) is not None


def operated_alike(one: Scenario, other: Scenario) -> bool:
    """Whether they differ only within investments and items, and in `APPRAISED`. A user's function may do anything."""
    return _alike(one, other) and not python_keys(one, UserFunction)


def _alike(one: Any, other: Any) -> bool:
    if one is other:
        return True
    if type(one) is not type(other):
        return False
    if isinstance(one, Investment):
        return True
    if isinstance(one, dict):
        return list(one) == list(other) and all(map(_alike, one.values(), other.values()))
    if isinstance(one, Model):
        ours, theirs, left_out = vars(one), vars(other), APPRAISED if isinstance(one, Economics) else ()
        return all(_alike(ours[name], theirs[name]) for name in type(one).model_fields if name not in left_out)
    return comparable(one) == comparable(other)
