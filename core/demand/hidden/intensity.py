"""How fast riders come to a station while it can serve them.

The rate is a product: the system's profile, the station's level, its own departures from that profile from the
whole day down to five minutes, and how busy the system was in that very hour. Every factor is pulled toward 1
as far as it fails to repeat from day to day. So a train that arrives every morning gets its own peak, and one
chance group of riders does not.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import uniform_filter1d

from core.arrays import Floats, Ints
from core.demand.hidden.axis import DAY, Axis, Spans
from core.demand.hidden.log import Side
from core.demand.hidden.stock import SERVING

_SLOT = 5  # minutes
_SLOTS = DAY // _SLOT
_WIDTHS = (_SLOTS, 25, 7, 1)  # in slots: the whole day, two hours, half an hour, five minutes
_FOLDS = 4
_LEAST_VARIANCE = 1e-4


@dataclass(frozen=True, eq=False)
class Intensity:
    """The rate at which riders come to a station that can serve them, at every place on the axis."""

    axis: Axis
    usual: Floats  # riders per slot: folds × stations × (weekday, weekend) × slots
    fold: Ints  # per day, the table that was learned without it
    busy: Floats  # per hour of the axis, the system's factor

    def at(self, place: Floats) -> Floats:
        """Riders a minute."""
        return np.asarray(self.usual.ravel()[self._slot(place).astype(np.int64)] / _SLOT * self._busy(place))

    def over(self, pieces: Spans) -> Floats:
        """Expected riders in pieces that cross no full hour."""
        start = self._slot(pieces.start)
        usual = self._until(start + pieces.length / _SLOT) - self._until(start)
        return np.asarray(np.maximum(usual, 0) * self._busy(pieces.start))

    def place_in(self, pieces: Spans, share: Floats) -> Floats:
        """Where that `share` of each piece's riders has come."""
        start, rates = self._slot(pieces.start), self.usual.ravel()
        riders = self._until(start) * (1 - share) + self._until(start + pieces.length / _SLOT) * share
        slot = np.minimum(np.searchsorted(self._total, riders, "right") - 1, len(rates) - 1)
        slots = slot + (riders - self._total[slot]) / np.maximum(rates[slot], 1e-300) - start
        return np.asarray(pieces.start + np.clip(slots * _SLOT, 0, pieces.length * (1 - 1e-3)))

    @cached_property
    def _total(self) -> Floats:
        return np.append(0, self.usual.cumsum())

    def _until(self, slot: Floats) -> Floats:
        whole = np.minimum(slot.astype(np.int64), self.usual.size - 1)
        return np.asarray(self._total[whole] + (slot - whole) * self.usual.ravel()[whole])

    def _slot(self, place: Floats) -> Floats:
        return _slot(self.axis, self.fold, place)

    def _busy(self, place: Floats) -> Floats:
        return self.busy[self.axis.hour(place)]


def learn(side: Side, own: Floats) -> Intensity:
    """`own` is the part of each recorded rental or return that was meant for that station.

    A day's rates come from other days. Otherwise the rush that emptied a station would count as its usual pace.
    """
    axis, serving = side.axis, side.spells(SERVING)
    pieces, counted = serving.by_hour()[0], serving.holds(side.place)
    size, place, weight = len(axis.rows), side.place[counted], own[counted]
    fold, shape = _folds(axis, pieces), (_FOLDS, size, 2, _SLOTS)
    riders = _sums(_slot(axis, fold, place).astype(np.int64), weight, shape)
    recorded = _sums(axis.station(side.place), own, (size,)) + 1
    prior = recorded / recorded.mean()
    rough = _level_by_profile(riders.sum(axis=0), _exposure(axis, fold, pieces, 1.0).sum(axis=0), prior)
    expected = Intensity(axis, rough[None], 0 * fold, np.ones((axis.days + 1) * 24)).over(pieces)
    hours = (axis.days + 1, 24)
    busy = _busy(_sums(axis.hour(place), weight, hours), _sums(axis.hour(pieces.start), expected, hours))
    exposure = _exposure(axis, fold, pieces, busy[axis.hour(pieces.start)])
    return Intensity(
        axis, _usual(riders, exposure, prior, hold_out=bool(fold.max() == _FOLDS - 1)), fold, busy
    )


def _usual(riders: Floats, exposure: Floats, prior: Floats, hold_out: bool) -> Floats:
    all_riders, all_exposure = riders.sum(axis=0), exposure.sum(axis=0)
    rate = _level_by_profile(all_riders, all_exposure, prior)
    profile, variances = rate.mean(axis=0), []
    halves = [(riders[half::2].sum(axis=0), exposure[half::2].sum(axis=0)) for half in (0, 1)]
    for width in _WIDTHS:
        variances.append(
            _repeating([(_near(seen, width), _near(time * rate, width)) for seen, time in halves])
        )
        rate = rate * _pulled(_near(all_riders, width), _near(all_exposure * rate, width), variances[-1])
    usual = np.repeat(rate[None], _FOLDS, axis=0)
    for fold in range(_FOLDS if hold_out else 0):
        seen, time = all_riders - riders[fold], np.maximum(all_exposure - exposure[fold], 0)
        usual[fold] = _level(seen, time * profile, prior) * profile
        for width, variance in zip(_WIDTHS, variances, strict=True):
            usual[fold] *= _pulled(_near(seen, width), _near(time * usual[fold], width), variance)
    return usual


