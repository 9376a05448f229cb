"""The settings, on every page."""

import calendar

import streamlit as st
from dockplan.core.demand.calendar import holiday_countries
from dockplan.core.demand.minimums import METHODS
from dockplan.core.planning import Case
from dockplan.core.settings import MODELS
from dockplan.core.settings.text import clock
from dockplan.core.words import PLAN_NAMES
from dockplan.ui import state
from dockplan.ui.controls import bound, choice, day, number, optional, several, slider, switch

_HELP = {
    "model": "The plan that maps, sheets and exports use.",
    "kappa": "The cost when a rider finds no bike or no dock, on the scale where delivering a bike costs 1.",
    "vehicle_capacity": "How many bikes fit on a rebalancing truck (C).",
    "scenarios": "Possible mornings drawn from the history. More give a steadier plan.",
    "fleet": "The most bikes that a plan may deliver.",
    "holidays": "Weekdays that are public holidays in this country are left out.",
    "window": "Rentals and returns count from the first time up to the second.",
    "trucks": "Each has its own route. A truck column in the station list overrides this.",
    "min_bikes": "Bikes that a station gets in any case. Usually Method 5, and none for the trip-order plan."
    + "".join(f"\n- Method {number}: {meaning}" for number, meaning in METHODS.items()),
    "sampling": "By default the stochastic plan draws stations separately, and the trip-order plan uses every day.",
    "time_limit": "For each solve. You get the best plan so far, and how far from the best it may be.",
}


def show_sidebar(case: Case) -> None:
    st.header("Dockplan", anchor=False)
    choice("model", {model: PLAN_NAMES[model] for model in MODELS}, _HELP["model"])
    slider("kappa", 0.0, 200.0, 1.0, _HELP["kappa"], "%g")
    slider("vehicle_capacity", 0, 60, 1, _HELP["vehicle_capacity"])
    slider("scenarios", 25, 5000, 25, _HELP["scenarios"])
    optional("fleet", _HELP["fleet"], "No limit but the docks")
    switch("exact_fleet", "Deliver exactly the fleet.", disabled=case.settings.fleet is None)
    with st.expander("Days and hours"):
        _history(case)
    with st.expander("Trucks and costs"):
        _model()
    with st.expander("Scenarios and solver"):
        _solving()
    st.button("Reset settings", on_click=state.reset_settings, type="tertiary", icon=":material/restart_alt:")


def _history(case: Case) -> None:
    settings, (first, last) = case.settings, case.trip_span
    day("date_from", first)
    day("date_to", last)
    several("months", {month: calendar.month_abbr[month] for month in range(1, 13)}, "All")
    choice("days", {"all": "Every day", "weekdays": "Weekdays", "weekends": "Weekends"})
    countries = {code: code for code in filter(None, [*holiday_countries(), settings.holidays])}
    choice("holidays", {None: "No", **countries}, _HELP["holidays"])
    minutes, window = sorted({*range(0, 24 * 60 + 1, 30), *settings.window}), settings.window
    st.select_slider(
        **bound("window", window), options=minutes, value=window, format_func=clock, help=_HELP["window"]
    )


def _model() -> None:
    optional("trucks", _HELP["trucks"], "One per 60 stations")
    optional("depot", "Latitude, longitude", "The stations' middle")
    rules = {None: "The list's, else the usual rule", "none": "None"} | {n: f"Method {n}" for n in METHODS}
    choice("min_bikes", rules, _HELP["min_bikes"])
    number("delivery_cost", "For each bike put at a station in the morning (f).")
    number("rebalancing_cost", "For each bike on each leg of a truck's route (t).")
    choice("distance_unit", {"miles": "Miles", "km": "Kilometres"})


def _solving() -> None:
    samplers = {None: "As suits each plan", "stations": "Each station's day separately", "days": "Whole days"}
    choice("sampling", samplers, _HELP["sampling"])
    number("seed", "The same seed draws the same scenarios.")
    switch("smoothing", "Trip-order plan: allow for mornings that the history has not shown.")
    switch("running_days", "Trip-order plan: for stations that opened or closed meanwhile.")
    switch("upgrade", "The upgrade heuristic: the stochastic plan may only add bikes.")
    choice("solver", {"fast": "Fast", "pyomo": "Reference (Pyomo, slow)"}, "Both reach the same optimum.")
    optional("time_limit", _HELP["time_limit"], str(state.PATIENCE))
    optional("gap", "Stop once no plan can be this much cheaper.", "0; huge systems 0.01")
