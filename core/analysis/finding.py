"""The common shape of an analysis's result."""

from dataclasses import dataclass

import pandas as pd

from core.system import Stations


@dataclass(frozen=True, eq=False)
class Finding:
    sentence: str  # what it means for the decision, in plain text
    table: pd.DataFrame


def named(stations: Stations, table: pd.DataFrame) -> pd.DataFrame:
    """A table with a row per station, headed by the stations' ids and names."""
    return pd.concat([pd.DataFrame({"station_id": stations.ids, "name": stations.names}), table], axis=1)
