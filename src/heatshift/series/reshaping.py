"""Between decoding and layout: texts that are no table with a row for each time are written out as one."""

import re

from heatshift.errors import InputError
from heatshift.series.cells import MAX_LINES, clean, too_large
from heatshift.series.numbers import is_number
from heatshift.series.stamps import is_date

_CHANNEL_RECORD = re.compile(r"(?m)^200,\w+,(?:[^,\n]*,){5}\w*,\d\d?\b.*\n(?:.*\n){0,3}300,\d{8},")
_PERIODS_ACROSS = re.compile(r"[^;\t,\d]*([;\t,])(?:1\1 ?2\1 ?3\1|H1Q1\1H1Q2\1)")


def as_table(content: bytes, name: str) -> bytes:
    if _CHANNEL_RECORD.search(_with_commas(content[:2000])):
        return _interval_records(_with_commas(content), name).encode()
    return (len(content) < 50_000 and _one_day_across(content.decode(errors="replace")).encode()) or content


def _with_commas(content: bytes) -> str:
    """Records of codes and numbers, as they were before a spreadsheet saved them."""
    content = content.translate(None, b'" ')
    if re.search(rb"(?m)^300([.,]0+)?[;\t]", content[:2000]):
        content = content.translate(bytes.maketrans(b",;\t", b".,,"))
    return re.sub(rb"(?m)\.0+(?=,|$)", b"", content).decode(errors="replace")


def _interval_records(text: str, name: str) -> str:
    """NEM12: a record 200 names a channel, its unit and its step, and each record 300 below it holds one day."""
    rows, channel = ["NMI,Channel,Start,Value,Unit"], [""] * 9
    for number, line in enumerate(text.split("\n"), 1):
        cells = line.split(",")
        if cells[0] == "200":
            channel = cells + [""] * 9
        elif cells[0] == "300":
            minutes = int(channel[8]) if re.fullmatch("0?[1-9][0-9]?", channel[8]) else 0
            count = minutes and 1440 // minutes
            if not count or len(cells) < count + 3 or is_number(cells[count + 2]):
                raise InputError(
                    f"{name}, line {number} does not hold one day in the step that its record 200 gives.",
                    "Download the file again, and use it unopened.",
                )
            for at, value in enumerate(cells[2 : count + 2] if cells[count + 2] != "N" else ()):  # N: no data
                hour, minute = divmod(at * minutes, 60)
                rows.append(f"{channel[1]},{channel[4]},{cells[1]} {hour:02d}:{minute:02d},{value},{channel[7]}")
            if len(rows) > MAX_LINES:
                raise too_large(name, f"{MAX_LINES:,} lines")
    return "\n".join([*rows, ""])


def _one_day_across(text: str) -> str:
    """A day's report, with its date in a title, its periods across and a row for each quantity; else ""."""
    lines = text.split("\n")
    at, match = next(
        ((at, match) for at, line in enumerate(lines[:10]) if (match := _PERIODS_ACROSS.match(line))), (0, None)
    )
    if match is None:
        return ""
    mark = match[1]
    count = len(lines[at].rstrip(mark + " ").split(mark)) - 1
    dates = {cell for line in lines[:at] for cell in map(clean, line.split(mark)) if is_date(cell)}
    rows = [cells for line in lines[at + 1 :] if (cells := line.split(mark))[0].strip() and len(cells) > count]
    if count < 23 or len(dates) != 1 or not rows or any(is_date(clean(cell)) for row in rows for cell in row[:5]):
        return ""
    heading, date = ["Date", "Period", *(row[0] for row in rows)], dates.pop()
    body = ([date, str(period), *(row[period] for row in rows)] for period in range(1, count + 1))
    titles = (" ".join(line.split(mark)) for line in lines[:at])
    return "\n".join([*titles, *map(mark.join, (heading, *body)), ""])
