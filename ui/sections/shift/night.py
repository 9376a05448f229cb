"""The night round."""

import streamlit as st

from core.dispatch.rounds import night_round, plan_goal
from core.dispatch.sheets import Sheets
from core.dispatch.shifts import day_hours_note
from core.planning import Case
from core.progress import Progress, part
from core.settings import Settings
from core.settings.text import parse
from core.shift.opening import FeedAccess
from core.shift.start import Start, night_shift
from core.system.stock import latest_stock
from core.system.trucks import DriveTimes
from ui.sections.shift import stops
from ui.sections.shift.inputs import Given
from ui.session.waiting import in_background
from ui.widgets.tables import download_table, show_table
from ui.widgets.text import say, say_each

METHOD = (
    "The round takes the stock to the plan in use. It chooses the stops, their order and the loads so that the work "
    "fits the shift and is shared by time. A truck may call twice, and return to the depot. If time is short, the "
    "bikes that save fewest riders are dropped first. Riders saved come from replaying the days that the plan was "
    "made from, so new days will gain somewhat less. The round assumes that nobody rides meanwhile."
)


def pick_shift() -> str:
    """The settings' own shift is the day's, so the night's belongs to this page."""
    return st.text_input(
        "Night shift",
        placeholder="Six hours from the reading",
        key="night-shift",
        persist_state="session",
        help="When trucks leave the depot, and by when they are back, as in 22:00-04:00.",
        width=240,
    )


def _with_shift(case: Case, shift: str) -> Settings:
    return case.with_settings(shift=parse("shift", shift.strip())).settings


def start(case: Case, shift: str, feed: FeedAccess, times: DriveTimes | None, progress: Progress) -> Start:
    goal = plan_goal(case, case.plan(progress=part(progress, 0, 0.3)))
    return night_shift(goal, _with_shift(case, shift), feed, times, part(progress, 0.3, 1))


def show(case: Case, given: Given, shift: str) -> None:
    settings = _with_shift(case, shift)
    say_each([day_hours_note(settings)], "warning")

    def work(progress: Progress) -> Sheets:
        goal = plan_goal(case, case.plan(progress=part(progress, 0, 0.3)))
        now = latest_stock(case.dataset.stations, given.status)
        return night_round(goal, now, settings, given.drive_times, part(progress, 0.3, 1))

    if not (sheets := in_background("night round", case, work, (settings.model, settings.shift, given.key))):
        return
    say(sheets.sentence, "answer")
    say(sheets.advice)
    shown = stops.pick_truck(case, sheets)
    stops.show_map(case, sheets, shown, given.drive_times)
    say_each(sheets.notes, "warning")
    stops.show_stops(shown)
    if len(out := sheets.trucks[sheets.trucks["stops"] > 0]) > 1:
        show_table(out.drop(columns="start_load").assign(back=out["back"].str[11:16]))
    if len(sheets.off_target):
        with st.expander("Stations that stay off their target"):
            show_table(sheets.off_target.drop(columns="station_id"))
            download_table("off_target", sheets.off_target)
