"""Files to take away. Each is made only when its button is pressed."""

import streamlit as st

from core.analysis.explanation.allocation import allocation
from core.analysis.explanation.assumptions import basis
from core.export.plans import geojson
from core.export.report import report_html
from core.planning import Case
from core.planning.names import the_plan
from core.words import count
from ui.session.waiting import waiting
from ui.widgets.tables import download, download_table
from ui.widgets.text import say


def show_downloads(case: Case) -> None:
    st.header("Take the plan with you", anchor=False)
    with waiting() as progress:
        plan = case.plan(progress=progress)
    say(
        f"These files hold {the_plan(plan.model)}, with {count(plan.total, 'bike')}, for {basis(case)}. "
        "The report is for a manager, and opens offline."
    )
    with st.container(horizontal=True):
        download("Download the report", "report.html", lambda: report_html(case))
        download_table("allocation", lambda: allocation(case, plan), "The plan (CSV)")
        download("The plan (GeoJSON)", "allocation.geojson", lambda: geojson(allocation(case, plan)))
