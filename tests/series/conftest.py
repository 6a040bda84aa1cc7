import pytest

from heatshift.errors import collect_warnings


@pytest.fixture
def said():
    """The warnings of a test."""
    with collect_warnings() as warnings:
        yield warnings


@pytest.fixture
def write(tmp_path, said):
    """Writes lines or bytes to a new file."""

    def write(*content, name=None):
        path = tmp_path / (name or f"data{len(list(tmp_path.iterdir()))}.csv")
        path.write_bytes(content[0] if isinstance(content[0], bytes) else "\n".join([*content, ""]).encode())
        return path

    return write
