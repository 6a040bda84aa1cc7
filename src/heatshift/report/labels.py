"""The scenario's keys and the results' figures in a reader's words. The names that a user gave stay as they are."""

import re
from typing import NamedTuple

from heatshift.scenario.io.shapes import unit_of

# By a key's last parts. Any other is called by its own words, less its unit.
NAMES = {
    "a1_w_m2k": "heat loss coefficient",
    "a2_w_m2k2": "quadratic heat loss coefficient",
    "air": "air temperature used",
    "align": "laid on the period by",
    "annual_mwh": "yearly amount",
    "at": "at a size",
    "basis": "heating value",
    "beam_modifier_50": "incidence angle modifier at 50°",
    "below_c": "in air below",
    "build_years": "building time",
    "buildings.count": "number",
    "by_year": "change by year",
    "capacity_mw": "capacity",
    "capacity_mwh": "capacity",
    "changes": "differences from the project",
    "co2_kg_mwh": "CO2 factor",
    "co2_t_per_year": "CO2",
    "coldest_day": "coldest day",
    "cost.operating": "operating cost",
    "cost_of": "plant with a levelised cost of its own",
    "count": "number of modules",
    "cut_out_m_s": "cut-out speed",
    "demand.cooling_mw": "cooling demand",
    "demand.electricity_mw": "other electricity demand",
    "demand.heat_mw": "heat demand",
    "diffuse_w_m2": "diffuse irradiance",
    "direct_normal_w_m2": "direct irradiance",
    "dwellings.count": "number",
    "economics.method": "method of levelising",
    "economics.years": "project's length",
    "end": "end, not included",
    "excess_charge_per_mw_month": "charge above the connection",
    "exchanger_k": "heat exchanger's approach",
    "fill_gaps_hours": "gaps filled up to",
    "finance": "financing",
    "fixed": "fixed investment",
    "fixed_mw": "fixed output",
    "from_year": "first year",
    "fuel_co2_kg_mwh": "CO2 factor of the fuel",
    "fuel_kwh_per_kg": "energy by mass",
    "full_load_hours": "full load hours in all",
    "full_load_hours_per_year": "full load hours a year",
    "global_w_m2": "global irradiance",
    "grace_years": "time without repayment",
    "grant_share": "grant",
    "grid": "electricity meter",
    "grid.co2_kg_mwh": "CO2 factor of electricity",
    "grid.price_per_mwh": "electricity price",
    "heat.unmet_mwh": "unmet heat",
    "higher_to_lower": "higher over lower heating value",
    "includes_losses": "demand includes the network's loss",
    "initial": "starting level",
    "insulation_m": "insulation's thickness",
    "investment.per_m2": "investment by area",
    "investment.per_m3": "investment by volume",
    "investment.per_mw": "investment by size",
    "investment.per_mwh": "investment by size",
    "kwh_per_kg": "energy by mass",
    "kwh_per_m2": "yearly heat by floor area",
    "lcoh_per_mwh": "levelised cost of heat",
    "least_margin_mw": "least margin over the design peak",
    "loss_per_hour": "standing loss",
    "loss_w_per_dwelling": "loss in each dwelling",
    "max_share_of_electricity_cost": "cap by the electricity's cost",
    "max_source_mw": "most heat from the source",
    "min_down_hours": "minimum time off",
    "min_scop": "minimum seasonal COP",
    "min_up_hours": "minimum running time",
    "n_minus_1": "largest unit may fail",
    "network.loss_mw": "network's loss",
    "nodes": "layers",
    "non_domestic_m2": "non-domestic floor area",
    "of": "paid on",
    "only_positive_prices": "only at prices above zero",
    "part_load": "part-load curve",
    "per_connection": "yearly charge for each connection",
    "preset": "published costs",
    "ramp_per_hour": "ramp limit",
    "ranked_cost_per_mwh": "ranked cost",
    "rated": "rated point",
    "rated_at": "rating point",
    "reference.npv": "net present value against the reference",
    "reference_year": "test reference year",
    "remaining_years": "remaining life",
    "replan_hours": "time between plans",
    "run_years": "years operated",
    "scale_to_mwh": "yearly total",
    "security": "security of supply",
    "skipped_hour": "hour that spring skips",
    "start_year": "first year",
    "support.per_mwh": "rate",
    "surplus": "hours of surplus",
    "tariff": "heat tariff",
    "tariff.npv": "net present value at the heat tariff",
    "tariff.per_mwh": "heat tariff",
    "tariff.per_year": "standing charges",
    "time_limit_seconds": "time limit in seconds",
    "timezone": "time zone",
    "tolerance_k": "temperature tolerance",
    "u_w_m2k": "U-value",
    "u_w_mk": "U-value",
    "unmet_cost_per_mwh": "penalty on unmet heat",
    "until_year": "last year",
    "upkeep_share": "yearly upkeep",
    "weather.file": "weather file",
    "wind_m_s": "wind speed",
    "years": "duration",
}
SPELLING = {
    **{"mw": "MW", "mwh": "MWh", "kw": "kW", "kwh": "kWh", "w": "W", "c": "°C", "k": "K", "hours": "h"},
    **{"m2": "m²", "m3": "m³", "m2k": "m²K", "m2k2": "m²K²", "mk": "mK", "co2": "CO2", "cop": "COP"},
    **{"scop": "seasonal COP", "chp": "CHP", "pv": "PV", "bdew": "BDEW", "bew": "BEW", "dc": "DC", "ac": "AC"},
    **{"min": "minimum", "max": "maximum", "npv": "net present value", "irr": "internal rate of return"},
    **{"lcoh": "levelised cost", "lorenz": "Lorenz", "carnot": "Carnot", "afrr": "aFRR", "mfrr": "mFRR"},
}
_UNITS = {"per_hour": "", "year": "", "money": "{}", "t_per_year": "t a year", "mwh_per_year": "MWh a year"}
# Of the keys whose names do not tell theirs.
_KEY_UNITS = {
    **dict.fromkeys(("investment", "grants", "residual_value", "npv", "equity_npv", "social_npv", "funding_gap"), "{}"),
    **{"tilt": "°", "azimuth": "°", "latitude": "° north", "longitude": "° east", "a2_w_m2k2": "W/m²K²"},
    **{"excess_charge_per_mw_month": "{}/MW/month", "loss_w_per_dwelling": "W", "coldest_day": ""},
}
_SHARE = re.compile(
    r"(^|[._])(share|efficiency|level|losses|inflation|min_load|per_hour|share_of_electricity_cost|availability|irr)$"
    r"|(^|\.)((tax_|discount_)?rate|initial|penalty|reserve|moisture|on_below|off_above)$"
)
_OWNERS = ("units", "stores", "links", "circuits", "fuels", "items", "loans", "reserves")  # hold things by name
# Their keys are understood without them.
SILENT = (
    "economics",
    "finance",
    "control",
    "grid",
    "weather",
    "site",
    "demand",
    "heat",
    "investment",
    "security",
    "yearly_limits",
    "network",
    "set",
)


