"""Joins the readings of all files into one history that holds only what can be trusted.

A month of snapshots has 19 million rows, so the work is done a column or a station at a time.
"""

from itertools import pairwise

import numpy as np

from core.arrays import Ints
from core.errors import InputError
from core.ingest.status.parsing import ABOUT_STATUS, NEVER, Arrays
from core.system import Stations, Status
from core.system.report import Serious
from core.system.stations import some
from core.system.status import NO_COUNT, SILENT, SILENT_HOURS
from core.words import count


def one_history(name: str, parts: list[Arrays], stations: Stations, notes: list[str]) -> Status:
    """One reading per station and time, by station and then by time. Empties `parts`."""
    columns = {key: np.concatenate([part.pop(key) for part in parts]) for key in list(parts[0])}
    _flag_silence(columns, stations, notes)
    order = np.argsort(columns["station"], kind="stable")
    starts = np.searchsorted(columns["station"][order], np.arange(len(stations) + 1))
    untimed = int(np.count_nonzero(np.isnat(columns["time"])))
    is_history = np.diff(starts).max() > 1
    if is_history and untimed == len(order):
        raise InputError(f"{name} gives a station more than once, but no times. Add a column called time.")
    if is_history and untimed:
        notes.append(
            f"{ABOUT_STATUS} has {count(untimed, 'reading')} with no readable time, which are not used."
        )
    if is_history:
        order = np.concatenate([_usable(columns, order[first:last]) for first, last in pairwise(starts)])
    station, time, bikes, free, flags = (
        columns.pop(key)[order] for key in ("station", "time", "bikes", "free_docks", "flags")
    )
    if np.all(flags & NO_COUNT):
        raise InputError(f"{name} holds no readable number of bikes. Check its columns.")
    return Status(station.astype(np.int32), time, bikes, free, flags == 0, flags)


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


def _usable(columns: Arrays, rows: Ints) -> Ints:
    """One station's rows, in order. One that says nothing stays only if it explains why the stock is unknown."""
    rows = rows[~np.isnat(columns["time"][rows])]
    counted = rows[columns["flags"][rows] & NO_COUNT == 0]
    rows = counted if len(counted) else rows[:1]
    time = columns["time"][rows]
    if not np.all(time[1:] > time[:-1]):
        order = np.lexsort((*(columns[key][rows] for key in ("flags", "free_docks", "bikes")), time))
        time = time[order]
        rows = rows[order][np.append(time[1:] != time[:-1], True)]
    kept = columns["flags"][rows] != SILENT
    kept[-1:] = True
    return np.asarray(rows[kept])
