"""The night round."""

import streamlit as st

from dockplan.core.dispatch.rounds import night_round, plan_goal
from dockplan.core.dispatch.sheets import Sheets
from dockplan.core.ingest.status.stock import latest_stock
from dockplan.core.planning import Case
from dockplan.core.progress import Progress, part
from dockplan.core.settings.text import parse
from dockplan.ui.sections.dispatch.stock import Picked
from dockplan.ui.session.waiting import in_background


def pick_shift(case: Case) -> Case:
    """The settings' own shift is the day's, so the night's belongs to this page."""
    text = st.text_input(
        "Night shift", placeholder="Six hours from the reading", key="night-shift", persist_state="session",
        help="When trucks leave the depot, and by when they are back, as in 22:00-04:00.",
    )  # fmt: skip
    return case.with_settings(shift=parse("shift", text.strip()))


def planned(case: Case, picked: Picked) -> Sheets | None:
    def work(progress: Progress) -> Sheets:
        goal = plan_goal(case, case.plan(progress=part(progress, 0, 0.3)))
        now = latest_stock(case.dataset.stations, picked.status)
        return night_round(goal, now, case.settings, None, part(progress, 0.3, 1))

    return in_background("night round", case, work, (case.settings.model, picked.status.digest))
