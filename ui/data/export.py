"""Files to take away. Each is made only when its button is pressed."""

from functools import partial

import streamlit as st

from core.analysis.briefing import is_quick
from core.analysis.explanation.allocation import allocation
from core.analysis.explanation.assumptions import basis
from core.arrays import digest
from core.export.plans import geojson
from core.export.report import report_html
from core.planning import Case
from core.planning.names import the_plan
from core.settings.text import NAMES
from core.words import count
from ui.session import state
from ui.session.waiting import in_background, waiting
from ui.widgets.controls import control
from ui.widgets.pickers import DRIVE_TIMES
from ui.widgets.tables import download, download_table
from ui.widgets.text import say

_NAME_WIDTH = 360  # pixels


def show_downloads(case: Case) -> None:
    st.header("Take the plan with you", anchor=False)
    with waiting() as progress:
        plan = case.plan(progress=progress)
    say(
        f"These files hold {the_plan(plan.model)}, with {count(plan.total, 'bike')}, for {basis(case)}. "
        "The report is for a manager, and opens offline. It also says how you are doing today, what trucks add and "
        "what to buy."
    )
    with st.container(width=_NAME_WIDTH):
        control("system_name")
    with st.container(horizontal=True):
        _offer_report(case)
        download_table("allocation", lambda: allocation(case, plan), "The plan (CSV)")
        download("The plan (GeoJSON)", "allocation.geojson", lambda: geojson(allocation(case, plan)))


def _offer_report(case: Case) -> None:
    """One that takes minutes is made behind the page, and only when asked for."""
    times = state.this_tab().files.get(DRIVE_TIMES)
    make, inputs = (
        partial(report_html, case, drive_times=times),
        (case.key(NAMES), times and digest(times.content)),
    )
    if is_quick(case):
        download("Download the report", "report.html", make)
    elif st.session_state.get("report-of") != inputs:
        st.button("Make the report", on_click=lambda: st.session_state.update({"report-of": inputs}))
    elif report := in_background("report", case, make, inputs):
        download("Download the report", "report.html", lambda: report, primary=True)
