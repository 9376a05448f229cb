"""The settings. Each page shows only those that change something on it."""

from collections.abc import Collection

import streamlit as st

from core.settings.kinds import KINDS
from ui.session import state
from ui.widgets.controls import control, day
from ui.widgets.holidays import pick_holidays

_IN_VIEW = ("kappa", "vehicle_capacity", "scenarios", "fleet", "trucks", "days")
_DRIVING = ("depot", "depot_bikes", "truck_speed", "stop_minutes", "minutes_per_bike")
_STOPS = ("stop_cost", "min_stop_bikes")
_DATES = ("date_from", "date_to", "months", "holidays")
_COSTS = ("delivery_cost", "rebalancing_cost")
_SOLVER = ("solver", "time_limit", "gap")
_FOLDED = {
    "Trucks and depot": (
        "shift",
        "policy",
        "morning_stock",
        "overnight",
        *_STOPS,
        *_DRIVING,
        "distance_unit",
    ),
    "Days and hours": ("day_window", "window", *_DATES, "half_life", "running_days"),
    "Plan and costs": ("model", "exact_fleet", "min_bikes", *_COSTS),
    "Scenarios and solver": ("sampling", "seed", "smoothing", "upgrade", *_SOLVER),
}

HISTORY = {"days", *_DATES}
CREW = {"vehicle_capacity", "trucks", *_STOPS, *_DRIVING}
DISPATCHER = HISTORY | CREW | {"kappa", "rebalancing_cost", "day_window", "half_life", "shift", "policy"}
_ANY_PLAN = HISTORY | {"fleet", "min_bikes"}
_COSTED = {"kappa", "delivery_cost", "exact_fleet"}
_SOLVED = _COSTED | {"vehicle_capacity", "trucks", "depot", *_COSTS, *_SOLVER}
PAPER = _ANY_PLAN | _SOLVED | {"window", "scenarios", "sampling", "seed", "upgrade"}


def of_plan_in_use() -> set[str]:
    """The settings that shape it."""
    model = state.this_tab().settings.model
    if KINDS[model].whole_day:
        own = {"day_window", "half_life", "running_days"} | (set() if KINDS[model].whole_fleet else _COSTED)
    else:
        own = PAPER | ({"smoothing", "running_days"} if KINDS[model].needs_trips else set())
    return _ANY_PLAN | own | {"model"}


def unless_rostered(names: set[str]) -> set[str]:
    """Without the settings that the roster settles for every truck."""
    crew = state.this_tab().settings.crew
    cells = {"trucks": "name", "vehicle_capacity": "capacity", "shift": "shift", "depot": "depot"}
    return names - {name for name, cell in cells.items() if crew and all(getattr(row, cell) for row in crew)}


def show_settings(names: Collection[str]) -> None:
    """Closed folds are left empty, since every widget adds to the time of every move."""
    with st.sidebar:
        for name in _IN_VIEW:
            if name in names:
                _control(name)
        for label, folded in _FOLDED.items():
            shown = [name for name in folded if name in names]
            if shown and (place := st.expander(label, key=f"sidebar-{label}", on_change="rerun")).open:
                with place:
                    for name in shown:
                        _control(name)
        st.button(
            "Reset settings", on_click=state.reset_settings, type="tertiary", icon=":material/restart_alt:"
        )


def _control(name: str) -> None:
    settings = state.this_tab().settings
    if name in ("date_from", "date_to"):
        day(name, state.case().trip_span[name == "date_to"])
    elif name == "holidays":
        pick_holidays(settings.holidays)
    elif name != "exact_fleet" or settings.fleet is not None:
        control(name)
