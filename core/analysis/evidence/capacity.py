"""How many bikes are needed with no truck out, and the backtest's table of where docks would help."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.analysis.evidence import wording
from core.analysis.evidence.service import Service, service
from core.analysis.finding import Finding, named
from core.arrays import Floats, Ints
from core.demand.losses import station_day_losses
from core.demand.smoothing import day_weights
from core.planning import Case
from core.planning.handout import handing_order
from core.planning.kinds import trip_order
from core.planning.split import Split
from core.settings.kinds import RECOMMENDED_METHOD

SERVICE_LEVEL = 95.0
MORE_DOCKS = 4
_FLEETS_TRIED = 21


@dataclass(frozen=True, eq=False)
class FleetSize(Finding):
    needed: int | None


def fleet_size(days: Split, service_level: float = SERVICE_LEVEL) -> FleetSize:
    """Riders lost for every fleet size. Bikes are placed on the training days' curves, and scored on test days."""
    training = days.training.with_settings(fleet=None, exact_fleet=False)
    problem, expected = training.limits("trip-order"), trip_order.lost_riders(training)
    station, stock = handing_order(expected, problem)

    def along(curves: Floats) -> Floats:
        first = curves[np.arange(problem.size), problem.initial + problem.lower].sum()
        return np.cumsum([first, *(curves[station, stock + 1] - curves[station, stock])]).clip(0)

    lost = along(station_day_losses(days.test, problem.docks).mean_curves())
    served = 100 * (1 - lost / (len(days.test.events) / len(days.test.days)))
    bikes = problem.lower.sum() + np.arange(len(lost))
    table = pd.DataFrame(
        {"bikes": bikes, "lost": lost, "lost_expected": along(expected), "served_percent": served}
    )
    return _smallest(table, service_level, "rentals and returns", len(days.test.days))


def fleet_for_riders(case: Case, days: Split, service_level: float = SERVICE_LEVEL) -> FleetSize:
    """As `fleet_size`, but by the measure that judges plans. That takes a replay for each fleet, so some are tried."""
    least, room = (
        days.training.with_settings(fleet=None, exact_fleet=False).limits(RECOMMENDED_METHOD).fleet_range
    )
    tried: dict[int, Service] = {}

    def is_enough(bikes: int) -> bool:
        stock = days.training.with_settings(fleet=bikes, exact_fleet=True).plan(RECOMMENDED_METHOD).stock
        tried[bikes] = service(case, days, stock)
        return tried[bikes].served_percent >= service_level - 1e-9

    fleets = sorted(
        {
            *np.linspace(least, room, _FLEETS_TRIED).astype(int).tolist(),
            min(max(case.plan().total, least), room),
        }
    )
    if enough := list(filter(is_enough, fleets)):
        too_few = max((bikes for bikes in fleets if bikes < enough[0]), default=least)
        bisect_left(range(too_few, enough[0]), True, key=is_enough)
    rows = [(bikes, tried[bikes].lost, tried[bikes].served_percent) for bikes in sorted(tried)]
    table = pd.DataFrame(rows, columns=["bikes", "lost", "served_percent"])
    return _smallest(table, service_level, "riders", len(days.test.days))


def _smallest(table: pd.DataFrame, level: float, of: str, days: int) -> FleetSize:
    bikes, served = table["bikes"].to_numpy(), table["served_percent"].to_numpy()
    reached = served >= level - 1e-9
    needed = int(bikes[reached.argmax()]) if reached.any() else None
    return FleetSize(
        wording.fleet_needed(level, of, days, needed, served.max(), bikes[served.argmax()]), table, needed
    )


def more_docks(case: Case, extra: int = MORE_DOCKS) -> Finding:
    """Stations that lose riders at their best opening stock, ranked by what `extra` docks would save."""
    docks, weights = case.stations.docks.astype(np.int64), day_weights(case.running)
    now = _least(case.losses.mean_curves(weights), docks)
    then = _least(station_day_losses(case.history, docks + extra).mean_curves(weights), docks + extra)
    columns = {"capacity": docks, "unavoidable": now, "with_more_docks": then, "saved": now - then}
    table = named(case.stations, pd.DataFrame(columns))
    table = table[table["unavoidable"] > 1e-9].sort_values("saved", ascending=False, kind="stable")
    if table.empty:
        return Finding(wording.DOCKS_WOULD_NOT_HELP, table)
    top = table.iloc[0]
    return Finding(wording.docks_help(extra, top["name"], top["saved"], now.sum()), table)


def _least(curves: Floats, docks: Ints) -> Floats:
    return np.asarray(np.where(np.arange(curves.shape[1]) <= docks[:, None], curves, np.inf).min(axis=1))
