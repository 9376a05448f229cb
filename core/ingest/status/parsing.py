"""One status file as arrays, as far as it can be read without the other files and the station list."""

from collections import defaultdict
from dataclasses import dataclass
from functools import partial, reduce
from operator import itemgetter
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from core.arrays import Ints
from core.ingest import limits
from core.ingest.cells.text import each_distinct, numbers
from core.ingest.columns.flags import CLOSING, means_closed
from core.ingest.columns.recognise import Recognised
from core.ingest.columns.unused import flag_notes
from core.ingest.columns.vocabulary import meanings
from core.ingest.files.buffers import ArrayBuffer, MomentsBuffer
from core.ingest.files.opening import Rows, convert
from core.ingest.options import ReadOptions
from core.ingest.stations.labels import LabelBook, Labels, encode
from core.ingest.status.poll_time import poll_time
from core.ingest.times.columns import TimeColumns, is_blank_cell, time_columns
from core.ingest.times.moments import Moments, parse_moments
from core.ingest.times.years import with_years_settled, year_first
from core.ingest.times.zones import instants
from core.system import UNKNOWN
from core.system.columns import NAT
from core.system.status import NO_COUNT, NOT_INSTALLED, NOT_RENTING, NOT_RETURNING, OUT_OF_SERVICE
from core.words import count, listing, quoted

ABOUT_STATUS = "The status"
"""Starts each warning that holds only for as long as these readings are in use."""

NEVER = 2**15 - 1
"""The quiet hours of a station whose last report is a placeholder, such as 1970."""

_FLAGS = {
    "installed": NOT_INSTALLED,
    "renting": NOT_RENTING,
    "returning": NOT_RETURNING,
    "active": OUT_OF_SERVICE,
    "closed": OUT_OF_SERVICE,
}

Arrays = dict[str, NDArray[Any]]


@dataclass(frozen=True)
class StatusFile:
    """`arrays` has, per row: label, the counts and flags of `Status`, and `quiet`, the hours since its report."""

    name: str
    labels: Labels
    docks: Ints  # per label, the most that any reading accounts for; 0 if none does
    negative: Ints  # the labels that were given fewer than no bikes
    arrays: Arrays
    time: Moments
    example_time: str
    unused: list[str]  # the columns that may tell apart readings with the same station and time
    notes: list[str]


@dataclass(frozen=True)
class _Part:
    stations: pa.DictionaryArray
    time: Moments
    arrays: Arrays
    docks: Ints
    negative: Ints  # rows
    broken: int


def parse_status(found: Recognised, options: ReadOptions, rows_before: int) -> StatusFile:
    """`rows_before`, of the earlier files, count against the limit on rows."""
    found.require(["station_id", "bikes"], unambiguous=["free_docks"])
    name, time = found.table.name, poll_time(found, options.timezone)
    book, moments, buffers = LabelBook(name), MomentsBuffer(), defaultdict[str, ArrayBuffer](ArrayBuffer)
    docks, negative, broken = np.empty(0, np.int16), np.empty(0, np.int32), 0
    for part in convert(found.table, found.columns, partial(_read_part, time)):
        labels = book.add(part.stations)
        for key, values in {"label": labels, **part.arrays}.items():
            buffers[key].add(values)
        moments.add(part.time)
        docks = np.pad(docks, (0, len(book) - len(docks)))
        np.maximum.at(docks, labels, part.docks)
        negative = np.union1d(negative, labels[part.negative])
        broken += part.broken
        size = rows_before + len(buffers["label"].values)
        limits.check(name, size, limits.MAX_ROWS, "rows with the files before it", "Use fewer months.")
    arrays = {key: buffer.values for key, buffer in buffers.items()}
    example = time.example if time else ""
    unread = broken + int(np.count_nonzero(arrays["flags"] & NO_COUNT))
    notes = [f"{ABOUT_STATUS} in {name} has {count(unread, 'row')} with no readable number of bikes."] * bool(
        unread
    )
    if time and time != time_columns(found):
        notes.append(
            f"{ABOUT_STATUS} has times with no zone that fit the stations' last reports only as UTC."
        )
    (written,) = with_years_settled(name, example, [moments.values], options, notes)
    notes += flag_notes(found) + _time_notes(found, time)
    return StatusFile(
        name, book.labels, docks, negative, arrays, written, example, _unused(found, time), notes
    )


