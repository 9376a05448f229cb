"""Completes a trip file's columns: what can stand in for what, and when to ask."""

import numpy as np
import pyarrow as pa

from core.errors import InputError
from core.ingest.cells.text import is_blank
from core.ingest.columns.recognise import Recognised, recognise
from core.ingest.columns.roles import TRIPS
from core.ingest.columns.values import time_kind
from core.ingest.columns.vocabulary import meanings
from core.ingest.files.table import Table
from core.ingest.options import ReadOptions
from core.ingest.questions import ColumnQuestion
from core.ingest.times.moments import parse_moments
from core.words import quoted

SIDES = ("start", "end")


def trip_columns(table: Table, options: ReadOptions) -> Recognised:
    """The best reading of the header. Each side has a time, or a date and a clock."""
    found = recognise(table, "trips", options)
    _share_repeats(found)
    for side in SIDES:
        _settle_time(found, side)
        _settle_station(found, side)
    _times_by_value(found)
    _vehicles_by_value(found)
    return found


def looks_like_trips(found: Recognised) -> bool:
    """Whether a table in an archive is meant as trips, and not a station list or a note."""
    stations = sum(f"{side}_station" in found.columns for side in SIDES)
    return stations + sum(_has_time(found, side) for side in SIDES) >= 2


def require_trip_columns(found: Recognised) -> None:
    """Ask about each time or station that has no column, or more than one."""
    table = found.table
    if not table.sample:
        raise InputError(f"{table.name} has a header but no trips. Check the export.")
    missing = [f"{side}_time" for side in SIDES if not _has_time(found, side)]
    if "duration" in found.columns and "end_time" in missing:
        missing.remove("end_time")
    for role in missing:
        _explain_unreadable(found, role)
    times = [f"{side}_{part}" for side in SIDES for part in ("time", "date", "clock")]
    found.require([*missing, "start_station", "end_station"], unambiguous=times)
    for part in ("station", "time"):
        if found.columns.get(f"start_{part}", -1) == found.columns.get(f"end_{part}"):
            cause = f"In {table.name} one column cannot be both the start {part} and the end {part}."
            raise ColumnQuestion(cause, found.layout(), [f"start_{part}", f"end_{part}"])


def _has_time(found: Recognised, side: str) -> bool:
    return f"{side}_time" in found.columns or f"{side}_clock" in found.columns


def _share_repeats(found: Recognised) -> None:
    """A heading that stands twice, where the other side lacks its like, is the start's and then the end's."""
    header, columns = found.table.header, found.columns
    for part in ("time", "date", "clock", "station", "name", "lat", "lon", "position"):
        roles = [f"{side}_{part}" for side in SIDES]
        headings = {header[columns[role]] for role in roles if role in columns}
        copies = [column for column, heading in enumerate(header) if heading in headings]
        is_settled = len({columns[role] for role in found.chosen & columns.keys() & {*roles}}) == 2
        is_declined = any(role in found.chosen and role not in columns for role in roles)
        others = {column for role, column in columns.items() if role not in roles}
        if len(headings) == 1 and len(copies) == 2 and not (is_settled or is_declined or others & {*copies}):
            if _are_equal(found.table, *copies) and part != "date":
                continue
            columns.update(zip(roles, copies, strict=True))
            for role in roles:
                found.rivals.pop(role, None)
            found.notes.append(
                f"{found.table.name} has two columns called {quoted(*headings)}. The first was taken for the "
                "start of a trip, and the second for its end."
            )


def _are_equal(table: Table, column: int, other: int) -> bool:
    return table.values(column) == table.values(other)


def _settle_time(found: Recognised, side: str) -> None:
    columns = found.columns
    time, date, clock = f"{side}_time", f"{side}_date", f"{side}_clock"
    if time in found.chosen and time in columns:
        kind = time_kind(found.table.values(columns[time]))
        if kind == "clocks" or (kind == "dates" and clock in columns):
            columns[clock if kind == "clocks" else date] = columns.pop(time)
    elif clock in found.chosen and clock in columns and time in columns:
        columns.setdefault(date, columns.pop(time))
    if side == "end" and clock in columns and date not in columns and "start_date" in columns:
        columns[date] = columns["start_date"]
    if time in columns or not (date in columns and clock in columns):
        columns.pop(date, None)
        columns.pop(clock, None)


def _settle_station(found: Recognised, side: str) -> None:
    """Names stand in for ids that are absent."""
    station, name = f"{side}_station", f"{side}_name"
    if station not in found.columns and station not in found.chosen and (ids_at := found.numbers_like(name)):
        found.columns[station] = ids_at[0]
    elif station not in found.columns and name in found.columns:
        found.columns[station] = found.columns.pop(name)
        if name in found.rivals:
            found.rivals[station] = found.rivals[name]
    elif station not in found.chosen and name in found.columns:
        ids, names = (found.table.values(found.columns[role]) for role in (station, name))
        if all(map(is_blank, ids)) and len(set(names)) > 1 and len(found.table.sample) < 900:
            found.columns[station] = found.columns.pop(name)


def _times_by_value(found: Recognised) -> None:
    """Where headings name no times: two columns of times, one always the earlier, are start and end."""
    if _has_time(found, "start") or _has_time(found, "end") or {"start_time", "end_time"} & found.chosen:
        return
    table = found.table
    free = [n for n in range(min(len(table.header), 100)) if n not in found.columns.values()]
    timed = [n for n in free if time_kind(table.values(n)) == "moments" and _may_be_time(table, n)]
    if len(timed) == 1 and "duration" in found.columns and "end" not in meanings(table.header[timed[0]]):
        found.columns["start_time"] = timed[0]
    elif len(timed) == 2:
        first, second = (parse_moments(pa.array([row[n] for row in table.sample])).either() for n in timed)
        later, earlier = np.sum(second > first), np.sum(second < first)
        if min(later, earlier) < 0.1 * max(later, earlier):
            found.columns["start_time"], found.columns["end_time"] = timed if later > earlier else timed[::-1]


def _vehicles_by_value(found: Recognised) -> None:
    """A column in which some cell says no more than “electric scooter” holds the type, whatever its heading."""
    if "vehicle_type" in found.chosen:
        return
    for column in found.unused():
        said = map(meanings, kinds) if len(kinds := set(found.table.values(column))) <= 20 else ()
        if any("scooter" in words and words <= {"scooter", "electric", "classic"} for words in said):
            found.columns["vehicle_type"] = column


def _may_be_time(table: Table, column: int) -> bool:
    """A plain number counts as a time only under a heading that says so."""
    said = meanings(table.header[column]) & {"time", "date", "moment"}
    return bool(said) or any(":" in cell for cell in table.values(column))


def _explain_unreadable(found: Recognised, role: str) -> None:
    """A heading that promises times over values that are none deserves better than “no such column”."""
    table = found.table
    for column, heading in enumerate(table.header):
        if TRIPS[role].rank(heading) == 0 and meanings(heading) & {"time", "date", "moment"}:
            values = table.values(column)
            content = f"values such as {quoted(values[0])}" if values else "no values"
            cause = (
                f"In {table.name} the column {quoted(heading)} holds {content}, but the {TRIPS[role].label} "
                "needs a date and a time of day, as in 2024-05-31 07:45."
            )
            raise ColumnQuestion(cause, found.layout(), [role])
