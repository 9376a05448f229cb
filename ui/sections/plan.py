"""The Plan page."""

from collections.abc import Sequence

import streamlit as st

from core.analysis.evidence.service import PlanEvidence, Service
from core.analysis.evidence.side_by_side import SideBySide, side_by_side
from core.analysis.evidence.wording import fleet_warning, how_tested, served
from core.analysis.explanation import wording
from core.analysis.explanation.allocation import NEARLY_AS_WELL, allocation, loss_curves, stock_range
from core.analysis.explanation.assumptions import basis, who_is_counted
from core.arrays import Ints
from core.dispatch.shifts import long_route_note
from core.export.colours import PLAN_COLOURS
from core.planning import Case, Plan
from core.planning.names import the_plan
from core.settings.kinds import KINDS, RECOMMENDED
from core.system.calendar import day_noun, hours
from core.words import count, percent, riders, served_share
from ui.charts.maps import StationMarks, station_map
from ui.charts.plans import loss_curve
from ui.charts.station_bars import station_bars
from ui.session import state
from ui.session.waiting import in_background
from ui.widgets.scorecard import Column, show_scorecard
from ui.widgets.tables import download_table, show_table
from ui.widgets.text import DISC, say, say_each

_PAPERS_NAMES = {"sp": ("SP", "for many mornings"), "ev": ("EV", "for the average one")}


def answer(case: Case, plan: Plan, found: PlanEvidence) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="answer"):
        say(f"{wording.instruction(case, plan)} {served(case, found)}", "answer")
        download_table("allocation", lambda: allocation(case, plan), "Download the plan (CSV)", primary=True)
    with st.container():  # one element however many it holds, so that the map below keeps its place
        say_each([fleet_warning(case, plan, found)], "warning")
        if case.settings.fleet is None:
            say(f"{wording.NO_FLEET} Enter yours under “Fleet (bikes)” in the settings.", "warning")
        if not KINDS[plan.model].whole_day:
            say_each([long_route_note(case.network, case.settings)], "warning")
        if plan.model != RECOMMENDED:
            st.button("Use the recommended plan", on_click=lambda: state.change(model=RECOMMENDED))


def plan_map(case: Case, plan: Plan, rows: Ints) -> None:
    stations, colour = case.stations, PLAN_COLOURS[plan.model]
    tips = [
        f"{name}\n{count(bikes, 'bike')} in {count(docks, 'dock')}"
        for name, bikes, docks in zip(stations.names, plan.stock, stations.docks, strict=True)
    ]
    marks = StationMarks(plan.stock, colour, tips, {f"Bikes in {the_plan(plan.model)}": (colour, DISC)}, rows)
    if (clicked := station_map(case, "plan", marks, panel=False)) is not None:
        with st.container(border=True):
            _station(case, plan, clicked)


def _station(case: Case, plan: Plan, row: int) -> None:
    stations, history, curves = case.stations, case.history, loss_curves(case)
    low, high = stock_range(case, plan)
    say(stations.names[row], "heading")
    say(
        f"Open with {count(plan.stock[row], 'bike')} in its {count(stations.docks[row], 'dock')}"
        + (f"; {low[row]} to {high[row]} does nearly as well. " if low[row] < high[row] else ". ")
        + f"An average {day_noun(case.settings.days)} has {riders(history.rentals[:, row].mean())} rentals and "
        f"{riders(history.returns[:, row].mean())} returns here."
    )
    loss_curve(curves[row, : stations.docks[row] + 1], plan.model, int(plan.stock[row]))


def beside_the_paper(case: Case, plan: Plan, found: PlanEvidence) -> list[Plan]:
    """The plan's figures at once, and SP's and EV's when they are solved. Returns those two, unless in use."""
    paper, card = state.case(), st.container()
    days = count(len(found.days), f"{'unseen ' * found.unseen}{day_noun(case.settings.days)}")
    test = f"Tested on {days}, {hours(case.settings.window)}, with no truck out"
    own = _column(case, plan, {test: _tested(found.plan)}, plan)
    both = in_background(
        "side by side",
        case,
        lambda progress: side_by_side(case, paper, progress),
        plan.model,
        meanwhile=lambda: show_scorecard([own], card),
    )
    if both is None:
        return []
    scenarios, bike = count(paper.settings.scenarios, "scenario"), paper.settings.delivery_cost
    costs = (
        f"A morning, on average over {scenarios}. Delivering a bike costs {bike:g} point{'s' * (bike != 1)}"
    )
    columns = [] if plan.model in _PAPERS_NAMES else [own]
    for one in both.plans:
        work = {"Cost (points)": f"{one.cost:,.1f}", "Truck fills up": f"{one.full_percent:.0f}% of rounds"}
        columns.append(_column(paper, one.plan, {test: _tested(one.service), costs: work}, plan))
    show_scorecard(columns, card, _saving(both))
    say(wording.why_they_differ(paper, plan, both.value.sp), "note")
    return [one.plan for one in both.plans if one.plan.model != plan.model]


def _column(case: Case, plan: Plan, groups: dict[str, dict[str, str]], in_use: Plan) -> Column:
    name = KINDS[plan.model].name.removesuffix(" plan")
    title, about = _PAPERS_NAMES.get(
        plan.model, (name, "use this one" if plan.model == RECOMMENDED else "your choice")
    )
    basics = {"Bikes put out": f"{plan.total:,}", "Planned for": hours(case.settings.window)}
    return Column(title, about, PLAN_COLOURS[plan.model], {"": basics, **groups}, plan.model == in_use.model)


def _tested(service: Service) -> dict[str, str]:
    return {
        "Riders served": served_share(service.served_percent),
        "Riders lost a day": riders(service.lost),
        "No bike (starvation)": f"{percent(service.starved, service.rentals) or 0:.1f}%",
        "No dock (congestion)": f"{percent(service.congested, service.returns) or 0:.1f}%",
    }


def _saving(both: SideBySide) -> tuple[str, str]:
    found = both.value
    amount = f"{found.vss:,.1f}" + (f" to {found.vss_at_most:,.1f}" if found.has_gap else "")
    share = "" if found.vss_percent is None else f" ({found.vss_percent:.1f}%)"
    return "SP saves over EV (VSS)", f"{amount} points{share}"


def by_station(case: Case, plans: Sequence[Plan], rows: Ints) -> None:
    st.header("Bikes by station", anchor=False)
    station_bars(case.stations, plans, rows)


def station_table(case: Case, plan: Plan, rows: Ints) -> None:
    table = allocation(case, plan).iloc[rows]
    shown = ["name", "capacity", "bikes", "start_stock", "range", "min_bikes"]
    unused = {"start_stock": not plan.problem.initial.any(), "min_bikes": not table["min_bikes"].any()}
    table = table.assign(range=table["stock_low"].astype(str) + "–" + table["stock_high"].astype(str))
    show_table(table[[name for name in shown if not unused.get(name)]])
    nearly = f"Nearly as good: any number in the range loses at most {NEARLY_AS_WELL} riders a day more."
    say_each([nearly, *case.selection.notes(case.dataset.stations)])


def method(case: Case, plan: Plan, found: PlanEvidence) -> None:
    say(f"{KINDS[plan.model].name} for {basis(case)}. {wording.method(case, plan)}")
    say(how_tested(case, found))
    say(who_is_counted(case))
