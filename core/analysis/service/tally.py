"""One pass over a status history, a station at a time, since a month can have 19 million readings."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.analysis.service.readings import StationReadings, axis_over, station_readings
from core.analysis.service.spells import Spells, overlap, spells_of
from core.arrays import Bools, Floats, Ints, Times
from core.demand.hidden.axis import HOUR, Axis, Spans
from core.demand.hidden.readings import bikes_and_renting, room_and_returning
from core.progress import Progress, silent
from core.system import UNKNOWN, Columns, Dataset, Status
from core.system.columns import joined
from core.system.status import NOT_INSTALLED

_SPELLS = ("no_bike", "no_dock", "cannot_rent", "cannot_return")
_STOCKS = {"disabled": "disabled_told", "ebikes": "ebikes_told"}  # each with the time in which it is known


@dataclass(frozen=True, eq=False)
class Visits(Columns):
    """The operator's calls at stations."""

    station: Ints  # of the axis
    minute: Floats
    day: Ints
    hour: Ints  # of the window
    taken: Ints  # negative if left


@dataclass(frozen=True, eq=False)
class Tally:
    """Minutes within the window, under the names that `_states` gives."""

    axis: Axis
    days: Times
    by_station: pd.DataFrame
    by_hour: dict[str, Floats]  # days × hours of the window
    seen: Floats  # days × stations
    stocks: dict[str, Floats]  # days × hours: the system's mean number of disabled bikes, and of e-bikes
    spells: dict[str, Spells]
    visits: Visits


def tally(
    dataset: Dataset, rows: Ints, days: Times, window: tuple[int, int], progress: Progress = silent
) -> Tally:
    """Of the listed `rows`."""
    axis, starts = axis_over(rows, days), np.arange(*window, HOUR)
    midnights, shape = axis.minutes(days)[:, None], (len(days), len(starts))
    hours = Spans((midnights + starts).ravel(), (midnights + np.minimum(starts + HOUR, window[1])).ravel())
    by_hour, stocks = (defaultdict[str, Floats](lambda: np.zeros(shape)) for _ in range(2))
    totals, seen, visits, spells = [], [], [], defaultdict[str, list[Spells]](list)
    for at, own in enumerate(station_readings(dataset, axis)):
        progress(at / len(rows), "Going through the status history")
        pieces, hour, reading = overlap(hours, own.standing)
        read, length = own.status.take(reading), pieces.length
        states = _states(read, dataset.stations.docks[rows[at]])
        minutes = {
            name: np.bincount(hour, length * state, len(hours)).reshape(shape)
            for name, state in states.items()
        }
        for name, own_minutes in minutes.items():
            by_hour[name] += own_minutes
        for name, told in _STOCKS.items():
            stocks[name] += minutes[name] / np.maximum(minutes[told], 1e-9)
        placed = Spans(pieces.start + at * axis.stride, pieces.end + at * axis.stride)
        for name in _SPELLS:
            spells[name].append(spells_of(placed, states[name] > 0, read.disabled))
        totals.append({name: float(own_minutes.sum()) for name, own_minutes in minutes.items()})
        seen.append(minutes["seen"].sum(axis=1))
        visits.append(_visits(at, own, hours, len(starts)))
    found = {name: joined(parts) for name, parts in spells.items()}
    return Tally(
        axis, days, pd.DataFrame(totals), dict(by_hour), np.array(seen).T, dict(stocks), found, joined(visits)
    )


def _states(read: Status, docks: int) -> dict[str, Bools | Ints]:
    """What each reading counts towards. `disabled`, `docked` and `ebikes` count bikes, and so give bike-minutes."""
    (bikes, renting), (room, returning) = bikes_and_renting(read), room_and_returning(read, docks)
    seen, disabled = read.flags & NOT_INSTALLED == 0, read.disabled.clip(0)
    docks_told, disabled_told = returning & (read.free_docks != UNKNOWN), seen & (read.disabled != UNKNOWN)
    ebikes_told = renting & (read.ebikes != UNKNOWN)
    no_bike, no_dock = renting & (bikes == 0), docks_told & (room == 0)
    return {
        "seen": seen,
        "renting": renting,
        "no_bike": no_bike,
        "cannot_rent": no_bike | ~renting,
        "returning": returning,
        "docks_told": docks_told,
        "no_dock": no_dock,
        "cannot_return": no_dock | ~returning,
        "fills_listed_docks": returning & (docks > 0) & (bikes + disabled >= docks),
        "ebikes_told": ebikes_told,
        "no_ebike": ebikes_told & (read.ebikes == 0),
        "ebikes": ebikes_told * read.ebikes,
        "disabled_told": disabled_told,
        "disabled": disabled_told * disabled,
        "docked": disabled_told * (bikes + disabled),
        "out_with_disabled": (no_bike.astype(np.int8) + no_dock) * (disabled > 0),
    }


def _visits(station: int, own: StationReadings, hours: Spans, hours_a_day: int) -> Visits:
    minute, taken = own.halfway[own.taken != 0], own.taken[own.taken != 0]
    hour = np.searchsorted(hours.start, minute, "right") - 1
    inside = (hour >= 0) & (minute < hours.end[hour])
    day, hour = np.divmod(hour, hours_a_day)
    return Visits(np.full(len(minute), station), minute, day, hour, taken).take(inside)
