"""First stage of reading: from a text file, archive or workbook to lines of UTF-8."""

import codecs
import gzip
import html
import io
import re
import zipfile
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from heatshift.errors import InputError, nearest_name
from heatshift.series.cells import too_large
from heatshift.series.checksums import note_read
from heatshift.series.frames import FrameFile
from heatshift.series.numbers import unmistakable

MAX_BYTES = 100_000_000
"""The largest file, and the most that an archive or workbook may unpack to."""
MAX_WORKBOOK_CELLS = 5_000_000

_SAVE_AS_CSV = "Download it again, or save the table as CSV or xlsx."
_FIRST_DATE = re.compile(r"((1899|1900)-\d\d-\d\d|1904-01-02)( 00:00:00)?")
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_LOOKALIKES = {"\r\n": "\n", "\r": "\n", "\xa0": " ", "\u202f": " ", "\u2009": " ", "−": "-", "–": "-", "’": "'"}
_LOOKALIKES |= {"\u3000": " ", "【": "[", "】": "]"}
_FULL_WIDTH = {code + 0xFEE0: code for code in range(33, 127) if chr(code) not in ',;|"'}  # these would part cells
_INVISIBLE = ("\ufeff", "\u200b", "\u200e", "\x1a")


class Decoded(NamedTuple):
    content: bytes
    sheets: tuple[str, ...] = ()
    """The names of a workbook's sheets, or of an archive's files."""
    from_1904: bool = False
    """It is a workbook that counts its days from 1904."""


def decode(path: Path | FrameFile, sheet: str | int | None = None) -> Decoded:
    """The text of a file, or of one of its sheets or members with tabs between the cells."""
    if isinstance(path, FrameFile):
        return Decoded(_tidy(path.content, path.name))
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder.", "Name a file in it.")
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not an ordinary file.", _SAVE_AS_CSV)
        _check_size(path.stat().st_size, path.name)
        content = path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path} does not exist.", _nearest_file(path)) from None
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}.", "Close it in other programs.") from None
    note_read(path, content)
    try:
        unpacked = _unpack(content, path.name, sheet)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each decompressor has its own
        raise InputError(f"{path.name} is damaged, cut off or locked by a password ({error}).", _SAVE_AS_CSV) from None
    return unpacked._replace(content=_tidy(unpacked.content, path.name))


def plain(text: str) -> str:
    """`text` with the plain forms of spaces, dashes, full-width signs and line ends, as a file has after decoding."""
    for fancy, simple in _LOOKALIKES.items():
        text = text.replace(fancy, simple)
    return text.translate(_FULL_WIDTH)


def _nearest_file(path: Path) -> str:
    nearest = nearest_name(path.name, [other.name for other in path.parent.glob("*")] if path.parent.is_dir() else [])
    return f"Did you mean {nearest}?" if nearest else "Check the path."


def _check_size(size: int, name: str) -> None:
    if size > MAX_BYTES:
        raise too_large(name, f"{MAX_BYTES // 10**6} MB")


