"""Reserve products on the run's time grid."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.dispatch.problem import DUMP, RENEWABLE
from heatshift.errors import Faults, InputError, suggest
from heatshift.inputs.forecasts import PUBLISHED_HOUR
from heatshift.inputs.meters import SITE, Tariff
from heatshift.inputs.period import time_grid
from heatshift.inputs.resolver import Resolver
from heatshift.inputs.series import series
from heatshift.inputs.stores import ResolvedStore
from heatshift.inputs.units.service import ResolvedUnit
from heatshift.scenario.reserves import Reserve
from heatshift.series.grid import TimeGrid

OFFERING_STRATEGIES = ("optimal", "rolling")


@dataclass(frozen=True)
class Product:
    sign: int  # of the change in the site's draw when it is called: -1 for up
    price: Array  # per MW and hour
    activated: Array
    energy_price: Array | None
    block: Ints | None  # [step] rising; None where each step is one
    hold_hours: float
    min_bid_mw: float
    offers: tuple[tuple[tuple[str, ...], float], ...]  # the units and batteries of each, and their most MW


@dataclass(frozen=True)
class ScheduledMeter:
    """A meter behind which reserve is held."""

    price: Array  # at which its schedule is settled, unless that is an export and there is a `spread`
    fees: Array
    spread: Array | None  # by which export earns less than `price`, where it both draws and makes electricity
    limits: dict[int, Array]  # MW, by the sign of the draw that they limit


@dataclass(frozen=True)
class Reserves:
    products: dict[str, Product]
    meter_of: dict[str, str]  # each unit and battery that offers
    meters: dict[str, ScheduledMeter]
    gate: Ints  # [step] the last step before its day's spot prices are known
    foreseen: bool  # whether plans know their prices and activation beforehand

    def premium(self, product: str, meter: str) -> Array:
        """[step] What activation costs for each MW held, beyond what the real flows cost at the meter's price."""
        own = self.products[product]
        price = self.meters[meter].price
        return own.sign * own.activated * ((price if own.energy_price is None else own.energy_price) - price)

    @property
    def dearest(self) -> float:
        """A bound on what a MW earns or costs in an hour."""
        pairs = [(name, meter) for name in self.products for meter in self.meters]
        return max(float((np.abs(self.products[one].price) + np.abs(self.premium(one, at))).max()) for one, at in pairs)


def resolve_reserves(
    resolver: Resolver, units: Mapping[str, ResolvedUnit], stores: Mapping[str, ResolvedStore],
    tariffs: Mapping[str, Tariff], power_demand: Array,
) -> Reserves:  # fmt: skip
    faults, products, meter_of, meters, time = Faults(), {}, {}, {}, time_grid(resolver)
    if (strategy := resolver.get("control.strategy")) not in OFFERING_STRATEGIES:
        cause = f"The strategy {strategy} cannot offer reserves."
        faults.add(cause, "Choose optimal or rolling, or remove them.", "reserves")
    for name, spec in resolver.get("reserves").items():
        with faults.at(key := f"reserves.{name}"):
            products[name] = _product(resolver, spec, key, time)
        named = [unit for offer in spec.offers for unit in offer.units]
        for unit in dict.fromkeys(named):
            with faults.at(f"{key}.offers"):
                meter_of[unit] = _meter_of(unit, units, stores)
                if named.count(unit) > 1:
                    raise InputError(f"{unit} is in this product's offers twice.", "Name it once.")
    for meter in dict.fromkeys(meter_of.values()):
        with faults.at("reserves"):
            meters[meter] = _scheduled(meter, tariffs[meter], *_directions(meter, units, stores, power_demand), time)
    faults.raise_any()
    return Reserves(products, meter_of, meters, _gates(time), resolver.get("control.forecast") == "perfect")


