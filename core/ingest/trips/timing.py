"""A trip file's times on the city's wall clock."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Bools, Ints, Times
from core.errors import InputError
from core.ingest.times.day_order import DayOrderClues, weigh
from core.ingest.times.zones import instants, possible_seconds, wall_clock
from core.ingest.trips.contradictions import disagreement
from core.ingest.trips.parsing import TripFile
from core.words import count, listing, quoted

_LONGEST_SECONDS = 10 * 365 * 86400
_WRONG_DATE_SECONDS = 11 * 3600
_HOUR = 3600 * 10**6
_NO_TIME = np.timedelta64(0, "us")


@dataclass(frozen=True)
class Timed:
    start: Times  # NaT where blank or unreadable
    end: Times
    backwards: Bools  # ends before it starts
    contradicted: Bools  # by its duration
    notes: list[str]


def day_order_evidence(file: TripFile) -> DayOrderClues:
    assert file.origin.time is not None
    return weigh(file.name, file.example_time, file.origin.time, file.destination.time)


def local_times(file: TripFile, day_first: bool, zone: str | None) -> Timed:
    """Starts and ends on the clock of `zone`, and the rows whose times cannot be right."""
    assert file.origin.time is not None
    start, start_offset = file.origin.time.written(day_first), file.origin.time.offset
    end, end_offset = _written_end(file, start, start_offset, day_first)
    for side, times, blank in (("start", start, file.origin.no_time), ("end", end, file.destination.no_time)):
        _refuse_unreadable(file, side, times, blank)
    local_start = wall_clock(file.name, start, start_offset, zone)
    local_end = wall_clock(file.name, end, end_offset, zone)
    wrong, notes = _against_durations(file, local_start, local_end, zone)
    rows = np.flatnonzero(local_end < local_start)
    if start_offset is not None and end_offset is not None:
        elapsed = instants(end, end_offset) - instants(start, start_offset)
        backwards, lasted = elapsed < _NO_TIME, elapsed[rows]
    else:
        seconds = possible_seconds(local_start[rows], local_end[rows], zone).max(axis=0)
        backwards, lasted = np.zeros(len(start), bool), np.round(seconds * 1e6).astype("timedelta64[us]")
        backwards[rows] = lasted < _NO_TIME
    if not backwards[rows].all():  # the clocks went back during these rides, which keep their true length
        local_end = local_end.copy()
        local_end[rows] = local_start[rows] + lasted
    if backwards.sum() > max(2, len(start) / 2):
        raise InputError(
            f"Most trips in {file.name} end before they start. Check that its start and end columns are not "
            "swapped, and that both use the same clock."
        )
    notes += _resolution_notes(file, local_start)
    if start_offset is not None and zone is not None:
        notes.append(f"Times in UTC or with an offset were converted to the clock of {zone}.")
    return Timed(local_start, local_end, backwards, wrong, notes)


def _against_durations(file: TripFile, start: Times, end: Times, zone: str | None) -> tuple[Bools, list[str]]:
    """A gap of hours is usually a real ride that was locked late. One of half a day or more is a wrong date."""
    none = np.zeros(len(start), bool)
    if file.durations is None or file.destination.time is None:
        return none, []
    if (gaps := disagreement(file.durations, start, end, zone)) is None:
        return none, [
            f"Most durations in {file.name} contradict its start and end times. The times were used."
        ]
    wrong = gaps >= _WRONG_DATE_SECONDS
    doubtful = file.lines[(gaps > 0) & ~wrong & (end >= start)]
    notes = [
        f"The duration does not fit the start and end times in {count(len(doubtful), 'row')} of {file.name}, "
        f"such as line {line}. The times were used."
        for line in doubtful[:1]
    ]
    return wrong, notes


def _written_end(
    file: TripFile, start: Times, offset: Ints | None, day_first: bool
) -> tuple[Times, Ints | None]:
    if file.destination.time is None:
        assert file.durations is not None and file.durations.unit is not None
        seconds = file.durations.seconds(file.durations.unit)
        seconds = np.where(np.abs(seconds) < _LONGEST_SECONDS, seconds, np.nan)
        return start + np.round(seconds * 1e6).astype("timedelta64[us]"), offset
    end, columns = file.destination.time.written(day_first), file.layout.columns
    if "end_date" in columns and columns["end_date"] == columns.get("start_date"):
        # With one date for both ends, 23:55 to 00:10 crosses midnight.
        end = np.where(start - end > np.timedelta64(12, "h"), end + np.timedelta64(1, "D"), end)
    return end, file.destination.time.offset


def _refuse_unreadable(file: TripFile, side: str, times: Times, blank: Bools) -> None:
    unread = np.flatnonzero(np.isnat(times) & ~blank)
    if len(unread) > len(times) / 2:
        raise InputError(
            f"Most {side} times in {file.name} cannot be read, the first on line {file.lines[unread[0]]}. "
            "Write them as in 2024-05-31 07:45."
        )


def _resolution_notes(file: TripFile, start: Times) -> list[str]:
    some = start[:: len(start) // 5000 + 1]
    some = some[~np.isnat(some)]
    if len(some) < 3 or np.any(some.view(np.int64) % _HOUR):
        return []
    unused = listing(map(quoted, file.may_be_minutes))
    hint = f" If the minutes are in {unused}, name that column as the hour's is, with “minute”." * bool(
        unused
    )
    return [
        f"The times in {file.name} are whole hours, so the order of trips within an hour is unknown. "
        f"Replays and minimum bikes are rougher for it.{hint}"
    ]
