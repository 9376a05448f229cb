"""What a change does, in a planner's words."""

import pandas as pd

from core.analysis.what_if.pinned import PinnedRun
from core.planning.names import PLAN_NAMES

UNCHANGED = "Nothing is changed yet."


def difference(base: PinnedRun, now: PinnedRun) -> str:
    def change(figure: str, digits: int) -> str:
        amount = round(now.figures[figure] - base.figures[figure], digits)
        return f"{amount:+,.{digits}f}" if amount else "±0"

    start = f"Against “{base.name}”: {change('bikes', 0)} bikes"
    if base.judged_on != now.judged_on:
        return f"{start}. The two were judged on different hours or days, so their riders do not compare."
    return f"{start} and {change('lost', 1)} riders lost a day."


def setting_value(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple) and value:
        return ", ".join(item if isinstance(item, str) else f"{item[0]}: {item[1]}" for item in value)
    if isinstance(value, list) and value:  # the roster
        return "; ".join(" ".join(map(str, truck.values())) for truck in value)
    if isinstance(value, int | float):
        return f"{value:,.10g}"
    return PLAN_NAMES.get(str(value), str(value)) if value else "not set"


def sweep(name: str, setting: str, plan: str, first: "pd.Series[float]", last: "pd.Series[float]") -> str:
    return (
        f"As {name} goes from {first[setting]:,g} to {last[setting]:,g}, {plan} goes from {first['bikes']:,.0f} to "
        f"{last['bikes']:,.0f} bikes, and riders lost from {first['lost']:,.1f} to {last['lost']:,.1f} a day."
    )
