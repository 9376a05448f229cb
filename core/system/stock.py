"""The stock that trucks can work with, and why it cannot be changed or is unknown at some stations."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Bools, Ints, Texts, Times
from core.system.columns import NAT, UNKNOWN
from core.system.stations import Stations, some
from core.system.status import (
    NO_COUNT,
    NOT_INSTALLED,
    NOT_RENTING,
    NOT_RETURNING,
    OUT_OF_SERVICE,
    SILENT,
    SILENT_HOURS,
    Status,
)

CLOSED = "closed"
_PAUSED = NOT_RENTING | NOT_RETURNING
_NEARLY_ALL = 0.8
_CAUSES = {
    NOT_INSTALLED: "not installed",
    OUT_OF_SERVICE: "out of service",
    NOT_RENTING: "not renting",
    NOT_RETURNING: "not taking returns",
}


@dataclass(frozen=True, eq=False)
class CurrentStock:
    """An entry per row of the station list."""

    bikes: Ints  # UNKNOWN without a recent count
    free_docks: Ints  # as read, else the docks less the bikes; UNKNOWN with `bikes`
    reason: Texts  # why no truck should call; "" where one can
    time: np.datetime64  # of the newest reading; NaT if the status gives none
    notes: list[str]  # warnings

    @property
    def open(self) -> Bools:
        """Where a truck can call."""
        return np.asarray(self.reason == "")


def latest_stock(stations: Stations, status: Status, at: np.datetime64 | None = None) -> CurrentStock:
    """By each station's last reading, or its last up to `at` on the city's clock."""
    last = status.take(_last_rows(status, len(stations), at))
    bikes, free = np.full((2, len(stations)), UNKNOWN)
    flags, read, shut = np.zeros(len(stations), np.int8), *np.zeros((2, len(stations)), bool)
    bikes[last.station], free[last.station], read[last.station] = last.bikes, last.free_docks, True
    lagging, newest = _lagging(last.time)
    flags[last.station] = last.flags | np.where(lagging, SILENT, 0)
    shut[last.station] = ~last.open & (last.flags == 0)  # older studies do not say why
    resting = _resting(flags[read & stations.active])
    flags &= ~resting
    shut |= flags & sum(_CAUSES) != 0
    reasons = {
        CLOSED: shut | ~stations.active,
        "not in the status file": ~read,
        "no readable number of bikes": flags & NO_COUNT != 0,
        "not heard from for over a day": flags & SILENT != 0,
    }
    unknown = ~read | (flags & (SILENT | NO_COUNT) != 0)
    free = np.where(free == UNKNOWN, np.maximum(stations.docks - bikes, 0), free)
    bikes[unknown] = free[unknown] = UNKNOWN
    reason = np.select(list(reasons.values()), list(reasons), "").astype(object)
    notes = _notes(stations, flags, reason, bikes)
    if resting:
        notes.insert(
            0, "The whole system is at rest, as outside opening hours. Installed stations can be stocked."
        )
    return CurrentStock(bikes, free, reason, newest, notes)


def _last_rows(status: Status, size: int, at: np.datetime64 | None) -> Ints:
    times = status.time.view(np.int64)  # NaT is the least
    due = np.ones(len(status), bool) if at is None else ~(status.time > at)
    newest = np.full(size, np.iinfo(np.int64).min)
    np.maximum.at(newest, *((status.station, times) if at is None else (status.station[due], times[due])))
    return np.flatnonzero(due & (times == newest[status.station]))


def _lagging(times: Times) -> tuple[Bools, np.datetime64]:
    """Which stations' readings stop long before the others', and the newest. A few wrong clocks do not count."""
    known = np.sort(times[~np.isnat(times)])
    if not len(known):
        return np.zeros(len(times), bool), NAT
    usual, day = known[int(0.9 * len(known))], np.timedelta64(SILENT_HOURS, "h")
    return times < usual - day, known[known < usual + day][-1]


def _resting(flags: Ints) -> int:
    """The services that nearly every working station has paused, which therefore close none of them."""
    working = flags[flags & ~_PAUSED == 0]
    if len(working) < 2:
        return 0
    return sum(bit for bit in (NOT_RENTING, NOT_RETURNING) if np.mean(working & bit != 0) >= _NEARLY_ALL)


def _notes(stations: Stations, flags: Ints, reason: Texts, bikes: Ints) -> list[str]:
    left, groups = stations.active.copy(), {}
    for bit, cause in _CAUSES.items():
        groups[f"No truck calls at {{}}, which the status gives as {cause}."] = rows = left & (
            flags & bit != 0
        )
        left &= ~rows
    groups["No truck calls at {}, not heard from for over a day: the stock there is unknown."] = left & (
        flags & SILENT != 0
    )
    groups["The status gives more bikes than docks for {}. They are counted as given; check the docks."] = (
        (reason == "") & (stations.docks > 0) & (bikes > stations.docks)
    )
    return [text.format(some(stations, rows)) for text, rows in groups.items() if rows.any()]
