"""The same real days and riders with no truck, with the operator's own moves, and with Dockplan's dispatcher."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from core.analysis.intervals import interval
from core.analysis.service.audit import Audit, ratio
from core.analysis.service.staging import Stage, stage_for
from core.dispatch.policies.policy import policy_named
from core.progress import Progress, part, silent, step
from core.simulate.day.engine import simulate
from core.simulate.day.real_days import RealDays, Reenactment
from core.simulate.day.trial import Trial

NONE, OPERATOR, OURS, SAME_EFFORT = "none", "operator", "look-ahead", "look-ahead-same-effort"
_EFFORT = ["bikes_moved", "stops"]
_DEAREST_STOP, _HALVINGS = 16.0, 7  # riders


@dataclass(frozen=True, eq=False)
class Replay:
    days: pd.DataFrame  # `lost` and the effort, by day
    no_bike_percent: float
    no_dock_percent: float


@dataclass(frozen=True, eq=False)
class LikeForLike:
    audit: Audit
    stage: Stage
    replays: dict[str, Replay]  # by policy
    check: Replay  # the operator's moves with only the recorded riders, so that none should be lost
    same_effort_stop_cost: float | None = None

    @property
    def own_error(self) -> float:
        """Riders a day whom the simulator loses though they were in truth served."""
        return float(self.check.days["lost"].mean())

    @cached_property
    def measured(self) -> dict[str, float]:
        """The status's own shares on the replayed days, to set beside the operator's row."""
        minutes = {name: table[self.stage.days].sum() for name, table in self.audit.tally.by_hour.items()}
        shares = self.audit.shares(minutes)
        return {name: float(shares[name]) for name in ("no_bike_percent", "no_dock_percent")}

    def saved(self, policy: str) -> tuple[float, float, float]:
        """Riders a day against the operator, with the 95% interval that pairs each day with itself."""
        return interval((self.replays[OPERATOR].days["lost"] - self.replays[policy].days["lost"]).to_numpy())

    def verdict(self, policy: str) -> str:
        """`better` or `worse` than the operator only beyond both chance and the simulator's error; else `unclear`."""
        mean, low, high = self.saved(policy)
        if abs(mean) <= self.own_error or not (low > 0 or high < 0):
            return "unclear"
        return "better" if mean > 0 else "worse"

    @cached_property
    def table(self) -> pd.DataFrame:
        rows = []
        for policy, replay in self.replays.items():
            lost, low, high = np.maximum(interval(replay.days["lost"].to_numpy()), 0)
            row = {
                "policy": policy,
                "lost_per_day": lost,
                **{f"{name}_per_day": replay.days[name].mean() for name in _EFFORT},
                "no_bike_percent": replay.no_bike_percent,
                "no_dock_percent": replay.no_dock_percent,
                "lost_low": low,
                "lost_high": high,
                **dict(zip(("saved", "saved_low", "saved_high"), self.saved(policy), strict=True)),
            }
            checks = {f"measured_{name}": share for name, share in self.measured.items()}
            rows.append(
                row | (checks | {"simulator_error_per_day": self.own_error} if policy == OPERATOR else {})
            )
        return pd.DataFrame(rows)

    @property
    def by_day(self) -> pd.DataFrame:
        dates = self.stage.wanted.history.days.astype(str)
        tables = [replay.days.assign(date=dates, policy=policy) for policy, replay in self.replays.items()]
        return pd.concat(tables, ignore_index=True)[["date", "policy", "lost", *_EFFORT]]


def like_for_like(audit: Audit, progress: Progress = silent) -> LikeForLike:
    """With the case's trucks. May raise `NoDayToReplay`."""
    progress(0, "Setting up the days")
    stage = stage_for(audit)
    trial, quick = stage.trial, part(progress, 0, 0, "Replaying your own trucks")
    operator = _replay(trial, stage.wanted, OPERATOR, quick)
    replays = {
        NONE: _replay(trial, stage.wanted, NONE, quick),
        OPERATOR: replace(operator, days=operator.days.assign(**_operator_effort(audit, stage))),
        OURS: _replay(trial, stage.wanted, OURS, progress),
    }
    return LikeForLike(audit, stage, replays, _replay(trial, stage.recorded, OPERATOR, part(quick, 1, 1)))


def with_same_effort(found: LikeForLike, progress: Progress = silent) -> LikeForLike:
    """With one more row: the dispatcher with no more stops and bikes a day than the operator.

    The cost of a stop is raised until that holds. Only the effort decides it, never the riders lost.
    """
    trial, allowed = found.stage.trial, found.replays[OPERATOR].days[_EFFORT].mean()

    def fits(replay: Replay) -> bool:
        return bool((replay.days[_EFFORT].mean() <= allowed).all())

    best, cost = found.replays[OURS], trial.settings.stop_cost
    if not fits(best):
        best, cost = found.replays[NONE], None
        low, high = max(trial.crew.stop_riders, 0.05), _DEAREST_STOP
        for done in range(_HALVINGS):
            report = step(progress, done, _HALVINGS, "Holding the dispatcher to your own effort")
            riders = math.sqrt(low * high)
            dearer = trial.with_settings(stop_cost=min(riders * trial.settings.kappa, 100_000))
            if fits(tried := _replay(dearer, found.stage.wanted, OURS, report)):
                best, cost, high = tried, dearer.settings.stop_cost, riders
            else:
                low = riders
    return replace(found, replays=found.replays | {SAME_EFFORT: best}, same_effort_stop_cost=cost)


def _replay(trial: Trial, days: RealDays, policy: str, progress: Progress) -> Replay:
    def compute() -> Replay:
        real, sent = Reenactment(days, with_operator=policy == OPERATOR), policy if policy == OURS else NONE
        run = simulate(trial, sent, policy_named(sent).tunings[0], progress, real)
        is_open = days.docks > 0
        empty, full = (
            float(100 * ratio(np.sum(is_open & (real.stock == level)), is_open.sum()))
            for level in (0, real.docks)
        )
        return Replay(run.days[["lost", *_EFFORT]], empty, full)

    riders = days.history.days.tobytes(), days.history.rides.digest
    return trial.case.memo.get(("like for like", trial.key, riders, policy), compute)


def _operator_effort(audit: Audit, stage: Stage) -> dict[str, list[int]]:
    """As measured, since the replay may find too few bikes for a move that was really made."""
    visits = audit.tally.visits.take(stage.stations[audit.tally.visits.station])
    sums = {"bikes_moved": visits.taken.clip(0), "stops": None}
    return {
        name: np.bincount(visits.day, of, len(stage.days))[stage.days].astype(np.int64).tolist()
        for name, of in sums.items()
    }
