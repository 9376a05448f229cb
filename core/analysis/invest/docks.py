"""The dock plan, chosen on the training days alone."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from core.analysis.finding import named
from core.analysis.invest.dock_search import search
from core.analysis.invest.dock_worth import HALF_LIFE_MINUTES, LEAST_GAIN, MODULE, DockWorth
from core.arrays import Ints
from core.ingest.limits import MAX_DOCKS
from core.planning import Case
from core.planning.selection import rows_of
from core.simulate.day.trial import Trial
from core.system import UNKNOWN

MOVED_SHARE = 0.03
_FEWEST_DOCKS = 7


@dataclass(frozen=True, eq=False)
class DockPlan:
    case: Case
    change: Ints  # docks, by planned station
    may_move: int
    may_add: int

    @property
    def moved(self) -> int:
        return int(-self.change.clip(max=0).sum())

    @property
    def added(self) -> int:
        return int(self.change.sum())

    @property
    def changed_rows(self) -> Ints:
        """From the station that gets most to the one that gives most."""
        rows = np.flatnonzero(self.change)
        return rows[np.argsort(-self.change[rows], kind="stable")]

    @cached_property
    def table(self) -> pd.DataFrame:
        stations = self.case.stations
        docks = {"docks_now": stations.docks, "docks": stations.docks + self.change, "change": self.change}
        return named(stations, pd.DataFrame({**docks, "lat": stations.lat, "lon": stations.lon}))

    @property
    def as_setting(self) -> tuple[tuple[str, int], ...]:
        """The `dock_plan` that puts it in force, on top of any that already is."""
        changed = self.table[self.change != 0]
        docks = zip(changed["station_id"], changed["docks"].tolist(), strict=True)
        return tuple((dict(self.case.settings.dock_plan) | dict(docks)).items())


def plan_docks(trial: Trial, half_life_minutes: float = HALF_LIFE_MINUTES) -> DockPlan:
    """Within the settings `move_docks`, `add_docks` and `locked`. A station that opened later stays as it is."""
    case, training, settings = trial.case, trial.days.training, trial.settings
    may_add, docks = settings.add_docks or 0, trial.stations.docks.astype(np.int64)
    usual = 0 if may_add else max(MODULE, int(MOVED_SHARE * docks.sum()) // MODULE * MODULE)
    may_move = usual if settings.move_docks is None else settings.move_docks
    moved, added = may_move // MODULE, may_add // MODULE

    (fewest, most), worth = dock_limits(trial), DockWorth(training, half_life_minutes)
    gains = worth.gains(docks, np.minimum((most - docks) // MODULE, moved + added))
    losses = worth.losses(docks, np.minimum((docks - fewest) // MODULE, moved))
    change = np.zeros(len(case.dataset.stations), np.int64)
    change[training.selection.rows] = MODULE * search(gains, losses, moved, added, LEAST_GAIN)
    return DockPlan(case, change[case.selection.rows], may_move, may_add)


def dock_limits(trial: Trial) -> tuple[Ints, Ints]:
    """The fewest and the most docks for each of the trial's stations. Today's number is always allowed."""
    stations, training = trial.stations, trial.days.training
    listed, bounds = training.listed_docks, trial.bounds
    fewest = np.where(
        stations.min_docks == UNKNOWN, np.maximum((listed + 1) // 2, _FEWEST_DOCKS), stations.min_docks
    )
    fewest = np.maximum(fewest, np.maximum(bounds.initial + bounds.lower, 1))
    most = np.where(stations.max_docks == UNKNOWN, 2 * listed, stations.max_docks).clip(max=MAX_DOCKS)
    locked = np.isin(training.selection.rows, rows_of(training.dataset.stations, trial.settings.locked))
    docks = stations.docks
    return np.where(locked, docks, np.minimum(fewest, docks)), np.where(
        locked, docks, np.maximum(most, docks)
    )
