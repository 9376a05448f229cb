"""Simulated annealing over the trucks' routes.

A draft costs, in seconds, price × (the harm that is left + that of its stops) + Σ each truck's seconds² / (2 × its
usual seconds). The square evens out the work, and a second more on a route of the usual length costs one.

A try gives the bikes of the old routes back to `draft.left`, and drives the new ones. It is kept if they fit the
shift and the cost rises by less than a random allowance. Else both steps are undone, in reverse. So the draft is
feasible after every try, and the last one of a cooling is its answer.

No constant here is a time. A short first cooling measures a leg and a call, and heat and prices are multiples of
those. So the same roads at another speed give the same round.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from core.arrays import Floats, Ints
from core.compiled import inner, kernel
from core.dispatch.night.changes import Change, propose
from core.dispatch.night.loads import drive, give_back, station_bikes, stops_harm
from core.dispatch.night.problem import NOWHERE, Draft, NightProblem, empty_draft
from core.progress import Progress, part, silent

# Work is counted and not timed, so that every run gives the same round. Its unit is one stop of a route that is
# tried, which takes about 20 ns. The work for a number of stations lies on the lines between these points.
_STATIONS, _WORK = (0, 10, 20, 45, 400, 2000), (1e6, 4e6, 25e6, 100e6, 100e6, 350e6)
_WORK_OF_A_TRY, _WORK_OF_A_ROUTE = 20, 10
_FIRST_LOOK = 0.03  # of the work
# A small round gains more from a new start than from a slow cooling.
_MOST_COOLINGS, _STATIONS_IN_ALL_COOLINGS = 8, 360
_NEIGHBOURS = 16  # stations that count as near

# By stage: the setback that is readily accepted, in legs, and the price of an average bike. The price rises, so
# the most useful stops come first; in the closing stages it soars, until every stop that fits is made.
_STAGES, _CLOSING = 85, 15
_HEAT = np.append(np.geomspace(1, 0.15, _STAGES), np.geomspace(0.15, 0.01, _CLOSING))
_PRICES_WITH_TIME = np.array([1.5, 5, 6])  # as in `_Scale`, in calls
_PRICES_SHORT_OF_TIME = np.array([0.6, 3, 12])  # in a bike's time; low, so that stops come and go
_LAST_PRICE = 1000  # in shifts
_FULL_SHIFT = 0.9  # a truck that works this share of its shift may be short of time
_LEEWAY = 0.8  # calls: the detour that a new order may take in the hope of moving more bikes
_SHORTEST_USUAL = 12  # calls; else time would be endlessly dear while the routes are empty


class _Scale(NamedTuple):
    """Typical seconds."""

    leg: float  # of driving from one stop to the next
    call: float  # the same, with the stop
    prices: Floats  # of an average bike: at first, before the closing stages, and at most for swapping it


class _Stage(NamedTuple):
    """The terms of one stage of the cooling, in seconds."""

    work: int
    heat: float  # the mean allowance
    price: float  # of a unit of harm
    swap_price: float  # the same, for a change that moves no more bikes and no fewer
    leeway: float
    usual: Floats  # by truck: a route's length


def search(problem: NightProblem, progress: Progress = silent) -> Draft:
    """A good round, the same on every run. The problem must have a station, and a truck with room on it."""
    stations, cooling = len(problem.surplus), _Cooling(problem, np.random.default_rng(0))
    work = float(np.interp(stations, _STATIONS, _WORK))
    leg = max(float(np.take_along_axis(problem.drive[:stations], cooling.near[:, :3], 1).mean()), 1)
    call = leg + problem.stop_seconds + problem.bike_seconds
    scale = _Scale(leg, call, call * _PRICES_WITH_TIME)
    best = cooling.run(scale, work * _FIRST_LOOK, part(progress, 0, _FIRST_LOOK))
    scale = _measured(problem, best) or scale
    marks = np.linspace(
        _FIRST_LOOK, 1, 1 + min(max(_STATIONS_IN_ALL_COOLINGS // stations, 1), _MOST_COOLINGS)
    )
    for start, end in pairwise(marks):
        draft = cooling.run(scale, work * (end - start), part(progress, start, end))
        best = draft if cooling.is_better(draft, best, scale) else best
    return best


def _measured(problem: NightProblem, draft: Draft) -> _Scale | None:
    """None if no truck goes out."""
    moved = np.where(np.arange(draft.moved.shape[1]) < draft.length[:, None], draft.moved, 0)
    moved = np.append(moved, moved.sum(axis=1))  # with the unloading at the end
    if not (stops := np.count_nonzero(moved)):
        return None
    standing = stops * problem.stop_seconds + np.abs(moved).sum() * problem.bike_seconds
    seconds, left = max(int(draft.seconds.sum()), 1), draft.left[: len(problem.surplus)].sum()
    prices = seconds / stops * _PRICES_WITH_TIME
    if left and (draft.seconds > _FULL_SHIFT * problem.shift).any():
        prices = seconds / (np.abs(problem.surplus).sum() - left) * _PRICES_SHORT_OF_TIME
    return _Scale(max((seconds - standing) / stops, 1), seconds / stops, prices)


@dataclass(frozen=True, eq=False)
class _Cooling:
    problem: NightProblem
    random: Generator

    @cached_property
    def near(self) -> Ints:
        """Each station's nearest others, there and back; itself, if it is alone."""
        size, drive = len(self.problem.surplus), self.problem.drive
        others = np.arange(size)
        rows = (np.lexsort((drive[row, :size] + drive[:size, row], others == row)) for row in others)
        return np.array([row[: min(max(size - 1, 1), _NEIGHBOURS)].copy() for row in rows])

    @cached_property
    def average_harm(self) -> float:
        """Of a bike."""
        bikes = np.abs(self.problem.surplus)
        return float(self.problem.harm[np.arange(len(bikes)), bikes].sum() / bikes.sum())

    @cached_property
    def team(self) -> Ints:
        """A number for each truck. Those that may call at the same stations share their work evenly."""
        teams: dict[bytes, int] = {}
        return np.array([teams.setdefault(own.tobytes(), len(teams)) for own in self.problem.may_call])

    def run(self, scale: _Scale, work: float, progress: Progress) -> Draft:
        """From empty routes."""
        draft = empty_draft(self.problem)
        width, calls = draft.routes.shape[1], np.arange(len(draft.length), len(draft.place))
        change = Change(*(np.zeros(shape, np.int64) for shape in (2, (2, width), 2, (2, width), 2, 2)))
        first, late, most_for_a_swap = scale.prices
        last = _LAST_PRICE * self.problem.shift.max()
        prices = np.append(np.geomspace(first, late, _STAGES), np.geomspace(late, last, _CLOSING))
        for number, (heat, price) in enumerate(zip(scale.leg * _HEAT, prices, strict=True)):
            progress(number / len(_HEAT), "Planning the round")
            # The last few stations that wait would seldom be drawn, so they get a tenth of the tries.
            waiting = calls[draft.left[draft.place[calls]] > 0]
            drawn = np.append(calls, np.repeat(waiting, len(calls) // (10 * len(waiting) + 1)))
            stage = _Stage(
                work=int(work / len(_HEAT)),
                heat=heat,
                price=price / self.average_harm,
                swap_price=min(price, most_for_a_swap) / self.average_harm,
                leeway=_LEEWAY * scale.call,
                usual=self._usual(draft, scale),
            )
            _anneal(self.problem, draft, self.near, self.random, change, drawn, stage)
        return draft

    def is_better(self, draft: Draft, other: Draft, scale: _Scale) -> bool:
        """At the closing prices."""
        problem, stations = self.problem, np.arange(len(self.problem.surplus))
        left, other_left = draft.left[stations], other.left[stations]
        harm = (problem.harm[stations, left] - problem.harm[stations, other_left]).sum()
        harm += problem.stop_harm * (draft.length - other.length).sum()
        is_swap = left.sum() == other_left.sum()
        price = scale.prices[-1] if is_swap else _LAST_PRICE * problem.shift.max()
        effort = ((draft.seconds**2 - other.seconds**2) / (2 * self._usual(other, scale))).sum()
        return bool(price * harm / self.average_harm + effort < 0)

    def _usual(self, draft: Draft, scale: _Scale) -> Floats:
        """The share of its shift that a truck's team works, times its own shift."""
        shift = self.problem.shift.clip(1)
        share = np.bincount(self.team, draft.seconds) / np.bincount(self.team, shift)
        return np.asarray(np.maximum(share[self.team] * shift, _SHORTEST_USUAL * scale.call))


@kernel
def _anneal(
    problem: NightProblem,
    draft: Draft,
    near: Ints,
    random: Generator,
    change: Change,
    calls: Ints,
    stage: _Stage,
) -> None:
    """Try changes for calls drawn from `calls`, and keep in `draft` those that pass."""
    work, heat, price, swap_price, leeway, usual = stage
    while work > 0:
        work -= _WORK_OF_A_TRY
        call = calls[int(random.random() * len(calls))]
        limit, allowance = draft.limit[call], heat * random.standard_exponential()
        count = propose(problem, draft, near, random, call, allowance + leeway * random.random() ** 4, change)
        if not count:
            continue
        harm = _release(problem, draft, change, count, 1)
        effort, fits = 0.0, True
        for row in range(count):
            truck, route, moved = change.trucks[row], change.routes[row], change.moved[row]
            seconds, removed, change.drawn[row] = drive(
                problem, draft, truck, route, change.length[row], moved
            )
            change.seconds[row] = seconds
            effort += (seconds**2 - draft.seconds[truck] ** 2) / (2 * usual[truck])
            harm -= removed
            work -= _WORK_OF_A_ROUTE + change.length[row]
            fits = fits and seconds <= problem.shift[truck]
        is_swap = fits and swap_price < price and _moves_as_many(problem, draft, change, count)
        paid = swap_price if is_swap else price
        if fits and paid * harm + effort < allowance:
            _keep(draft, change, count)
            continue
        draft.limit[call] = limit
        for row in range(count):
            give_back(problem, draft, change.routes[row], change.length[row], change.moved[row], 1)
            draft.left[problem.home[change.trucks[row]]] += change.drawn[row]
        _release(problem, draft, change, count, -1)


@inner
def _release(problem: NightProblem, draft: Draft, change: Change, count: int, sign: int) -> float:
    """`give_back` for the present routes of the trucks that the change concerns, with their depot bikes and stops."""
    harm = 0.0
    for truck in change.trucks[:count]:
        length, moved = draft.length[truck], draft.moved[truck]
        harm += give_back(problem, draft, draft.routes[truck], length, moved, sign)
        harm -= stops_harm(problem, moved, length)
        draft.left[problem.home[truck]] += sign * draft.drawn[truck]
    return harm


@inner
def _moves_as_many(problem: NightProblem, draft: Draft, change: Change, count: int) -> bool:
    more = 0
    for row in range(count):
        truck = change.trucks[row]
        more += station_bikes(problem, draft, change.routes[row], change.length[row], change.moved[row])
        more -= station_bikes(problem, draft, draft.routes[truck], draft.length[truck], draft.moved[truck])
    return more == 0


@inner
def _keep(draft: Draft, change: Change, count: int) -> None:
    """Make the change, leaving out the calls with nothing to do."""
    for row in range(count):
        truck = change.trucks[row]
        for position in range(draft.length[truck]):
            draft.truck[draft.routes[truck, position]] = NOWHERE
    for row in range(count):
        truck, length = change.trucks[row], 0
        for position in range(change.length[row]):
            call, bikes = change.routes[row, position], change.moved[row, position]
            if bikes or not position:
                draft.routes[truck, length], draft.moved[truck, length] = call, bikes
                draft.truck[call], draft.position[call] = truck, length
                length += 1
        draft.length[truck] = length
        draft.seconds[truck] = change.seconds[row]
        draft.drawn[truck] = change.drawn[row]
