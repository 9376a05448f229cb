"""How well hidden demand is recovered, and what that is worth: python -m benchmarks.hidden [--trucks]

Real training days are thinned through a badly stocked system. Plans are made from the log that is left, from the
completed log and from the true trips, and all are scored on the same real later days.
"""

import sys
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.day_rows import Row
from benchmarks.thinning import Operator, Thinned, thin
from core.arrays import Ints
from core.simulate.day.engine import run
from core.simulate.day.trial import Trial
from core.system import Dataset, Trips

ROWS = (
    Row("San Francisco", 250, 1, "2015-03-01 2015-06-22 2015-08-31"),
    Row("Boston", 1300, 3, "2016-06-01 2016-08-01 2016-08-31"),
    Row("Jersey City", 150, 1, "2021-02-03 2021-04-01 2021-04-30"),
    Row("Washington", 2000, 2, "2021-01-01 2021-02-01 2021-02-28"),
    Row("Oslo", 1000, 1, "2022-12-01 2023-01-11 2023-01-31"),
    Row("Chicago", 2500, 2, "2021-01-01 2021-02-01 2021-02-28"),
    Row("Pittsburgh", 200, 1, "2017-05-01 2017-08-01 2017-09-30"),
)
ROUGH = Operator(every=15, lost=0.1, visits=1)
_SEED = 7  # of the thinning; the method was worked out on others


def by_train(trips: Trips) -> Trips:
    """Every station's riders come within two minutes of a half-hourly train."""
    random, period = np.random.default_rng(0), 30 * 60 * 10**6
    offset = (trips.start.view(np.int64) + trips.origin * np.int64(7 * 60 * 10**6)) % period
    return _later(trips, random.integers(120 * 10**6, size=len(trips)) - offset)


def in_groups(trips: Trips) -> Trips:
    """A third of the trips, each made by a group of three on average, within a minute."""
    random = np.random.default_rng(0)
    sizes = random.geometric(1 / 3, len(trips)) * (random.random(len(trips)) < 1 / 3)
    return _later(
        trips.take(np.repeat(np.arange(len(trips)), sizes)), random.integers(60 * 10**6, size=sizes.sum())
    )


def _later(trips: Trips, microseconds: Ints) -> Trips:
    delay = microseconds.astype("timedelta64[us]")
    return replace(trips, start=trips.start + delay, end=trips.end + delay)


def measure(row: Row, policy: str, bursts: Callable[[Trips], Trips] | None = None) -> dict[str, object]:
    trial = row.trial
    true = trial.case.dataset
    true = replace(true, trips=bursts(true.trips)) if bursts else true

    def on(dataset: Dataset) -> Trial:
        """With hidden demand asked for, no run learns from the test days, even if it has no status."""
        return replace(trial, case=replace(trial.case, dataset=dataset)).with_settings(hidden_demand=True)

    def errors(played: Thinned) -> list[float]:
        hidden = on(played.dataset).days.training.hidden
        assert hidden is not None
        pairs = ((hidden.riders.added, played.starved), (hidden.riders.diverted, played.diverted))
        return [100 * (len(found) / real.sum() - 1) if real.sum() > 100 else np.nan for found, real in pairs]

    training = on(true).days.training
    thinning = (true, training.selection.rows, training.history.days, row.bikes)
    played, days = thin(*thinning, Operator(), _SEED), len(training.history.days)
    datasets = (replace(played.dataset, status=None), played.dataset, true)
    log, completed, best = (run(on(dataset), policy).lost.mean() for dataset in datasets)
    rentals, returns = errors(played)
    return {
        "system": row.system + (f", {bursts.__name__}" if bursts else ""),
        "bikes": row.bikes,
        "no bike": played.starved.sum() / days,
        "error %": rentals,
        "rough status %": errors(thin(*thinning, ROUGH, _SEED))[0] if policy == "none" else np.nan,
        "no dock": played.diverted.sum() / days,
        "dock error %": returns,
        "from log": log,
        "completed": completed,
        "from true": best,
        "gap closed %": 100 * (log - completed) / (log - best) if log > 1.03 * best + 1 else np.nan,
    }


def main() -> None:
    if "--trucks" in sys.argv:
        rows = [measure(row, "look-ahead") for row in ROWS[:4]]
    else:
        rows = [measure(row, "none") for row in ROWS]
        rows += [measure(ROWS[2], "none", bursts) for bursts in (by_train, in_groups)]
    table = pd.DataFrame(rows)
    print(table.to_string(index=False, float_format="{:.1f}".format, na_rep="-"))
    sys.exit(not ((table["error %"][:2].abs() <= 30) & (table["gap closed %"][:2] >= 75)).all())


if __name__ == "__main__":
    main()
