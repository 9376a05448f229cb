"""The solvers' speed, as ratios within one run: `python -m benchmarks.solver [PART ...]`.

Times are medians, with compiled code already loaded. The exit status is 1 if two solvers disagree.
"""

import argparse
import json
import math
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import systems
from benchmarks.timing import hardware, median_time, peak_megabytes, shared_data, timed
from core.arrays import Ints
from core.network.routes import build_network
from core.optimize.problem import Problem, Solution
from core.optimize.single import KnownMorning
from core.optimize.solve import EXACT, Effort, solve
from core.planning import Case
from core.settings import DEFAULTS
from core.simulate.example import example
from core.system import UNKNOWN, Stations
from ui.warm_up import warm_up_solver

LARGE = Effort(gap=1e-4)


def san_francisco(shared: Path) -> Problem:
    """The paper's 33 stations, minimums and route, with the 1,200 reference scenarios and 350 bikes."""
    listed = pd.read_csv(shared / "systems/bay_area_2013_15/paper_stations.csv", dtype={"station_id": str})
    demand = pd.read_csv(shared / "reference/sf_scenarios.csv")[listed["station_id"].tolist()].to_numpy()
    stations = replace(_stations(listed), route_order=listed["route_order"].to_numpy(float))
    return replace(_problem(stations, demand), lower=listed["min_bikes"].to_numpy(), fleet=350)


def with_scenarios(problem: Problem, count: int, seed: int = 0) -> Problem:
    """New scenarios, for which each station draws from its own column."""
    rows = np.random.default_rng(seed).integers(0, len(problem.demand), (count, problem.size))
    return replace(problem, demand=np.take_along_axis(problem.demand, rows, axis=0))


def new_york_stations(shared: Path) -> Stations:
    feed = json.loads((shared / "gbfs/citibike_2024_station_information.json").read_text())
    listed = pd.DataFrame(feed["data"]["stations"])
    return _stations(listed.assign(station_id=listed["short_name"]))


def new_york(shared: Path, seed: int = 0) -> Problem:
    """2,212 stations, each given a San Francisco station's demand; default trucks and 6,000 bikes."""
    stations, demand = new_york_stations(shared), san_francisco(shared).demand
    columns = np.random.default_rng(seed).integers(0, demand.shape[1], len(stations))
    return with_scenarios(replace(_problem(stations, demand[:, columns]), fleet=6000), len(demand), seed)


def _stations(listed: pd.DataFrame) -> Stations:
    ids, count = listed["station_id"].to_numpy(object), len(listed)
    lat, lon, docks = (listed[column].to_numpy() for column in ("lat", "lon", "capacity"))
    minimums, initial = np.full(count, UNKNOWN), np.zeros(count, np.int64)
    order, truck = np.full(count, np.nan), np.full(count, "", object)
    return Stations(ids, ids, lat, lon, docks, minimums, initial, order, truck, np.ones(count, bool))


def _problem(stations: Stations, demand: Ints) -> Problem:
    network, docks = build_network(stations, None, None), stations.docks
    penalty, none = network.penalty(DEFAULTS.kappa), 0 * docks
    costs = DEFAULTS.vehicle_capacity, DEFAULTS.delivery_cost, DEFAULTS.rebalancing_cost
    return Problem(docks, none, none, docks, penalty, network.routes, demand, *costs)


def _solved(problem: Problem, effort: Effort = EXACT, runs: int = 5) -> tuple[Solution, float]:
    return median_time(partial(solve, problem, effort), runs)


def scale() -> bool:
    """San Francisco against HiGHS, ten times the scenarios, and New York."""
    small = san_francisco(shared_data())
    found, seconds = _solved(small, runs=21)
    print(f"San Francisco, 1,200 scenarios: {1000 * seconds:.1f} ms, cost {found.objective:.6f}")
    tenfold = float(np.median([_solved(with_scenarios(small, 12_000, seed))[1] for seed in range(5)]))
    print(f"12,000 scenarios, five draws: {1000 * tenfold:.1f} ms, {tenfold / seconds:.1f} times as long")

    _, routing = median_time(partial(build_network, new_york_stations(shared_data()), None, None), 3)
    large = [_solved(new_york(shared_data(), seed), LARGE, 1) for seed in range(5)]
    times = sorted(taken for _, taken in large)
    print(
        f"New York, five draws: {times[2]:.2f} s ({times[0]:.2f} to {times[4]:.2f}), routes {routing:.2f} s"
    )
    gap = max(plan.gap for plan, _ in large)
    print(
        f"  {times[2] / seconds:.0f} times San Francisco; largest gap {gap:.4%}; peak {peak_megabytes():.0f} MB"
    )

    from core.optimize.reference import solve_reference  # only now, to leave out Pyomo's memory

    reference = solve_reference(small)
    print(
        f"HiGHS on San Francisco's compact model: {reference.seconds:.2f} s, peak {peak_megabytes():.0f} MB"
    )
    difference = abs(reference.objective - found.objective)
    print(f"  {reference.seconds / seconds:.0f} times the fast solver; the costs differ by {difference:.0e}")
    morning = KnownMorning(small)
    _, foresight = timed(lambda: [morning.cost(demand) for demand in small.demand])
    print(f"San Francisco's 1,200 mornings, each known beforehand: {foresight:.2f} s")
    return difference < 1e-6


