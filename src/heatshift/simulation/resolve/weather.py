"""The weather on the run's time grid."""

from heatshift.arrays import Array
from heatshift.errors import InputError
from heatshift.simulation.resolve.resolver import Resolver
from heatshift.simulation.resolve.series import series


def air_temperature(resolver: Resolver, needed_by: str) -> Array:
    """Air temperature in °C, for the model at the key `needed_by`."""
    if (spec := resolver.get("weather.air_c")) is None:
        raise InputError("This needs the air temperature.", "Give weather.air_c, or a weather file.", key=needed_by)
    return series(resolver, spec, "weather.air_c", "C", -90, 60)
