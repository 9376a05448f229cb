"""What a status history reveals about a data set, and how much of it the history covers."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from core.arrays import Floats, Ints, Times
from core.demand.hidden.axis import DAY, Axis, Spans
from core.demand.hidden.estimate import Estimate, estimate
from core.demand.hidden.log import read_log
from core.demand.hidden.stock import CLOSED, RUN_OUT, SERVING
from core.system import Dataset, Status
from core.system.calendar import distinct_days
from core.words import count

_LEAD_IN = 28  # days before the first chosen one that the rates learn from too
_BATCH = 10**6  # readings


@dataclass(frozen=True)
class Coverage:
    """A day or a station is covered if the status shows it for any part of the window."""

    days: int
    of_days: int
    stations: int
    of_stations: int
    time_percent: float  # of all stations' time in the window, on all the days

    def __str__(self) -> str:
        return (
            f"The status history covers {self.days:,} of {count(self.of_days, 'day')} "
            f"({self.days / self.of_days:.0%}) and {self.stations:,} of {count(self.of_stations, 'station')} "
            f"({self.stations / self.of_stations:.0%}); that is {self.time_percent:.0f}% of all station hours."
        )

    def to_json(self) -> dict[str, float]:
        return vars(self) | {
            "days_percent": 100 * self.days / self.of_days,
            "stations_percent": 100 * self.stations / self.of_stations,
        }


@dataclass(frozen=True, eq=False)
class Hidden:
    """The riders turned away, and when the status shows each station unable to serve them."""

    riders: Estimate
    axis: Axis
    seen: Spans
    no_bike: Spans  # empty or closed
    no_dock: Spans  # full or closed
    clocks_agree: bool

    def minutes(self, spans: Spans, rows: Ints, days: Times, window: tuple[int, int]) -> Floats:
        """Days × the listed `rows`: how much of the window lies in the `spans`."""
        axis, read = self.axis, np.isin(rows, self.axis.rows)
        order = np.argsort(axis.rows)
        station = order[np.searchsorted(axis.rows[order], rows[read])]
        minutes = np.zeros((len(days), len(rows)))
        if len(spans):
            total = np.repeat(np.append(0, spans.length.cumsum()), 2)[1:-1]
            edges = np.stack([spans.start, spans.end], axis=1).ravel()
            ends = np.clip(axis.minutes(days)[:, None] + window, 0, axis.days * DAY)
            until = np.interp(ends[:, None, :] + axis.stride * station[:, None], edges, total)
            minutes[:, read] = np.diff(until)[..., 0].round(3)
        return minutes

    def coverage(self, rows: Ints, days: Times, window: tuple[int, int]) -> Coverage:
        seen = self.minutes(self.seen, rows, days, window)
        covered_days, covered_stations = (int(seen.any(axis=axis).sum()) for axis in (1, 0))
        share = float(100 * seen.mean() / (window[1] - window[0]))
        return Coverage(covered_days, len(days), covered_stations, len(rows), share)


def shared_days(dataset: Dataset) -> Times:
    """The days that have both trips and a status history."""
    read_on = history_read_on(dataset)
    return np.intersect1d(distinct_days(dataset.trips.start_day), read_on) if len(read_on) else read_on


def history_read_on(dataset: Dataset) -> Times:
    """The days that have a reading. One snapshot is no history."""
    status = dataset.status
    if status is None or len(status) <= len(np.unique(status.station[: len(dataset.stations) + 1])):
        return dataset.trips.start_day[:0]
    return np.unique(_read_days(status))


def days_to_use(shared: Times, first: date | None, last: date | None, window: tuple[int, int]) -> Times:
    """Nothing after the chosen days, so that a plan made up to a date knows nothing later."""
    if first:
        shared = shared[shared >= np.datetime64(first) - _LEAD_IN]
    return shared[shared <= np.datetime64(last) + int(window[1] > DAY)] if last else shared


def find_hidden(dataset: Dataset, points: Floats, days: Times, seed: int) -> Hidden:
    """From some of the `shared_days`. `points` are the listed stations' positions in space."""
    assert dataset.status is not None
    log = read_log(dataset.stations, dataset.trips, dataset.status, days)
    riders = estimate(log, dataset.stations, points, dataset.trips, seed)
    no_bike, no_dock = (side.spells(RUN_OUT, CLOSED) for side in (log.rentals, log.returns))
    return Hidden(
        riders, log.axis, log.rentals.spells(SERVING, RUN_OUT, CLOSED), no_bike, no_dock, log.clocks.agree
    )


def _read_days(status: Status) -> Times:
    batches = (status.time[first : first + _BATCH] for first in range(0, len(status), _BATCH))
    return np.concatenate([distinct_days(time[~np.isnat(time)].astype("datetime64[D]")) for time in batches])
