"""What a change does, in a planner's words."""

import pandas as pd

from core.analysis.what_if.pinned import PinnedRun
from core.planning.names import PLAN_NAMES
from core.words import riders

UNCHANGED = "Change the city or a setting, and see what it does to riders."


def difference(base: PinnedRun, now: PinnedRun) -> str:
    """The change in bikes and in riders lost."""
    bikes, lost = (now.figures[figure] - base.figures[figure] for figure in ("bikes", "lost"))
    start = f"Against “{base.name}”, the plan now puts out {_more(bikes, f'{abs(bikes):,.0f}')} bikes"
    if base.judged_on != now.judged_on:
        return f"{start}. The two were judged on different hours or days, so their riders do not compare."
    return f"{start} and loses {_more(lost, riders(abs(lost)))} riders a day."


def _more(change: float, amount: str) -> str:
    return "as many" if abs(change) < 0.05 else f"{amount} {'more' if change > 0 else 'fewer'}"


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
        f"{last['bikes']:,.0f} bikes, and riders lost from {riders(first['lost'])} to {riders(last['lost'])} a day."
    )
