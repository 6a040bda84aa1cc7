"""The site's wall clock and public holidays."""

from collections.abc import Sequence
from datetime import date

from heatshift.arrays import Array
from heatshift.errors import InputError
from heatshift.market.tariffs import banded
from heatshift.scenario.series import Window
from heatshift.simulation.resolve.period import time_grid
from heatshift.simulation.resolve.resolver import Resolver, memoised


@memoised
def public_holidays(resolver: Resolver) -> frozenset[date]:
    """Those of `site.holidays` in the period's years; none where it is not given."""
    if (region := resolver.get("site.holidays")) is None:
        return frozenset()
    import holidays

    country, _, subdivision = region.upper().partition("-")
    years = set(time_grid(resolver).calendar_year.tolist())
    try:
        return frozenset(holidays.country_holidays(country, subdiv=subdivision or None, years=years))
    except (NotImplementedError, TypeError):
        raise InputError(
            f"No public holidays are known for {region}.",
            "Give an ISO 3166 code, such as DK, DE-SH or GB-ENG.",
            key="site.holidays",
        ) from None


def time_of_use(resolver: Resolver, bands: Sequence[tuple[Window, float]], default: float) -> Array:
    if resolver.get("site.holidays") is None and any("holiday" in (window.days or ()) for window, _ in bands):
        raise InputError("A band is for holidays, but the site has none.", "Set site.holidays, such as DE-SH.")
    return banded(time_grid(resolver), bands, default, public_holidays(resolver))
