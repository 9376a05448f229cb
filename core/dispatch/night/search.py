"""Simulated annealing over the trucks' routes.

A draft costs, in seconds, price × the harm that is left + Σ each truck's seconds² / (2 × the usual seconds). The
square evens out the work, and a second more on a route of the usual length costs one.

A try gives the bikes of the old routes back to `draft.left`, and drives the new ones. It is kept if they fit the
shift and the cost rises by less than a random allowance. Else both steps are undone, in reverse. So the draft is
feasible after every try, and the last one is the answer.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from core.arrays import Ints
from core.compiled import inner, kernel
from core.dispatch.night.changes import Change, propose
from core.dispatch.night.loads import drive, give_back, station_bikes
from core.dispatch.night.problem import NOWHERE, Draft, NightProblem, empty_draft
from core.progress import Progress, silent

# Counts and not times, so that every run gives the same round.
_TRIES_PER_STATION, _FEWEST_TRIES, _MOST_TRIES = 4000, 100_000, 5_000_000
_NEIGHBOURS = 30  # places that count as near
_SHORTEST_USUAL = 3600.0  # seconds; else time would be endlessly dear while the routes are empty
# By stage, in seconds of a truck's time: the setback that is readily accepted, and the price paid for an
# average bike. The price rises, so the most useful stops come first, and in the end all that fit. A mere
# swap of one bike for a slightly more useful one must not buy any detour, so its price stops rising.
_HEAT = np.geomspace(300, 10, 100)
_PRICE = np.append(np.geomspace(120, 1000, 70), np.geomspace(1000, 10**7, 30))
_MOST_FOR_A_SWAP = 1500


class _Stage(NamedTuple):
    """The terms of one stage of the cooling, all in seconds."""

    heat: float  # the mean allowance
    price: float  # of a unit of harm
    swap_price: float  # the same, for a change that moves no more bikes and no fewer
    usual: float  # a route's length


def search(problem: NightProblem, progress: Progress = silent) -> Draft:
    """A good round, the same on every run. The problem must have a station, a truck, and room on it."""
    draft, random = empty_draft(problem), np.random.default_rng(0)
    near = np.array([np.argsort(row, kind="stable")[:_NEIGHBOURS] for row in problem.drive])
    width, bikes = draft.routes.shape[1], np.abs(problem.surplus)
    change = Change(*(np.zeros(shape, np.int64) for shape in (2, (2, width), 2, (2, width), 2, 2)))
    average_harm = problem.harm[np.arange(len(bikes)), bikes].sum() / bikes.sum()
    tries = min(max(_TRIES_PER_STATION * len(bikes), _FEWEST_TRIES), _MOST_TRIES) // len(_HEAT)
    calls = np.arange(problem.trucks, len(draft.place))
    for stage, (heat, price) in enumerate(zip(_HEAT, _PRICE, strict=True)):
        progress(stage / len(_HEAT), "Planning the round")
        # The last few stations that wait would seldom be drawn, so they get a tenth of the tries.
        waiting = calls[draft.left[draft.place[calls]] > 0]
        drawn = np.append(calls, np.repeat(waiting, len(calls) // (10 * len(waiting) + 1)))
        usual = max(float(draft.seconds.mean()), _SHORTEST_USUAL)
        terms = _Stage(heat, price / average_harm, min(price, _MOST_FOR_A_SWAP) / average_harm, usual)
        _anneal(problem, draft, near, random, change, random.choice(drawn, tries), terms)
    return draft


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
    """Try a change for each of `calls`, and keep in `draft` those that pass."""
    heat, price, swap_price, usual = stage
    for call in calls:
        limit = draft.limit[call]
        count = propose(problem, draft, near, random, call, change)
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
            effort += (seconds**2 - draft.seconds[truck] ** 2) / (2 * usual)
            harm -= removed
            fits = fits and seconds <= problem.shift
        is_swap = fits and swap_price < price and _moves_as_many(problem, draft, change, count)
        paid = swap_price if is_swap else price
        if fits and paid * harm + effort < -heat * math.log(1 - random.random()):
            _keep(draft, change, count)
            continue
        draft.limit[call] = limit
        for row in range(count):
            route, moved = change.routes[row], change.moved[row]
            give_back(problem, draft, route, change.length[row], moved, change.drawn[row], 1)
        _release(problem, draft, change, count, -1)


@inner
def _release(problem: NightProblem, draft: Draft, change: Change, count: int, sign: int) -> float:
    """`give_back` for the present routes of the trucks that the change concerns."""
    harm = 0.0
    for truck in change.trucks[:count]:
        route, moved = draft.routes[truck], draft.moved[truck]
        harm += give_back(problem, draft, route, draft.length[truck], moved, draft.drawn[truck], sign)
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