def _level_by_profile(riders: Floats, exposure: Floats, prior: Floats) -> Floats:
    """Stations × kinds of day × slots. A time of day at which no station served takes the hours around it."""
    level, seen = prior[:, None, None], riders.sum(axis=0)
    for _ in range(3):
        time = (exposure * level).sum(axis=0)
        profile = np.full(seen.shape, seen.sum() / max(time.sum(), 1e-9))
        profile *= _pulled(_near(seen.sum(axis=0), 25), _near((time * profile).sum(axis=0), 25), 1.0)
        for width in _WIDTHS[:-1]:
            profile *= _pulled(_near(seen, width), _near(time * profile, width), 0.5)
        level = _level(riders, exposure * profile, prior)
    return np.asarray(level * profile)


def _level(riders: Floats, expected: Floats, prior: Floats) -> Floats:
    """A station that was seldom seen serving is taken to be as busy as the whole log says."""
    return np.asarray((riders.sum(axis=(1, 2)) + 1) / (expected.sum(axis=(1, 2)) + 1 / prior))[:, None, None]


def _repeating(halves: list[tuple[Floats, Floats]]) -> Floats:
    """Per station, the variance of the factor that two halves of the days agree on. Chance does not agree."""
    (seen, expected), (seen_too, expected_too) = halves
    agreed = ((seen - expected) * (seen_too - expected_too)).sum(axis=(1, 2), keepdims=True)
    weight = (expected * expected_too).sum(axis=(1, 2), keepdims=True) + 1e-9
    return np.asarray(np.maximum((agreed + agreed.mean()) / (weight + weight.mean()), _LEAST_VARIANCE))


def _busy(riders: Floats, expected: Floats) -> Floats:
    """From days × hours: first each day's factor, then each hour's within it."""

    def factor(seen: Floats, usual: Floats) -> Floats:
        beyond_chance = (np.square(seen - usual) - seen).sum() / (np.square(usual).sum() + 1e-9)
        return _pulled(seen, usual, max(beyond_chance, _LEAST_VARIANCE))

    daily = factor(riders.sum(axis=1, keepdims=True), expected.sum(axis=1, keepdims=True))
    return (daily * factor(riders, expected * daily)).ravel()


def _pulled(seen: Floats, expected: Floats, variance: Floats | float) -> Floats:
    """The mean of a gamma factor around 1 with that variance, given a Poisson count."""
    return np.asarray((seen * variance + 1) / (expected * variance + 1))


def _near(slots: Floats, width: int) -> Floats:
    """Sums over about `width` slots around each, with the nearest counting most."""
    if width == _SLOTS:
        return np.asarray(slots.sum(axis=-1, keepdims=True))
    once = uniform_filter1d(slots, width, mode="wrap")
    return np.asarray(np.maximum(uniform_filter1d(once, width, mode="wrap") * width, 0))


def _folds(axis: Axis, pieces: Spans) -> Ints:
    """The days are dealt out in turn, weekdays first."""
    days = np.flatnonzero(np.bincount(axis.day(pieces.start)))
    fold = np.zeros(axis.days + 1, np.int64)
    fold[days[np.argsort(axis.weekend[days], kind="stable")]] = np.arange(len(days)) % _FOLDS
    return fold


def _slot(axis: Axis, fold: Ints, place: Floats) -> Floats:
    return np.asarray(fold[axis.day(place)] * (len(axis.rows) * 2 * _SLOTS) + axis.in_week(place) / _SLOT)


def _exposure(axis: Axis, fold: Ints, pieces: Spans, weight: Floats | float) -> Floats:
    """How often the pieces cover each slot, by weight."""
    size, start = _FOLDS * len(axis.rows) * 2 * _SLOTS, _slot(axis, fold, pieces.start)
    change = np.zeros(size + 2)
    for slot, sign in ((start, weight), (start + pieces.length / _SLOT, -weight)):
        whole = slot.astype(np.int64)
        np.add.at(change, whole, sign * (whole + 1 - slot))
        np.add.at(change, whole + 1, sign * (slot - whole))
    return np.asarray(np.maximum(change.cumsum()[:size], 0).reshape(_FOLDS, -1, 2, _SLOTS))


def _sums(cell: Ints, weight: Floats, shape: tuple[int, ...]) -> Floats:
    return np.bincount(cell, weight, int(np.prod(shape))).astype(np.float64).reshape(shape)
