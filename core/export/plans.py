"""The files of a plan."""

import json
from typing import Any

import pandas as pd

from core.analysis.evidence.service import evidence, service, trial_days
from core.analysis.explanation.allocation import allocation, truck_stops
from core.analysis.explanation.assumptions import serious_warnings
from core.analysis.finding import named
from core.analysis.uncertainty.value import expected_cost, value
from core.export.files import csv_bytes, csv_files, json_bytes
from core.planning import Case, Plan
from core.planning.fleet import left_in_depot, with_exactly
from core.planning.kinds.best import at_usual_costs
from core.settings.kinds import BASELINE, KINDS, RECOMMENDED, RECOMMENDED_METHOD
from core.settings.text import to_json


def summary(case: Case, plan: Plan) -> dict[str, Any]:
    solution = plan.solution
    figures: dict[str, Any] = {
        "model": plan.model,
        "objective": solution.objective,
        "lower_bound": solution.lower_bound,
        "proven_optimal": solution.proven and not plan.upgraded,
        "bikes": plan.total,
        "solve_seconds": solution.seconds,
        "stations": len(case.stations),
        "trucks": len(case.network.routes),
        "simulated": case.dataset.simulated,
        "bikes_in_depot": left_in_depot(case, plan),
        "warnings": serious_warnings(case),
    }
    if plan.model == RECOMMENDED:
        figures |= _recommendation(case)
    if plan.model == "sp":
        found = value(case)
        figures |= {"ev_objective": found.ev.solution.objective, "eev": found.eev, "vss": found.vss}
        figures |= {"vss_percent": found.vss_percent, "vss_at_most": found.vss_at_most}
    elif plan.model == "ev":
        figures["eev"] = expected_cost(case, plan)
    return figures | case.estimate_keys | {"settings": to_json(case.settings)}


def _recommendation(case: Case) -> dict[str, Any]:
    found, training = evidence(case), trial_days(case).training
    same_bikes = with_exactly(at_usual_costs(training), training.plan().total)
    rival = service(case, trial_days(case), same_bikes.plan("trip-order").stock)
    lost = {RECOMMENDED_METHOD: found.plan.lost, "trip-order": rival.lost, BASELINE: found.by_dock_count.lost}
    return {
        "picked": RECOMMENDED_METHOD,
        "why_picked": KINDS[RECOMMENDED].meaning,
        "trial_lost_per_day": lost if found.unseen else {},
        "unseen_days": len(found.days) * found.unseen,
        "served_percent": found.plan.served_percent,
        "lost_per_day": found.plan.lost,
        "dock_count_served_percent": found.by_dock_count.served_percent,
        "dock_count_lost_per_day": found.by_dock_count.lost,
    }


def geojson(table: pd.DataFrame) -> bytes:
    """A point for each row of an allocation."""
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [row.pop("lon"), row.pop("lat")]},
            "properties": row,
        }
        for row in table.to_dict("records")
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False).encode()


def planned_stations(case: Case, plan: Plan) -> pd.DataFrame:
    """A station list that, with `scenarios.csv`, states the same problem again."""
    stations, (truck, stop) = case.stations, case.network.truck_and_stop
    columns = {"lat": stations.lat, "lon": stations.lon, "capacity": stations.docks}
    stock = {"min_bikes": case.minimums(plan.model), "initial_bikes": stations.initial_bikes}
    zone = {"zone": stations.zone} if any(stations.zone) else {}
    return named(stations, pd.DataFrame({**columns, **stock, "route_order": stop, "truck": truck, **zone}))


def scenario_table(case: Case, plan: Plan) -> pd.DataFrame:
    demand = case.problem(plan.model).demand if KINDS[plan.model].needs_trips else case.scenarios
    return pd.DataFrame(demand, columns=case.stations.ids)


def plan_files(case: Case, plan: Plan) -> dict[str, bytes]:
    table = allocation(case, plan)
    tables = {"allocation": table, "truck_work": truck_stops(case, plan).table}
    if plan.model == "sp":
        tables["ev_allocation"] = allocation(case, case.plan("ev"))
    return csv_files(tables, case.estimated) | {
        "allocation.geojson": geojson(table),
        "scenarios.csv": csv_bytes(scenario_table(case, plan)),  # its every column is a station
        "planned_stations.csv": csv_bytes(planned_stations(case, plan)),
        "summary.json": json_bytes(summary(case, plan)),
    }
