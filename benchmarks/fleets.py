"""Exact fleets from 5% to 95% of the docks, in every real city: `python -m benchmarks.fleets [CITY ...]`.

Each city is solved without minimums, with one truck and with the default, for the morning and for the whole
day, by the stochastic and the trip-order model. Times are processor seconds of the solve alone, once each.
The exit status is 1 if a plan is not proven optimal.
"""

import argparse
import sys
import time
from itertools import product

import pandas as pd

from benchmarks import systems
from benchmarks.timing import hardware
from core.optimize.solve import solve
from core.planning import Case
from core.settings import DEFAULTS
from core.simulate.example import example
from core.system.calendar import hours
from ui.warm_up import warm_up_solver

PERCENTS = (5, 20, 35, 50, 65, 80, 95)


def sweep(city: str) -> pd.DataFrame:
    listed, rows = Case(systems.load(city)), []
    for trucks, window in product((1, None), (DEFAULTS.window, DEFAULTS.day_window)):
        case = listed.with_settings(trucks=trucks, window=window, min_bikes="none")
        for model, percent in product(("sp", "trip-order"), PERCENTS):
            problem = case.problem(model).with_exactly(round(percent * case.stations.docks.sum() / 100))
            started = time.process_time()
            found = solve(problem, case.effort)
            seconds = time.process_time() - started
            rows.append((city, model, trucks or "default", hours(window), percent, seconds, found.proven))
    return pd.DataFrame(rows, columns=["city", "model", "trucks", "window", "percent", "seconds", "proven"])


def summary(solves: pd.DataFrame, by: list[str]) -> str:
    groups = solves.groupby(by, sort=False)["seconds"]
    worst = solves.loc[groups.idxmax()].set_index(by)
    table = worst.drop(columns=["seconds", "proven"]).add_prefix("worst ")
    table.insert(0, "worst s", worst["seconds"])
    table.insert(0, "median s", groups.median())
    return table.to_string(float_format="{:.2f}".format)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "cities", nargs="*", metavar="CITY", help=f"{', '.join(systems.FILES)}; by default all"
    )
    chosen = parser.parse_args().cities or list(systems.FILES)
    if unknown := set(chosen) - set(systems.FILES):
        parser.error(f"no such city: {', '.join(sorted(unknown))}")
    print(hardware())
    warm_up_solver(Case(example()))
    solves = pd.concat(map(sweep, chosen), ignore_index=True)
    print(summary(solves, ["model", "city", "trucks"]), summary(solves, ["model"]), sep="\n\n")
    print(f"{solves['proven'].sum()} of {len(solves)} plans are proven optimal.")
    return 0 if solves["proven"].all() else 1


if __name__ == "__main__":
    sys.exit(main())
