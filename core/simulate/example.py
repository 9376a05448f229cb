"""The built-in example: the paper's 33 San Francisco stations, with simulated trips and station status."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from core.arrays import Floats, Times
from core.demand.history import build_history
from core.demand.riders import replay_riders
from core.ingest import Source, read_stations
from core.network.distances import km_between, on_sphere
from core.settings import DEFAULTS, Settings
from core.simulate.snapshots import snapshots
from core.system import Dataset, Stations, Status, Trips

DATA = Path(__file__).resolve().parents[2] / "data"
SETTINGS = Settings(fleet=350)

_DAYS = np.arange(np.datetime64("2025-05-01"), np.datetime64("2025-09-01"))
_VARIATION = {"weekday": 0.13, "weekend": 0.15}  # of the daily total; benchmarks/fit_example.py prints it
_MINUTES_PER_KM = 5.0
_STATUS_DAYS, _STATUS_MINUTES = 28, 30
_NIGHT_FILL = 0.44  # the paper found 283 bikes in the 643 docks at 6 a.m.


@cache
def example() -> Dataset:
    """The built-in city: San Francisco's stations, with simulated trips and status."""
    stations = read_stations(Source.from_path(DATA / "stations.csv"))
    points, random = on_sphere(stations.lat, stations.lon), np.random.default_rng(2025)
    trips = _trips(points, random)
    status = _status(stations, trips, points, random)
    return Dataset(stations, trips, status, "America/Los_Angeles", simulated=True)


def defaults_for(dataset: Dataset) -> Settings:
    return SETTINGS if dataset.simulated else DEFAULTS


def _trips(points: Floats, random: np.random.Generator) -> Trips:
    """Poisson rentals on days of varying popularity. Riders head for where that hour's returns are."""
    table = pd.read_csv(DATA / "rates.csv", index_col=["days", "event", "station_id"]).sort_index()
    parts = []
    for kind, days in (("weekday", _DAYS[np.is_busday(_DAYS)]), ("weekend", _DAYS[~np.is_busday(_DAYS)])):
        rentals, returns = (table.loc[(kind, event), :].to_numpy() for event in ("rentals", "returns"))
        popularity = random.gamma(_VARIATION[kind] ** -2, _VARIATION[kind] ** 2, (len(days), 1, 1))
        counts = random.poisson(popularity * rentals)
        day, origin, hour = (np.repeat(axis, counts[counts > 0]) for axis in np.nonzero(counts))
        pull = (returns + 1e-3).cumsum(axis=0).T[hour]
        destination = (random.random((len(day), 1)) * pull[:, -1:] > pull).sum(axis=1)
        start = days[day] + (60 * hour + random.integers(60, size=len(day))).astype("timedelta64[m]")
        minutes = 2 + _MINUTES_PER_KM * km_between(points[origin], points[destination])
        ride = np.ceil(minutes * random.lognormal(0, 0.25, len(day))).astype("timedelta64[m]")
        parts.append((start, start + ride, origin, destination))
    start, end, origin, destination = map(np.concatenate, zip(*parts, strict=True))
    trips = Trips(_exact(start), _exact(end), origin.astype(np.int32), destination.astype(np.int32))
    return trips.take(np.argsort(start, kind="stable"))


def _status(stations: Stations, trips: Trips, points: Floats, random: np.random.Generator) -> Status:
    """Each night crews leave every station roughly as full as the others. Riders do the rest."""
    whole_days = replace(DEFAULTS, date_from=_DAYS[-_STATUS_DAYS].item(), window=(0, 24 * 60))
    history = build_history(trips, np.arange(len(stations)), whole_days)
    fill = random.beta(6 * _NIGHT_FILL, 6 * (1 - _NIGHT_FILL), history.rentals.shape)
    riders = replay_riders(
        history, stations.docks, np.round(fill * stations.docks).astype(int), points, "recorded"
    )
    return snapshots(riders, stations.docks, _STATUS_MINUTES)


def _exact(times: Times) -> Times:
    return times.astype("datetime64[us]")


SIMULATED = "The example's trips are simulated, from the hourly rates of San Francisco in 2014–15."
