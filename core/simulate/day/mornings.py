"""What is known and decided before each test day opens."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from core.arrays import Floats, Ints
from core.demand.forecast import Forecaster
from core.demand.rates import from_minute
from core.dispatch.policies.outlook import Outlook, TruckPrices, without_trucks
from core.dispatch.policies.tuning import LookAheadTuning
from core.planning.handout import hand_out
from core.simulate.day.trial import Trial


@dataclass(frozen=True, eq=False)
class Morning:
    stock: Ints  # by place, if the day is reset
    outlook: Outlook | None


def mornings(trial: Trial, recipe: LookAheadTuning | None) -> Iterator[Morning]:
    """For the look-ahead with this recipe; with none, for a policy that needs only a stock: the Poisson plan's."""
    if recipe is None and trial.given_stock is not None:
        yield from (Morning(_opening(trial, None), None) for _ in trial.test.days)
        return
    markets: dict[bool, TruckPrices] = {}
    for day, rates in _forecasts(trial):
        if recipe is None:
            yield Morning(_opening(trial, without_trucks(rates, trial.hours[0], trial.crew)), None)
            continue
        rates, opens = from_minute(rates, trial.hours[0], min(trial.shift[0], trial.hours[0]))
        kind = bool(np.is_busday(day))
        if kind not in markets:
            markets[kind] = TruckPrices(trial.crew, opens, rates, recipe)
        outlook = markets[kind].outlook(rates, partial(_opening, trial))
        yield Morning(_opening(trial, outlook), outlook)


def _forecasts(trial: Trial) -> Iterator[tuple[np.datetime64, Floats]]:
    """A day is learnt only after its own forecast has been handed out."""
    training, test = trial.days.training, trial.days.test
    forecaster = Forecaster(training.history, training.running, trial.settings.half_life)
    for row, day in enumerate(test.days):
        rates = forecaster.rates(day)
        if trial.carries:  # tonight's stock is also tomorrow morning's
            rates = np.concatenate([rates, forecaster.rates(day + 1)[:, :, : rates.shape[2] // 2]], axis=2)
        yield day, rates
        if not trial.settings.hidden_demand:  # a test day's estimated riders rest on later days too
            forecaster.learn(test, row)


def _opening(trial: Trial, outlook: Outlook | None) -> Ints:
    stock = trial.given_stock
    if stock is None:
        assert outlook is not None
        stock = trial.bounds.initial + hand_out(outlook.curves().round(6), trial.bounds, trial.bikes)
    return np.append(stock, trial.settings.depot_bikes)
