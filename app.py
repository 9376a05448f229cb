"""The plan in use, and why to believe it."""

import streamlit as st

from core.analysis.evidence.service import evidence
from core.analysis.explanation.allocation import allocation
from core.analysis.explanation.wording import headline
from ui.sections import plan as sections
from ui.session.waiting import waiting
from ui.shell.frame import page
from ui.widgets.pickers import fold, pick_stations
from ui.widgets.tables import download_table
from ui.widgets.text import say

with page("Plan", "Where the bikes should start") as case:
    with waiting() as progress:
        plan, found = case.plan(progress=progress), evidence(case, progress)

    left, right = st.columns([3, 1], vertical_alignment="center")
    with left:
        say(headline(case, plan), "answer")
    with right:
        download_table("allocation", allocation(case, plan), "Download the plan", primary=True)
    sections.key_figures(case, plan, found)
    sections.grounds(case, plan, found)
    sections.next_steps()

    rows = pick_stations(case)
    sections.plan_map(case, plan, rows)
    paper = st.container(border=True)
    sections.by_station(case, plan, rows)
    fold("How this plan was made and tested", lambda: sections.method(case, plan, found))
    with paper:  # last, so that the answer never waits for the paper's solves
        sections.paper_in_brief()
