"""Size and operate heat pumps and heat stores against hourly electricity prices."""

from heatshift.errors import InputError

__version__ = "1.0.0"
__all__ = ["InputError"]
