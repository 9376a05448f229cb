"""The Backtest page."""

from datetime import date

import numpy as np
import streamlit as st

from core.analysis.evidence.backtest import JUDGED, Backtest, backtest, backtest_of_plan
from core.analysis.evidence.capacity import MORE_DOCKS, SERVICE_LEVEL, fleet_for_riders, more_docks
from core.analysis.evidence.wording import MEASURE, tested_on
from core.analysis.explanation.assumptions import basis, who_is_counted
from core.arrays import Ints, digest
from core.export.colours import series_colour
from core.ingest import read_allocation_table
from core.planning import Case
from core.planning.given import delivered
from core.planning.names import PLAN_MEANINGS, PLAN_NAMES, the_plan
from core.planning.period import as_tested
from core.planning.split import default_test_from, split
from core.progress import Progress
from core.settings.kinds import KINDS, RECOMMENDED, RECOMMENDED_METHOD
from core.words import count
from ui.charts.base import bars, show_chart, station_axis
from ui.charts.replays import by_day, losses_by_plan
from ui.charts.studies import fleet_curve
from ui.session import state
from ui.session.waiting import in_background, waiting
from ui.shell.frame import guarded
from ui.widgets.pickers import data_key, fold, pick_file
from ui.widgets.tables import download_table, show_table
from ui.widgets.text import say, say_each

_TOP_STATIONS = 15


def pick_test_from(case: Case) -> date:
    default, days = default_test_from(case), case.history.days
    first, last = days[1].item(), days[-1].item()
    about = "Every plan is made from the days before this one, and scored on the days from it on."
    key = data_key(f"test-from-{first}-{last}", case)
    return st.date_input(
        "First test day", default, first, last, key=key, help=about, persist_state="session", width=220
    )


def compare(case: Case) -> None:
    answer, options = st.container(), st.expander("Change the test, or add your own allocation")
    with options:
        test_from = pick_test_from(case)
        about = "A CSV with station_id and bikes, or a GBFS station_status snapshot. Every plan gets as many bikes."
        source = pick_file("allocation", "Your allocation", about)
    own: Ints | None = None
    if source:
        with guarded():
            listed = case.dataset.stations
            own = delivered(listed, read_allocation_table(source, listed), source.name)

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
        say(test.sentence, "answer")
        _offer(case, test)
        say_each([tested_on(case, test.days), *test.notes])
        losses_by_plan("backtest", test.scores)
        show_table(test.scores)
    fold("Day by day, and whether the differences are real", lambda: _differences(test))
    with st.expander("How the test works"):
        say(f"{MEASURE} {who_is_counted(case)}")
        for plan in test.plans:
            say(f"{PLAN_NAMES[plan]}: {PLAN_MEANINGS[plan]}", "note")
    with st.container(horizontal=True):
        download_table("backtest", test.scores, "Results (CSV)")
        download_table("allocations", test.allocations, "The plans (CSV)")


def _offer(case: Case, test: Backtest) -> None:
    """The button gives the plan that was tested, with the bikes that it was tested with."""
    winner, model = test.recommended, case.settings.model
    if winner not in KINDS or winner == model:
        return
    if model == RECOMMENDED and winner == RECOMMENDED_METHOD:
        say("That is the method which the recommended plan already uses.")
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


def how_many_bikes(case: Case) -> None:
    answer, about = st.container(), "The share of riders who should find both a bike and a dock."
    level = st.slider(
        "Service level (%)",
        50.0,
        100.0,
        SERVICE_LEVEL,
        0.1,
        "%.1f",
        help=about,
        key="level",
        persist_state="session",
    )
    with waiting() as progress:
        days, bikes = split(case, default_test_from(case)), case.plan(progress=progress).total
        found = fleet_for_riders(case, days, level)
    with answer:
        say(found.sentence, "answer")
        fleet_curve(found.table, found.needed, bikes)
    say(
        f"Every fleet is placed by {the_plan(RECOMMENDED_METHOD)}. {tested_on(case, days)} {who_is_counted(case)}",
        "note",
    )
    download_table("fleet_size", found.table)


def where_docks_help(case: Case) -> None:
    extra = st.slider("More docks at a station", 1, 20, MORE_DOCKS, key="more-docks", persist_state="session")
    found = more_docks(case, extra)
    say(found.sentence, "answer")
    if len(best := found.table.head(_TOP_STATIONS)):
        trace = bars("Riders saved", series_colour(0), np.arange(len(best)), best["saved"])
        show_chart("docks", [trace], station_axis(best["name"]), "Riders saved a day", 380)
        show_table(found.table.drop(columns="station_id"))
    say(f"Each station opens with its best stock, over {basis(case)}. {who_is_counted(case)}", "note")
    download_table("more_docks", found.table)
