"""The summary's figures for a unit."""

import numpy as np

from heatshift.arrays import Bools
from heatshift.caveats import warn
from heatshift.dispatch.problem import DUMP, EXPORT, UNIT
from heatshift.results.accounts import Accounts
from heatshift.results.figures import Figures, ratio
from heatshift.tolerances import RUNNING

_FAR_ABOVE_RATING = 1.5


def unit_figures(accounts: Accounts, name: str, made: float) -> Figures:
    inputs, unit, output = accounts.inputs, accounts.inputs.units[name], accounts.output[name]
    able, hours = unit.performance, inputs.time.hours
    mwh, drawn = accounts.mwh(output), accounts.mwh(accounts.drawn[name]) if unit.meter else 0.0
    fuel_mwh = accounts.mwh(accounts.fuel(name)) if np.any(able.fuel) else 0.0
    on = accounts.running(name)
    figures = {
        "type": unit.type,
        "capacity_mw": unit.rating_mw,
        "heat_mwh": mwh if able.kind in (UNIT, DUMP) else 0.0,
        "heat_share": accounts.mwh(accounts.added_heat(name)) / made if able.kind == UNIT and made else 0.0,
        "electricity_mwh": abs(drawn),
        "fuel_mwh": fuel_mwh,
        "peak_mw": float(output.max()),
        "scop": ratio(mwh, drawn),
        "starts": int(np.count_nonzero(starts) if (starts := accounts.starts(name)).dtype == bool else starts.sum()),
        "operating_hours": _steps_with_any(on) * hours,
        "part_load_hours": _steps_with_any(_at_part_load(accounts, name)) * hours,
        "full_load_hours": ratio(mwh, unit.rating_mw) or 0.0,
    }
    if unit.fuel_kwh_per_kg:
        figures["fuel_kg"] = 1000 * fuel_mwh / unit.fuel_kwh_per_kg
    if unit.support:
        figures["supported_hours"] = accounts.supported_hours[name]
    if able.weather_driven:
        figures["curtailed_mwh"] = max(accounts.mwh(accounts.available(name)) - mwh, 0.0)
    if unit.meter and drawn > 0:
        figures |= _electricity_bought(accounts, name, unit.meter, drawn)
    if able.boundless:
        _warn_of_output_above_rating(accounts, name, mwh)
    return figures | able.facts


def _warn_of_output_above_rating(accounts: Accounts, name: str, mwh: float) -> None:
    output, rating = accounts.output[name], accounts.inputs.units[name].rating_mw
    if (above := accounts.mwh(np.maximum(output - _FAR_ABOVE_RATING * rating, 0))) > 0.01 * mwh:
        warn(
            "output_far_above_rating",
            "{key} gives up to {times:.1f} times its capacity_mw, since its output rises with the COP. {mwh:amount} "
            "MWh ({share:.0%} of its heat) lie above {far:g} times. If the machine cannot, set max_output_share.",
            key=f"units.{name}",
            times=float(output.max() / rating),
            mwh=above,
            share=above / mwh,
            far=_FAR_ABOVE_RATING,
        )


def _at_part_load(accounts: Accounts, name: str) -> Bools:
    """[step, module]"""
    inputs = accounts.inputs
    flows, segments = inputs.layout.units[name], len(inputs.units[name].performance.segments)
    own, upper = (table[:, flows.start : flows.stop] for table in (accounts.record.flows, accounts.upper))
    if segments > 1:
        own, upper = (table.reshape(len(table), -1, segments).sum(axis=2) for table in (own, upper))
    return (own > RUNNING) & (own < 0.99 * upper)


def _steps_with_any(modules: Bools) -> int:
    return int(np.count_nonzero(modules.any(axis=1) if modules.shape[1] > 1 else modules))


def _electricity_bought(accounts: Accounts, name: str, meter: str, mwh: float) -> Figures:
    drawn = accounts.drawn[name]
    sources = {"renewables": 0.0, "generators": 0.0, "storage": 0.0, "import": mwh}
    if EXPORT in accounts.inputs.layout.meters[meter]:
        sources = {source: accounts.mwh(drawn * share) for source, share in accounts.source_shares(meter).items()}
    price = accounts.mwh(drawn * accounts.inputs.tariffs[meter].price) / mwh
    return {"electricity_sources": sources, "mean_price_per_mwh": price}
