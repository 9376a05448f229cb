"""Joins the readings of all files into one history that holds only what can be trusted.

A month of snapshots has 19 million rows, so the work is done a column or a station at a time.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from core.arrays import Ints, Times
from core.errors import InputError
from core.ingest.status.parsing import ABOUT_STATUS, NEVER, Arrays
from core.ingest.times.moments import NO_OFFSET
from core.ingest.times.zones import HALF_HOURS, repeated_times
from core.system import Stations, Status
from core.system.report import Serious
from core.system.stations import some
from core.system.status import NO_COUNT, SILENT, SILENT_HOURS
from core.words import count, listing, quoted


@dataclass(frozen=True)
class Origin:
    """The files that the readings come from."""

    name: str
    unused: list[str]  # their columns
    zone: str | None

    @property
    def hint(self) -> str:
        """Names the columns that may tell readings apart."""
        return f" Not used: {listing(map(quoted, self.unused))}." if self.unused else ""


def one_history(parts: list[Arrays], origin: Origin, stations: Stations, notes: list[str]) -> Status:
    """One reading per station and time, by station and then by time. Empties `parts`."""
    columns = {key: np.concatenate([part.pop(key) for part in parts]) for key in list(parts[0])}
    _flag_silence(columns, stations, notes)
    order = np.argsort(columns["station"], kind="stable")
    starts = np.searchsorted(columns["station"][order], np.arange(len(stations) + 1))
    untimed = int(np.count_nonzero(np.isnat(columns["time"])))
    is_history = np.diff(starts).max() > 1
    if is_history and untimed == len(order):
        raise InputError(
            f"{origin.name} gives a station more than once, but no times. "
            f"Add a column called time.{origin.hint}"
        )
    if is_history and untimed:
        notes.append(
            f"{ABOUT_STATUS} has {count(untimed, 'reading')} with no readable time, which are not used."
        )
    if is_history:
        twice = repeated_times(columns["time"], origin.zone)
        kept = [_usable(columns, order[first:last], twice) for first, last in pairwise(starts)]
        order = np.concatenate([rows for rows, _ in kept])
        if clashes := sum(number for _, number in kept):
            text = (
                f"{ABOUT_STATUS} has {count(clashes, 'reading')} with the station and time of another, but "
                f"other bikes. The highest count is used. Check the columns of the time.{origin.hint}"
            )
            notes.append(Serious(text) if clashes > 0.1 * len(order) else text)
        del kept
    station, time, bikes, free, flags, ebikes, disabled = (
        columns.pop(key)[order]
        for key in ("station", "time", "bikes", "free_docks", "flags", "ebikes", "disabled")
    )
    if np.all(flags & NO_COUNT):
        raise InputError(f"{origin.name} holds no readable number of bikes. Check its columns.")
    return Status(station.astype(np.int32), time, bikes, free, flags == 0, flags, ebikes, disabled)


def _flag_silence(columns: Arrays, stations: Stations, notes: list[str]) -> None:
    """Silence counts from the freshest report, since a feed's own clock may be wrong."""
    quiet = columns.pop("quiet")
    freshest = int(quiet.min(where=quiet >= 0, initial=NEVER))
    if SILENT_HOURS <= freshest < NEVER:
        notes.append(
            Serious(
                f"{ABOUT_STATUS} was published when no station had reported for {count(freshest // 24, 'day')}. "
                "Its numbers may be that old."
            )
        )
    silent = quiet >= min(freshest + SILENT_HOURS, NEVER + (freshest == NEVER))
    named = np.zeros(len(stations), bool)
    named[columns["station"][silent & (columns["flags"] == 0)]] = True
    columns["flags"][silent] |= SILENT
    if named.any():
        notes.append(
            f"{ABOUT_STATUS} repeats old numbers for {some(stations, named)}, not heard from for over a day. "
            "The stock there is taken as unknown for that time."
        )


def _usable(columns: Arrays, rows: Ints, twice: Times) -> tuple[Ints, int]:
    """One station's rows in order, and how many were dropped for another count at the same time.

    A row that says nothing stays only if it explains why the stock is unknown.
    """
    rows = rows[~np.isnat(columns["time"][rows])]
    counted = rows[columns["flags"][rows] & NO_COUNT == 0]
    rows = counted if len(counted) else rows[:1]
    if len(twice):
        rows = _without_overtaken(columns, rows, twice)
    time, clashes = columns["time"][rows], 0
    if not np.all(time[1:] > time[:-1]):
        order = np.lexsort((*(columns[key][rows] for key in ("flags", "free_docks", "bikes")), time))
        time, bikes = time[order], columns["bikes"][rows[order]]
        clashes = int(np.count_nonzero((time[1:] == time[:-1]) & (bikes[1:] != bikes[:-1])))
        rows = rows[order][np.append(time[1:] != time[:-1], True)]
    kept = columns["flags"][rows] != SILENT
    kept[-1:] = True
    return np.asarray(rows[kept]), clashes


def _without_overtaken(columns: Arrays, rows: Ints, twice: Times) -> Ints:
    """When the clocks go back, a reading gives way to any later one whose clock shows no later time.

    Which is later goes by their offsets from UTC, or else by the order of the rows.
    """
    time = columns["time"][rows]
    inside = np.isin(time.astype(HALF_HOURS), twice)
    places, ahead = np.flatnonzero(inside), columns["ahead"][rows[inside]]
    if np.all(ahead != NO_OFFSET):
        turn = (time[places] - ahead.astype("timedelta64[m]")).view(np.int64)
    else:
        is_newest_first = np.sign(np.diff(time[~inside].view(np.int64))).sum() < 0
        turn = -places if is_newest_first else places
    places = places[np.lexsort((turn, time[places].astype("datetime64[D]")))]
    earliest_after = np.minimum.accumulate(time[places][::-1])[::-1][1:]
    return np.delete(rows, places[:-1][time[places[:-1]] >= earliest_after])
