"""Riders lost per held-out weekday, for every plan: python -m benchmarks.backtest"""

import sys
from datetime import date

import pandas as pd

from benchmarks.systems import load
from core.analysis.evidence.backtest import backtest
from core.planning import Case
from core.settings import Settings
from core.simulate.replay import replay

ROWS = [  # first day, first test day, last day, fleets
    ("San Francisco", "2015-03-01", "2015-06-22", "2015-08-31", (140, 285)),
    ("Washington", "2021-01-01", "2021-02-01", "2021-02-28", (547, 4798)),
    ("Jersey City", "2021-02-03", "2021-04-01", "2021-04-30", (72, 455)),
    ("Oslo", "2022-12-01", "2023-01-11", "2023-01-31", (238, 2528)),
]


def measure(system: str, dates: list[str], bikes: int) -> dict[str, object]:
    first, test_from, last = map(date.fromisoformat, dates)
    settings = Settings(first, last, days="weekdays", min_bikes="none", fleet=bikes, exact_fleet=True)
    test = backtest(Case(load(system), settings), test_from)
    lost = {plan: run.totals["lost"] for plan, run in test.replays["recorded"].items()}
    linked = {plan: run.totals["lost"] for plan, run in test.replays["linked"].items()}
    raw = test.days.training.with_settings(smoothing=False, running_days=False)
    lost["raw days"] = replay(raw, raw.plan("trip-order").stock, history=test.days.test).totals["lost"]
    ours, distance = lost["trip-order"], lost["poisson"] - lost["hindsight"]
    must = [
        ours <= 1.03 * lost["poisson"] + 0.3,
        ours <= 0.85 * lost["sp"] or system != "San Francisco",
        linked["trip-order"] <= linked["sp"] + 0.3,
    ]
    return {
        "system": system,
        "bikes": bikes,
        **{plan: lost[plan] for plan in ("docks", "sp", "raw days", "poisson", "trip-order", "hindsight")},
        "linked sp": linked["sp"],
        "linked trip-order": linked["trip-order"],
        "closed %": 100 * (lost["poisson"] - ours) / distance if distance > 0.1 else float("nan"),
        "must": all(must),
    }


def main() -> None:
    rows = [measure(system, [a, b, c], bikes) for system, a, b, c, fleets in ROWS for bikes in fleets]
    print(pd.DataFrame(rows).to_string(index=False, float_format="{:.1f}".format, na_rep="-"))
    sys.exit(not all(row["must"] for row in rows))


if __name__ == "__main__":
    main()