def paper() -> bool:
    """The paper's form with binaries, and its upgrade heuristic."""
    from benchmarks.paper_form import build_paper_form
    from core.optimize.reference import solve_model, solve_reference

    problem, same = san_francisco(shared_data()), []
    for count in (20, 100):
        few = replace(problem, demand=problem.demand[:count])
        binaries, compact = solve_model(build_paper_form(few), seconds=300), solve_reference(few)
        fast, seconds = _solved(few)
        print(
            f"{count} scenarios: with binaries {binaries.seconds:.1f} s (gap {binaries.gap:.3%}), compact "
            f"{compact.seconds:.2f} s, fast {1000 * seconds:.1f} ms; costs {binaries.objective:.6f}, "
            f"{compact.objective:.6f}, {fast.objective:.6f}"
        )
        same.append(abs(binaries.objective - fast.objective) < 1e-4 or not binaries.proven)

    def upgrade(effort: Effort) -> tuple[float, float]:
        floor = solve(problem.expected_value(), effort)
        found = solve(problem.at_least(floor.bikes), effort)
        return floor.seconds + found.seconds, found.objective

    for effort, runs in ((EXACT, 11), (Effort("pyomo"), 1)):
        whole = [solve(problem, effort) for _ in range(runs)]
        seconds, cost = np.median([upgrade(effort) for _ in range(runs)], axis=0)
        print(
            f"Upgrade heuristic, {effort.solver}: {seconds:.3f} s against "
            f"{np.median([found.seconds for found in whole]):.3f} s, loss {cost / whole[0].objective - 1:.4%}"
        )
    return all(same)


def cities() -> bool:
    """Washington and Chicago, from their files to a plan."""
    for name in ("Washington", "Chicago"):
        Case(systems.load(name)).plan()  # loads the compiled code
        dataset, reading = timed(partial(systems.load.__wrapped__, name))
        case = Case(dataset)
        stages = {"read": reading}
        for stage in ("history", "network", "scenarios"):
            stages[stage] = timed(partial(getattr, case, stage))[1]
        stages["minimums"] = timed(partial(case.problem, "sp"))[1]
        plan, stages["solve"] = timed(case.plan)
        print(
            f"{name}, {len(dataset.trips):,} trips, {len(case.stations)} stations: {sum(stages.values()):.2f} s "
            f"({', '.join(f'{stage} {seconds:.2f}' for stage, seconds in stages.items())}); "
            f"{plan.total} bikes, gap {plan.solution.gap:.4%}"
        )
    return True


def long_route() -> bool:
    """All of New York on one truck, with and without a time limit."""
    stations = new_york_stations(shared_data())
    for limit in (math.inf, 2):
        network, seconds = timed(partial(build_network, stations, 1, None, limit))
        print(f"Route, limit {limit:g} s: {seconds:.1f} s, {network.leg_km.sum():.0f} km")
    found = solve(replace(new_york(shared_data()), routes=network.routes), replace(LARGE, seconds=10))
    print(f"Solve, limit 10 s: {found.seconds:.1f} s, gap {found.gap:.4%}")
    return True


def main() -> int:
    parts: dict[str, Callable[[], bool]] = {
        part.__name__.replace("_", "-"): part for part in (scale, cities, long_route, paper)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(parts)}; by default all")
    chosen = parser.parse_args().parts or list(parts)
    if unknown := set(chosen) - set(parts):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    print(hardware())
    warm_up_solver(Case(example()))
    met = []
    for name, part in parts.items():
        if name in chosen:
            print(f"\n# {part.__doc__}", flush=True)
            met.append(part())
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
