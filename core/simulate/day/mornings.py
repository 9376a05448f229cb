"""What is known and decided before each test day opens."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from core.arrays import Floats, Ints
from core.demand.forecast import Forecaster
from core.demand.rates import from_minute
from core.dispatch.policies.outlook import Outlook, without_trucks
from core.dispatch.policies.policy import Policy
from core.planning.handout import hand_out
from core.simulate.day.trial import Trial


@dataclass(frozen=True, eq=False)
class Morning:
    stock: Ints  # by place, if the day is reset
    outlook: Outlook | None


def mornings(trial: Trial, kind: type[Policy], tuning: Any) -> Iterator[Morning]:
    """Unless a stock is given, the fleet is handed out on the policy's own outlook."""
    if not kind.uses_outlook and trial.given_stock is not None:
        yield from (Morning(_opening(trial, None), None) for _ in trial.test.days)
        return
    first_out = min(truck.shift[0] for truck in trial.crew.roster)
    prices_by_kind_of_day = [kind.prices(trial.crew, tuning) for _ in range(2)]
    for is_working, rates in _forecasts(trial):
        if prices := prices_by_kind_of_day[is_working]:
            rates, opens = from_minute(rates, trial.hours[0], min(first_out, trial.hours[0]))
            outlook = prices.outlook(rates, opens, partial(_opening, trial))
        else:
            outlook = without_trucks(rates, trial.hours[0], trial.crew)
        yield Morning(_opening(trial, outlook), outlook)


def _forecasts(trial: Trial) -> Iterator[tuple[bool, Floats]]:
    """Whether each test day is a working day, and its rates. It is learnt only after those are handed out."""
    training, test = trial.days.training, trial.days.test
    forecaster = Forecaster(
        training.history, training.running, trial.settings.half_life, trial.settings.holidays
    )
    for row, day in enumerate(test.days):
        rates = forecaster.rates(day)
        if trial.carries:  # tonight's stock is also tomorrow morning's
            rates = np.concatenate([rates, forecaster.rates(day + 1)[:, :, : rates.shape[2] // 2]], axis=2)
        yield forecaster.is_working(day), rates
        if not trial.settings.hidden_demand:  # a test day's estimated riders rest on later days too
            forecaster.learn(test, row)


def _opening(trial: Trial, outlook: Outlook | None) -> Ints:
    stock = trial.given_stock
    if stock is None:
        assert outlook is not None
        stock = trial.bounds.initial + hand_out(
            outlook.curves(trial.crew.stations).round(6), trial.bounds, trial.bikes
        )
    return np.append(stock, trial.crew.docks[trial.crew.stations :])
