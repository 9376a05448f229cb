"""The policies side by side, on the same test days."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile

import numpy as np
import pandas as pd

from core.analysis.evidence.service import served_percent
from core.analysis.intervals import interval
from core.demand.operator import OperatorEffort, operator_effort
from core.progress import Progress, part, silent
from core.settings.policies import POLICIES
from core.simulate.day.conditions import HARD_DAY
from core.simulate.day.engine import run
from core.simulate.day.run import SimulatedDays
from core.simulate.day.trial import Trial

HARD = "hard-day"
_SHOWN = ("bikes_moved", "km", "overnight_moves", "hours_empty", "hours_full", "stops", "work_hours")


@dataclass(frozen=True, eq=False)
class Comparison:
    trial: Trial
    runs: dict[str, SimulatedDays]  # by policy, and perhaps HARD for the chosen one on hard days

    @property
    def chosen(self) -> SimulatedDays:
        return self.runs[self.trial.settings.policy]

    @cached_property
    def table(self) -> pd.DataFrame:
        """Means per day. Intervals are 95%; that of the riders saved pairs each day with itself without trucks."""
        rows = []
        for policy, one in self.runs.items():
            lost = dict(zip(("lost", "lost_low", "lost_high"), interval(one.lost), strict=True))
            saved = interval(self.runs["none"].lost - one.lost)
            row = {
                "policy": policy,
                **{name: float(np.maximum(figure, 0)) for name, figure in lost.items()},
                **dict(zip(("saved", "saved_low", "saved_high"), saved, strict=True)),
                "served_percent": served_percent(one.per_day["lost"], one.per_day["rentals"]),
            }
            rows.append(row | {name: one.per_day[name] for name in _SHOWN})
        return pd.DataFrame(rows)

    @cached_property
    def operator(self) -> OperatorEffort | None:
        trial = self.trial
        return operator_effort(trial.case.dataset.trips, trial.test.days, trial.days.training.selection.rows)


def compare(trial: Trial, progress: Progress = silent, policies: Sequence[str] = ()) -> Comparison:
    """Of these `policies`; by default the trial's own and its baselines. The last takes most of the time."""
    *quick, last = policies or with_baselines(trial.settings.policy)
    runs = {policy: run(trial, policy, part(progress, 0, 0.2)) for policy in quick}
    return Comparison(trial, runs | {last: run(trial, last, part(progress, 0.2, 1))})


def with_hard_day(found: Comparison, progress: Progress = silent) -> Comparison:
    """With one more row: the chosen policy in a worse world than it assumes."""
    hard = run(replace(found.trial, conditions=HARD_DAY), found.trial.settings.policy, progress)
    return replace(found, runs=found.runs | {HARD: hard})


def with_baselines(policy: str) -> tuple[str, ...]:
    """The baselines that stand before the policy in the table, and then the policy."""
    earlier = takewhile(lambda name: name != policy, POLICIES)
    return (*(name for name in earlier if POLICIES[name].baseline), policy)
