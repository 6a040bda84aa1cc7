"""The paths in a scenario, and the keys that hold them."""

from pathlib import Path

from heatshift.series.paths import typed_path

DOCUMENTS = (".yaml", ".yml", ".json")  # the endings of files that hold keys


def beside(folder: Path, typed: str) -> Path:
    """A path as a scenario in `folder` means it."""
    return folder / typed_path(typed.replace("\\", "/"))


def is_file_key(key: str) -> bool:
    """Whether a key's value is a path. The key may be dotted, and end in a place in a list."""
    return key.rstrip("0123456789.").endswith(("file", "reference", "zones"))
