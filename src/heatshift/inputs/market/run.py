"""One run of a market file: its dispatch and its prices."""

from dataclasses import dataclass
from functools import cached_property

from heatshift.arrays import Array
from heatshift.caveats import warn
from heatshift.errors import InputError
from heatshift.inputs.market.power_system import MarketInputs, resolve_market
from heatshift.inputs.resolver import Resolver
from heatshift.power_system.balance import ROUNDING, Balance, balance, co2_intensity
from heatshift.power_system.consumer_price import delivered_price
from heatshift.power_system.marginal_cost import marginal_cost
from heatshift.power_system.security import LARGEST_FACTOR, secure_multiplier
from heatshift.power_system.system import PowerSystem
from heatshift.scenario.power_system import Market


@dataclass(frozen=True)
class MarketRun:
    """`system` is that of the inputs times `multiplier`."""

    market: Market
    inputs: MarketInputs
    multiplier: float
    system: PowerSystem
    flows: Balance
    price_per_mwh: Array
    surcharge_per_mwh: Array

    @cached_property
    def consumer_price_per_mwh(self) -> Array | None:
        if (rules := self.market.consumer_price) is None:
            return None
        price = delivered_price(self.system, self.price_per_mwh, rules.peak_hours, self.inputs.transmission_loss)
        return price + self.inputs.fees_per_mwh

    @cached_property
    def co2_kg_mwh(self) -> Array:
        return co2_intensity(self.system, self.flows)


def run_market(resolver: Resolver) -> MarketRun:
    """Run the market file that `resolver` reads, without its heat networks."""
    market, inputs = resolver.get(""), resolve_market(resolver)
    multiplier = _multiplier(market, inputs.system)
    system = inputs.system.scaled(multiplier)
    flows = balance(system, inputs.pricing.peak_share)
    if (spilled := system.baseload_mw - system.demand_mw - flows.charge_mw > ROUNDING).any():
        warn(
            "baseload_curtailed",
            "Baseload alone is more than demand and storage can take in {when}. It counts as curtailed, at the price "
            "of the cheapest renewable.",
            when=inputs.grid.describe(spilled),
        )
    return MarketRun(market, inputs, multiplier, system, flows, *marginal_cost(system, flows, inputs.pricing))


def _multiplier(market: Market, system: PowerSystem) -> float:
    if market.security_of_supply is None:
        return market.multiplier
    share = market.security_of_supply.dispatchable_share
    if (multiplier := secure_multiplier(system, share)) is None:
        raise InputError(
            f"Even {LARGEST_FACTOR:g} times the renewables and storage leave more than {100 * share:g} % to dispatch.",
            "Allow a larger share, add baseload or storage, or let the storage start full with storage.initial.",
            key="security_of_supply.dispatchable_share",
        )
    return multiplier
