"""Every plan, made from earlier days with the same number of bikes, replayed on later ones."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import combinations

import numpy as np
import pandas as pd

from dockplan.core.analysis.comparison import stacked, totals, under
from dockplan.core.analysis.finding import interval, named
from dockplan.core.arrays import Ints
from dockplan.core.demand.losses import station_day_losses
from dockplan.core.kinds import KINDS
from dockplan.core.planning import Case
from dockplan.core.planning.handout import by_dock_count, hand_out
from dockplan.core.planning.split import Split, split
from dockplan.core.progress import Progress, part, silent
from dockplan.core.simulate.replay import Replay, replay
from dockplan.core.simulate.riders import MODES, Mode
from dockplan.core.words import count, listing, the_plan


@dataclass(frozen=True, eq=False)
class Backtest:
    days: Split
    bikes: int
    plans: dict[str, Ints]  # bikes delivered
    replays: dict[Mode, dict[str, Replay]]
    notes: list[str]

    @cached_property
    def summary(self) -> pd.DataFrame:
        """Means per test day, for each mode and plan."""
        shown = ["plan", "bikes", "lost", "starved", "congested", "bikes_moved", "bike_miles", "bike_km"]
        return under("mode", {mode: totals(replays)[shown] for mode, replays in self.replays.items()})

    @property
    def by_day(self) -> pd.DataFrame:
        return under(
            "mode", {mode: stacked(runs, lambda run: run.days) for mode, runs in self.replays.items()}
        )

    @property
    def allocations(self) -> pd.DataFrame:
        return named(self.days.training.stations, pd.DataFrame(self.plans))

    @cached_property
    def differences(self) -> pd.DataFrame:
        """How many more riders a day `other` loses than `plan`, with a paired 95% interval over the days."""
        rows = [
            (mode, plan, other, *self.extra_losses(mode, plan, other))
            for mode in self.replays
            for plan, other in sorted(
                combinations(self.ranking(mode), 2), key=lambda pair: "hindsight" in pair
            )
        ]
        return pd.DataFrame(rows, columns=["mode", "plan", "other", "other_loses_more", "low", "high"])

    def extra_losses(self, mode: Mode, plan: str, other: str) -> tuple[float, float, float]:
        replays = self.replays[mode]
        return interval(replays[other].riders.lost_by_day - replays[plan].riders.lost_by_day)

    def ranking(self, mode: Mode) -> list[str]:
        return sorted(self.plans, key=lambda plan: self.replays[mode][plan].totals["lost"])

    @property
    def contenders(self) -> list[str]:
        """The plans that could really be used with this many bikes, best first."""
        fair = [plan for plan in self.ranking("recorded") if self.plans[plan].sum() == self.bikes]
        return [plan for plan in fair if plan != "hindsight"]

    @property
    def level(self) -> list[str]:
        """The best plan, and those that it does not clearly beat."""
        best, *others = self.contenders
        return [best, *(plan for plan in others if not self.extra_losses("recorded", best, plan)[1] > 0)]

    @property
    def recommended(self) -> str | None:
        """None if no plan is clearly worse than the best. Among level plans, one that Dockplan can keep making."""
        level = self.level
        usable = [plan for plan in level if plan in KINDS]
        return None if len(level) == len(self.contenders) else (usable or level)[0]

    @property
    def sentence(self) -> str:
        use, level = self.recommended, self.level
        tested = f"on {count(len(self.days.test.days), 'unseen day')} with {count(self.bikes, 'bike')}"
        if use is None:
            return f"The data cannot tell the plans apart {tested}; more test days may."
        beaten = [plan for plan in self.contenders if plan not in level]
        rival = next(plan for plan in ("own", "sp", *beaten) if plan in beaten)
        mean, low, high = self.extra_losses("recorded", use, rival)
        tied = [the_plan(plan) for plan in level if plan != use]
        return (
            f"Use {the_plan(use)}: {tested} it lost {self.replays['recorded'][use].totals['lost']:,.1f} riders a "
            f"morning, {mean:,.1f} fewer than {the_plan(rival)} (95% interval: {low:,.1f} to {high:,.1f})"
            + (f", though the data cannot tell it from {listing(tied)}." if tied else ".")
        )


def backtest(case: Case, test_from: date, own: Ints | None = None, progress: Progress = silent) -> Backtest:
    """`own` is the planner's allocation, as bikes for each listed station."""
    days = split(case, test_from)
    rows, notes = days.training.selection.rows, []
    if own is not None:
        stations = days.training.stations
        own = np.clip(own[rows], 0, stations.docks - stations.initial_bikes)
    bikes = _common_fleet(days.training, own, part(progress, 0, 0.15))
    plans = make_plans(days.training, bikes, part(progress, 0.15, 0.8))
    if own is not None:
        plans["own"] = own
        if own.sum() != bikes:
            notes.append(
                f"Your allocation has {own.sum():,} bikes, not {bikes:,}, so it is shown but not ranked."
            )
    system = days.training.unrestricted(days.test.net_demand)
    plans["hindsight"] = hand_out(station_day_losses(days.test, system.docks).mean_curves(), system, bikes)
    progress(0.8, "Replaying the test days")
    replays = {
        mode: {
            name: replay(days.training, system.initial + plan, mode, days.test, system.demand)
            for name, plan in plans.items()
        }
        for mode in MODES
    }
    if later := len(np.setdiff1d(case.selection.rows, rows)):
        notes.append(
            f"{count(later, 'station')} had no rental before the test days; no plan is scored there."
        )
    return Backtest(days, bikes, plans, replays, notes)


def make_plans(training: Case, bikes: int, progress: Progress = silent) -> dict[str, Ints]:
    exact = training.with_settings(fleet=bikes, exact_fleet=True)
    plans = {str(model): plan.bikes for model, plan in exact.plans(progress).items()}
    return plans | {"docks": by_dock_count(exact.problem("trip-order"), bikes)}


def _common_fleet(training: Case, own: Ints | None, progress: Progress) -> int:
    """An exact fleet; else the planner's own allocation's; else the fleet; else what the trip-order plan uses."""
    settings = training.settings
    if settings.fleet is not None and settings.exact_fleet:
        return settings.fleet
    if own is not None:
        return int(own.sum())
    least, room = training.problem("sp").fleet_range
    return room if settings.fleet is not None else max(least, training.plan("trip-order", progress).total)
