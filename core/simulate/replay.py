"""A plan on recorded days: the riders it loses, and the rebalancing it leaves."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from core.arrays import Floats, Ints
from core.demand.history import History
from core.demand.riders import Mode, Riders, replay_riders
from core.network.distances import MILE_KM
from core.planning import Case
from core.settings.text import clock
from core.simulate.trucks import TruckWork, fill_rate, rebalance

_SLOT_MINUTES = 15


@dataclass(frozen=True, eq=False)
class Replay:
    riders: Riders
    trucks: TruckWork
    leg_km: Floats
    scenarios: Ints  # for the fill rate

    @cached_property
    def days(self) -> pd.DataFrame:
        """A row per day, with the five statistics of the paper's Table 2. A day with no event has no rate."""
        riders, trucks, history = self.riders, self.trucks, self.riders.history
        km = trucks.load @ self.leg_km
        table = {
            "date": history.days.astype(str),
            "bikes": riders.opening.sum(axis=1),
            **_counts(history.rentals, history.returns, riders.starved, riders.congested, axis=1),
            "bikes_moved": np.maximum(trucks.picked_up, 0).sum(axis=1),
            "bike_miles": km / MILE_KM,
            "bike_km": km,
            "extra_inventory": np.maximum(trucks.after - riders.opening, 0).sum(axis=1),
            "fill_rate": fill_rate(trucks.after, self.scenarios),
        }
        return pd.DataFrame(table)

    @cached_property
    def totals(self) -> dict[str, float]:
        """Means per day. Rates are pooled over the days; `mean_daily_…` are the paper's means of daily rates."""
        days = self.days
        means = {name: float(days[name].mean()) for name in days.columns.drop("date")}
        return means | {
            "starvation_percent": float(_rate(np.array(means["starved"]), np.array(means["rentals"]))),
            "congestion_percent": float(_rate(np.array(means["congested"]), np.array(means["returns"]))),
            "mean_daily_starvation_percent": means["starvation_percent"],
            "mean_daily_congestion_percent": means["congestion_percent"],
        }

    def by_station(self) -> pd.DataFrame:
        """Means per day, in the order of the planned stations."""
        riders, history = self.riders, self.riders.history
        tables = (history.rentals, history.returns, riders.starved, riders.congested)
        return pd.DataFrame(_counts(*(table / len(history.days) for table in tables), axis=0))

    def by_time(self) -> pd.DataFrame:
        """Riders lost per day in each quarter of an hour."""
        events, history = self.riders.events, self.riders.history
        times = range(*history.window, _SLOT_MINUTES)
        slot, lost = (events.minute // _SLOT_MINUTES).astype(np.int64), self.riders.lost
        counts = {
            name: np.bincount(slot[lost & kind], minlength=len(times)) / len(history.days)
            for name, kind in (("starved", events.is_rental), ("congested", ~events.is_rental))
        }
        return pd.DataFrame({"time": [clock(minute) for minute in times], **counts})

    def morning(self, day: int, station: int) -> pd.DataFrame:
        """One station's stock after each event there, from the window's opening to its close."""
        riders, events, history = self.riders, self.riders.events, self.riders.history
        moved, lost = riders.moved_at == station, riders.lost & (events.station == station)
        rows = np.flatnonzero((events.day == day) & (moved | lost))
        change = np.where(events.is_rental[rows], -1, 1) * moved[rows]
        minutes = (
            np.array([0, *events.minute[rows], history.window[1] - history.window[0]]) + history.window[0]
        )
        outcome = np.where(lost[rows], np.where(events.is_rental[rows], "starved", "congested"), "")
        time = history.days[day] + (minutes * 60).round().astype("timedelta64[s]")
        stock = riders.opening[day, station] + np.cumsum([0, *change, 0])
        return pd.DataFrame({"time": time, "stock": stock, "outcome": ["", *outcome, ""]})


def replay(
    case: Case,
    stock: Ints,
    mode: Mode = "recorded",
    history: History | None = None,
    scenarios: Ints | None = None,
) -> Replay:
    """Open each day of `history` with `stock`. The days and the fill rate's scenarios default to the case's."""
    history = history or case.history
    riders = replay_riders(history, case.stations.docks, stock, case.points, mode)
    trucks = rebalance(case.unrestricted(history.net_demand), riders.opening, riders.closing)
    return Replay(riders, trucks, case.network.leg_km, case.scenarios if scenarios is None else scenarios)


def _counts(*tables: Ints | Floats, axis: int) -> dict[str, Ints | Floats]:
    rentals, returns, starved, congested = (table.sum(axis=axis) for table in tables)
    return {
        "rentals": rentals,
        "returns": returns,
        "starved": starved,
        "congested": congested,
        "lost": starved + congested,
        "starvation_percent": _rate(starved, rentals),
        "congestion_percent": _rate(congested, returns),
    }


def _rate(lost: Ints | Floats, tried: Ints | Floats) -> Floats:
    return np.asarray(np.divide(100 * lost, tried, out=np.full(tried.shape, np.nan), where=tried > 0))
