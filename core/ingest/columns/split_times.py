"""Times spread over columns such as year, month, day, hour, minute and pm, put together again."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc

from core.ingest.cells.text import fold, whole_number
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
_AFTER_NOON = re.compile(r"(^|[ T])(1[3-9]|2[0-3])(:|$)")
_HALF_HEADING = re.compile(r"(?<![a-z])[ap]m(?![a-z])|^is[ap]m$")


def with_whole_times(table: Table, taken: Collection[int], has_durations: bool) -> Table:
    """The day's column gets the whole date, and the hour's the whole time of day. `taken` are left alone."""
    for parts in _groups(table, taken, has_durations):
        if {"year", "month", "day"} <= parts.keys() and "date" not in parts:
            table = merged(table, [parts[name] for name in ("day", "month", "year")], _date)
        if {"hour", "minute"} <= parts.keys():
            table = merged(
                table, [parts[name] for name in ("hour", "minute", "second") if name in parts], _clock
            )
        half = next((name for name in ("pm", "am") if name in parts), "")
        for column in [parts[name] for name in ("hour", "clock") if name in parts and half]:
            if not any(map(_AFTER_NOON.search, table.values(column))):
                table = merged(table, [column, parts[half]], partial(_with_half, half))
    return table


def _groups(table: Table, taken: Collection[int], has_durations: bool) -> list[dict[str, int]]:
    """The columns of each time, by part. Their headings share their other words, as start_hour and start_min do."""
    groups, halves = defaultdict[frozenset[str], list[int]](list), dict[frozenset[str], dict[str, int]]()
    for column, heading in enumerate(table.header[:200]):
        said = meanings(heading)
        is_plural = said & {"minutes", "seconds"} and fold(heading).endswith("s")
        if (
            column in taken
            or "duration" in said
            or (has_durations and is_plural and not said & {"start", "end"})
        ):
            continue
        if half := _half(heading, set(table.values(column))):
            halves[said - _WHEN - {OTHER}] = {half: column}
        elif said & _WHEN:
            groups[said - _WHEN].append(column)
    return [
        {_part(table, column): column for column in reversed(columns)} | own_half
        for key, columns in groups.items()
        if len(columns) + len(own_half := halves.get(key) or halves.get(frozenset(), {})) > 1
    ]


def _half(heading: str, values: set[str]) -> str:
    """“pm” for a column of AM and PM, and else the half of the day that its yes stands for, if any."""
    if values and all(map(_HALF.fullmatch, values)):
        return "pm"
    named = _HALF_HEADING.findall(fold(heading))
    return named[-1][-2:] if named and sum(map(is_flag, values)) > len(values) / 2 else ""


def _part(table: Table, column: int) -> str:
    said, values = meanings(table.header[column]), table.values(column)[:100]
    for name, (words, most) in _PARTS.items():
        is_named = said & words and not (name == "month" and "date" in said)  # day of month
        if is_named and sum(whole_number(text, 0, most) is not None for text in values) > 0.7 * len(values):
            return name
    return {"dates": "date", None: ""}.get(time_kind(values), "clock")


def _joined(mark: str, parts: Sequence[pa.Array]) -> pa.Array:
    """Blank where any part is no whole number."""

    def digits(text: str) -> str | None:
        return None if (value := whole_number(text, 0, 9999)) is None else f"{value:02}"

    return pc.fill_null(
        pc.binary_join_element_wise(*(_respelled(cells, digits) for cells in parts), mark), ""
    )


def _date(day: pa.Array, month: pa.Array, year: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(_joined("-", [year, month, day]), r"^(\d\d-)", r"20\1")


def _clock(*parts: pa.Array) -> pa.Array:
    return _joined(":", parts)


def _with_half(yes: str, clock: pa.Array, half: pa.Array) -> pa.Array:
    def spelled(text: str) -> str:
        if not is_flag(text):
            return text if _HALF.fullmatch(text) else ""
        return "pm" if is_yes(text) == (yes == "pm") else "am"

    clock = pc.replace_substring_regex(clock, r"^(\d\d?)([.,]0)?$", r"\1:00")
    is_bare = pc.match_substring_regex(clock, r"(^|[ T])\d\d?(:\d\d){1,2}$")
    return pc.if_else(is_bare, pc.binary_join_element_wise(clock, _respelled(half, spelled), " "), clock)


def _respelled(cells: pa.Array, spell: Callable[[str], str | None]) -> pa.Array:
    coded = pc.dictionary_encode(cells)
    return pa.array(map(spell, coded.dictionary.to_pylist()), pa.string()).take(coded.indices)
