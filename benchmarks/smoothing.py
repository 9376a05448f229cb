"""Which ways of smoothing help: python -m benchmarks.smoothing

No period here holds a test day of benchmarks/backtest.py.
"""

from collections.abc import Callable
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from benchmarks.systems import load
from core.arrays import Floats
from core.demand.losses import station_day_losses
from core.demand.poisson import SLOT_MINUTES, poisson_curves
from core.demand.smoothing import SMOOTHING, SmoothingTuning, day_weights, smoothed_rates
from core.planning import Case
from core.planning.handout import handing_order
from core.planning.split import Split, split
from core.settings import Settings

PERIODS = [  # first day, first held-out day, last day
    ("San Francisco", "2014-03-01", "2014-06-01", "2014-07-31"),
    ("San Francisco", "2014-09-01", "2014-10-01", "2014-10-31"),
    ("San Francisco", "2015-03-01", "2015-05-18", "2015-06-21"),
    ("Washington", "2021-01-01", "2021-01-21", "2021-01-31"),
    ("Jersey City", "2021-02-03", "2021-03-15", "2021-03-31"),
    ("Oslo", "2022-12-01", "2022-12-15", "2023-01-10"),
    ("Chicago", "2021-01-01", "2021-01-21", "2021-02-28"),
    ("Pittsburgh", "2017-03-01", "2017-05-01", "2017-05-31"),
    ("Pittsburgh", "2017-08-01", "2017-09-01", "2017-09-30"),
]
FLEETS = np.array([0.05, 0.08, 0.12, 0.17, 0.22, 0.3, 0.45])  # as shares of the docks
EVEN = SmoothingTuning(recorded=0.5, half_life=np.inf, prior=0)


def curves(case: Case, recipe: SmoothingTuning, day_types: bool = False, levels: int = 1) -> Floats:
    """The recipe's loss curves, optionally mixed over weekdays and weekends, or over levels of demand."""
    history, weights = case.history, day_weights(case.running, recipe.half_life)
    factors = np.quantile(history.rentals.sum(axis=1), (np.arange(levels) + 0.5) / levels)
    weekday = np.is_busday(history.days)[:, None]
    total = recipe.recorded * case.losses.mean_curves(weights)
    for group in (weights * weekday, weights * ~weekday) if day_types else (weights,):
        share = group.sum(axis=0)
        rentals, returns = smoothed_rates(history, group / np.maximum(share, 1e-300), recipe.prior)
        for factor in factors / factors.mean():
            poisson = poisson_curves(factor * rentals, factor * returns, case.losses.docks)
            total += (1 - recipe.recorded) / levels * share[:, None] * poisson
    return total


IDEAS: dict[str, Callable[[Case], Floats]] = {
    "even blend": lambda case: curves(case, EVEN),
    "+ recent days weigh more": lambda case: curves(case, replace(EVEN, half_life=SMOOTHING.half_life)),
    "+ quiet stations borrow": lambda case: curves(case, replace(EVEN, prior=SMOOTHING.prior)),
    "+ weekdays and weekends apart": lambda case: curves(case, EVEN, day_types=True),
    "+ busy and quiet days": lambda case: curves(case, EVEN, levels=3),
    "the recipe in use": lambda case: curves(case, SMOOTHING),
}


def lost(days: Split) -> pd.Series:
    """Held-out riders lost, summed over the fleets, when bikes are handed out on each idea's curves."""
    case = days.training
    system = case.unrestricted(case.history.net_demand)
    truth = station_day_losses(days.test, system.docks).mean_curves()
    beliefs = {name: idea(case) for name, idea in IDEAS.items()}
    beliefs |= {
        "poisson": poisson_curves(*case.history.slot_means(SLOT_MINUTES), system.docks),
        "hindsight": truth,
    }
    totals = {}
    for name, belief in beliefs.items():
        station, stock = handing_order(belief, system)
        along = np.cumsum([truth[:, 0].sum(), *(truth[station, stock + 1] - truth[station, stock])])
        totals[name] = along[(FLEETS * system.docks.sum()).astype(int)].sum()
    return pd.Series(totals)


def main() -> None:
    closed = {}
    for system, *dates in PERIODS:
        first, held_out, last = map(date.fromisoformat, dates)
        case = Case(load(system), Settings(date_from=first, date_to=last))
        totals = lost(split(case, held_out)) + lost(split(case.with_settings(days="weekdays"), held_out))
        saved = totals["poisson"] - totals
        closed[f"{system[:4]} {held_out:%y-%m}"] = 100 * saved[list(IDEAS)] / saved["hindsight"]
    table = pd.DataFrame(closed)
    gain = table - table.loc["even blend"]
    counts = {"better": (gain > 1).sum(axis=1), "worse": (gain < -1).sum(axis=1)}
    print("Percent of the distance from the Poisson rule to hindsight that is closed:")
    print(table.assign(mean=table.mean(axis=1), **counts).round().astype(int).to_string())


if __name__ == "__main__":
    main()
