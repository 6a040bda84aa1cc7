"""Paths as people type them."""

from pathlib import Path


def typed_path(path: str | Path) -> Path:
    """A path as it was typed: `~` is the home folder, but a file's name may begin with it too."""
    return Path(path).expanduser() if Path(path).parts[:1] == ("~",) else Path(path)