def _unpack(content: bytes, name: str, sheet: str | int | None, depth: int = 0) -> Decoded:
    if content.startswith(_OLD_WORKBOOK):
        return _workbook(content, name, sheet)
    if content.startswith(b"\x1f\x8b") and depth == 0:
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_BYTES + 1)
        _check_size(len(content), name)
        return _unpack(content, name, sheet, depth + 1)
    if not content.startswith(b"PK\x03\x04"):
        return Decoded(content)
    archive = zipfile.ZipFile(io.BytesIO(content))
    _check_size(sum(member.file_size for member in archive.infolist()), name)
    if {"xl/workbook.xml", "xl/workbook.bin", "content.xml"} & set(archive.namelist()):
        _check_extent(archive, name)
        settings = _member(archive, "xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
        return _workbook(content, name, sheet)._replace(from_1904=bool(re.search(rb"date1904=.(1|true)", settings)))
    members = _tables_in(archive)
    if depth or not members:
        raise InputError(f"{name} holds no table, or only another archive.", "Unpack it, and name the table.")
    chosen = members[0] if len(members) == 1 else _choose(members, sheet, name, "files")
    unpacked = _unpack(_member(archive, chosen), name, sheet if len(members) == 1 else None, depth + 1)
    return unpacked._replace(sheets=unpacked.sheets or (tuple(members) if len(members) > 1 else ()))


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    with archive.open(name) as member:
        return member.read(MAX_BYTES)


def _tables_in(archive: zipfile.ZipFile) -> list[str]:
    """An archive's files, less the notes and metadata that publishers and operating systems add."""
    aside = re.compile(r"^(\.|meta|read_?me|licen[cs]e)|\.(pdf|html?|md|json|xml|png)$", re.IGNORECASE)
    files = [name for name in archive.namelist() if not name.endswith("/")]
    return [name for name in files if not aside.search(PurePosixPath(name).name)] or files[:1] * (len(files) == 1)


def _choose(names: list[str], sheet: str | int | None, name: str, kind: str) -> str:
    listed = ", ".join(names[:20])
    if sheet is None:
        raise InputError(f"{name} holds several {kind}.", f"Set sheet to one of: {listed}.")
    for own in sorted(names, key=lambda own: own != sheet):
        if own.strip().casefold() == str(sheet).strip().casefold():
            return own
    if str(sheet).isdecimal() and int(sheet) < len(names):
        return names[int(sheet)]
    raise InputError(f"{name} has no sheet {sheet!r}.", f"Set sheet to one of: {listed}.")


def _check_extent(archive: zipfile.ZipFile, name: str) -> None:
    """A sheet is loaded as the whole rectangle around its cells, so one far cell could take all memory."""
    for member in archive.namelist():
        if member.startswith("xl/worksheets/") and member.endswith(".xml"):
            rows, letters = 0, {b"A"}
            for cell in re.finditer(rb'c r="([A-Z]{1,7})(\d{1,12})"[^<>/]*>', _member(archive, member)):
                rows = max(rows, int(cell[2]))
                letters.add(cell[1])
            widest = max(letters, key=lambda column: (len(column), column))
            _check_cells(rows * sum((letter - 64) * 26**at for at, letter in enumerate(widest[::-1])), name)
        elif member == "content.xml":
            for table in _member(archive, member).split(b"<table:table ")[1:]:
                _check_cells(_open_document_extent(table), name)


def _open_document_extent(table: bytes) -> int:
    row = column = rows = columns = 0
    for tag in re.finditer(rb"<table:(?:covered-)?table-(row|cell)\b([^<>]*)>", table):
        repeated = re.search(rb'-repeated="(\d{1,12})', tag[2])
        count = int(repeated[1]) if repeated else 1
        row, column = (row + count, 0) if tag[1] == b"row" else (row, column + count)
        if b"value-type" in tag[2]:
            rows, columns = row, max(columns, column)
    return rows * columns


def _check_cells(cells: int, name: str) -> None:
    if cells > MAX_WORKBOOK_CELLS:
        raise InputError(
            f"{name} has a sheet that spans more than the limit of {MAX_WORKBOOK_CELLS:,} cells.",
            "Delete stray cells far from the table, or save the sheet as CSV.",
        )


def _workbook(content: bytes, name: str, sheet: str | int | None) -> Decoded:
    from python_calamine import CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = book.sheet_names
        if sheet is None and len(names) > 1:
            heights = [book.get_sheet_by_name(own).height for own in names]
            # Beside a long table, a sheet of a few lines holds notes.
            tables = [own for own, height in zip(names, heights, strict=True) if height > min(max(heights) / 5, 40)]
            sheet = tables[0] if len(tables) == 1 else None
        chosen = names[0] if sheet is None and len(names) == 1 else _choose(names, sheet, name, "sheets")
        rows = book.get_sheet_by_name(chosen).to_python(skip_empty_area=False)
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # the library's panics are not Exceptions
        raise InputError(f"{name} is no workbook that can be read ({error}).", _SAVE_AS_CSV) from None
    return Decoded(_joined((map(_cell, row) for row in rows), name), tuple(names))


def _joined(rows: Iterable[Iterable[str]], name: str) -> bytes:
    lines = io.BytesIO()
    for row in rows:
        lines.write("\t".join(row).encode(errors="replace") + b"\n")
        _check_size(lines.tell(), name)
    return lines.getvalue()


def _cell(value: object) -> str:
    if isinstance(value, float):
        return unmistakable(value).removesuffix(".0")
    if isinstance(value, date) and _FIRST_DATE.fullmatch(str(value)):
        return "24:00:00"  # as a time of day, which a spreadsheet holds as day 1 of its date system
    if isinstance(value, datetime):
        return (min(value, datetime(9999, 1, 1)) + timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        seconds = round(value.total_seconds())
        return f"{seconds // 3600:02d}:{seconds // 60 % 60:02d}:{seconds % 60:02d}"
    return " ".join(str(value).split())


def _tidy(content: bytes, name: str) -> bytes:
    content = _as_utf8(content).rstrip(b"\0")
    for fancy, simple in {**_LOOKALIKES, **dict.fromkeys(_INVISIBLE, "")}.items():
        if fancy.encode()[:1] in content:
            content = content.replace(fancy.encode(), simple.encode())
    if b"\xef" in content:
        content = re.sub(rb"(?:\xef[\xbc\xbd][\x80-\xbf])+", lambda wide: plain(wide[0].decode()).encode(), content)
    head = content[:4096].lstrip()
    if not head and not content.strip():
        raise InputError(f"{name} is empty.", _SAVE_AS_CSV)
    if b"\0" in content or head.startswith(b"%PDF") or len(re.findall(rb"[\x01-\x08\x0e-\x1f]", head)) > 8:
        raise InputError(f"{name} is a binary file, not a table.", _SAVE_AS_CSV)
    if re.match(rb'\[?\s*\{\s*"', head):
        raise InputError(f"{name} is JSON, not a table.", "Download the data as CSV.")
    if re.match(rb"<(\?xml|!doctype|html|table|meta|head|body)", head, re.IGNORECASE):
        return _html_table(content.decode(), name)
    return content


def _as_utf8(content: bytes) -> bytes:
    head = content[:1000]
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return content.decode("utf-32", "replace").encode()
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace").encode()
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.4 * len(head):
            return content.decode(encoding, "replace").encode()
    try:
        if not content.isascii():
            codecs.getincrementaldecoder("utf-8")().decode(content)  # a last character may be cut off
    except UnicodeDecodeError:
        return content.decode(_code_page(head), "replace").encode()
    return content


def _code_page(head: bytes) -> str:
    """Western, unless whole words are Cyrillic or there are letters that only Central European has."""
    if re.search(rb"[\xe0-\xff]{4}", head):
        return "cp1251"
    return "cp1250" if re.search(rb"[\x8d\x8f\x9d\x9f]|[a-z][\xb3\xb9][a-z]|z\xb3", head) else "cp1252"


def _html_table(text: str, name: str) -> bytes:
    """Some publishers' ".xls" downloads are web pages."""
    _check_cells(text.count("<") * 2, name)
    rows = [re.split(r"<t[dh]\b", row, flags=re.I)[1:] for row in re.split(r"<tr\b", text, flags=re.I)[1:]]
    if not any(rows):
        raise InputError(f"{name} is a web page or XML without a table.", "Download the data as CSV.")
    cells = ((" ".join(html.unescape(re.sub(r"<[^<>]*>", "", "<" + cell)).split()) for cell in row) for row in rows)
    return _joined((map(plain, row) for row in cells), name)
