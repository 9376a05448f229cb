"""Simulated annealing over the trucks' routes. docs/dispatch.md gives the method."""

import math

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
_NEIGHBOURS = 30
# By stage, in seconds of a truck's time: the setback that is readily accepted, and the price paid for an
# average bike. The price rises, so the most useful stops come first, and in the end all that fit. A mere
# swap of one bike for a slightly more useful one must not buy any detour, so its price stops rising.
_HEAT = np.geomspace(300, 10, 100)
_PRICE = np.append(np.geomspace(120, 1000, 70), np.geomspace(1000, 10**7, 30))
_MOST_FOR_A_SWAP = 1500


def search(job: NightProblem, progress: Progress = silent) -> Draft:
    """The job must have a station, a truck, and room on it."""
    draft, random = empty_draft(job), np.random.default_rng(0)
    near = np.array([np.argsort(row, kind="stable")[:_NEIGHBOURS] for row in job.drive])
    width, bikes = draft.routes.shape[1], np.abs(job.surplus)
    change = Change(*(np.zeros(shape, np.int64) for shape in (2, (2, width), (2, width), 2, 2, 2)))
    average_harm = job.harm[np.arange(len(bikes)), bikes].sum() / bikes.sum()
    tries = min(max(_TRIES_PER_STATION * len(bikes), _FEWEST_TRIES), _MOST_TRIES) // len(_HEAT)
    calls = np.arange(job.trucks, len(draft.place))
    for stage, (heat, price) in enumerate(zip(_HEAT, _PRICE, strict=True)):
        progress(stage / len(_HEAT), "Planning the round")
        # The last few stations that wait would seldom be drawn, so they get a tenth of the tries.
        waiting = calls[draft.left[draft.place[calls]] > 0]
        drawn = np.append(calls, np.repeat(waiting, len(calls) // (10 * len(waiting) + 1)))
        usual = max(float(draft.seconds.mean()), 3600.0)
        prices = price / average_harm, min(price, _MOST_FOR_A_SWAP) / average_harm
        _anneal(job, draft, near, random, change, random.choice(drawn, tries), heat, *prices, usual)
    return draft


@kernel
def _anneal(
    job: NightProblem, draft: Draft, near: Ints, random: Generator, change: Change,
    calls: Ints, heat: float, price: float, swap_price: float, usual: float,
) -> None:  # fmt: skip
    """Try a change for each of `calls`. Time counts squared, which evens it out among the trucks."""
    for call in calls:
        limit = draft.limit[call]
        count = propose(job, draft, near, random, call, change)
        if not count:
            continue
        harm, effort, fits = _release(job, draft, change, count, 1), 0.0, True
        for row in range(count):
            truck, route, moved = change.trucks[row], change.routes[row], change.moved[row]
            seconds, removed, change.drawn[row] = drive(job, draft, truck, route, change.length[row], moved)
            change.seconds[row] = seconds
            effort += (seconds**2 - draft.seconds[truck] ** 2) / (2 * usual)
            harm, fits = harm - removed, fits and seconds <= job.shift
        paid = (
            swap_price if fits and swap_price < price and _moves_as_many(job, draft, change, count) else price
        )
        if fits and paid * harm + effort < -heat * math.log(1 - random.random()):
            _keep(draft, change, count)
            continue
        draft.limit[call] = limit
        for row in range(count):
            give_back(
                job, draft, change.routes[row], change.length[row], change.moved[row], change.drawn[row], 1
            )
        _release(job, draft, change, count, -1)


@inner
def _release(job: NightProblem, draft: Draft, change: Change, count: int, sign: int) -> float:
    """`give_back` for the present routes of the trucks that the change concerns."""
    harm = 0.0
    for truck in change.trucks[:count]:
        route, moved = draft.routes[truck], draft.moved[truck]
        harm += give_back(job, draft, route, draft.length[truck], moved, draft.drawn[truck], sign)
    return harm


@inner
def _moves_as_many(job: NightProblem, draft: Draft, change: Change, count: int) -> bool:
    more = 0
    for row in range(count):
        truck = change.trucks[row]
        more += station_bikes(job, draft, change.routes[row], change.length[row], change.moved[row])
        more -= station_bikes(job, draft, draft.routes[truck], draft.length[truck], draft.moved[truck])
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
        draft.length[truck], draft.seconds[truck], draft.drawn[truck] = (
            length,
            change.seconds[row],
            change.drawn[row],
        )
