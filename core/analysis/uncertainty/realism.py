"""The recorded mornings beside the drawn ones (the paper's Figure 4)."""

import numpy as np
import pandas as pd

from core.analysis.finding import Finding
from core.analysis.uncertainty import wording
from core.arrays import Ints
from core.planning import Case


def mornings(case: Case) -> dict[str, Ints]:
    """Net demand in the history, and in each sampler's scenarios."""
    drawn = {sampling: case.with_settings(sampling=sampling).scenarios for sampling in ("stations", "days")}
    return {"history": case.history.net_demand, **drawn}


def imbalance(demand: Ints) -> Ints:
    """How many bikes each morning gains or loses, over all stations."""
    return np.asarray(np.abs(demand).sum(axis=1))


def realism(case: Case) -> Finding:
    """A row per station and net demand, with the share of mornings that have it."""
    sets = mornings(case)
    least = int(sets["history"].min())
    width = int(sets["history"].max()) - least + 1
    cells = width * len(case.stations)
    offsets = width * np.arange(len(case.stations)) - least
    shares = {
        f"{name}_percent": 100 * np.bincount((demand + offsets).ravel(), minlength=cells) / len(demand)
        for name, demand in sets.items()
    }
    station, level = np.divmod(np.arange(cells), width)
    names = {"station_id": case.stations.ids[station], "name": case.stations.names[station]}
    table = pd.DataFrame({**names, "net_demand": level + least, **shares})
    drift = max(np.abs(sets[name].mean(axis=0) - sets["history"].mean(axis=0)).max() for name in sets)
    spread = {name: imbalance(demand).std() for name, demand in sets.items()}
    sentence = wording.realism(drift, spread)
    return Finding(sentence, table[table["history_percent"] > 0].reset_index(drop=True))
