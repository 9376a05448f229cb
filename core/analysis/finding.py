"""The common shape of an analysis's result."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from dockplan.core.arrays import Floats, Ints
from dockplan.core.ingest.model import Stations


@dataclass(frozen=True, eq=False)
class Finding:
    sentence: str  # what it means for the decision, in plain text
    table: pd.DataFrame


def named(stations: Stations, table: pd.DataFrame) -> pd.DataFrame:
    """A table with a row per station, headed by the stations' ids and names."""
    return pd.concat([pd.DataFrame({"station_id": stations.ids, "name": stations.names}), table], axis=1)


def interval(sample: Floats | Ints, quantile: float = 0.975) -> tuple[float, float, float]:
    """The mean and the ends of Student's interval around it. One observation gives no ends."""
    mean = float(sample.mean())
    if len(sample) < 2:
        return mean, np.nan, np.nan
    half = float(stdtrit(len(sample) - 1, quantile) * sample.std(ddof=1) / np.sqrt(len(sample)))
    return mean, mean - half, mean + half
