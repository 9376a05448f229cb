"""Days to learn from, and later days that the plans never see."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from core.demand.history import History
from core.errors import InputError
from core.planning import Case
from core.planning.case import HISTORY
from core.planning.fleet import with_exactly
from core.system import Dataset

_TEST_SHARE = 1 / 3


@dataclass(frozen=True, eq=False)
class Split:
    training: Case  # holds no trip or status of a test day, so nothing it does can depend on one
    test: History  # at the training case's stations

    @property
    def notes(self) -> list[str]:
        training = self.training
        coverage = training.estimate_label.coverage
        if not training.settings.hidden_demand or training.dataset.simulated or (coverage and coverage.days):
            return []
        return [
            "The status history covers no day before the test, so the plans learned from recorded trips alone."
        ]


def split(case: Case, test_from: date) -> Split:
    days, trips, settings = case.history.days, case.dataset.trips, case.settings
    if not days[0].item() < test_from <= days[-1].item():
        raise InputError(
            f"A backtest needs days before {test_from} and days from it on, but the chosen days run from "
            f"{days[0]} to {days[-1]}. Pick a later or an earlier first test day, or widen the dates."
        )

    past_midnight = max(0, settings.window[1] - 24 * 60)  # still belongs to the day before

    def earlier() -> Dataset:
        until = np.datetime64(test_from) + np.timedelta64(past_midnight, "m")
        before = (trips.start < until) & (np.fmax(trips.start, trips.end) >= days[0])
        status = case.dataset.status if settings.hidden_demand else None
        if status is not None:
            status = status.take((status.time >= days[0]) & (status.time < until))
        return replace(case.dataset, trips=trips.take(before), status=status, report=None)

    dataset = case.remember(
        ("training trips", test_from, str(days[0]), past_midnight), earlier, ("hidden_demand",)
    )
    training = Case(
        dataset, replace(settings, date_to=test_from - timedelta(1)), case.memo, patience=case.patience
    )
    later = replace(settings, date_from=test_from)
    test = case.remember(
        ("test days", test_from), lambda: case.history_at(training.selection.station_of, later), HISTORY
    )
    return Split(training, test)


def held_out(case: Case, test_from: date) -> Split:
    """A split whose training case makes the plan in use again, with as many bikes."""
    days = split(case, test_from)
    return replace(days, training=with_exactly(days.training, case.plan().total))


def default_test_from(case: Case) -> date:
    """The last third of the days is held out."""
    days = case.history.days
    if len(days) < 2:
        raise InputError("A backtest needs at least two days of trips. Add trips, or widen the dates.")
    first: date = days[-max(1, round(_TEST_SHARE * len(days)))].item()
    return first
