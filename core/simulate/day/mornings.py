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
from core.planning.case import HISTORY
from core.planning.handout import hand_out
from core.simulate.day.trial import Trial
from core.system.calendar import working_days


@dataclass(frozen=True, eq=False)
class Morning:
    stock: Ints  # by place, if the day is reset
    outlook: Outlook | None


def mornings(trial: Trial, kind: type[Policy], tuning: Any) -> Iterator[Morning]:
    """Unless a stock is given, the fleet is handed out on the policy's own outlook."""
    if not kind.uses_outlook:
        stocks = trial.case.memo.get(("opening stocks", trial.key), lambda: _stocks_without_trucks(trial))
        yield from (Morning(stock, None) for stock in stocks)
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


def _stocks_without_trucks(trial: Trial) -> list[Ints]:
    if trial.given_stock is not None:
        return [_opening(trial, None)] * len(trial.test.days)
    return [
        _opening(trial, without_trucks(rates, trial.hours[0], trial.crew)) for _, rates in _forecasts(trial)
    ]


def _forecasts(trial: Trial) -> Iterator[tuple[bool, Floats]]:
    """Whether each test day is a working day, and its rates from the days before it. Other crews share them."""
    training, test, settings = trial.days.training, trial.days.test, trial.settings
    key = trial.case.key((*HISTORY, "half_life", "running_days")), trial.test_from, trial.hours, trial.carries
    forecaster, learnt = None, 0

    def forecast(row: int) -> Floats:
        nonlocal forecaster, learnt
        forecaster = forecaster or Forecaster(
            training.history, training.running, settings.half_life, settings.holidays
        )
        # A test day's estimated riders rest on later days too.
        while learnt < row and not settings.hidden_demand:
            forecaster.learn(test, learnt)
            learnt += 1
        rates = forecaster.rates(test.days[row])
        if not trial.carries:
            return rates
        tomorrow = forecaster.rates(test.days[row] + 1)  # tonight's stock is also that morning's
        return np.concatenate([rates, tomorrow[:, :, : rates.shape[2] // 2]], axis=2)

    for row, is_working in enumerate(working_days(test.days, settings.holidays).tolist()):
        yield is_working, trial.case.memo.get(("forecast", key, row), partial(forecast, row))


def _opening(trial: Trial, outlook: Outlook | None) -> Ints:
    stock = trial.given_stock
    if stock is None:
        assert outlook is not None
        stock = trial.bounds.initial + hand_out(
            outlook.curves(trial.crew.stations).round(6), trial.bounds, trial.bikes
        )
    return np.append(stock, trial.crew.docks[trial.crew.stations :])
