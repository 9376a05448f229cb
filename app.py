"""The plan to use, beside the paper's two."""

import streamlit as st

from core.analysis.evidence.service import evidence
from ui.sections import backtest
from ui.sections import plan as sections
from ui.session.waiting import waiting
from ui.shell.frame import before_the_settings, page
from ui.shell.sidebar import PAPER, of_plan_in_use
from ui.widgets.pickers import fold, pick_stations

with page("Plan", "Where should the bikes start?") as case:
    with before_the_settings(of_plan_in_use() | PAPER):
        with waiting() as progress:
            plan, found = case.plan(progress=progress), evidence(case, progress)
        sections.answer(case, plan, found)

    left, right = st.columns(2, gap="medium")
    with left:
        rows = pick_stations(case)
        sections.plan_map(case, plan, rows)
    with right:
        rivals = sections.beside_the_paper(case, plan, found)
    sections.by_station(case, [plan, *rivals], rows)
    fold("table", "Every station's bikes, as a table", lambda: sections.station_table(case, plan, rows))
    fold("backtest", "Test it against other plans, or your own", lambda: backtest.compare(case))
    fold("method", "How this plan was made and tested", lambda: sections.method(case, plan, found))
