"""Riders who found no bike or no dock, in the same colours and shapes on every page."""

import numpy as np

from core.arrays import Floats
from core.export.colours import series_colour
from core.system import Stations
from core.words import riders
from ui.charts.maps import StationMarks
from ui.widgets.text import DOWN, UP

NO_BIKE, NO_DOCK = series_colour(0), series_colour(1)


def turned_away_marks(
    stations: Stations, no_bike: Floats, no_dock: Floats, period: str, largest: float | None = None
) -> StationMarks:
    """`period` says what the figures are, as in “a day”. NaN stands for a station of which nothing is known."""
    tips = [
        f"{name}\nNot in the status history"
        if np.isnan(bike)
        else f"{name}\nNo bike: {riders(bike)} riders {period}\nNo dock: {riders(dock)}"
        for name, bike, dock in zip(stations.names, no_bike, no_dock, strict=True)
    ]
    colours = np.where(no_bike >= no_dock, NO_BIKE, NO_DOCK).tolist()
    keys = {"Mostly no bike": (NO_BIKE, DOWN), "Mostly no dock": (NO_DOCK, UP)}
    total = np.nan_to_num(no_bike + no_dock)
    return StationMarks(total, colours, tips, keys, largest=largest or total.max())
