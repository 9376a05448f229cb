"""The five minimum-bikes rules, compared in replay (the paper's Table 6)."""

from dataclasses import dataclass

import pandas as pd

from core.analysis.finding import Finding
from core.analysis.uncertainty import wording
from core.demand.history import History
from core.demand.minimums import METHODS
from core.errors import InputError
from core.planning import Case
from core.progress import Progress, silent, step
from core.simulate.replay import replay

RULES = ("none", *METHODS)
_SHOWN = (
    "bikes",
    "lost",
    "starved",
    "congested",
    "mean_daily_starvation_percent",
    "mean_daily_congestion_percent",
)


@dataclass(frozen=True, eq=False)
class RuleComparison(Finding):
    best: str | None


def minimum_rules(case: Case, days: History, progress: Progress = silent) -> RuleComparison:
    """The stochastic plan under each rule. A rule that needs more than the fleet gets no replay."""
    rows = []
    for done, rule in enumerate(RULES):
        report, ruled = (
            step(progress, done, len(RULES), wording.rule_name(rule)),
            case.with_settings(min_bikes=rule),
        )
        row: dict[str, object] = {"method": rule, "minimum_total": int(ruled.minimums("sp").sum())}
        try:
            figures = replay(ruled, ruled.plan("sp", report).stock, history=days).totals
            rows.append(row | {name: figures[name] for name in _SHOWN} | {"note": ""})
        except InputError as error:
            rows.append(row | dict.fromkeys(_SHOWN, float("nan")) | {"note": str(error)})
    table = pd.DataFrame(rows)
    if table["lost"].isna().all():
        return RuleComparison(str(table["note"].iloc[0]), table, None)
    best, plain = table.sort_values(["lost", "bikes"]).iloc[0], table.iloc[0]
    sentence = wording.best_rule(
        best["method"], best["lost"], int(best["bikes"]), plain["lost"], int(plain["bikes"])
    )
    return RuleComparison(sentence, table, best["method"])
