"""The performance of a heat pump."""

from heatshift.scenario.heat_pump import HeatPump
from heatshift.simulation.resolve.performance import Performance, performance
from heatshift.simulation.resolve.resolver import Resolver
from heatshift.simulation.resolve.series import series


@performance.register
def _heat_pump(unit: HeatPump, resolver: Resolver, key: str) -> Performance:
    cop = series(resolver, unit.cop, f"{key}.cop", "", 0.5, 20)
    rating = unit.capacity_mw / float(cop.min())
    return Performance(
        unit.capacity_mw, unit.capacity_mw, power=1 / cop, electric_rating_mw=rating, columns={"cop": cop}
    )
