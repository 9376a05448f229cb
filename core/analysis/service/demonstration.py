"""The example's last weeks with bikes that break down and an operator who sends one truck by a rule of thumb."""

from dataclasses import replace

import numpy as np

from core.analysis.demand.demonstration import as_logged
from core.arrays import Ints
from core.planning import Case
from core.settings import Settings
from core.simulate.day.engine import simulate
from core.simulate.day.real_days import STEP_MINUTES, RealDays, Reenactment
from core.simulate.day.trial import Trial
from core.system import Dataset, Status

NOTE = "The example's history is simulated, with bikes that break down and one truck sent by a rule of thumb."

_DAYS, _STEPS_BETWEEN_READINGS = 28, 2
_SETTINGS = Settings(window=(0, 24 * 60), shift=(7 * 60, 15 * 60), trucks=1, min_stop_bikes=4)
_THRESHOLD = 0.1
_NIGHT_FILL = 0.5
_BROKEN_SHARE, _REPAIR_DAYS = 0.02, 1.5  # of the docks; the mean wait
_ELECTRIC_SHARE = 0.3


def as_operated(example: Dataset) -> Dataset:
    """The trips that were served, and the status that a feed would have given."""
    first = example.trips.start_day.max() - (_DAYS - 1)
    trial = Trial(Case(example, _SETTINGS), first.item(), np.zeros(len(example.stations), np.int64))
    history, docks, random = trial.test, trial.stations.docks, np.random.default_rng(2025)
    broken = _broken_bikes(docks, len(history.days), random)
    working = docks - broken
    fill = random.beta(6 * _NIGHT_FILL, 6 * (1 - _NIGHT_FILL), history.rentals.shape)
    opening, breaking = np.round(fill * working[:, 0]), np.diff(broken, axis=1, prepend=broken[:, :1])
    real = Reenactment(RealDays(history, opening.astype(np.int64), breaking, working, 0 * broken))
    riders = simulate(trial, "threshold", _THRESHOLD, real=real).riders

    rows = trial.days.training.selection.rows
    bikes, room = (
        table[:, ::_STEPS_BETWEEN_READINGS].transpose(2, 0, 1)
        for table in (real.stock, real.docks - real.stock)
    )
    station, day, slot = np.indices(bikes.shape).reshape(3, -1)
    minutes = (slot * _STEPS_BETWEEN_READINGS * STEP_MINUTES).astype("timedelta64[m]")
    time, bikes, room = (history.days[day] + minutes).astype("datetime64[us]"), bikes.ravel(), room.ravel()
    status = Status(rows[station], time, bikes, room, np.ones(len(time), bool))
    kinds = {"ebikes": random.binomial(bikes, _ELECTRIC_SHARE), "disabled": docks[station] - bikes - room}
    return Dataset(example.stations, as_logged(example.trips, riders, rows)[0], replace(status, **kinds))


def _broken_bikes(docks: Ints, days: int, random: np.random.Generator) -> Ints:
    """Days × steps × stations. Each stands where it broke down until it is mended."""
    steps_a_day = 24 * 60 // STEP_MINUTES
    steps, wait = days * steps_a_day, _REPAIR_DAYS * steps_a_day
    station = np.repeat(np.arange(len(docks)), random.poisson(_BROKEN_SHARE * docks * steps / wait))
    start = random.integers(steps, size=len(station))
    change = np.zeros((steps + 1, len(docks)), np.int64)
    np.add.at(change, (start, station), 1)
    np.add.at(change, (np.minimum(start + random.geometric(1 / wait, len(start)), steps), station), -1)
    return np.asarray(np.minimum(change.cumsum(axis=0)[:-1], docks // 2).reshape(days, steps_a_day, -1))
