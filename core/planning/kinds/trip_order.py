"""The trip-order plan: it charges the riders that each recorded day would lose, trip by trip."""

from dataclasses import replace

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.demand.history import History
from core.demand.losses import Losses
from core.demand.poisson import poisson_curves
from core.demand.smoothing import SMOOTHING, day_weights, smoothed_rates
from core.optimize.problem import Problem, TripOrder
from core.planning import Case, Plan
from core.planning.case import HISTORY, SCENARIOS
from core.progress import Progress

_SCENARIO_SHARE = 0.1  # of a smoothed loss, the part counted on the scenarios that the truck sees


def problem(case: Case) -> Problem:
    demand, order = _terms(case)
    return replace(case.bounded("trip-order", demand), order=order)


def make(case: Case, progress: Progress) -> Plan:
    return Plan("trip-order", case.problem("trip-order"), case.solve(case.problem("trip-order"), progress))


def lost_riders(case: Case) -> Floats:
    """Expected for each station and opening stock."""
    return _terms(case)[1].lost_riders


def _terms(case: Case) -> tuple[Ints, TripOrder]:
    """The scenarios' net demand, and the loss terms."""
    settings = case.settings

    def build() -> tuple[Ints, TripOrder]:
        days = scenario_days(case.running, case.draws(settings.scenarios, 0) if settings.sampling else None)
        order = trip_order(case.history, case.losses, case.running, days, settings.smoothing)
        return np.take_along_axis(case.history.net_demand, days, axis=0), order

    on = SCENARIOS if settings.sampling else HISTORY
    return case.remember("trip order", build, (*on, "smoothing", "running_days"))


def scenario_days(running: Bools, draws: Floats | None) -> Ints:
    """The day each station lives through in each scenario: the drawn one, or else every recorded day once.

    Where the station was not running, one of its own days stands in.
    """
    days, size = running.shape
    own_days, own_count = np.argsort(~running, axis=0, kind="stable"), running.sum(axis=0)
    if draws is None:
        picked = np.broadcast_to(np.arange(days)[:, None], (days, size))
        stand_in = picked % own_count
    else:
        picked, stand_in = (draws * days).astype(np.int64), (draws * days % 1 * own_count).astype(np.int64)
    ran = np.take_along_axis(running, picked, axis=0)
    return np.where(ran, picked, np.take_along_axis(own_days, stand_in, axis=0))


def trip_order(history: History, losses: Losses, running: Bools, days: Ints, smoothing: bool) -> TripOrder:
    docks = losses.docks
    if not smoothing:
        return TripOrder(losses.pick(days), np.ones(len(docks)), np.zeros((len(docks), docks.max() + 1)))
    weights = day_weights(running, SMOOTHING.half_life)
    recorded = losses.mean_curves(weights)
    poisson = poisson_curves(*smoothed_rates(history, weights, SMOOTHING.prior), docks)
    share = np.maximum(_SCENARIO_SHARE, 1 / docks)  # below 1/Q, making up a loss would pay
    rest = np.maximum(SMOOTHING.recorded - share, 0)
    blended = rest[:, None] * recorded + (1 - share - rest)[:, None] * poisson
    return TripOrder(losses.pick(days), share, blended)
