"""Every plan, made from earlier days with the same number of bikes, replayed on later ones."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import combinations

import numpy as np
import pandas as pd

from core.analysis.comparison import stacked, totals, under
from core.analysis.evidence import wording
from core.analysis.evidence.service import served_percent
from core.analysis.finding import named
from core.analysis.intervals import interval
from core.arrays import Ints
from core.demand.losses import station_day_losses
from core.demand.riders import MODES, Mode
from core.errors import InputError
from core.planning import Case
from core.planning.handout import hand_out
from core.planning.kinds.best import at_usual_costs
from core.planning.names import the_plan
from core.planning.split import Split, held_out, split
from core.progress import Progress, part, silent, step
from core.settings.kinds import BASELINE, KINDS, RECOMMENDED, RECOMMENDED_METHOD
from core.simulate.replay import Replay, replay

JUDGED: Mode = "linked"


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
        table = under("mode", {mode: totals(replays) for mode, replays in self.replays.items()})
        served = list(map(served_percent, table["lost"], table["rentals"]))
        shown = [
            "mode",
            "plan",
            "bikes",
            "lost",
            "starved",
            "congested",
            "bikes_moved",
            "bike_miles",
            "bike_km",
        ]
        return table[shown].assign(served_percent=served)

    @property
    def scores(self) -> pd.DataFrame:
        """By the one measure, the best first."""
        table = self.summary[self.summary["mode"] == JUDGED].sort_values("lost", kind="stable")
        return table[["plan", "bikes", "served_percent", "lost", "starved", "congested"]]

    @property
    def distinct_scores(self) -> pd.DataFrame:
        """Without the row that is the recommended plan under its method's name."""
        scores = self.scores
        return scores[scores["plan"] != RECOMMENDED_METHOD] if RECOMMENDED in self.plans else scores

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
            (mode, plan, other, *self.extra_losses(plan, other, mode))
            for mode, runs in self.replays.items()
            for plan, other in sorted(
                combinations(sorted(runs, key=lambda plan: runs[plan].totals["lost"]), 2),
                key=lambda pair: "hindsight" in pair,
            )
        ]
        return pd.DataFrame(rows, columns=["mode", "plan", "other", "other_loses_more", "low", "high"])

    def extra_losses(self, plan: str, other: str, mode: Mode = JUDGED) -> tuple[float, float, float]:
        replays = self.replays[mode]
        return interval(replays[other].riders.lost_by_day - replays[plan].riders.lost_by_day)

    @cached_property
    def lost(self) -> dict[str, Ints]:
        """By test day, for the methods that could really be used with this many bikes."""
        return {
            plan: run.riders.lost_by_day
            for plan, run in self.replays[JUDGED].items()
            if self.plans[plan].sum() == self.bikes and plan not in ("hindsight", RECOMMENDED)
        }

    @property
    def contenders(self) -> list[str]:
        return sorted(self.lost, key=lambda plan: self.lost[plan].sum())

    @property
    def level(self) -> list[str]:
        """The plan that loses least, then those that it does not clearly beat."""
        best, *others = self.contenders
        return [best, *(plan for plan in others if not self.extra_losses(best, plan)[1] > 0)]

    @property
    def recommended(self) -> str | None:
        """None if no plan is clearly worse than the best. Among level plans, the recommended plan's method first."""
        level = self.level
        usable = [plan for plan in level if plan in KINDS]
        usable.sort(key=lambda plan: (plan != RECOMMENDED_METHOD, not KINDS[plan].needs_trips))
        return None if len(level) == len(self.lost) else (usable or level)[0]

    @property
    def sentence(self) -> str:
        use, level = self.recommended, self.level
        tested = wording.unseen_days(len(self.days.test.days), self.bikes)
        if use is None:
            return wording.no_verdict(tested)
        beaten = [plan for plan in self.contenders if plan not in level]
        rivals = ("own", self.days.training.settings.model, BASELINE, *beaten)
        rival = next(plan for plan in rivals if plan in beaten)
        lost, saved = self.lost[use].mean(), self.extra_losses(use, rival)
        name = RECOMMENDED if use == RECOMMENDED_METHOD and RECOMMENDED in self.plans else use
        return wording.verdict(name, tested, lost, rival, saved, [plan for plan in level if plan != use])


def backtest(
    case: Case,
    test_from: date,
    own: Ints | None = None,
    progress: Progress = silent,
    bikes: int | None = None,
) -> Backtest:
    """`own` is the planner's allocation, as bikes for each listed station. Every plan gets `bikes`, if given."""
    days = split(case, test_from)
    rows = days.training.selection.rows
    if own is not None:
        stations = days.training.stations
        own = np.clip(own[rows], 0, stations.docks - stations.initial_bikes)
    if bikes is None:
        bikes = _common_fleet(case, days.training, own, part(progress, 0, 0.15))
    plans, notes = make_plans(days.training, bikes, part(progress, 0.15, 0.8))
    if own is not None:
        plans["own"] = own
        if own.sum() != bikes:
            notes.append(wording.unranked(int(own.sum()), bikes))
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
        notes.append(wording.opened_later(later))
    return Backtest(days, bikes, plans, replays, notes + days.notes)


def backtest_of_plan(case: Case, test_from: date, progress: Progress = silent) -> Backtest:
    """With the bikes that the plan in use puts out."""
    bikes = held_out(case, test_from).training.settings.fleet
    return backtest(case, test_from, None, progress, bikes)


def make_plans(training: Case, bikes: int, progress: Progress = silent) -> tuple[dict[str, Ints], list[str]]:
    """With a note on each kind that cannot be made with so many bikes; an error if that is the one in use."""
    exact, in_use = training.with_settings(fleet=bikes, exact_fleet=True), training.settings.model
    models = [model for model in KINDS if model != RECOMMENDED or model == in_use]
    plans, notes = {}, []
    for done, model in enumerate(models):
        maker = at_usual_costs(exact) if in_use == RECOMMENDED and KINDS[model].needs_trips else exact
        try:
            plans[model] = maker.plan(
                model, step(progress, done, len(models), f"Making {the_plan(model)}")
            ).bikes
        except InputError as error:
            if model == in_use:
                raise
            notes.append(wording.not_tested(model, str(error)))
    return plans, notes


def _common_fleet(case: Case, training: Case, own: Ints | None, progress: Progress) -> int:
    """An exact fleet; else the planner's own allocation's; else the fleet; else what the trip-order plan uses."""
    settings = training.settings
    if settings.fleet is not None and settings.exact_fleet:
        return settings.fleet
    if own is not None:
        return int(own.sum())
    least, room = training.limits(settings.model).fleet_range
    if KINDS[settings.model].whole_fleet:
        return min(max(case.plan(progress=progress).total, least), room)
    return room if settings.fleet is not None else max(least, training.plan("trip-order", progress).total)
