"""Riders lost over whole test days, by policy: python -m benchmarks.day"""

import numpy as np
import pandas as pd

from benchmarks.day_rows import TESTED
from core.analysis.intervals import interval
from core.analysis.whole_day.comparison import compare
from core.dispatch.policies.threshold import Threshold
from core.simulate.day.engine import simulate
from core.simulate.day.run import SimulatedDays


def where_lost(run: SimulatedDays) -> dict[str, float]:
    """Percent of the riders still lost."""
    events = run.riders.events.take(run.riders.lost)
    by_station, by_hour = (
        np.sort(np.bincount(key)) for key in (events.station, events.minute.astype(int) // 60)
    )
    shares = {
        "no dock": (~events.is_rental).sum(),
        "worst 5 stations": by_station[-5:].sum(),
        "worst 4 hours": by_hour[-4:].sum(),
    }
    return {f"% {name}": 100 * riders / len(events) for name, riders in shares.items()}


def main() -> None:
    rows = []
    for row in TESTED:
        found = compare(row.trial, policies=("none", "look-ahead"))
        rules = (simulate(found.trial, "threshold", share) for share in Threshold.tunings)
        rule = min(rules, key=lambda run: run.lost.sum())
        ours, (_, low, high) = found.chosen.per_day, interval(rule.lost - found.chosen.lost)
        rows.append(
            {
                "city": row.system,
                "bikes": row.bikes,
                "trucks": row.trucks,
                "rentals": ours["rentals"],
                "no truck": found.runs["none"].lost.mean(),
                "threshold": rule.lost.mean(),
                "its moves": rule.per_day["bikes_moved"],
                "look-ahead": ours["lost"],
                "moves": ours["bikes_moved"],
                "ahead by, from": low,
                "to": high,
                "stops": ours["stops"],
                "km": ours["km"],
                "overnight": ours["overnight_moves"],
                "operator": found.operator and found.operator.moved_per_day,
                **where_lost(found.chosen),
            }
        )
    print(pd.DataFrame(rows).to_string(index=False, float_format="{:,.1f}".format))


if __name__ == "__main__":
    main()
