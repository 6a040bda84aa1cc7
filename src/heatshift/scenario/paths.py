"""Paths as people type them, and the keys that hold them."""

from pathlib import Path


def typed_path(path: str | Path) -> Path:
    """A path as it was typed: `~` is the home folder, but a file's name may begin with it too."""
    return Path(path).expanduser() if Path(path).parts[:1] == ("~",) else Path(path)


def beside(folder: Path, typed: str) -> Path:
    """A path as a scenario in `folder` means it."""
    return folder / typed_path(typed.replace("\\", "/"))


def is_file_key(key: str) -> bool:
    """Whether a key's value is a path. The key may be dotted, and end in a place in a list."""
    return key.rstrip("0123456789.").endswith(("file", "reference", "zones"))
