"""What to buy: python -m benchmarks.invest [tested|tuning|speed ...]"""

import sys
from dataclasses import replace

import pandas as pd

from benchmarks.day_rows import TESTED, TUNED
from benchmarks.day_speed import new_york
from benchmarks.timing import hardware, median_time
from core.analysis.invest.docks import plan_docks
from core.analysis.invest.options import invest
from core.planning import Case
from core.planning.memo import Memo
from core.settings import DEFAULTS
from core.simulate.day.engine import run

_HALF_LIVES = (30, 60, 120, 240, 960)  # minutes


def tested() -> None:
    """Riders saved a day on the test days, with the usual stops and with free ones."""
    rows = []
    for row in (TESTED[0], *TESTED[2:]):
        for stops, rules in (("usual", {}), ("free", {"stop_cost": 0, "min_stop_bikes": 1})):
            found = invest(row.trial.case.with_settings(**rules), row.trial.test_from)
            saved = {
                one.purchase.option: "{:+}: {:.1f} ({:.1f} to {:.1f})".format(one.purchase.amount, *one.saved)
                for one in found.options
            }
            share = f"{found.docks.saved[0] / found.lost.mean():.0%}"
            rows.append(
                {"system": row.system, "stops": stops, "lost": found.lost.mean(), **saved, "share": share}
            )
    print(pd.DataFrame(rows).round(1).to_string(index=False))


def tuning() -> None:
    """Riders lost a day with 3% of the docks moved, for each half-life. No test day is used."""
    rows = []
    for row in TUNED:
        trial = row.trial
        trials = {"as it is": trial} | {
            str(minutes): trial.with_settings(dock_plan=plan_docks(trial, minutes).as_setting)
            for minutes in _HALF_LIVES
        }
        rows.append(
            {"system": row.system}
            | {name: run(one, "look-ahead").lost.mean() for name, one in trials.items()}
        )
    print(pd.DataFrame(rows).round(1).to_string(index=False))


def speed() -> None:
    """The dock search beside one plan, each from trips in memory with nothing remembered."""
    trial = new_york()

    def afresh() -> Case:
        return replace(trial.case, memo=Memo())

    plan, seconds = median_time(lambda: plan_docks(replace(trial, case=afresh())), 3)
    print(f"{len(plan.change):,} stations, {plan.moved:,} docks moved: {seconds:.2f} s")
    plans = {
        "--model best --whole-day": lambda: afresh().plan("best"),
        "--model sp": lambda: afresh().with_settings(window=DEFAULTS.window).plan("sp"),
    }
    for options, work in plans.items():
        _, whole = median_time(work, 3)
        print(f"plan {options}: {whole:.2f} s; the search takes {seconds / whole:.2f} times that")


def main() -> None:
    print(hardware())
    parts = {part.__name__: part for part in (tested, tuning, speed)}
    for name in sys.argv[1:] or parts:
        parts[name]()


if __name__ == "__main__":
    main()
