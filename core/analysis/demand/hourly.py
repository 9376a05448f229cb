"""Demand through the whole day, to help choose the window."""

import numpy as np
import pandas as pd

from core.analysis.finding import Finding
from core.planning import Case
from core.system.calendar import day_noun


def by_hour(case: Case) -> Finding:
    """Mean rentals and returns on the chosen days: 24 rows for each planned station."""
    rentals, returns = case.with_settings(window=(0, 24 * 60)).history.slot_means(60)
    net, stations = rentals - returns, case.stations
    columns = {
        "station_id": np.repeat(stations.ids, 24),
        "name": np.repeat(stations.names, 24),
        "hour": np.tile(np.arange(24), len(stations)),
        "rentals": rentals.ravel(),
        "returns": returns.ravel(),
        "net_demand": net.ravel(),
    }
    station, hour = np.unravel_index(net.argmax(), net.shape)
    peak = int(rentals.sum(axis=0).argmax())
    sentence = (
        f"An average {day_noun(case.settings.days)} has {rentals.sum():,.0f} rentals, with the peak in the hour from "
        f"{peak:02d}:00. {stations.names[station]} drains fastest: by {net.max():.1f} bikes in the hour from "
        f"{hour:02d}:00."
    )
    return Finding(sentence, pd.DataFrame(columns))
