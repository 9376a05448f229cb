"""Small random changes to one or two routes of a draft."""

from typing import NamedTuple

from numpy.random import Generator

from core.arrays import Ints
from core.compiled import inner
from core.dispatch.night.problem import NOWHERE, Draft, NightProblem


class Change(NamedTuple):
    """New routes for up to two trucks."""

    trucks: Ints
    routes: Ints
    moved: Ints
    length: Ints
    seconds: Ints
    drawn: Ints


@inner
def _below(random: Generator, count: int) -> int:
    return int(random.random() * count)


@inner
def propose(job: NightProblem, draft: Draft, near: Ints, random: Generator, call: int, change: Change) -> int:
    """Write a change that involves `call`. Returns how many trucks it concerns; 0 if the draw gave none."""
    truck, at, kind = draft.truck[call], draft.position[call], random.random()
    change.length[0] = change.length[1] = 0
    if truck != NOWHERE and kind < 0.15:
        # Drop a few stops; or keep them all, with another limit here.
        dropped = _below(random, 3)
        if not dropped:
            done = abs(draft.moved[truck, at])
            draft.limit[call] = job.capacity if kind < 0.05 else max(1, done - 2 + _below(random, 5))
        _splice(draft, change, 0, truck, at, min(at + dropped, draft.length[truck]), truck, 0, 0, False)
        return 1
    place = draft.place[call]
    if truck == NOWHERE and place != len(job.surplus) and not draft.left[place]:
        return 0
    other, gap = _gap_near(job, draft, near, random, place)
    if truck == NOWHERE:
        return _add(job, draft, near, random, call, other, gap, change)
    end = min(at + _run(random), draft.length[truck])
    other_end = min(gap + (_run(random) if random.random() < 0.4 else 0), draft.length[other])
    backwards = random.random() < 0.3
    if truck != other:
        if kind > 0.85:  # swap the rest of the two routes
            end, other_end, backwards = draft.length[truck], draft.length[other], False
        _splice(draft, change, 0, truck, at, end, other, gap, other_end, False)
        _splice(draft, change, 1, other, gap, other_end, truck, at, end, backwards)
        return 2
    if kind > 0.8:
        first, last = (at, gap) if at < gap else (gap, at + 1)
        _splice(draft, change, 0, truck, first, last, truck, first, last, True)
        return 1
    if gap < at:
        at, end, gap, other_end = gap, other_end, at, end
    if end > gap:
        return 0
    change.trucks[0] = truck
    _copy(draft, change, 0, truck, 0, at, False)
    _copy(draft, change, 0, truck, gap, other_end, backwards)
    _copy(draft, change, 0, truck, end, gap, False)
    _copy(draft, change, 0, truck, at, end, backwards)
    _copy(draft, change, 0, truck, other_end, draft.length[truck], False)
    return 1


@inner
def _add(
    job: NightProblem,
    draft: Draft,
    near: Ints,
    random: Generator,
    call: int,
    truck: int,
    gap: int,
    change: Change,
) -> int:
    """Add a call, at times in place of others, and at times with a second one that gives or takes its bikes."""
    place, depot = draft.place[call], len(job.surplus)
    second, around = NOWHERE, draft.place[draft.routes[truck, gap - 1]] if place == depot else place
    for _ in range(6 * _below(random, 2)):
        there = _place_near(near, random, around)
        if there == depot or (
            draft.left[there] and (place == depot or job.surplus[there] * job.surplus[place] < 0)
        ):
            second = _call_at(draft, random, there)
            break
    limit = job.capacity if random.random() < 0.8 else 1 + _below(random, min(job.capacity, 8))
    change.trucks[0] = truck
    _copy(draft, change, 0, truck, 0, gap, False)
    if second != NOWHERE and random.random() < 0.5:
        call, second = second, call
    for new in (call, second if second != call else NOWHERE):
        if new != NOWHERE and draft.truck[new] == NOWHERE:
            draft.limit[new], change.routes[0, change.length[0]] = limit, new
            change.length[0] += 1
    replaced = max(0, _below(random, 5) - 2)
    _copy(draft, change, 0, truck, gap + replaced, draft.length[truck], False)
    return 1


@inner
def _gap_near(job: NightProblem, draft: Draft, near: Ints, random: Generator, place: int) -> tuple[int, int]:
    """A truck, and a position on its route just before or after a stop near `place`; else its first or last."""
    for _ in range(8 if random.random() < 0.97 else 0):
        call = _call_at(draft, random, _place_near(near, random, place))
        if draft.truck[call] != NOWHERE:
            return draft.truck[call], draft.position[call] + _below(random, 2)
    truck = _below(random, job.trucks)
    return truck, 1 if random.random() < 0.5 else draft.length[truck]


@inner
def _place_near(near: Ints, random: Generator, place: int) -> int:
    """Mostly one of the very nearest; now and then, and for the depot, any place at all."""
    draw = random.random()
    if draw > 0.95 or place == len(near) - 1:
        return _below(random, len(near))
    return int(near[place, int(draw * draw * near.shape[1])])


@inner
def _call_at(draft: Draft, random: Generator, place: int) -> int:
    first = draft.first_call[place]
    return int(first + _below(random, draft.first_call[place + 1] - first))


@inner
def _run(random: Generator) -> int:
    """How many consecutive stops to move: mostly few."""
    return 1 + int(12 * random.random() ** 4)


@inner
def _splice(
    draft: Draft, change: Change, row: int, truck: int, start: int, end: int,
    donor: int, first: int, last: int, backwards: bool,
) -> None:  # fmt: skip
    """The truck's route, with the donor's stops from `first` to `last` in place of its own from `start` to `end`."""
    change.trucks[row] = truck
    _copy(draft, change, row, truck, 0, start, False)
    _copy(draft, change, row, donor, first, last, backwards)
    _copy(draft, change, row, truck, end, draft.length[truck], False)


@inner
def _copy(draft: Draft, change: Change, row: int, truck: int, start: int, end: int, backwards: bool) -> None:
    length = change.length[row]
    for step in range(end - start):
        change.routes[row, length + step] = draft.routes[truck, end - 1 - step if backwards else start + step]
    change.length[row] = length + max(end - start, 0)
