"""The plan at a glance."""

import streamlit as st

from dockplan.core.analysis.explanation.allocation import allocation, headline
from dockplan.core.analysis.explanation.assumptions import basis
from dockplan.core.words import PLAN_MEANINGS, the_plan
from dockplan.ui.sections import plan as sections
from dockplan.ui.session.waiting import waiting
from dockplan.ui.shell.frame import page
from dockplan.ui.widgets.pickers import pick_stations
from dockplan.ui.widgets.tables import download_table
from dockplan.ui.widgets.text import say, say_each

with page("Plan", "The morning plan") as case:
    with waiting() as progress:
        plans = case.plans(progress)
    plan = plans[case.settings.model]

    left, right = st.columns([3, 1], vertical_alignment="center")
    with left:
        say(headline(case, plan), "answer")
    with right:
        download_table("allocation", allocation(case, plan), "Download the plan", primary=True)
    say(f"This is {the_plan(plan.model)} for {basis(case)}. {PLAN_MEANINGS[plan.model]} {plan.proof}")
    sections.key_figures(case, plan)
    sections.advice(case, plans)

    rows = pick_stations(case)
    sections.plan_map(case, plans, rows)

    st.header("Bikes by station", anchor=False)
    sections.by_station(case, plans, rows)
    say_each(case.selection.notes(case.dataset.stations))

    st.header("What the trucks do afterwards", anchor=False)
    sections.truck_work(case, plan)
