"""Demand through the whole day, to help choose the window."""

import numpy as np
import pandas as pd

from dockplan.core.analysis.finding import Finding
from dockplan.core.planning import Case


def by_hour(case: Case) -> Finding:
    """Mean rentals and returns on the chosen days: 24 rows for each planned station."""
    rentals, returns = case.with_settings(window=(0, 24 * 60)).history.slot_means(60)
    net, stations = rentals - returns, case.stations
    table = pd.DataFrame({
        "station_id": np.repeat(stations.ids, 24),
        "name": np.repeat(stations.names, 24),
        "hour": np.tile(np.arange(24), len(stations)),
        "rentals": rentals.ravel(),
        "returns": returns.ravel(),
        "net_demand": net.ravel(),
    })  # fmt: skip
    station, hour = np.unravel_index(net.argmax(), net.shape)
    sentence = (
        f"An average day has {rentals.sum():,.0f} rentals, with the peak in the hour from "
        f"{rentals.sum(axis=0).argmax():02d}:00. {stations.names[station]} drains fastest: by {net.max():.1f} "
        f"bikes in the hour from {hour:02d}:00."
    )
    return Finding(sentence, table)
