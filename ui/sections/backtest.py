"""The plan in use against the others, on days that none of them saw."""

from datetime import date

import streamlit as st

from core.analysis.evidence.backtest import JUDGED, Backtest, backtest, backtest_of_plan
from core.analysis.evidence.wording import tested_on
from core.arrays import Ints, digest
from core.ingest import read_allocation_table
from core.planning import Case
from core.planning.given import delivered
from core.planning.names import PLAN_MEANINGS, PLAN_NAMES, the_plan
from core.planning.period import as_tested
from core.planning.split import default_test_from
from core.progress import Progress
from core.settings.kinds import KINDS, RECOMMENDED, RECOMMENDED_METHOD
from core.words import count
from ui.charts.replays import by_day, losses_by_plan
from ui.session import state
from ui.session.waiting import in_background
from ui.shell.frame import guarded
from ui.widgets.pickers import data_key, pick_file
from ui.widgets.tables import download_table, show_table
from ui.widgets.text import say, say_each


def pick_test_from(case: Case) -> date:
    default, days = default_test_from(case), case.history.days
    first, last = days[1].item(), days[-1].item()
    about = "Every plan is made from the days before this one, and scored on the days from it on."
    key = data_key(f"test-from-{first}-{last}", case)
    return st.date_input(
        "First test day", default, first, last, key=key, help=about, persist_state="session", width=220
    )


def compare(case: Case) -> None:
    answer, options = st.container(), st.columns(2)
    with options[0]:
        test_from = pick_test_from(case)
    with options[1]:
        about = "A CSV with station_id and bikes, or a GBFS station_status snapshot. Every plan gets as many bikes."
        source = pick_file("allocation", "Your own allocation", about)
    own: Ints | None = None
    if source:
        with guarded():
            listed = case.dataset.stations
            own = delivered(case, read_allocation_table(source, listed), source.name)

    def work(progress: Progress) -> Backtest:
        return (
            backtest_of_plan(case, test_from, progress)
            if own is None
            else backtest(case, test_from, own, progress)
        )

    with answer:
        test = in_background("backtest", case, work, (test_from, digest(own), case.settings.model))
        if test is None:
            return
        say(test.sentence, "finding")
        _offer(case, test)
        say_each([tested_on(case, test.days), *test.notes])
        scores = test.distinct_scores
        losses_by_plan("backtest", scores)
        show_table(scores)
    if st.toggle("Show it day by day, and whether the differences are real"):
        _differences(test)
    with st.container(gap=None):
        for plan in scores["plan"]:
            say(f"{PLAN_NAMES[plan]}. {PLAN_MEANINGS[plan]}", "note")
    with st.container(horizontal=True):
        download_table("backtest", test.scores, "Results (CSV)")
        download_table("allocations", test.allocations, "The plans (CSV)")


def _offer(case: Case, test: Backtest) -> None:
    """The button gives the plan that was tested, with the bikes that it was tested with."""
    winner, model = test.recommended, case.settings.model
    if winner not in KINDS or winner == (RECOMMENDED_METHOD if model == RECOMMENDED else model):
        return
    tested = as_tested(state.case(), winner, test.bikes)
    st.button(
        f"Use {the_plan(winner)} with {count(test.bikes, 'bike')}",
        type="primary",
        help="This sets the sidebar's plan and fleet, and the hours and days of this test.",
        on_click=lambda: state.change(**vars(tested)),
    )


def _differences(test: Backtest) -> None:
    days = {plan: run.days for plan, run in test.replays[JUDGED].items() if plan in test.lost}
    by_day("backtest", days, "lost", "Riders lost")
    say("Plans are compared day by day. Where the interval includes 0, the data cannot tell the two apart.")
    differences = test.differences[test.differences["mode"] == JUDGED].drop(columns="mode")
    show_table(differences)
    download_table("differences", differences)
