"""A truck, bikes and docks side by side, on the same unseen days and with the trucks out."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from core.analysis.intervals import interval
from core.analysis.invest.docks import DockPlan, plan_docks
from core.analysis.invest.purchases import Purchase, more_bikes, one_more_truck, other_docks
from core.arrays import Floats, Ints
from core.ingest import ReadOptions, Source
from core.ingest.options import DEFAULTS
from core.ingest.stations.too_small import too_small
from core.planning import Case
from core.progress import Progress, part, silent
from core.simulate.day.engine import run
from core.simulate.day.setup import trial_from
from core.simulate.day.trial import Trial

PER_MONEY = 1000


@dataclass(frozen=True, eq=False)
class Option:
    purchase: Purchase
    lost: Ints  # by test day
    saved_by_day: Ints

    @cached_property
    def saved(self) -> tuple[float, float, float]:
        """Riders a day, and the ends of the 95% interval."""
        return interval(self.saved_by_day)

    @property
    def helps(self) -> bool:
        """Beyond chance."""
        return self.saved[1] > 0

    @property
    def for_the_money(self) -> float:
        """Riders saved a day for each `PER_MONEY` a year; NaN without a price."""
        return PER_MONEY * self.saved[0] / (self.purchase.yearly_cost or np.nan)


@dataclass(frozen=True, eq=False)
class Investment:
    trial: Trial  # as things are
    lost: Ints  # by test day
    truck: Option
    bikes: Option
    docks: Option
    dock_plan: DockPlan
    notes: list[str]  # on the data

    @property
    def options(self) -> tuple[Option, ...]:
        return self.truck, self.bikes, self.docks

    @property
    def is_priced(self) -> bool:
        return any(option.purchase.yearly_cost for option in self.options)

    @property
    def by_money(self) -> bool:
        """Whether options are ranked by their prices, which takes one for every option that helps."""
        costs = [option.purchase.yearly_cost for option in self.options if option.helps]
        return bool(costs) and all(costs)

    def merit(self, option: Option) -> Floats:
        """By test day, what the options are ranked by."""
        return option.saved_by_day / ((option.purchase.yearly_cost or np.inf) if self.by_money else 1.0)

    def share_saved(self, option: Option) -> float:
        """Of the riders now lost, from 0 to 1."""
        return max(0.0, option.saved[0] / self.lost.mean()) if self.lost.any() else 0.0

    @cached_property
    def ranked(self) -> list[Option]:
        """The best first. One that may be no more than chance comes after all that help."""
        return sorted(
            self.options, key=lambda one: (not one.helps, not one.purchase.amount, -self.merit(one).mean())
        )

    @cached_property
    def doubtful(self) -> Ints:
        """The planned stations whose listed docks look too few for their trips."""
        case = self.trial.case
        rows = case.remember("too small", lambda: too_small(case.dataset.stations, case.dataset.trips), ())
        return np.flatnonzero(np.isin(case.selection.rows, list(rows)))

    @cached_property
    def table(self) -> pd.DataFrame:
        now = Option(Purchase("now", 0, "As it is"), self.lost, 0 * self.lost)
        ranks = {option: rank for rank, option in enumerate(self.ranked, 1) if option.helps}
        rows = [
            {
                "option": one.purchase.option,
                "change": one.purchase.amount,
                "lost_per_day": one.lost.mean(),
                **dict(zip(("saved", "saved_low", "saved_high"), one.saved, strict=True)),
                "description": one.purchase.description,
                "cost_per_year": one.purchase.yearly_cost or np.nan,
                f"saved_per_{PER_MONEY}": one.for_the_money,
                "rank": ranks.get(one),
            }
            for one in (now, *self.options)
        ]
        return pd.DataFrame(rows).astype({"rank": "Int64"})


def invest(
    case: Case,
    test_from: date | None = None,
    drive_times: Source | None = None,
    reading: ReadOptions = DEFAULTS,
    progress: Progress = silent,
) -> Investment:
    """Each option is what `day` gives under its purchase's settings. The `case` has the planner's own hours."""
    trial, notes = trial_from(case, test_from, None, drive_times, reading, part(progress, 0, 0.05))
    plan = plan_docks(trial)
    purchases = one_more_truck(trial), more_bikes(trial), other_docks(trial, plan)
    now = run(
        trial, trial.settings.policy, part(progress, 0.05, 0.25, "Simulating the days as they are")
    ).lost

    def tried(purchase: Purchase, start: float) -> Option:
        report = part(progress, start, start + 0.25, f"Trying: {purchase.description}")
        bought = case.with_settings(**purchase.changes)
        changed, _ = trial_from(bought, trial.test_from, progress=part(report, 0, 0.1))
        changed = replace(changed, drive_times=trial.drive_times)
        lost = run(changed, changed.settings.policy, part(report, 0.1, 1)).lost
        return Option(purchase, lost, now - lost)

    truck, bikes, docks = map(tried, purchases, (0.25, 0.5, 0.75))
    return Investment(trial, now, truck, bikes, docks, plan, notes)
