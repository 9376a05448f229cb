"""What uncertainty is worth, in the paper's figures."""

import streamlit as st

from core.analysis.uncertainty.value import Value, cost_table, worth
from core.analysis.uncertainty.wording import foresight
from core.dispatch.shifts import long_route_note
from core.planning import Case
from ui.charts import studies as charts
from ui.sections.paper.two_plans import truck_work
from ui.session.waiting import in_background
from ui.widgets.labels import COST_PARTS
from ui.widgets.tables import download_table, show_figures
from ui.widgets.text import say, say_each

_LOSSES = {
    "evpi": "A perfect forecast saves (EVPI)",
    "luss": "Using only EV's stations costs (LUSS)",
    "luds": "Only adding to EV costs (LUDS)",
}


def units(case: Case) -> str:
    bike, rider = case.settings.delivery_cost, case.settings.kappa
    return (
        f"Costs are in points: {bike:g} for each bike delivered, and {rider:g} or more for each rider lost."
    )


def key_figures(case: Case, found: Value) -> None:
    amount = f"{found.vss:,.1f}" + (f" – {found.vss_at_most:,.1f}" if found.has_gap else "")
    share = "–" if found.vss_percent is None else f"{found.vss_percent:.1f}%"
    figures = {
        "SP's cost (RP)": (f"{found.rp:,.1f}", "points a morning"),
        "EV's cost (EEV)": (f"{found.eev:,.1f}", "points a morning"),
        "Saving (VSS)": (amount, "points a morning"),
        "VSS as a share": (share, "of SP's cost"),
    }
    show_figures(figures)
    say_each([long_route_note(case.network, case.settings)])
    if found.has_gap:
        bound = found.sp.solution.lower_bound
        say(
            f"The solve stopped with a gap, so the true RP lies between {bound:,.2f} and {found.rp:,.2f}.",
            "note",
        )


def cost_parts(case: Case, found: Value) -> None:
    table = cost_table(found)
    extra = table["ev"] - table["sp"]
    if extra.max() > 0.05:
        part = COST_PARTS[table["part"].iloc[int(extra.argmax())]].lower()
        say(
            f"The average-day plan loses most on one part, {part}: {extra.max():,.1f} points more.", "finding"
        )
    charts.cost_parts(table)
    download_table("cost_parts", table)
    truck_work(case, found.sp)


def deeper(case: Case) -> None:
    found = in_background("worth", case, lambda progress: worth(case, progress))
    if found is None:
        return
    say(foresight(found.figures["evpi"]), "finding")
    figures = {}
    for key, label in _LOSSES.items():
        share = found.figures[f"{key}_percent"]
        figures[label] = (
            f"{found.figures[key]:,.1f}",
            "points" + ("" if share is None else f", {share:.1f}% of RP"),
        )
    show_figures(figures)
    charts.cost_ladder(found.costs.table)
    skeletons = found.skeletons(case)
    say(f"{skeletons.sentence} {found.upgrade_heuristic.sentence}")
    say(found.brackets, "note")
    with st.container(horizontal=True):
        download_table("value", found.costs.table, "Costs (CSV)")
        download_table("skeletons", skeletons.table, "Bikes above the minimum (CSV)")
        download_table("upgrade", found.upgrade_heuristic.table, "Solving times (CSV)")
