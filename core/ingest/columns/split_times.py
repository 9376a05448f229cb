"""Times spread over columns such as year, month, day, hour, minute and pm, put together again."""

import re
from collections import defaultdict
from collections.abc import Collection
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc

from core.ingest.cells.text import fold, is_blank, whole_number
from core.ingest.columns.flags import is_flag, is_yes
from core.ingest.columns.values import time_kind
from core.ingest.columns.vocabulary import OTHER, meanings
from core.ingest.files.table import Table, merged

# Each part, the meanings of its heading, and the numbers that it may hold.
_PARTS = {
    "year": ({"year"}, 2099),
    "month": ({"month"}, 12),
    "minute": ({"minutes", "min"}, 59),
    "second": ({"seconds"}, 60),
    "hour": ({"time", "hours"}, 24),
    "day": ({"date"}, 31),
}
_WHEN = {"moment", "utc"}.union(*(said for said, _ in _PARTS.values()))
_HALF = re.compile(r"([ap])\.? ?m\.?", re.IGNORECASE)
_HALF_HEADING = re.compile(r"(?<![a-z])[ap]m(?![a-z])|^is[ap]m$")


def with_whole_times(table: Table, taken: Collection[int], has_durations: bool) -> Table:
    """The day's column gets the whole date, and the hour's the whole time of day. `taken` are left alone."""
    for parts in _groups(table, taken, has_durations):
        if {"year", "month", "day"} <= parts.keys() and "date" not in parts:
            table = merged(table, [parts[name] for name in ("day", "month", "year")], _date)
        clock = [name for name in ("minute", "second") if name in parts and "minute" in parts]
        if "hour" in parts and clock:
            table = merged(table, [parts[name] for name in ("hour", *clock)], _clock)
        if halves := [name for name in ("am", "pm") if name in parts]:
            for column in {parts[name] for name in ("hour", "clock") if name in parts}:
                table = merged(table, [column, parts[halves[-1]]], partial(_with_half, halves[-1]))
    return table


def _groups(table: Table, taken: Collection[int], has_durations: bool) -> list[dict[str, int]]:
    """The parts whose headings share their other words, as start_hour and start_minute do."""
    groups = defaultdict[frozenset[str], dict[str, int]](dict)
    for column, heading in enumerate(table.header[:200]):
        said = meanings(heading)
        is_duration = has_durations and said <= {"minutes", "min", "seconds"} and fold(heading)[-1:] == "s"
        if column in taken or is_duration or "duration" in said:
            continue
        if half := _half(heading, table.values(column)):
            groups[said - _WHEN - {OTHER}].setdefault(half, column)
        elif said & _WHEN:
            groups[said - _WHEN][str(column)] = column
    return [_named(table, group) for group in groups.values() if len(group) > 1]


def _half(heading: str, values: list[str]) -> str:
    """“pm” for a column of AM and PM, and else the half of the day that its yes stands for, if any."""
    if values and all(map(_HALF.fullmatch, values)):
        return "pm"
    named = _HALF_HEADING.findall(fold(heading))
    return named[-1][-2:] if named and values and all(map(is_flag, set(values))) else ""


def _named(table: Table, group: dict[str, int]) -> dict[str, int]:
    parts: dict[str, int] = {}
    for name, column in group.items():
        parts.setdefault(_part(table, column) if name.isdigit() else name, column)
    return parts


def _part(table: Table, column: int) -> str:
    said, values = meanings(table.header[column]), {v for v in table.values(column) if not is_blank(v)}
    for name, (words, most) in _PARTS.items():
        is_named = said & words and not (name == "month" and "date" in said)  # day of month
        if is_named and values and all(whole_number(text, 0, most) is not None for text in values):
            return name
    return {"dates": "date", None: ""}.get(time_kind(list(values)), "clock")


def _whole(cells: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(cells, r"^(\d+)[.,]0+$", r"\1")


def _joined(mark: str, *cells: pa.Array) -> pa.Array:
    """Blank where the first is."""
    return pc.if_else(pc.equal(cells[0], ""), "", pc.binary_join_element_wise(*map(_whole, cells), mark))


def _date(day: pa.Array, month: pa.Array, year: pa.Array) -> pa.Array:
    return _joined("-", pc.replace_substring_regex(year, r"^(\d\d)$", r"20\1"), month, day)


def _clock(hour: pa.Array, *rest: pa.Array) -> pa.Array:
    return _joined(":", hour, *(pc.utf8_lpad(_whole(cells), 2, "0") for cells in rest))


def _with_half(yes: str, clock: pa.Array, half: pa.Array) -> pa.Array:
    def spelled(text: str) -> str:
        if _HALF.fullmatch(text) or is_blank(text):
            return text
        return "pm" if is_yes(text) == (yes == "pm") else "am"

    coded = pc.dictionary_encode(half)
    halves = pa.array(map(spelled, coded.dictionary.to_pylist()), pa.string()).take(coded.indices)
    clock = pc.replace_substring_regex(_whole(clock), r"^(\d\d?)$", r"\1:00")
    return pc.utf8_trim_whitespace(_joined(" ", clock, halves))
