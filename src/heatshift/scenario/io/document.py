"""A YAML or JSON file as plain values, with the place of each in the text."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError

from heatshift.errors import Fault, InputError
from heatshift.series.checksums import note_read
from heatshift.series.paths import typed_path

MAX_BYTES = 1_000_000
MAX_DEPTH = 30
MAX_VALUES = 50_000  # with every alias written out

Keys = tuple[str, ...]  # the way to a value; a position in a list is a key too

_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_DIGITS = r"\d+(?:_\d+)*"
_INTEGER = re.compile(rf"[-+]?{_DIGITS}", re.ASCII)
_FLOAT = re.compile(rf"[-+]?(?:(?:{_DIGITS}\.?(?:{_DIGITS})?|\.{_DIGITS})(?:e[-+]?\d+)?|\.inf|\.nan)", re.ASCII | re.I)
_QUOTED_WINDOWS_PATH = re.compile(r'"((?:[A-Za-z]:|\.\.?)\\(?!\\)[^"\n]*|[^"\n\\]+(?:\\[^"\n\\]+)+\.[A-Za-z]{2,4})"')
_TOO_MANY = f"The file holds more than {MAX_VALUES:,} values, counting what its aliases repeat."
_TOO_DEEP = f"The values are nested more than {MAX_DEPTH} deep."


class Place(NamedTuple):
    """Where an entry stands. Its key begins at offset `key` of the text, and its value lies from `start` to `end`."""

    line: int
    key: int
    start: int
    end: int
    block: bool = False  # a map or list laid out by indentation


@dataclass(frozen=True, eq=False)
class Document:
    """What the user wrote. `data` is shared between documents, so it is copied where it is changed, never edited."""

    data: dict[str, Any]
    folder: Path  # against which relative paths are read
    path: Path | None = None
    name: str = ""  # the path as it was typed
    text: str = ""
    places: dict[Keys, Place] = field(default_factory=dict)
    changed: frozenset[str] = frozenset()  # dotted keys whose values are no longer those of the text
    checksum: str | None = None  # of the file when it was read

    @cached_property
    def lines(self) -> dict[str, int]:
        """The line of each dotted key in the text."""
        return {".".join(keys): place.line for keys, place in self.places.items()}

    def line(self, key: str) -> int | None:
        """The line of a dotted key, or of the nearest entry that holds it."""
        while key and key not in self.lines:
            key = key.rpartition(".")[0]
        return self.lines[key] if key else None


def read_document(path: str | Path) -> Document:
    """Read a YAML or JSON file."""
    name, file = str(path), typed_path(path)
    try:
        if file.is_dir():
            raise _error(name, None, "This is a folder.", f"Name the file in it, such as {file / 'scenario.yaml'}.")
        with file.open("rb") as stream:
            content = stream.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise _error(name, None, "There is no such file.", "Check the path, or start one: heatshift new DIR") from None
    except OSError as error:
        raise _error(name, None, f"The file cannot be read: {error.strerror}.") from None
    if len(content) > MAX_BYTES:
        raise _error(name, None, "The file is larger than 1 MB.", "Keep series in files of their own: {file: ...}.")
    return replace(parse_document(_decode(content, name), file.absolute(), name), checksum=note_read(file, content))


def parse_document(text: str, path: Path | None = None, name: str = "") -> Document:
    """Read the text of a file that lies, or will lie, at `path`."""
    name = name or (path.name if path else "")
    text = re.sub("\r\n?", "\n", text.removeprefix("\ufeff"))
    data, places = _Parser(text, name).read()
    if data is None:
        raise _error(name, None, "The file is empty.", "Start from an example: heatshift new DIR")
    if not isinstance(data, dict):
        raise _error(name, 1, "This is not a file of keys and values.", "Each line is like `name: Harbour district`.")
    return Document(data, path.parent if path else Path.cwd(), path, name, text, places)


def parse_value(text: str) -> Any:
    """A value as it is typed after `--set KEY=`. Only brackets and quotes have a meaning in it."""
    text = text.strip()
    return _Parser(text, "").read()[0] if text.startswith(("{", "[", '"', "'")) else plain_scalar(text)


def plain_scalar(text: str) -> Any:
    """What a word without quotes means. Dates, clock times and `no` stay text, for the schema to read."""
    if len(text) > 300:
        return text
    if _INTEGER.fullmatch(text):
        return int(text)
    if _FLOAT.fullmatch(text):
        return float(re.sub(r"\.(?=[in])", "", text.lower()))
    return _WORDS.get(text.lower(), text)


def _error(name: str, line: int | None, cause: str, remedy: str = "") -> InputError:
    return InputError([Fault(cause, remedy, file=name, line=line)])


def _decode(content: bytes, name: str) -> str:
    utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ["utf-16"] if utf16 else ["utf-8", "cp1252"]:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text
    raise _error(name, None, "This is not a text file.", "Name a YAML or JSON file, saved as UTF-8.")


def _as_yaml(text: str) -> str:
    """Mend, without moving a character, what people type and YAML would misread."""
    text = text.replace("\u00a0", " ")
    if text.lstrip().startswith("{"):  # JSON may be indented with tabs, and escapes its backslashes
        return text.replace("\t", " ")
    text = re.sub(r"(?m)\t[ \t]*(?=#|$)", lambda blank: " " * len(blank[0]), text)
    return _QUOTED_WINDOWS_PATH.sub(lambda path: path[0].replace("\\", "/"), text)


def _joined(text: str) -> str:
    """Text with the two halves joined in which JSON writes a character beyond U+FFFF."""
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


class _Parser:
    """Builds values from YAML's events, so that a limit stops it before the rest is read."""

    def __init__(self, text: str, name: str) -> None:
        self.text, self.name = _as_yaml(text), name
        self.events: Iterator[Any] = YAML(typ="safe", pure=True).parse(self.text)
        self.places: dict[Keys, Place] = {}
        self.anchors: dict[str, Any] = {}
        self.faults: list[Fault] = []
        self.values = 0
        self.end = 0  # of the last value read

    def read(self) -> tuple[Any, dict[Keys, Place]]:
        documents: list[Any] = []
        try:
            for event in self.events:
                if isinstance(event, events.NodeEvent):
                    value = self._value(event, (), event)
                    if value is not None and documents:
                        raise self._stop(event, "A second document begins here.", "Remove the line of three dashes.")
                    documents += [] if value is None else [value]
        except InputError:
            raise
        except (YAMLError, AssertionError, ValueError, OverflowError) as error:
            self.faults.append(self._syntax_fault(error))
        if self.faults:
            raise InputError(self.faults)
        return (documents[0] if documents else None), self.places

    def _value(self, event: Any, keys: Keys, key: Any) -> Any:
        self._count(event, len(keys))
        start = event.start_mark.index
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self.anchors:
                raise self._stop(event, f"*{event.anchor} repeats nothing above it.", "Put text in quotes.")
            value, self.end = self._copy(self.anchors[event.anchor], event, len(keys)), event.end_mark.index
        elif isinstance(event, events.ScalarEvent):
            value, self.end = self._scalar(event), start + len(self.text[start : event.end_mark.index].rstrip())
            if self.end == start and key is not event:  # YAML marks an empty value at whatever comes next
                start = self.end = key.end_mark.index + self.text.startswith(":", key.end_mark.index)
        else:
            value = self._map(keys) if isinstance(event, events.MappingStartEvent) else self._list(keys)
        if event.anchor:
            self.anchors[event.anchor] = value
        block = isinstance(event, events.CollectionStartEvent) and not event.flow_style
        self.places[keys] = Place(key.start_mark.line + 1, key.start_mark.index, start, self.end, block)
        return value

    def _scalar(self, event: Any) -> Any:
        if event.tag and not str(event.tag).endswith(":str"):
            raise self._stop(event, "A value cannot begin with !.", "Remove the tag, or put text in quotes.")
        return _joined(event.value) if event.style or event.tag else plain_scalar(event.value)

    def _entries(self) -> Iterator[Any]:
        while not isinstance(event := next(self.events), events.CollectionEndEvent):
            yield event
        if event.end_mark.index > event.start_mark.index:
            self.end = event.end_mark.index

    def _list(self, keys: Keys) -> list[Any]:
        return [self._value(event, (*keys, str(index)), event) for index, event in enumerate(self._entries())]

    def _map(self, keys: Keys) -> dict[str, Any]:
        own: dict[str, Any] = {}
        for key in self._entries():
            if not isinstance(key, events.ScalarEvent):
                raise self._stop(key, "A key must be a word.", "Check the brackets and colons on this line.")
            key.value = _joined(key.value)
            here, before = (*keys, key.value), self.text[self.end : key.start_mark.index]
            first = self.places[here].line if key.value in own else None
            value = self._value(next(self.events), here, key)
            if value is None and before == "," and key.value[:1].isdigit() and own:
                name, whole = next(reversed(own.items()))
                self._note(
                    key, (*keys, name), f"{whole},{key.value} has a comma in it.", comma_remedy(whole, key.value)
                )
            elif first:
                self._note(key, here, f"{'.'.join(here)} is given twice, first on line {first}.", "Remove one of them.")
            else:
                own[key.value] = value
        return self._merged(own, keys)

    def _merged(self, own: dict[str, Any], keys: Keys) -> dict[str, Any]:
        """Take in the maps that `<<` names."""
        merged = own.pop("<<", [])
        for other in merged if isinstance(merged, list) else [merged]:
            if not isinstance(other, dict):
                raise _error(self.name, self.places[*keys, "<<"].line, "<< takes the alias of a map, such as *pump.")
            own |= {key: value for key, value in other.items() if key not in own}
        return own

    def _copy(self, value: Any, event: Any, depth: int) -> Any:
        self._count(event, depth)
        if isinstance(value, dict):
            return {key: self._copy(item, event, depth + 1) for key, item in value.items()}
        return [self._copy(item, event, depth + 1) for item in value] if isinstance(value, list) else value

    def _count(self, event: Any, depth: int) -> None:
        self.values += 1
        if depth > MAX_DEPTH:
            raise self._stop(event, _TOO_DEEP, "Check the brackets and the indentation.")
        if self.values > MAX_VALUES:
            raise self._stop(event, _TOO_MANY, "Keep series in files of their own: {file: ...}.")

    def _note(self, event: Any, keys: Keys, cause: str, remedy: str) -> None:
        self.faults.append(Fault(cause, remedy, ".".join(keys), self.name, event.start_mark.line + 1))

    def _stop(self, event: Any, cause: str, remedy: str) -> InputError:
        return _error(self.name, event.start_mark.line + 1, cause, remedy)

    def _syntax_fault(self, error: Exception) -> Fault:
        problem, context = getattr(error, "problem", None) or "", getattr(error, "context", None) or ""
        marks = [getattr(error, name, None) for name in ("context_mark", "problem_mark")]
        lines = [mark.line + 1 for mark in marks if mark] or [
            self.text.count("\n", 0, getattr(error, "position", 0)) + 1
        ]
        first, last = lines[0], lines[-1]
        if "\t" in "".join(self.text.split("\n")[last - 1 : last]):
            line, cause, remedy = last, "This line has a tab.", "Use spaces in its place."
        elif stray := re.search(r"(?m)^ *(//|```)", self.text):
            line, cause = self.text.count("\n", 0, stray.start()) + 1, f"A line cannot begin with {stray[1]}."
            remedy = "Remove the line. A comment begins with #."
        elif "escape" in problem:
            line, cause, remedy = last, "A backslash stands between double quotes.", "Write / or use single quotes."
        elif "quoted scalar" in context:
            line, cause, remedy = first, "A quotation mark is never closed.", "Add the closing mark."
        elif "flow" in context:
            line, cause = first, "A bracket is not closed, or a comma or value is missing after it."
            remedy = "Write {key: value, key: value} or [value, value]; put text with : or , in quotes."
        elif "simple key" in context:
            line, cause, remedy = first, "This line is not `key: value`.", "Put a colon and a space after the key."
        elif "mapping values" in problem:
            line, cause = last, "A colon stands where no key can begin."
            remedy = (
                "Check the indentation, and that the line above has a space after its colon; put text with : in quotes."
            )
        elif "block" in context:
            line, cause, remedy = last, "This line does not fit under those above.", "Indent keys of one level alike."
        else:
            line, cause, remedy = last, "This line has a character that YAML cannot read.", "Remove it, or use quotes."
        return Fault(cause, remedy, file=self.name, line=line)


def comma_remedy(whole: object, rest: str) -> str:
    """How to write a number that was typed with a comma, which may have marked decimals or thousands."""
    thousands = re.match(r"\d{3}(?!\d)", rest) and str(whole).strip("+-") != "0"
    return f"Write {whole}.{rest} with a decimal point" + (f", or {whole}{rest} for thousands." if thousands else ".")
