"""The Plan page."""

from collections.abc import Mapping

import numpy as np
import streamlit as st

from dockplan.core.analysis.explanation.allocation import (
    NEARLY_AS_WELL,
    allocation,
    loss_curves,
    stock_range,
    truck_stops,
)
from dockplan.core.analysis.explanation.assumptions import route_note
from dockplan.core.analysis.uncertainty.value import expected_cost, value
from dockplan.core.analysis.what_if.runs import replay_totals
from dockplan.core.arrays import Ints
from dockplan.core.export.colours import PLAN_COLOURS
from dockplan.core.planning import Case, Plan
from dockplan.core.settings import Model
from dockplan.core.words import PLAN_NAMES, the_plan
from dockplan.ui.charts.base import MOST_NAMES
from dockplan.ui.charts.maps import station_map
from dockplan.ui.charts.plans import allocation_bars, loss_curve, truck_chart
from dockplan.ui.widgets.pickers import top
from dockplan.ui.widgets.tables import download_table, show_table
from dockplan.ui.widgets.text import legend, say

Plans = Mapping[Model, Plan]
_VIEWS: dict[str, Model | None] = {
    "Stochastic (SP)": "sp",
    "Average-day (EV)": "ev",
    "Trip-order": "trip-order",
    "Difference": None,
}


def key_figures(case: Case, plan: Plan) -> None:
    found, totals = value(case), replay_totals(case, plan)
    bikes, lost, cost, saving = st.columns(4)
    bikes.metric(
        "Bikes to deliver",
        f"{plan.total:,}",
        border=True,
        help=f"The stations have {case.stations.docks.sum():,} docks.",
    )
    about = "Riders who find no bike or no free dock, when the plan is replayed on the days it was made from."
    lost.metric("Riders lost a morning", f"{totals['lost']:,.1f}", border=True, help=about)
    about = "Delivery, truck work and lost riders, in the units of the sidebar's costs. "
    about += (
        "The trip-order plan counts more kinds of lost rider, so its cost is not comparable with the others'."
    )
    cost.metric("Cost a morning", f"{expected_cost(case, plan):,.1f}", border=True, help=about)
    about = "How much more the average-day plan costs than the stochastic plan: the value of the stochastic solution."
    share = "–" if found.vss_percent is None else f"+{found.vss_percent:.1f}%"
    saving.metric("Planning for averages (VSS)", share, border=True, help=about)


def advice(case: Case, plans: Plans) -> None:
    others = [
        f"{the_plan(model)} delivers {plan.total:,} bikes and loses {replay_totals(case, plan)['lost']:,.1f} riders"
        for model, plan in plans.items()
        if model != case.settings.model
    ]
    say(f"For comparison, {'; '.join(others)}. The Backtest page says which plan to use.", "note")


def plan_map(case: Case, plans: Plans, rows: Ints) -> None:
    model, stations = case.settings.model, case.stations
    default = next(name for name, shown in _VIEWS.items() if shown == model)
    view = st.segmented_control(
        "Map", list(_VIEWS), default=default, required=True, label_visibility="collapsed"
    )
    tips = [
        f"{stations.names[i]}\n{stations.docks[i]} docks"
        + "".join(f"\n{PLAN_NAMES[key]}: {plan.stock[i]} bikes" for key, plan in plans.items())
        for i in range(len(stations))
    ]
    routes = {n: route for n, route in enumerate(case.network.routes) if np.isin(route, rows).all()}
    left, right = st.columns([3, 2])
    with left:
        if shown := _VIEWS[view]:
            clicked = station_map(case, "plan", plans[shown].stock, PLAN_COLOURS[shown], tips, rows, routes)
        else:
            pair: tuple[Model, Model] = ("trip-order", "sp") if model == "trip-order" else ("sp", "ev")
            more = plans[pair[0]].stock - plans[pair[1]].stock
            colours = [PLAN_COLOURS[pair[int(amount < 0)]] for amount in more]
            clicked = station_map(case, "plan", np.abs(more), colours, tips, rows, routes)
            legend({f"More in {the_plan(key)}": (PLAN_COLOURS[key], "●") for key in pair})
    with right, st.container(border=True):
        station_details(
            case, plans, int(rows[plans[model].bikes[rows].argmax()]) if clicked is None else clicked
        )
        if clicked is None:
            say("Click a station on the map to see it here.", "note")


def station_details(case: Case, plans: Plans, row: int) -> None:
    stations, history, (truck, stop) = case.stations, case.history, case.network.truck_and_stop
    curves, plan = loss_curves(case), plans[case.settings.model]
    low, high = stock_range(curves, stations.docks, plan.stock)
    say(stations.names[row], "answer")
    say(
        f"Open with {plan.stock[row]} bikes in its {stations.docks[row]} docks; {low[row]} to {high[row]} does nearly "
        f"as well. An average morning has {history.rentals[:, row].mean():.1f} rentals and "
        f"{history.returns[:, row].mean():.1f} returns. Stop {stop[row]} of truck {truck[row]}."
    )
    stocks = {model: int(one.stock[row]) for model, one in plans.items()}
    loss_curve(curves[row, : stations.docks[row] + 1], stocks)
    legend(
        {
            f"{PLAN_NAMES[model].removesuffix(' plan')} {stock}": (PLAN_COLOURS[model], "●")
            for model, stock in stocks.items()
        }
    )


def by_station(case: Case, plans: Plans, rows: Ints) -> None:
    plan = plans[case.settings.model]
    shown = top(rows, plan.stock)
    if len(shown) < len(rows):
        say(
            f"The bars show the {MOST_NAMES} stations with most bikes, of {len(rows):,}. The table has them all.",
            "note",
        )
    allocation_bars(case.stations, plans, shown)
    table = allocation(case, plan)
    columns = {model: one.bikes for model, one in plans.items()}
    ranges = table["stock_low"].astype(str) + "–" + table["stock_high"].astype(str)
    opening = ["start_stock"] if plan.problem.initial.any() else []
    wide = table.assign(**{str(model): bikes for model, bikes in columns.items()}, range=ranges)
    show_table(
        wide[["name", "capacity", *columns, *opening, "range", "min_bikes", "truck", "stop"]].iloc[rows]
    )
    say(
        f"Nearly as good: any opening stock in this range loses at most {NEARLY_AS_WELL} riders a morning more "
        f"than {the_plan(plan.model)} does there.",
        "note",
    )


def truck_work(case: Case, plan: Plan) -> None:
    found = case.remember(("truck stops", plan.model), lambda: truck_stops(case, plan))
    say(found.sentence)
    names = case.network.truck_names
    truck = st.selectbox("Truck", names, width=200) if len(names) > 1 else names[0]
    truck_chart(found.table[found.table["truck"] == truck], case.settings.vehicle_capacity)
    say(f"Means over the scenarios; whiskers reach the 90th percentile. {route_note(case)}", "note")
    download_table("truck_work", found.table, "Download the trucks' work (CSV)")
