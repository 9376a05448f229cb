"""Would Dockplan do better than the operator's own trucks?"""

from core.analysis.service import verdicts
from core.analysis.service.audit import Audit
from core.analysis.service.like_for_like import (
    NONE,
    OPERATOR,
    LikeForLike,
    like_for_like,
    with_same_effort,
)
from core.export.colours import NEUTRAL, PLAN_COLOURS
from core.export.files import csv_bytes, labelled
from core.progress import Progress, part
from ui.charts.base import bars, show_chart
from ui.session.waiting import in_background
from ui.widgets.tables import download, show_table
from ui.widgets.text import say

_WHICH_TRUCKS = "Set the trucks under Settings, or give a roster on the Trucks page."
_COLOURS = {NONE: "#B4B8C2", OPERATOR: PLAN_COLOURS["actual"]}
_SHOWN = [
    "policy",
    "lost_per_day",
    "stops_per_day",
    "bikes_moved_per_day",
    "no_bike_percent",
    "no_dock_percent",
]


def _compare(audit: Audit, progress: Progress) -> LikeForLike:
    return with_same_effort(like_for_like(audit, part(progress, 0, 0.2)), part(progress, 0.2, 1))


def show_comparison(audit: Audit) -> None:
    found = in_background("like for like", audit.case, lambda progress: _compare(audit, progress))
    if found is None:
        return
    say(verdicts.headline(found), "finding")
    say(verdicts.same_effort(found), "finding")
    table = found.table.replace({"policy": verdicts.POLICY_NAMES})
    lost = table["lost_per_day"]
    whiskers = {"array": table["lost_high"] - lost, "arrayminus": lost - table["lost_low"], "color": NEUTRAL}
    colours = [_COLOURS.get(policy, PLAN_COLOURS["best"]) for policy in found.replays]
    trace = bars("Riders lost a day", "", lost.round(), table["policy"], orientation="h", error_x=whiskers)
    across = "Riders lost a day, with 95% intervals"
    show_chart(
        "better",
        [trace | {"marker": {"color": colours}}],
        across,
        {"autorange": "reversed"},
        230,
        hovermode="y",
    )
    show_table(table[_SHOWN].round({"stops_per_day": 0, "bikes_moved_per_day": 0}))  # as the sentences do
    say(verdicts.own_error(found), "info")
    say(f"{verdicts.basis(found)} {verdicts.CAVEAT} {_WHICH_TRUCKS}", "note")
    download(
        "The comparison (CSV)",
        "comparison.csv",
        lambda: csv_bytes(labelled(found.table, found.audit.case.estimated)),
    )
