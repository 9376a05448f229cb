"""Charts of plans and of their trucks."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from core.arrays import Floats, Ints
from core.export.colours import NEUTRAL, series_colour
from core.planning import Plan
from core.settings import Model
from core.system import Stations
from ui.charts.base import MOST_NAMES, bars, dots, line, of_plan, show_chart, station_axis, top


def allocation_bars(stations: Stations, plans: Sequence[Plan], rows: Ints) -> None:
    rows = top(rows, plans[0].stock, "with most bikes")
    places = np.arange(len(rows))
    traces = [bars(*of_plan(plan.model), places, plan.stock[rows]) for plan in plans]
    docks = dots("Docks", NEUTRAL, places, stations.docks[rows], "line-ew")
    docks["marker"]["size"] = 15
    show_chart("allocation", [*traces, docks], station_axis(stations.names[rows]), "Bikes at opening", 420)


def truck_chart(stops: pd.DataFrame, capacity: int) -> None:
    places = np.arange(len(stops))
    traces = []
    for number, (column, name) in enumerate((("pick_up", "Picked up"), ("drop_off", "Dropped off"))):
        mean, high = stops[f"{column}_mean"], stops[f"{column}_p90"]
        whisker = {
            "array": (high - mean).clip(lower=0),
            "arrayminus": 0 * mean,
            "thickness": 1,
            "color": NEUTRAL,
        }
        tip = {"customdata": high, "hovertemplate": "%{y:.1f} (90th percentile: %{customdata})"}
        traces.append(bars(name, series_colour(number), places, mean, error_y=whisker | {"width": 2}, **tip))
    traces.append(line("On board", series_colour(3), places, stops["load_mean"]))
    tip = {
        "customdata": stops["full_percent"],
        "hovertemplate": "%{y} (full on %{customdata:.0f}% of mornings)",
    }
    traces.append(line("On board, 90th percentile", series_colour(3), places, stops["load_p90"], **tip))
    traces[-1]["line"]["dash"] = "dot"
    if 2 * stops["load_p90"].max() >= capacity:  # far above the loads, the line would flatten the chart
        traces.append(line("Truck is full", NEUTRAL, places, 0 * places + capacity, hoverinfo="skip"))
        traces[-1]["line"] |= {"dash": "dash", "width": 1}
    axis = station_axis(stops["name"])
    if len(stops) > MOST_NAMES:
        axis |= {"showticklabels": False, "title": "Stops in driving order; point at one for its name"}
    show_chart("trucks", traces, axis, "Bikes", 420)


def loss_curve(curve: Floats, model: Model, stock: int) -> None:
    """One station's lost riders for each opening stock, and where the plan stands."""
    traces = [
        line("Riders lost", NEUTRAL, np.arange(len(curve)), curve),
        dots(*of_plan(model), [stock], [curve[stock]]),
    ]
    show_chart("loss-curve", traces, "Bikes at opening", "Riders lost here a day", 260, showlegend=False)
