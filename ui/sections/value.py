"""What uncertainty is worth, on the page SP against EV."""

import streamlit as st

from core.analysis.uncertainty.confidence import confidence
from core.analysis.uncertainty.value import Value, Worth, cost_table, worth
from core.export.colours import PLAN_COLOURS
from core.planning import Case
from core.planning.names import PLAN_NAMES
from ui.charts import studies as charts
from ui.charts.maps import StationMarks, station_map
from ui.session.waiting import in_background
from ui.widgets.labels import COST_PARTS
from ui.widgets.tables import download_table, show_figures
from ui.widgets.text import DISC, say

_LOSSES = {
    "evpi": ("Foresight would save (EVPI)", "The expected value of perfect information: RP less WS."),
    "luss": ("Wrong stations cost (LUSS)", "The loss of adding bikes only where the average-day plan does."),
    "luds": ("Only adding costs (LUDS)", "The loss of keeping the average-day plan and only adding bikes."),
}


def key_figures(found: Value) -> None:
    amount = f"{found.vss:,.1f}" + (f" – {found.vss_at_most:,.1f}" if found.has_gap else "")
    share = "–" if found.vss_percent is None else f"{found.vss_percent:.1f}%"
    figures = {
        "SP's cost (RP)": (f"{found.rp:,.1f}", "The least cost a morning, on average over the scenarios."),
        "EV's cost (EEV)": (
            f"{found.eev:,.1f}",
            "The average-day plan's cost a morning on the same scenarios.",
        ),
        "Saving (VSS)": (amount, "The value of the stochastic solution: EEV less RP."),
        "VSS as a share": (share, "Of the stochastic plan's cost."),
    }
    show_figures(figures)
    if found.has_gap:
        bound = found.sp.solution.lower_bound
        say(
            f"The solve stopped with a gap, so the true RP lies between {bound:,.2f} and {found.rp:,.2f}.",
            "note",
        )


def cost_parts(found: Value) -> None:
    table = cost_table(found)
    extra = table["ev"] - table["sp"]
    if extra.max() > 0.05:
        part = COST_PARTS[table["part"].iloc[int(extra.argmax())]].lower()
        say(f"The average-day plan loses most on one part, {part}: {extra.max():,.1f} more a morning.")
    charts.cost_parts(table)
    download_table("cost_parts", table)


def how_sure(case: Case) -> None:
    if found := in_background("confidence", case, lambda progress: confidence(case, progress)):
        say(found.sentence, "text" if found.vss_is_clear else "warning")
        charts.intervals(found.table)
        say("This measures the luck of the draw, not whether the future will be like the history.", "note")
        download_table("confidence", found.table)


def deeper(case: Case) -> None:
    found = in_background("worth", case, lambda progress: worth(case, progress))
    if found is None:
        return
    say(found.costs.sentence)
    for column, (key, (label, about)) in zip(st.columns(3), _LOSSES.items(), strict=True):
        share = found.figures[f"{key}_percent"]
        amount = f"{found.figures[key]:,.1f}" + ("" if share is None else f" ({share:.1f}%)")
        column.metric(label, amount, border=True, help=f"{about} A cost a morning, and its share of RP.")
    charts.cost_ladder(found.costs.table)
    say(found.brackets, "note")
    download_table("value", found.costs.table)
    _skeletons(case, found)
    st.subheader("Is building on the average-day plan a shortcut?", anchor=False)
    say(
        f"{found.upgrade_heuristic.sentence} The sidebar offers this upgrade heuristic under Scenarios and solver."
    )
    charts.upgrade_times(found.upgrade_heuristic.table)
    download_table("upgrade", found.upgrade_heuristic.table)


def _skeletons(case: Case, found: Worth) -> None:
    st.subheader("Which stations get more than their minimum?", anchor=False)
    skeletons = found.skeletons(case)
    say(skeletons.sentence)
    for column, plan in zip(st.columns(2), ("ev", "sp"), strict=True):
        above = skeletons.table[f"{plan}_above_minimum"].to_numpy()
        tips = [
            f"{name}\n{bikes} above its minimum"
            for name, bikes in zip(case.stations.names, above, strict=True)
        ]
        with column:
            keys = {f"{PLAN_NAMES[plan]}: bikes above the minimum": (PLAN_COLOURS[plan], DISC)}
            station_map(case, f"skeleton-{plan}", StationMarks(above, PLAN_COLOURS[plan], tips, keys))
    download_table("skeletons", skeletons.table)