def _product(resolver: Resolver, spec: Reserve, key: str, time: TimeGrid) -> Product:
    energy = spec.energy_price_per_mwh
    if spec.min_bid_mw > (most := sum(np.inf if offer.max_mw is None else offer.max_mw for offer in spec.offers)):
        cause = f"The least bid is above the {most:g} MW that all offers come to."
        raise InputError(cause, "Lower it, or raise their max_mw.", key=f"{key}.min_bid_mw")
    return Product(
        sign=-1 if spec.direction == "up" else 1,
        price=series(resolver, spec.price_per_mw_hour, f"{key}.price_per_mw_hour", "per_mw_hour"),
        activated=series(resolver, spec.activated_share, f"{key}.activated_share", "share", 0, 1),
        energy_price=None if energy is None else series(resolver, energy, f"{key}.energy_price_per_mwh", "per_mwh"),
        block=_blocks(spec.block_hours, time, f"{key}.block_hours"),
        hold_hours=spec.hold_hours,
        min_bid_mw=spec.min_bid_mw,
        offers=tuple((offer.units, np.inf if offer.max_mw is None else offer.max_mw) for offer in spec.offers),
    )


def _wall_minutes(time: TimeGrid) -> Ints:
    """[step] By the site's clock. An hour that comes twice stands still."""
    return np.maximum.accumulate(time.local.tz_localize(None).to_numpy().astype("datetime64[m]").astype(np.int64))


def _blocks(hours: float | None, time: TimeGrid, key: str) -> Ints | None:
    if hours is None or abs(60 * hours - time.step_minutes) <= 0.1:
        return None
    wall, minutes = _wall_minutes(time), round(60 * hours)
    if not minutes or minutes % time.step_minutes or 1440 % minutes or abs(60 * hours - minutes) > 0.1:
        cause = f"Blocks of {hours:g} hours do not fit {time.step_minutes}-minute steps and a day."
        raise InputError(cause, "Give a whole number of steps that divides 24 hours.", key=key)
    return wall // minutes


def _gates(time: TimeGrid) -> Ints:
    wall = _wall_minutes(time)
    return np.maximum(np.searchsorted(wall, (wall // 1440 - 1) * 1440 + 60 * PUBLISHED_HOUR) - 1, 0)


def _meter_of(name: str, units: Mapping[str, ResolvedUnit], stores: Mapping[str, ResolvedStore]) -> str:
    if name in stores and stores[name].is_battery:
        if not np.isfinite([np.max(stores[name].max_charge), np.max(stores[name].max_discharge)]).all():
            cause = f"The battery {name} has no limit on its power."
            raise InputError(cause, "Give it max_charge_mw and max_discharge_mw.")
        return SITE
    if name not in units and name not in stores:
        raise InputError(f"{name} is no unit or battery.", suggest(name, [*units, *stores]))
    unit = units.get(name)
    if unit is None or unit.meter is None or unit.performance.power is None or unit.performance.kind == DUMP:
        raise InputError(f"{name} neither draws nor makes electricity.", "Remove it from the offer.")
    if unit.performance.kind == RENEWABLE or unit.target_heat_share is not None:
        why = "lives on sun or wind" if unit.performance.kind == RENEWABLE else "has a target_heat_share"
        raise InputError(f"{name} cannot hold reserve, since it {why}.", "Remove it from the offer.")
    return unit.meter


def _directions(
    meter: str, units: Mapping[str, ResolvedUnit], stores: Mapping[str, ResolvedStore], power_demand: Array
) -> tuple[bool, bool]:
    """Whether anything behind a meter draws electricity, and whether anything makes it."""
    powers = [unit.performance.power for unit in units.values() if unit.meter == meter]
    means = [float(np.mean(power)) for power in powers if power is not None]
    battery = meter == SITE and any(store.is_battery for store in stores.values())
    draws = battery or (meter == SITE and bool(power_demand.any())) or any(mean > 0 for mean in means)
    return draws, battery or any(mean < 0 for mean in means)


def _scheduled(name: str, tariff: Tariff, draws: bool, makes: bool, time: TimeGrid) -> ScheduledMeter:
    spread = tariff.price - tariff.export_price if draws and makes else np.zeros(1)
    if (spread < 0).any():
        cause = (
            f"Reserves cannot be settled at the meter {name}: it both draws and makes electricity, and export pays "
            f"more than the price of import in {time.describe(spread < 0)}."
        )
        raise InputError(cause, "Give the units that offer, or those that generate, a grid of their own.")
    limits = {1: tariff.import_limit if draws else None, -1: tariff.export_limit if makes else None}
    return ScheduledMeter(
        tariff.price if draws else tariff.export_price,
        tariff.import_cost - tariff.price,
        spread if spread.any() else None,
        {sign: limit for sign, limit in limits.items() if limit is not None},
    )
