"""Recorded demand by station and quarter of an hour, and the riders whom stations turned away."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from core.analysis.demand.demonstration import as_recorded
from core.analysis.finding import named
from core.arrays import Floats, Ints, Times
from core.demand.history import DAY, MINUTE
from core.demand.operator import OperatorEffort, operator_effort
from core.planning import Case
from core.planning.case import HISTORY
from core.settings.text import clock
from core.system import UNKNOWN, Trips
from core.system.calendar import history_days, recency_weights
from core.words import count, riders

SLOT_MINUTES = 15
WORST = 10
_HARDLY_ANYONE = 0.5  # riders a day


@dataclass(frozen=True, eq=False)
class Demand:
    """Tables are means per day, planned stations × slots of the window."""

    case: Case
    days: Times
    weights: Floats  # of the days, adding up to 1
    really_starved: Trips | None = None  # known only in the example

    @cached_property
    def rentals(self) -> Floats:
        return self._means(self.case.dataset.trips.start, self.case.dataset.trips.origin)

    @cached_property
    def returns(self) -> Floats:
        return self._means(self.case.dataset.trips.end, self.case.dataset.trips.destination)

    @cached_property
    def hidden_rentals(self) -> Floats:
        if (hidden := self.case.hidden) is None:
            return 0 * self.rentals
        return self._means(hidden.riders.added.start, hidden.riders.added.origin)

    @cached_property
    def hidden_returns(self) -> Floats:
        if (hidden := self.case.hidden) is None:
            return 0 * self.rentals
        return self._means(self.case.dataset.trips.end[hidden.riders.diverted], hidden.riders.meant_for)

    @property
    def is_covered(self) -> bool:
        """Whether the status shows any planned station within the window."""
        return bool(self._minutes["seen"].any())

    @cached_property
    def no_bike(self) -> Floats:
        """Over the time in which the status shows that station, since other time would pass for good."""
        return self._when_covered(self.hidden_rentals)

    @cached_property
    def no_dock(self) -> Floats:
        return self._when_covered(self.hidden_returns)

    @cached_property
    def effort(self) -> OperatorEffort | None:
        inputs = (self.case.dataset.trips, self.days, self.case.selection.rows)
        return self.case.remember("operator's effort", lambda: operator_effort(*inputs), HISTORY)

    @property
    def slot_starts(self) -> Ints:
        """In minutes after midnight."""
        return np.arange(*self.case.settings.window, SLOT_MINUTES)

    @property
    def hours(self) -> list[str]:
        return [clock(minute % (24 * 60)) for minute in self.slot_starts[:: 60 // SLOT_MINUTES]]

    def by_hour(self, slots: Floats) -> Floats:
        """A table of stations × slots, summed to stations × hours."""
        return np.add.reduceat(slots, np.arange(0, slots.shape[1], 60 // SLOT_MINUTES), axis=1)

    @property
    def table(self) -> pd.DataFrame:
        """A row for each station and slot."""
        stations, slots = self.case.stations, [clock(minute % (24 * 60)) for minute in self.slot_starts]
        means = ("rentals", "returns", "hidden_rentals", "hidden_returns")
        keys = {"station_id": np.repeat(stations.ids, len(slots)), "slot_start": slots * len(stations)}
        return pd.DataFrame(keys | {name: getattr(self, name).ravel() for name in means})

    @cached_property
    def by_station(self) -> pd.DataFrame:
        """A row for each planned station. What the status does not show is blank."""
        hourly, minutes = self.by_hour(self.no_bike + self.no_dock), self._minutes
        seen = np.where(minutes["seen"].any(axis=0), self.weights @ minutes["seen"], np.nan)
        table = {
            "estimated_turned_away": hourly.sum(axis=1) + 0 * seen,
            "estimated_no_bike": self.no_bike.sum(axis=1) + 0 * seen,
            "estimated_no_dock": self.no_dock.sum(axis=1) + 0 * seen,
            "worst_hour": np.where(hourly.any(axis=1), np.array(self.hours)[hourly.argmax(axis=1)], ""),
            "no_bike_percent": 100 * self.weights @ minutes["no_bike"] / seen,
            "no_dock_percent": 100 * self.weights @ minutes["no_dock"] / seen,
            "recorded_rentals": self.rentals.sum(axis=1),
            "days_covered": (minutes["seen"] > 0).sum(axis=0),
        }
        return named(self.case.stations, pd.DataFrame(table))

    @property
    def worst(self) -> pd.DataFrame:
        """The stations that turn away most riders, worst first."""
        table = self.by_station[self.by_station["estimated_turned_away"] > 0]
        return table.sort_values("estimated_turned_away", ascending=False, kind="stable").head(WORST)

    @property
    def sentence(self) -> str:
        if not self.is_covered:
            busiest, rentals = self.rentals.sum(axis=1).argmax(), self.by_hour(self.rentals).sum(axis=0)
            return (
                f"The trips show {riders(rentals.sum())} rentals a day, with the peak in the hour from "
                f"{self.hours[rentals.argmax()]}. The busiest station is {self.case.stations.names[busiest]}, "
                f"with {riders(self.rentals[busiest].sum())}."
            )
        if self.worst.empty:
            return "No rider seems to have been turned away while the status history was watching."
        no_bike, no_dock, worst = self.no_bike.sum(), self.no_dock.sum(), self.worst.iloc[0]
        if no_bike + no_dock < _HARDLY_ANYONE:
            days = self.by_station["days_covered"]
            people = max(1, round((self.by_station["estimated_turned_away"] * days).sum()))
            return (
                f"Hardly anyone is turned away at the {count(int((days > 0).sum()), 'station')} in the status "
                f"history: an estimated {count(people, 'rider')} in {count(days.max(), 'day')}."
            )
        share = self.worst["estimated_turned_away"].sum() / (no_bike + no_dock)
        return (
            f"An estimated {riders(no_bike + no_dock)} riders a day are turned away: {riders(no_bike)} find no bike "
            f"and {riders(no_dock)} find no dock. The worst station is {worst['name']}, with "
            f"{riders(worst['estimated_turned_away'])} a day, above all in the hour from {worst['worst_hour']}."
        ) + (f" The {count(WORST, 'worst station')} account for {share:.0%}." if share < 0.995 else "")

    @property
    def spread_note(self) -> str:
        """Why `table` shows fewer hidden riders than `sentence`. Empty if it shows as many."""
        covered = int(self._minutes["seen"].any(axis=1).sum())
        spread = riders(self.hidden_rentals.sum() + self.hidden_returns.sum())
        if not covered or spread == riders(self.no_bike.sum() + self.no_dock.sum()):
            return ""
        if covered == len(self.days):
            return (
                "That allows for the gaps in the status. Plans and the table by quarter hour add nobody in those, "
                f"which gives {spread} a day."
            )
        return (
            f"That is over the {count(covered, 'day')} that the status covers. Plans and the table by quarter hour "
            f"spread those riders over all {len(self.days):,} chosen days, which gives {spread} a day; narrow the "
            "dates to avoid that."
        )

    @property
    def example_note(self) -> str:
        if self.really_starved is None or not self.is_covered:
            return ""
        truth = self._when_covered(self._means(self.really_starved.start, self.really_starved.origin)).sum()
        return (
            "This is a demonstration. The example's last days were replayed with poorly stocked stations and no truck, "
            f"and the estimate saw only the riders who were served. In that replay {riders(truth)} a day really "
            "found no bike. The example's plans know every rider already, so nothing is added to them."
        )

    @cached_property
    def _minutes(self) -> dict[str, Floats]:
        """Days × stations: how long the status shows the station at all, without a bike, and without a dock."""
        hidden, rows, window = self.case.hidden, self.case.selection.rows, self.case.settings.window
        return {
            name: np.zeros((len(self.days), len(rows)))
            if hidden is None
            else hidden.minutes(getattr(hidden, name), rows, self.days, window)
            for name in ("seen", "no_bike", "no_dock")
        }

    @cached_property
    def _covered(self) -> Floats:
        """Stations × slots: the share of the days that the status shows. Half a slot counts as half."""
        hidden, rows, closes = self.case.hidden, self.case.selection.rows, self.case.settings.window[1]
        covered, read = np.zeros((len(rows), len(self.slot_starts))), self._minutes["seen"].any(axis=1)
        if hidden is not None:
            for slot, start in enumerate(self.slot_starts):
                end = min(start + SLOT_MINUTES, closes)
                seen = hidden.minutes(hidden.seen, rows, self.days[read], (start, end))
                covered[:, slot] = self.weights[read] @ seen / (end - start)
        return covered

    def _when_covered(self, means: Floats) -> Floats:
        covered = self._covered
        return np.asarray(np.divide(means, covered, out=0 * means, where=covered > 0))

    def _means(self, time: Times, listed: Ints) -> Floats:
        (opens, closes), size, slots = (
            self.case.settings.window,
            len(self.case.stations),
            len(self.slot_starts),
        )
        station = np.append(self.case.selection.station_of, UNKNOWN)[listed]
        number, within = np.divmod(time.view(np.int64) - opens * MINUTE, DAY)
        day = np.searchsorted(self.days.view(np.int64), number).clip(max=len(self.days) - 1)
        counts = (self.days.view(np.int64)[day] == number) & (within < (closes - opens) * MINUTE)
        counts &= station != UNKNOWN
        cell = station[counts] * slots + within[counts] // (SLOT_MINUTES * MINUTE)
        return (
            np.bincount(cell, self.weights[day[counts]], size * slots).astype(np.float64).reshape(size, slots)
        )


def demand_of(case: Case, half_life: float = np.inf) -> Demand:
    """With hidden demand if the settings ask for it. A day's weight halves with every `half_life` days of age."""
    starved = None
    if case.dataset.simulated and case.dataset.status is not None and case.settings.hidden_demand:
        example = case.dataset
        replayed = case.remember("example as recorded", lambda: as_recorded(example), ())
        case, starved = replace(case, dataset=replayed.recorded), replayed.starved
    days = case.remember("history days", lambda: history_days(case.dataset.trips, case.settings), HISTORY)
    gaps = np.diff(days, prepend=days[0]).astype(np.float64)
    weights = recency_weights(np.ones((len(days), 1), bool), gaps, half_life)[0][:, 0]
    return Demand(case, days, weights / weights.sum(), starved)
