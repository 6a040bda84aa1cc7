"""Call a user's COP function, and check what it gives."""

from collections.abc import Sequence
from inspect import signature

import numpy as np

from heatshift.arrays import Array
from heatshift.errors import InputError
from heatshift.scenario.functions import RAISED_IN, UserFunction

_TEMPERATURES = ("source_c", "supply_c", "return_c")


def wanted_temperatures(user: UserFunction, key: str) -> list[str]:
    """The arguments that it is called with: those that it names, or all if it takes any."""
    parameters = signature(user.function).parameters.values()
    for each in parameters:
        needed = each.default is each.empty and each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL)
        if needed and (each.name not in _TEMPERATURES or each.kind is each.POSITIONAL_ONLY):
            remedy = f"Name its arguments out of {', '.join(_TEMPERATURES)}, or bind the others with functools.partial."
            raise InputError(
                f"The function {user.name} needs {each.name}, which heatshift cannot give.", remedy, key=key
            )
    takes_any = any(each.kind is each.VAR_KEYWORD for each in parameters)
    return [name for name in _TEMPERATURES if takes_any or name in (each.name for each in parameters)]


def checked_cop(user: UserFunction, names: list[str], temperatures: Sequence[Array], key: str) -> Array:
    """At the source, supply and return `temperatures`. The function gets copies, so it cannot spoil them."""
    given = {name: values for name, values in zip(_TEMPERATURES, temperatures, strict=True) if name in names}
    try:
        answer = user.function(**{name: values.copy() for name, values in given.items()})
    except Exception as error:
        error.add_note(f"{RAISED_IN}function for {key}, which is called with arrays of all steps at once.")
        raise
    steps = len(temperatures[0])
    try:
        cop = np.broadcast_to(np.asarray(answer, dtype=float), steps)
    except (TypeError, ValueError):
        cause = f"The function {user.name} does not give a number for each of the {steps:,} temperatures."
        raise InputError(cause, "Return an array of their length, or one number.", key=key) from None
    if np.isnan(cop).any():
        where = ", ".join(f"{name} {values[np.isnan(cop).argmax()]:.4g}" for name, values in given.items())
        cause = f"The function {user.name} gives no COP at {where or 'all'}."
        raise InputError(cause, "Return a number at every temperature. min_source_c stops the unit.", key=key)
    return cop
