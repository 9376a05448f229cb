"""The Plan page."""

import streamlit as st

from core.analysis.evidence.service import PlanEvidence
from core.analysis.evidence.wording import fleet_warning, how_tested, served
from core.analysis.explanation import wording
from core.analysis.explanation.allocation import NEARLY_AS_WELL, allocation, loss_curves, stock_range
from core.analysis.explanation.assumptions import basis, who_is_counted
from core.analysis.uncertainty.value import value
from core.arrays import Ints
from core.dispatch.shifts import long_route_note
from core.errors import InputError
from core.export.colours import PLAN_COLOURS
from core.planning import Case, Plan
from core.settings.kinds import KINDS, RECOMMENDED
from core.system.calendar import day_noun, hours
from core.words import count
from ui.charts.maps import StationMarks, station_map
from ui.charts.plans import loss_curve
from ui.session import state
from ui.session.waiting import waiting
from ui.shell.pages import link
from ui.widgets.tables import show_figures, show_table
from ui.widgets.text import DISC, say, say_each

_QUICKLY_SOLVED = 150  # stations; with more, the paper's plans wait until their own page is opened


def key_figures(case: Case, plan: Plan, found: PlanEvidence) -> None:
    figures = {
        "Bikes to deliver": (f"{plan.total:,}", f"The stations have {case.stations.docks.sum():,} docks."),
        "Riders served": (f"{found.plan.served_percent:.1f}%", how_tested(case, found)),
        "Riders lost a day": (
            f"{found.plan.lost:,.1f}",
            f"Of {found.plan.rentals:,.0f} rentals a day, {found.plan.starved:,.1f} found no bike and "
            f"{found.plan.congested:,.1f} no dock.",
        ),
        "Lost by dock count": (
            f"{found.by_dock_count.lost:,.1f}",
            "Riders lost a day if as many bikes fill every station to the same share of its docks.",
        ),
    }
    show_figures(figures)


def grounds(case: Case, plan: Plan, found: PlanEvidence) -> None:
    with st.container():  # one element however many it holds, so that the map below keeps its place
        say(served(case, found))
        say(wording.origin(case, plan), "note")
        say_each([fleet_warning(case, plan, found)], "warning")
        if case.settings.fleet is None:
            say(f"{wording.NO_FLEET} Enter yours under “Fleet (bikes)” in the sidebar.", "warning")
        if not KINDS[plan.model].whole_day:
            say_each([long_route_note(case.network, case.settings)], "warning")
        if plan.model != RECOMMENDED:
            st.button("Use the recommended plan", on_click=lambda: state.change(model=RECOMMENDED))


def next_steps() -> None:
    with st.container(horizontal=True, gap="xsmall"):
        link("Day", "What trucks would add")
        link("Dispatch", "Tonight's truck round")
        link("Backtest", "Compare the plans")


def plan_map(case: Case, plan: Plan, rows: Ints) -> None:
    stations, colour = case.stations, PLAN_COLOURS[plan.model]
    tips = [
        f"{name}\n{count(bikes, 'bike')} in {count(docks, 'dock')}"
        for name, bikes, docks in zip(stations.names, plan.stock, stations.docks, strict=True)
    ]
    left, right = st.columns([3, 2])
    with left:
        keys = {"Bikes at opening": (colour, DISC)}
        clicked = station_map(case, "plan", StationMarks(plan.stock, colour, tips, keys, rows), panel=False)
    with right, st.container(border=True):
        _station(case, plan, int(rows[plan.bikes[rows].argmax()]) if clicked is None else clicked)
        say("Click a station on the map to see it here.", "note")


def _station(case: Case, plan: Plan, row: int) -> None:
    stations, history, curves = case.stations, case.history, loss_curves(case)
    low, high = stock_range(case, plan)
    say(stations.names[row], "heading")
    say(
        f"Open with {count(plan.stock[row], 'bike')} in its {count(stations.docks[row], 'dock')}"
        + (f"; {low[row]} to {high[row]} does nearly as well. " if low[row] < high[row] else ". ")
        + f"An average {day_noun(case.settings.days)} has {history.rentals[:, row].mean():.1f} rentals and "
        f"{history.returns[:, row].mean():.1f} returns here."
    )
    loss_curve(curves[row, : stations.docks[row] + 1], plan.model, int(plan.stock[row]))


def by_station(case: Case, plan: Plan, rows: Ints) -> None:
    st.header("Bikes by station", anchor=False)
    table = allocation(case, plan).iloc[rows]
    shown = ["name", "capacity", "bikes", "start_stock", "range", "min_bikes"]
    unused = {"start_stock": not plan.problem.initial.any(), "min_bikes": not table["min_bikes"].any()}
    table = table.assign(range=table["stock_low"].astype(str) + "–" + table["stock_high"].astype(str))
    show_table(table[[name for name in shown if not unused.get(name)]])
    nearly = (
        f"Nearly as good: any opening stock in the range loses at most {NEARLY_AS_WELL} riders a day more."
    )
    say_each([nearly, *case.selection.notes(case.dataset.stations)])


def method(case: Case, plan: Plan, found: PlanEvidence) -> None:
    say(f"{KINDS[plan.model].name} for {basis(case)}. {wording.method(case, plan)}")
    say(how_tested(case, found))
    say(who_is_counted(case))


def paper_in_brief() -> None:
    """What the paper's sliders give."""
    case = state.case()
    about = f"The paper's model plans {hours(case.settings.window)} only, and follows the sidebar's sliders."
    result = ""
    if len(case.stations) <= _QUICKLY_SOLVED:
        try:
            with waiting() as progress:
                result = value(case, progress).sentence
        except InputError as error:
            result = str(error)
    say(f"{about} {result}")
    link("SP against EV", "The stochastic plan (SP) against the average-day plan (EV)")
