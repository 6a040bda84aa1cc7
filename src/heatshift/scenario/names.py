"""Names as users write and choose them."""

from collections.abc import Container
from typing import Any


def as_key(name: Any) -> Any:
    """A word as the schema spells it: `Semi-detached` is `semi_detached`. What is no text comes back as it is."""
    return "_".join(name.lower().replace("-", " ").split()) if isinstance(name, str) else name


def distinct_name(name: str, taken: Container[str], kind: str) -> str:
    """The name itself, or with its kind added where it would otherwise share a row: `energy_fee` beside `energy`."""
    while name in taken:
        name = f"{name}_{kind}"
    return name
