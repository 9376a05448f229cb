"""A trip file's times on the city's wall clock."""

from dataclasses import dataclass

import numpy as np

from dockplan.core.arrays import Bools, Ints, Times
from dockplan.core.errors import InputError
from dockplan.core.ingest.times.day_order import Evidence, weigh
from dockplan.core.ingest.times.zones import instants, wall_clock
from dockplan.core.ingest.trips.parsing import TripFile

_LONGEST_SECONDS = 10 * 365 * 86400
_HOUR = 3600 * 10**6


@dataclass(frozen=True)
class Timed:
    start: Times  # NaT where blank or unreadable
    end: Times
    backwards: Bools  # ends before it starts
    notes: list[str]


def day_order_evidence(file: TripFile) -> Evidence:
    assert file.origin.time is not None
    return weigh(file.name, file.example_time, file.origin.time, file.destination.time)


def local_times(file: TripFile, day_first: bool, zone: str | None) -> Timed:
    assert file.origin.time is not None
    start, start_offset = file.origin.time.written(day_first), file.origin.time.offset
    end, end_offset = _written_end(file, start, start_offset, day_first)
    for side, times, blank in (("start", start, file.origin.no_time), ("end", end, file.destination.no_time)):
        _refuse_unreadable(file, side, times, blank)
    local_start = wall_clock(file.name, start, start_offset, zone)
    local_end = wall_clock(file.name, end, end_offset, zone)
    backwards = local_end < local_start
    if start_offset is not None and end_offset is not None:
        backwards = instants(end, end_offset) < instants(start, start_offset)
        local_end = np.maximum(local_end, local_start)  # when clocks go back, a ride must not
    if backwards.sum() > max(2, len(start) / 2):
        raise InputError(
            f"Most trips in {file.name} end before they start. Check that its start and end columns are not "
            "swapped, and that both use the same clock."
        )
    notes = _resolution_notes(file, local_start)
    if start_offset is not None and zone is not None:
        notes.append(f"Times in UTC or with an offset were converted to the clock of {zone}.")
    return Timed(local_start, local_end, backwards, notes)


def _written_end(
    file: TripFile, start: Times, offset: Ints | None, day_first: bool
) -> tuple[Times, Ints | None]:
    if file.destination.time is None:
        assert file.seconds is not None
        seconds = np.where(np.abs(file.seconds) < _LONGEST_SECONDS, file.seconds, np.nan)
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
    return [
        f"The times in {file.name} are whole hours, so the order of trips within an hour is unknown. "
        "Replays and minimum bikes are rougher for it."
    ]
