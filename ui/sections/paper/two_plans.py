"""The stochastic and the average-day plan, station by station."""

from functools import partial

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
from core.export.plans import planned_stations, scenario_table
from core.planning import Case, Plan
from core.planning.names import PLAN_NAMES, the_plan
from core.words import count, percent
from ui.charts.maps import Route, StationMarks, station_map
from ui.charts.plans import allocation_bars, truck_chart
from ui.widgets.tables import download_table, show_table
from ui.widgets.text import DISC, DOWN, UP, say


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
                f"{plan.model}_allocation",
                partial(allocation, case, plan),
                f"Download {the_plan(plan.model)}",
            )


def _figures(case: Case, plan: Plan) -> None:
    history = case.history
    riders = replay_riders(history, case.stations.docks, plan.stock, case.points, "recorded")
    rates = {
        "Starvation": (riders.starved, history.rentals, "find no bike"),
        "Congestion": (riders.congested, history.returns, "find no dock"),
    }
    with st.container(horizontal=True, key=f"rates-{plan.model}"):
        st.metric("Bikes", f"{plan.total:,}", delta_description="put out")
        for label, (lost, tried, about) in rates.items():
            st.metric(label, f"{percent(lost.sum(), tried.sum()) or 0:.1f}%", delta_description=about)


def bars(case: Case, found: Value, rows: Ints) -> None:
    st.header("Bikes by station", anchor=False)
    allocation_bars(case.stations, (found.sp, found.ev), rows)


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
        "A morning's cost adds up delivering bikes, moving them back by truck afterwards, and a penalty for each "
        "missing or surplus bike. The average-day plan's own score is for its one average morning; EEV is its cost "
        "over all the scenarios. The command line can make both plans again from these two files alone."
    )
    with st.container(horizontal=True):
        download_table("scenarios", lambda: scenario_table(case, found.sp), "Scenarios (CSV)")
        download_table("planned_stations", lambda: planned_stations(case, found.sp), "Planned stations (CSV)")


def truck_work(case: Case, plan: Plan) -> None:
    found = case.remember(("truck stops", plan.model), lambda: truck_stops(case, plan))
    say(found.sentence)
    names = case.network.truck_names
    truck = st.selectbox("Truck", names, width=200) if len(names) > 1 else names[0]
    truck_chart(found.table[found.table["truck"] == truck], case.settings.vehicle_capacity)
    means = f"Means over the scenarios of {the_plan(plan.model)}; whiskers reach the 90th percentile."
    say(f"{means} {route_note(case)}", "note")
    download_table("truck_work", found.table, "Download the trucks' work (CSV)")