def _time_notes(found: Recognised, time: TimeColumns | None) -> list[str]:
    """Where no time of day was found, name the columns whose headings promise one."""
    table, said = found.table, {"time", "hours", "minutes", "moment", "snapshot"}
    if table.is_feed or (time and time.roles != ("date",)):
        return []
    idle = [*found.unused(), *([found.columns["clock"]] if "clock" in found.columns else [])]
    names = listing(quoted(table.names[n]) for n in idle if meanings(table.header[n]) & said)
    text = f"{ABOUT_STATUS} has no date with a time of day, such as 2024-05-31 07:45. Not used: {names}."
    return [text] if names else []


def _unused(found: Recognised, time: TimeColumns | None) -> list[str]:
    """Only those that vary within a station and time, if the first rows show any."""
    table, keys = found.table, [found.columns[role] for role in ("station_id", *(time.roles if time else ()))]
    idle = [found.columns[role] for role in ("date", "clock") if role in found.columns]
    unused = [] if table.is_feed else [n for n in (*idle, *found.unused()) if n not in keys]

    def distinct(columns: list[int]) -> int:
        return len(set(map(itemgetter(*columns), table.sample)))

    varying = [n for n in unused if distinct([*keys, n]) > distinct(keys)]
    return [table.names[n] for n in varying or unused]


def _read_part(time: TimeColumns | None, rows: Rows) -> _Part:
    size, cells = len(rows.lines), rows.cells
    moments = time.read(rows)[0] if time else Moments(np.full(size, NAT))

    def counts(role: str) -> tuple[Ints, Ints]:
        """UNKNOWN where unreadable, and the rows that were below zero, which count as 0."""
        if role not in cells:
            return np.full(size, UNKNOWN, np.int16), np.empty(0, np.int64)
        values = numbers(cells[role])
        fits = (np.abs(values) <= limits.MAX_DOCKS) & (values == np.round(values))
        return np.where(fits, np.maximum(values, 0), UNKNOWN).astype(np.int16), np.flatnonzero(
            fits & (values < 0)
        )

    (bikes, negative), free, stated = counts("bikes"), counts("free_docks")[0], counts("capacity")[0]
    disabled = counts("disabled_bikes")[0]
    blocked = np.maximum(disabled, 0).astype(np.int32) + np.maximum(counts("disabled_docks")[0], 0)
    counted = np.where(
        (free == UNKNOWN) | (bikes == UNKNOWN), 0, np.minimum(blocked + bikes + free, limits.MAX_DOCKS)
    )
    flags = np.where(bikes == UNKNOWN, NO_COUNT, 0).astype(np.int8)
    for role in cells.keys() & _FLAGS.keys():
        flags[each_distinct(cells[role], CLOSING.get(role, means_closed)) > 0] |= _FLAGS[role]
    quiet = (
        _quiet_hours(moments, cells["reported"]) if "reported" in cells else np.full(size, UNKNOWN, np.int16)
    )
    arrays = {"bikes": np.maximum(bikes, 0), "free_docks": free, "flags": flags, "quiet": quiet}
    arrays |= {"ebikes": np.minimum(counts("ebikes")[0], bikes), "disabled": disabled}
    docks = np.where(stated > 0, stated, counted).astype(np.int16)
    return _Part(encode(cells["station_id"], None), moments, arrays, docks, negative, len(rows.broken))


def _quiet_hours(time: Moments, cells: pa.Array) -> Ints:
    """UNKNOWN without both times. While the order of day and month is open, the kinder one counts."""
    reported = parse_moments(cells)
    gaps = [
        instants(time.written(order), time.offset) - instants(reported.written(order), reported.offset)
        for order in (
            (False, True) if time.day_first is not None or reported.day_first is not None else (False,)
        )
    ]
    if time.short_years:
        gaps.append(year_first(time) - (year_first(reported) if reported.short_years else reported.either()))
    hours = reduce(np.fmin, (gap / np.timedelta64(1, "h") for gap in gaps))
    quiet: Ints = np.nan_to_num(np.clip(hours, 0, NEVER - 1), nan=UNKNOWN).astype(np.int16)
    if (unread := np.isnat(reported.either())).any():
        quiet[unread & ~is_blank_cell(cells)] = NEVER
    return quiet
