"""A plan, station by station."""

from dataclasses import replace

import numpy as np
import pandas as pd

from core.analysis.explanation import wording
from core.analysis.finding import Finding, named
from core.arrays import Floats, Ints
from core.demand.losses import hinge_curves
from core.planning import Case, Plan
from core.planning.fleet import left_in_depot
from core.planning.handout import hand_out
from core.planning.kinds import trip_order
from core.simulate.trucks import truck_work
from core.words import percent

NEARLY_AS_WELL = 0.25  # more lost riders a day, at that station


def allocation(case: Case, plan: Plan) -> pd.DataFrame:
    """The rows of `allocation.csv`. Its truck and stop need the paper's routes."""
    stations, (truck, stop) = case.stations, case.network.truck_and_stop
    low, high = stock_range(case, plan)
    table = {
        "capacity": stations.docks,
        "bikes": plan.bikes,
        "start_stock": plan.stock,
        "truck": truck,
        "stop": stop,
        "stock_low": low,
        "stock_high": high,
        "min_bikes": case.minimums(plan.model),
        "lat": stations.lat,
        "lon": stations.lon,
    }
    return named(stations, pd.DataFrame(table))


def loss_curves(case: Case) -> Floats:
    """Expected lost riders by station and opening stock: by the order of trips, or else by net demand."""
    if case.scenario_table is None:
        return trip_order.lost_riders(case)
    demand, docks = case.scenarios, case.stations.docks
    width, weights = int(docks.max()) + 1, np.full(demand.shape, 1 / len(demand))
    short = hinge_curves(width - 1 - np.clip(demand, 0, docks), weights, width)[:, ::-1]
    return np.asarray(short + hinge_curves(np.clip(docks + demand, 0, docks), weights, width))


def stock_range(case: Case, plan: Plan) -> tuple[Ints, Ints]:
    """The least and the most opening stock that keeps the minimum, and loses hardly more riders than the plan's."""
    curves, stations, stock = loss_curves(case), case.stations, plan.stock
    least = np.minimum(stations.initial_bikes + case.minimums(plan.model), stock)
    levels, limit = np.arange(curves.shape[1]), curves[np.arange(len(stock)), stock] + NEARLY_AS_WELL
    fine = (curves <= limit[:, None]) & (levels >= least[:, None]) & (levels <= stations.docks[:, None])
    low = fine.argmax(axis=1)
    return low, low + fine.sum(axis=1) - 1  # the curves are convex


def topped_up(case: Case, plan: Plan, spare: int) -> Ints:
    """The opening stock if `spare` more bikes were put out, as far as they fit, each where it saves most."""
    free = replace(plan.problem, lower=plan.bikes, fleet=None, exact_fleet=False)
    return free.initial + hand_out(loss_curves(case), free, plan.total + spare)


def depot_note(case: Case, plan: Plan) -> str:
    """From the loss curves, which takes no further solve. Empty if the plan uses the whole fleet."""
    if not (spare := left_in_depot(case, plan)):
        return ""
    curves, fuller, rows = loss_curves(case), topped_up(case, plan, spare), np.arange(len(plan.stock))
    saved = (
        float((curves[rows, plan.stock] - curves[rows, fuller]).sum())
        if (fuller != plan.stock).any()
        else None
    )
    return f"{wording.in_depot(case, plan)} {wording.expected_depot_cost(saved)}"


def truck_stops(case: Case, plan: Plan) -> Finding:
    """What the trucks do across the plan's scenarios, in driving order."""
    work, capacity = truck_work(case.problem(plan.model), plan.bikes), case.settings.vehicle_capacity
    picked, (truck, stop) = np.maximum(work.picked_up, 0), case.network.truck_and_stop
    table: dict[str, object] = {"truck": truck, "stop": stop}
    for name, bikes in (("pick_up", picked), ("drop_off", picked - work.picked_up), ("load", work.load)):
        table[f"{name}_mean"] = bikes.mean(axis=0)
        table[f"{name}_p90"] = np.quantile(bikes, 0.9, axis=0, method="inverted_cdf")
    full = (work.load == capacity) & (capacity > 0)
    table["full_percent"] = 100 * full.mean(axis=0)
    table["not_there_percent"] = 100 * work.not_there.sum(axis=0) / np.maximum(picked.sum(axis=0), 1)
    stops = named(case.stations, pd.DataFrame(table)).iloc[np.concatenate(case.network.routes)]
    not_there = percent(float(work.not_there.sum()), float(picked.sum()))
    rounds_full = float(np.mean([full[:, route].any(axis=1) for route in case.network.routes]))
    return Finding(wording.truck_work(plan.model, picked.sum(axis=1).mean(), rounds_full, not_there), stops)