def words(name: str) -> str:
    """A name of heatshift's own, such as that of a type or a model."""
    return " ".join(SPELLING.get(word, word) if word != "hours" else word for word in name.split("_"))


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def key_words(name: str, holder: str = "") -> str:
    """The last part of a key, given the part before it."""
    if known := NAMES.get(f"{holder}.{name}") or NAMES.get(name):
        return known
    unit = unit_of(name)
    if name == unit:
        return "price" if name.startswith("per_") else words(name)
    bare = name if unit == "year" else name.removesuffix(f"_{unit}")
    return words(bare) + " temperature" * (unit == "c" and bare != "offset")


def is_share(key: str) -> bool:
    """Whether a reader knows its value in per cent."""
    return bool(_SHARE.search(key.partition("@")[0]))


def unit_text(key: str, currency: str) -> str:
    *_, holder, name = ["", *key.partition("@")[0].split(".")]
    if name in _KEY_UNITS:
        return _KEY_UNITS[name].format(currency)
    unit = "money" if holder == "cost" else unit_of(name, unit_of(holder))
    if unit in _UNITS:
        return _UNITS[unit].format(currency)
    parts = [SPELLING.get(part, part) for part in unit.split("_") if part != "per"]
    return "/".join([currency] * unit.startswith("per_") + parts)


class KeyParts(NamedTuple):
    what: str  # such as "peak charge"
    owner: str  # the user's name of the unit, store or fuel that has it


def split(key: str) -> KeyParts:
    key, _, year = key.rpartition("@") if key.rpartition("@")[2].isdigit() else (key, "", "")
    parts, owner = key.split("."), ""
    if (at := next((at for at, part in enumerate(parts[:-1]) if part in _OWNERS), None)) is not None:
        end = at + 2
        while end < len(parts) - 1 and not parts[end].isidentifier():
            end += 1  # a name may hold dots
        owner, parts = ".".join(parts[at + 1 : end]), parts[end:]
    said = [
        key_words(name, holder)
        for place, (holder, name) in enumerate(zip(["", *parts], parts, strict=False), 1)
        if place == len(parts) or not (name in SILENT or f"{name}.{parts[place]}" in NAMES)
    ]
    return KeyParts(" of the ".join(reversed(said)) + f" in {year}" * bool(year), owner)


def phrase(key: str) -> str:
    """A dotted key within a sentence, as "the peak charge of river"."""
    what, owner = split(key)
    return f"the {what} of {owner}" if what and owner else owner or f"the {what}"


def heading(key: str) -> str:
    """A dotted key by itself, as "Peak charge of river"."""
    what, owner = split(key)
    return capitalised(phrase(key).removeprefix("the ")) if what else owner
