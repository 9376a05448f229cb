"""Refit the example's table of rates to the real San Francisco trips: python -m benchmarks.fit_example"""

from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.systems import SUMMERS, load
from core.planning import Case
from core.simulate.example import DATA


def main() -> None:
    case = Case(load("San Francisco"), replace(SUMMERS, window=(0, 24 * 60)))
    history, rows = case.history, []
    weekday = np.is_busday(history.days)
    for kind, days in (("weekday", weekday), ("weekend", ~weekday)):
        weights = np.broadcast_to((days / days.sum())[:, None], history.rentals.shape)
        totals = history.rentals[days].sum(axis=1)
        print(
            f"{kind}s: the daily total varies by {np.sqrt(totals.var() - totals.mean()) / totals.mean():.2f}"
        )
        for event, rates in zip(("rentals", "returns"), history.slot_means(60, weights), strict=True):
            table = pd.DataFrame(rates.round(2))
            table.insert(0, "station_id", case.stations.route_order.astype(int))
            table.insert(1, "days", kind)
            table.insert(2, "event", event)
            rows.append(table)
    pd.concat(rows).to_csv(DATA / "rates.csv", index=False, float_format="%g")


if __name__ == "__main__":
    main()
