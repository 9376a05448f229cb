"""Files to take away."""

from functools import partial

import streamlit as st

from dockplan.core.analysis.explanation.allocation import allocation
from dockplan.core.export.plans import geojson, planned_stations, scenario_table
from dockplan.core.export.report import report_html
from dockplan.core.words import PLAN_NAMES, the_plan
from dockplan.ui.session.saved import show_saved_studies
from dockplan.ui.session.state import desk
from dockplan.ui.session.waiting import waiting
from dockplan.ui.shell.frame import page
from dockplan.ui.widgets.tables import download, download_table
from dockplan.ui.widgets.text import say

with page("Export", "Take the results with you") as case:
    with waiting() as progress:
        plans = case.plans(progress)
    chosen = plans[case.settings.model]

    st.header("Report for a manager", anchor=False)
    test = job.result if (job := desk().jobs.find("backtest")) else None
    say(
        f"One page that opens offline and prints. It recommends {the_plan(chosen.model)}, with the map, the "
        "comparison, the replay, the assumptions and the limits. "
        + ("It includes your backtest." if test else "Open the Backtest page first to include its verdict.")
    )
    download("Download the report", "report.html", lambda: report_html(case, test), primary=True)

    st.header("Allocations", anchor=False)
    say("Bikes for each station, with the range that does nearly as well, and its truck and stop.")
    for column, (model, plan) in zip(st.columns(len(plans)), plans.items(), strict=True):
        table = allocation(case, plan)
        with column, st.container(border=True):
            st.metric(PLAN_NAMES[model], f"{plan.total:,} bikes")
            download_table(f"{model}_allocation", table, "CSV")
            download("GeoJSON", f"{model}_allocation.geojson", partial(geojson, table))

    st.header("The problem itself", anchor=False)
    say("The command line can plan again from these two files alone.")
    with st.container(horizontal=True):
        download_table("scenarios", scenario_table(case, plans["sp"]), "Scenarios (CSV)")
        download_table("planned_stations", planned_stations(case, plans["sp"]), "Planned stations (CSV)")

    show_saved_studies()
