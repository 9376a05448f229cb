"""What a station-status history says: the stock when the window opens, and the time spent empty or full."""

from dataclasses import replace

import numpy as np
import pandas as pd

from core.analysis.finding import Finding, named
from core.analysis.uncertainty import wording
from core.arrays import Bools, Floats, Ints, Times
from core.demand.history import DAY
from core.errors import InputError
from core.planning import Case
from core.system import UNKNOWN, Status
from core.system.status import NO_COUNT, SILENT

_LONGEST = DAY  # a reading says nothing about the stock more than a day later


def planned_readings(case: Case) -> Status:
    """Readings of planned stations under their planned numbers, by station and then time."""
    status = case.dataset.status
    if status is None:
        raise InputError("This needs station status. Add a status history or a GBFS snapshot.")
    number = np.full(len(case.dataset.stations), UNKNOWN)
    number[case.selection.rows] = np.arange(len(case.stations))
    status = replace(status, station=number[status.station])
    status = status.take((status.station != UNKNOWN) & (status.flags & (SILENT | NO_COUNT) == 0))
    if not len(status):
        raise InputError("The station status covers none of the planned stations. Check that the ids match.")
    return status.take(np.lexsort((status.time.view(np.int64), status.station)))


def covered(readings: Status, moments: Times) -> Bools:
    """Whether some station was read in the day up to each moment."""
    times = np.sort(readings.time[~np.isnat(readings.time)]).view(np.int64)
    ends = moments.astype("datetime64[us]").view(np.int64)
    return np.searchsorted(times, ends, "right") > np.searchsorted(times, ends - _LONGEST, "right")


def stock_at(readings: Status, docks: Ints, moments: Times) -> Ints:
    """Moments × stations: the last reading by then, else the first one after; 0 if there is none at all."""
    times, ends = readings.time.view(np.int64), moments.astype("datetime64[us]").view(np.int64)
    stock = np.zeros((len(moments), len(docks)), np.int64)
    starts = np.searchsorted(readings.station, np.arange(len(docks) + 1))
    for station in np.flatnonzero(np.diff(starts)):
        own = slice(starts[station], starts[station + 1])
        stock[:, station] = readings.bikes[own][np.maximum(np.searchsorted(times[own], ends, "right") - 1, 0)]
    return np.minimum(stock, docks)


def empty_and_full(case: Case) -> Finding:
    """The share of its open time that each station stood empty or full (the paper's Figure 1)."""
    readings, size = planned_readings(case), len(case.stations)
    free = np.where(
        readings.free_docks == UNKNOWN,
        case.listed_docks[readings.station] - readings.bikes,
        readings.free_docks,
    )
    states = {"empty": readings.bikes == 0, "full": free <= 0}
    weekday, weekend = _time_covered(readings)
    table = {}
    for days, weight in (("weekday", weekday * readings.open), ("weekend", weekend * readings.open)):
        total = np.bincount(readings.station, weight, size)
        for state, holds in states.items():
            share = 100 * np.bincount(readings.station, weight * holds, size)
            table[f"{days}_{state}_percent"] = share / np.where(total > 0, total, np.nan)
    weight = (weekday + weekend) * readings.open
    stuck = np.bincount(readings.station, weight * (states["empty"] | states["full"]), size)
    empty, full = (float(weight[holds].sum() / max(weight.sum(), 1)) for holds in states.values())
    sentence = wording.empty_and_full(
        empty, full, case.stations.names[stuck.argmax()] if stuck.any() else None
    )
    return Finding(sentence, named(case.stations, pd.DataFrame(table)))


def _time_covered(readings: Status) -> tuple[Floats, Floats]:
    """The weekday and the weekend time from each reading to its station's next. In a snapshot all count alike."""
    start = np.where(np.isnat(readings.time), 0, readings.time.view(np.int64))
    length = np.append(np.where(np.diff(readings.station) == 0, np.diff(start), 0), 0).clip(0, _LONGEST)
    if not length.any():
        length += 1
    weekend = _weekend_time_until(start + length) - _weekend_time_until(start)
    return (length - weekend).astype(np.float64), weekend.astype(np.float64)


def _weekend_time_until(time: Ints) -> Ints:
    weeks, since_monday = np.divmod(time + 3 * DAY, 7 * DAY)  # times count from a Thursday
    return np.asarray(weeks * 2 * DAY + np.maximum(since_monday - 5 * DAY, 0))
