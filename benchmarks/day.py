"""Riders lost over whole test days, by policy, stop rules and conditions: python -m benchmarks.day"""

from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.day_rows import TESTED, Row
from core.analysis.intervals import interval
from core.analysis.whole_day.comparison import compare
from core.dispatch.policies.threshold import Threshold
from core.simulate.day.conditions import HARD_DAY, Conditions
from core.simulate.day.engine import run, simulate
from core.simulate.day.run import SimulatedDays

_SLOWDOWN = 1.3


def where_lost(days: SimulatedDays) -> dict[str, float]:
    """Percent of the riders still lost."""
    events = days.riders.events.take(days.riders.lost)
    by_station, by_hour = (
        np.sort(np.bincount(key)) for key in (events.station, events.minute.astype(int) // 60)
    )
    shares = {"worst 5 stations": by_station[-5:].sum(), "worst 4 hours": by_hour[-4:].sum()}
    return {f"% {name}": 100 * riders / len(events) for name, riders in shares.items()}


def by_policy(row: Row) -> dict[str, object]:
    found = compare(row.trial, policies=("none", "look-ahead"))
    rules = (simulate(found.trial, "threshold", share) for share in Threshold.tunings)
    rule = min(rules, key=lambda days: days.lost.sum())
    _, low, high = interval(rule.lost - found.chosen.lost)
    shown = ("rentals", "lost", "stops", "small_stops", "km", "work_hours", "bikes_moved", "overnight_moves")
    return {
        "no truck": found.runs["none"].lost.mean(),
        "threshold": rule.lost.mean(),
        "its stops": rule.per_day["stops"],
        **{name: found.chosen.per_day[name] for name in shown},
        "ahead by, from": low,
        "to": high,
        "operator": found.operator and found.operator.moved_per_day,
        **where_lost(found.chosen),
    }


def by_conditions(row: Row) -> dict[str, object]:
    trial, figures = row.trial, dict[str, object]()
    slow = Conditions(slowdown=_SLOWDOWN)
    trials = {
        "free stops": trial.with_settings(stop_cost=0, min_stop_bikes=1),
        "hard day": replace(trial, conditions=HARD_DAY),
        "slow, unaware": replace(trial, conditions=replace(slow, learns_pace=False)),
        "slow, learning": replace(trial, conditions=slow),
        "slow, told": trial.with_settings(truck_speed=trial.settings.truck_speed / _SLOWDOWN),
    }
    for name, changed in trials.items():
        day = run(changed, "look-ahead").per_day
        figures[name] = f"{day['lost']:.1f} ({day['stops']:.0f} stops, {day['late_minutes']:.0f} min late)"
    return figures


def main() -> None:
    for measure in (by_policy, by_conditions):
        rows = [{"city": row.system, "trucks": row.trucks, **measure(row)} for row in TESTED]
        print(pd.DataFrame(rows).to_string(index=False, float_format="{:,.1f}".format), flush=True)


if __name__ == "__main__":
    main()
