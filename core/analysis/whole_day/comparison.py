"""The policies side by side, on the same test days."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from core.analysis.evidence.service import served_percent
from core.analysis.intervals import interval
from core.demand.operator import OperatorEffort, operator_effort
from core.progress import Progress, part, silent
from core.simulate.day.engine import run
from core.simulate.day.run import SimulatedDays
from core.simulate.day.trial import Trial

POLICIES = ("none", "threshold", "look-ahead")
_PROGRESS = {"none": (0, 0.05), "threshold": (0.05, 0.2), "look-ahead": (0.2, 1)}
_SHOWN = ("bikes_moved", "km", "overnight_moves", "hours_empty", "hours_full")


@dataclass(frozen=True, eq=False)
class Comparison:
    trial: Trial
    runs: dict[str, SimulatedDays]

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
            rows.append({
                "policy": policy,
                **{name: float(np.maximum(figure, 0)) for name, figure in lost.items()},
                **dict(zip(("saved", "saved_low", "saved_high"), saved, strict=True)),
                "served_percent": served_percent(one.per_day["lost"], one.per_day["rentals"]),
                **{name: one.per_day[name] for name in _SHOWN},
            })  # fmt: skip
        return pd.DataFrame(rows)

    @cached_property
    def operator(self) -> OperatorEffort | None:
        trial = self.trial
        return operator_effort(trial.case.dataset.trips, trial.test.days, trial.days.training.selection.rows)


def compare(trial: Trial, progress: Progress = silent, policies: Sequence[str] = POLICIES) -> Comparison:
    return Comparison(
        trial, {policy: run(trial, policy, part(progress, *_PROGRESS[policy])) for policy in policies}
    )


def with_baselines(policy: str) -> tuple[str, ...]:
    """The policy, and the simpler ones."""
    return POLICIES[: POLICIES.index(policy) + 1]
