"""The stochastic and the average-day plan, station by station."""

import numpy as np
import streamlit as st

from core.analysis.explanation.allocation import allocation, depot_note, truck_stops
from core.analysis.explanation.assumptions import route_note
from core.analysis.explanation.wording import method
from core.analysis.uncertainty.value import Value
from core.arrays import Ints
from core.demand.riders import replay_riders
from core.export.colours import PLAN_COLOURS
from core.export.drawing import MOST_RINGS
from core.planning import Case, Plan
from core.planning.names import PLAN_NAMES, the_plan
from core.words import count, percent
from ui.charts.base import MOST_NAMES
from ui.charts.maps import Route, StationMarks, station_map
from ui.charts.plans import allocation_bars, truck_chart
from ui.widgets.pickers import top
from ui.widgets.tables import download_table, show_table
from ui.widgets.text import DISC, DOWN, UP, say

_REPLAY = "In the paper's replay of the days that the plan was made from."


def side_by_side(case: Case, found: Value, rows: Ints) -> None:
    network, trucks = case.network, case.network.truck_names
    routes = [
        Route(number, trucks[number], route)
        for number, route in enumerate(network.routes)
        if np.isin(route, rows).all()
    ]
    one_scale = float(max(found.sp.stock.max(), found.ev.stock.max())) if len(rows) > MOST_RINGS else None
    for column, plan in zip(st.columns(2), (found.sp, found.ev), strict=True):
        colour = PLAN_COLOURS[plan.model]
        tips = [
            f"{name}\n{count(bikes, 'bike')}"
            for name, bikes in zip(case.stations.names, plan.stock, strict=True)
        ]
        with column:
            st.subheader(f"{PLAN_NAMES[plan.model]} ({plan.model.upper()})", anchor=False)
            _figures(case, plan)
            keys = {"Bikes": (colour, DISC)}
            station_map(
                case, plan.model, StationMarks(plan.stock, colour, tips, keys, rows, one_scale), routes
            )
            say(depot_note(case, plan), "note")
            download_table(
                f"{plan.model}_allocation", allocation(case, plan), f"Download {the_plan(plan.model)}"
            )


def _figures(case: Case, plan: Plan) -> None:
    history = case.history
    riders = replay_riders(history, case.stations.docks, plan.stock, case.points, "recorded")
    rates = {
        "Starvation": (riders.starved, history.rentals, "Rentals that find no bike."),
        "Congestion": (riders.congested, history.returns, "Returns that find no dock."),
    }
    with st.container(horizontal=True):
        st.metric("Bikes", f"{plan.total:,}")
        for label, (lost, tried, about) in rates.items():
            st.metric(label, f"{percent(lost.sum(), tried.sum()) or 0:.1f}%", help=f"{about} {_REPLAY}")


def bars(case: Case, found: Value, rows: Ints) -> None:
    st.header("Bikes by station", anchor=False)
    shown = top(rows, found.sp.stock)
    if len(shown) < len(rows):
        say(f"The {MOST_NAMES} stations with most bikes, of {len(rows):,}.", "note")
    allocation_bars(case.stations, (found.sp, found.ev), shown)


def difference(case: Case, found: Value, rows: Ints) -> None:
    plans, more = (found.sp, found.ev), found.sp.stock - found.ev.stock
    keys = {
        f"More in {the_plan(plan.model)}": (PLAN_COLOURS[plan.model], shape)
        for plan, shape in zip(plans, (UP, DOWN), strict=True)
    }
    tips = [
        name + "".join(f"\n{PLAN_NAMES[plan.model]}: {count(plan.stock[row], 'bike')}" for plan in plans)
        for row, name in enumerate(case.stations.names)
    ]
    colours = [PLAN_COLOURS[plans[int(amount < 0)].model] for amount in more]
    station_map(case, "difference", StationMarks(np.abs(more), colours, tips, keys, rows))
    table = allocation(case, found.sp).assign(**{plan.model: plan.bikes for plan in plans})
    show_table(
        table[["name", "capacity", *(plan.model for plan in plans), "min_bikes", "truck", "stop"]].iloc[rows]
    )


def methods(case: Case, found: Value) -> None:
    for plan in (found.sp, found.ev):
        say(f"{PLAN_NAMES[plan.model]}. {method(case, plan)}")
    say(
        "Costs add up delivery, the trucks' work after the window and penalties for missing or surplus bikes, in the "
        "units of the sidebar. The average-day plan's score is for its one average morning; EEV is its cost over "
        "all the scenarios.",
        "note",
    )


def truck_work(case: Case, plan: Plan) -> None:
    found = case.remember(("truck stops", plan.model), lambda: truck_stops(case, plan))
    say(found.sentence)
    names = case.network.truck_names
    truck = st.selectbox("Truck", names, width=200) if len(names) > 1 else names[0]
    truck_chart(found.table[found.table["truck"] == truck], case.settings.vehicle_capacity)
    means = f"Means over the scenarios of {the_plan(plan.model)}; whiskers reach the 90th percentile."
    say(f"{means} {route_note(case)}", "note")
    download_table("truck_work", found.table, "Download the trucks' work (CSV)")
