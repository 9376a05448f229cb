"""The recommended plan beside the others, over whole unseen days: python -m benchmarks.recommended"""

from datetime import date
from itertools import product

import pandas as pd

from benchmarks.systems import load
from core.analysis.evidence.backtest import backtest_of_plan
from core.planning import Case
from core.planning.period import whole_day
from core.planning.split import default_test_from
from core.settings import Settings

FLEETS = {"San Francisco": 315, "Boston": 1300, "Washington": 2000, "Jersey City": 250, "Oslo": 1000}
_FIRST_DAYS = {"San Francisco": date(2015, 3, 1)}


def measure(system: str, kind: str) -> dict[str, object]:
    settings = Settings(_FIRST_DAYS.get(system), model="best", fleet=FLEETS[system], min_bikes="none")
    case = whole_day(Case(load(system), settings).with_settings(days=kind))
    test = backtest_of_plan(case, default_test_from(case))
    scores = test.scores.set_index("plan")
    row = {"system": system, "days": f"{len(test.days.test.days)} {kind}", "bikes": test.bikes}
    lost = {plan: scores["lost"][plan] for plan in ("best", "trip-order", "sp", "ev", "docks", "hindsight")}
    return row | {"served %": scores["served_percent"]["best"], **lost}


def main() -> None:
    rows = [measure(system, kind) for system, kind in product(FLEETS, ("weekdays", "weekends"))]
    print(pd.DataFrame(rows).to_string(index=False, float_format="{:.1f}".format))


if __name__ == "__main__":
    main()
