"""How many bikes are needed, and where docks would help."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dockplan.core.analysis.finding import Finding, named
from dockplan.core.arrays import Floats, Ints
from dockplan.core.demand.losses import station_day_losses
from dockplan.core.demand.smoothing import day_weights
from dockplan.core.planning import Case
from dockplan.core.planning.handout import handing_order
from dockplan.core.planning.kinds import trip_order
from dockplan.core.planning.split import Split
from dockplan.core.words import count

SERVICE_LEVEL = 95.0
MORE_DOCKS = 4


@dataclass(frozen=True, eq=False)
class FleetSize(Finding):
    needed: int | None


def fleet_size(days: Split, service_level: float = SERVICE_LEVEL) -> FleetSize:
    """Riders lost for every fleet size. Bikes are placed on the training days' curves, and scored on test days."""
    training = days.training.with_settings(fleet=None, exact_fleet=False)
    problem, expected = training.problem("trip-order"), trip_order.lost_riders(training)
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
    reached, tested = served >= service_level - 1e-9, count(len(days.test.days), "unseen day")
    if not reached.any():
        sentence = (
            f"No fleet serves {service_level:g}% of rentals and returns on the {tested}. The best is "
            f"{served.max():.1f}%, with {bikes[served.argmax()]:,} bikes; beyond that only more docks or "
            "refills during the morning help."
        )
        return FleetSize(sentence, table, None)
    needed = int(bikes[reached.argmax()])
    sentence = (
        f"With {count(needed, 'bike')}, {service_level:g}% of rentals and returns are served on the {tested}. "
        f"The best any fleet reaches is {served.max():.1f}%, with {bikes[served.argmax()]:,}."
    )
    return FleetSize(sentence, table, needed)


def more_docks(case: Case, extra: int = MORE_DOCKS) -> Finding:
    """Stations that lose riders at their best opening stock, ranked by what `extra` docks would save."""
    docks, weights = case.stations.docks.astype(np.int64), day_weights(case.running)
    now = _least(case.losses.mean_curves(weights), docks)
    then = _least(station_day_losses(case.history, docks + extra).mean_curves(weights), docks + extra)
    columns = {"capacity": docks, "unavoidable": now, "with_more_docks": then, "saved": now - then}
    table = named(case.stations, pd.DataFrame(columns))
    table = table[table["unavoidable"] > 1e-9].sort_values("saved", ascending=False, kind="stable")
    if table.empty:
        return Finding(
            "More docks would not help: some opening stock avoids every loss at each station.", table
        )
    top = table.iloc[0]
    sentence = (
        f"{count(extra, 'more dock')} would help most at {top['name']}, saving {top['saved']:,.1f} riders a morning. "
        f"Over all stations, {now.sum():,.1f} riders a morning are lost whatever the allocation."
    )
    return Finding(sentence, table)


def _least(curves: Floats, docks: Ints) -> Floats:
    return np.asarray(np.where(np.arange(curves.shape[1]) <= docks[:, None], curves, np.inf).min(axis=1))
