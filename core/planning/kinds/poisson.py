"""The Poisson plan (after Raviv and Kolka, 2013): each bike goes where it is expected to save most riders."""

import time

import numpy as np

from core.arrays import Floats
from core.demand.poisson import poisson_curves
from core.demand.rates import learn_rates
from core.optimize.problem import Solution
from core.planning import Case, Plan
from core.planning.case import HISTORY
from core.planning.handout import hand_out, handing_order
from core.progress import Progress

_SLOTS_JOINED = 2  # into steps of ten minutes


def lost_riders(case: Case) -> Floats:
    """Expected for each station and opening stock."""

    def curves() -> Floats:
        rates = learn_rates(case.history, case.running, case.settings.half_life)
        rentals, returns = np.add.reduceat(rates, range(0, rates.shape[2], _SLOTS_JOINED), axis=2)
        return poisson_curves(rentals, returns, case.stations.docks.astype(np.int64))

    return case.remember("poisson curves", curves, (*HISTORY, "half_life", "running_days"))


def make(case: Case, progress: Progress) -> Plan:
    """Minimises delivery + κ × expected lost riders. The curves are convex, so the greedy order is optimal."""
    started, settings = time.perf_counter(), case.settings
    stated, curves = case.limits("poisson"), lost_riders(case)
    station, stock = handing_order(curves, stated)
    pays = settings.kappa * (curves[station, stock] - curves[station, stock + 1]) > settings.delivery_cost
    bikes = hand_out(curves, stated, int(np.clip(stated.lower.sum() + pays.sum(), *stated.fleet_range)))
    lost = curves[np.arange(stated.size), stated.initial + bikes].sum()
    cost = float(settings.delivery_cost * bikes.sum() + settings.kappa * lost)
    return Plan("poisson", stated, Solution(bikes, cost, cost, time.perf_counter() - started))
