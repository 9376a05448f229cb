"""What riders met at the stations, as a status history measured it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from core.analysis.finding import named
from core.analysis.service.spells import Spells, while_nearest_is_out
from core.analysis.service.tally import Tally, tally
from core.arrays import Bools, Floats, Ints, Times
from core.demand.hidden.axis import DAY, HOUR
from core.demand.hidden.findings import history_read_on
from core.network.distances import on_sphere
from core.network.zones import find_zones
from core.planning import Case
from core.planning.selection import with_rentals
from core.progress import Progress, silent
from core.settings.text import clock
from core.system import UNKNOWN, Stations
from core.system.calendar import distinct_days, passes_filters

_SHARES = {  # each is a part of the tally's minutes, and the whole
    "no_bike_percent": ("no_bike", "renting"),
    "no_dock_percent": ("no_dock", "docks_told"),
    "no_ebike_percent": ("no_ebike", "ebikes_told"),
    "disabled_percent": ("disabled", "docked"),
}
_NEAREST_OUT = {"no_bike": "cannot_rent", "no_dock": "cannot_return"}


@dataclass(frozen=True, eq=False)
class Audit:
    """Within the case's window. A figure that the status cannot tell is NaN."""

    case: Case
    tally: Tally
    days_left_out: int  # that have readings, but are not among the chosen ones

    @cached_property
    def stations(self) -> Stations:
        return self.case.dataset.stations.take(self.tally.axis.rows)

    @cached_property
    def minutes(self) -> "pd.Series[float]":
        """The tally's, over all stations and days."""
        return self.tally.by_station.sum()

    @cached_property
    def shown(self) -> Bools:
        """For each station, whether the status shows it at all."""
        return np.asarray(self.tally.seen.any(axis=0))

    @cached_property
    def covered(self) -> Floats:
        """The share of each of the tally's days for which the status was being read."""
        opens, closes = self.case.settings.window
        return np.asarray(self.tally.seen.max(axis=1) / (closes - opens))

    @property
    def days(self) -> Times:
        """Those that are covered at all."""
        return self.tally.days[self.covered > 0]

    @property
    def days_covered(self) -> float:
        """What figures per day are divided by. A day covered in part counts in part."""
        return float(self.covered.sum())

    @property
    def unknown_share(self) -> float:
        """Of the shown stations' time on the covered days, from the first hour with a reading to the last."""
        opens, closes = self.case.settings.window
        seen = self.tally.by_hour["seen"][self.covered > 0].ravel()
        lengths = np.tile(np.minimum(closes - np.arange(opens, closes, HOUR), HOUR), len(self.days))
        first, last = np.flatnonzero(seen)[[0, -1]]
        return float(1 - seen.sum() / (self.shown.sum() * lengths[first : last + 1].sum()))

    @cached_property
    def has_trips(self) -> Bools:
        """For each of the tally's days. On the others, the operator's moves cannot be told from riders'."""
        return np.isin(self.tally.days, distinct_days(self.case.dataset.trips.start_day))

    @property
    def days_with_trips(self) -> float:
        return float(self.covered[self.has_trips].sum())

    @property
    def hours(self) -> list[str]:
        return [clock(minute % DAY) for minute in range(*self.case.settings.window, HOUR)]

    def shares(self, minutes: "Mapping[str, Any] | pd.DataFrame | pd.Series[float]") -> dict[str, Any]:
        """The four percentages, from any sums of the tally's minutes. A system with no e-bike lacks none."""
        shares = {name: 100 * ratio(minutes[part], minutes[whole]) for name, (part, whole) in _SHARES.items()}
        if not self.minutes["ebikes"]:
            shares["no_ebike_percent"] *= np.nan
        return shares

    @cached_property
    def figures(self) -> dict[str, float]:
        visits, days = self.tally.visits, self.days_with_trips
        figures = self.shares(self.minutes) | {
            "outages_per_day": len(self.outages) / self.days_covered,
            "operator_moved_per_day": ratio(visits.taken.clip(0).sum(), days),
            "operator_visits_per_day": ratio(len(visits), days),
            "empty_spells_with_disabled_percent": _with_disabled(self.tally.spells["no_bike"]),
            "full_spells_with_disabled_percent": _with_disabled(self.tally.spells["no_dock"]),
        }
        return {name: float(figure) for name, figure in figures.items()}

    @property
    def broken_share(self) -> float:
        """Of the time that stations stood empty or full, the part in which a disabled bike stood there."""
        minutes = self.minutes
        return float(ratio(minutes["out_with_disabled"], minutes["no_bike"] + minutes["no_dock"]))

    @property
    def largest_cause(self) -> str | None:
        """Broken bikes if they stood there most of the time, and else the longer lack. None if nothing lacked."""
        if np.isnan(self.broken_share):
            return None
        if self.broken_share > 0.5:
            return "broken_bikes"
        return "no_bikes" if self.minutes["no_bike"] >= self.minutes["no_dock"] else "no_docks"

    @cached_property
    def outages(self) -> pd.DataFrame:
        """In the order of their starts, under the numbers of their stations."""
        settings, axis, tables = self.case.settings, self.tally.axis, []
        for kind, out in _NEAREST_OUT.items():
            spells = self.tally.spells[kind]
            if settings.outage_nearest:
                spells = while_nearest_is_out(spells, self.tally.spells[out], self._nearest, axis)
            spells = spells.take(spells.length.round(4) >= settings.outage_minutes)
            station = axis.station(spells.start)
            columns = {
                "station_id": self.stations.ids[station],
                "name": self.stations.names[station],
                "kind": kind,
                "start": pd.DatetimeIndex(axis.time(spells.start)).round("s"),
                "end": pd.DatetimeIndex(axis.time(spells.end)).round("s"),
                "minutes": spells.length.round(2),
                "disabled_bikes": np.where(spells.disabled == UNKNOWN, np.nan, spells.disabled),
            }
            tables.append(pd.DataFrame(columns, index=station))
        return pd.concat(tables).sort_values("start", kind="stable")

    @cached_property
    def zones(self) -> list[str]:
        """Each station's. One without a position has none."""
        names, placed = np.full(len(self.stations), "", object), self.stations.take(self._placed)
        if len(placed):
            zones = find_zones(placed, None)
            names[self._placed] = np.array([zones.label(zone, placed) for zone in range(len(zones))])[
                zones.of
            ]
        return list(names)

    @cached_property
    def by_station(self) -> pd.DataFrame:
        """What the status does not show is blank."""
        size, visits, outages = len(self.stations), self.tally.visits, self.outages
        seen, station = self.tally.seen.sum(axis=0), outages.index.to_numpy(np.int64)
        days, with_trips = (seen > 0) * self.days_covered, (seen > 0) * self.days_with_trips
        table = {
            "zone": self.zones,
            **self.shares(self.tally.by_station),
            "outages_per_day": ratio(np.bincount(station, minlength=size), days),
            "outage_hours_per_day": ratio(np.bincount(station, outages["minutes"], size) / HOUR, days),
            "operator_visits_per_day": ratio(np.bincount(visits.station, minlength=size), with_trips),
            "hours_seen": seen / HOUR,
        }
        return named(self.stations, pd.DataFrame(table))

    @cached_property
    def _placed(self) -> Ints:
        return np.flatnonzero(~np.isnan(self.stations.lat + self.stations.lon))

    @cached_property
    def _nearest(self) -> Ints:
        """For each station, the closest other one that the status shows, or UNKNOWN."""
        nearest = np.full(len(self.stations), UNKNOWN)
        rows = self._placed[self.shown[self._placed]]
        if len(rows) > 1:
            points = on_sphere(self.stations.lat[rows], self.stations.lon[rows])
            first, second = rows[KDTree(points).query(points, 2)[1].T]
            nearest[rows] = np.where(first == rows, second, first)  # two may share a position
        return nearest


def ratio(part: Any, whole: Any) -> Any:
    """NaN where the whole is 0."""
    return part / np.where(whole > 0, whole, np.nan)


def _with_disabled(spells: Spells) -> float:
    return float(100 * ratio(np.sum(spells.disabled > 0), np.sum(spells.disabled != UNKNOWN)))


def audit_of(case: Case, progress: Progress = silent) -> Audit | None:
    """Of the open stations that have rentals. None unless a status history shows some of the chosen days."""
    dataset, settings = case.dataset, case.settings
    read_on = case.remember("days read", lambda: history_read_on(dataset), ())
    days = np.unique(read_on[:, None] + np.arange(-1, 2))  # readings and windows may both pass midnight
    days, listed = days[passes_filters(days, settings)], dataset.stations
    rows = np.flatnonzero(listed.active & (listed.docks != 0) & with_rentals(listed, dataset.trips))
    if not len(days) or not len(rows):
        return None
    found = case.remember(
        ("tally", days.tobytes()), lambda: tally(dataset, rows, days, settings.window, progress), ("window",)
    )
    left_out = int(np.sum(~passes_filters(read_on, settings)))
    return Audit(case, found, left_out) if found.seen.any() else None
