"""The Export page."""

from functools import partial

import streamlit as st

from core.analysis.explanation.allocation import allocation, depot_note
from core.analysis.explanation.assumptions import basis
from core.analysis.explanation.wording import headline
from core.export.plans import geojson, planned_stations, scenario_table
from core.export.report import report_html
from core.planning import Case
from core.planning.names import PLAN_NAMES, the_plan
from core.words import count
from ui.session.waiting import waiting
from ui.widgets.tables import download, download_table
from ui.widgets.text import say


def plan_in_use(case: Case) -> None:
    with waiting() as progress:
        plan = case.plan(progress=progress)
    table = allocation(case, plan)
    say(headline(case, plan), "answer")
    say(f"These files hold {the_plan(plan.model)}, for {basis(case)}.")
    with st.container(horizontal=True):
        download("Download the report", "report.html", lambda: report_html(case), primary=True)
        download_table("allocation", table, "The plan (CSV)")
        download("The plan (GeoJSON)", "allocation.geojson", partial(geojson, table))
    say(
        "The report is for a manager: the map, the evidence, the assumptions and the limits. It opens offline.",
        "note",
    )


def morning_plans(case: Case) -> None:
    with waiting() as progress:
        plans = case.morning_plans(progress)
    say(f"For {basis(case)}.", "note")
    for column, (model, plan) in zip(st.columns(len(plans)), plans.items(), strict=True):
        table = allocation(case, plan)
        with column, st.container(border=True):
            st.metric(PLAN_NAMES[model], count(plan.total, "bike"))
            say(depot_note(case, plan), "note")
            download_table(f"{model}_allocation", table, "CSV")
            download("GeoJSON", f"{model}_allocation.geojson", partial(geojson, table))
    say("The command line can make the paper's plans again from these two files alone.")
    with st.container(horizontal=True):
        download_table("scenarios", scenario_table(case, plans["sp"]), "Scenarios (CSV)")
        download_table("planned_stations", planned_stations(case, plans["sp"]), "Planned stations (CSV)")
