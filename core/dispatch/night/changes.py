"""Small random changes to one or two routes of a draft.

A change only lists calls in a new order; `loads.drive` then settles their bikes. It starts from one call:

    on no route    add it beside a stop nearby, perhaps with a partner, perhaps in place of up to two stops
    on a route     drop it, perhaps with the next; or give it another limit;
                   or move the few stops from it on to a gap nearby, perhaps backwards, perhaps in exchange;
                   or swap the rest of its route with another truck's; or reverse the stops up to the gap

A new kind of change must leave position 0 alone and put no call on the routes twice. It need not fit the load or
the shift. Of the draft it may alter only `limit`, of the drawn call or of calls that are on no route.
"""

from typing import NamedTuple

from numpy.random import Generator

from core.arrays import Ints
from core.compiled import inner
from core.dispatch.night.problem import NOWHERE, Draft, NightProblem

# One draw from 0 to 1 picks the kind of change for a call on a route. Between these marks, stops are moved.
_LIFT_LIMIT_BELOW, _DROP_OR_LIMIT_BELOW = 0.05, 0.15
_REVERSE_ABOVE = 0.8  # if the gap is on the same route
_SWAP_ENDS_ABOVE = 0.85  # if it is on another

# Chances.
_EXCHANGE = 0.4  # that moved stops trade places with those after the gap
_BACKWARDS = 0.3  # that they are driven in reverse
_NO_LIMIT = 0.8  # that a new call may move a whole load
_NEAR_GAP, _NEAR_PLACE = 0.97, 0.95  # that these are sought nearby, and not anywhere

_GAP_TRIES, _PARTNER_TRIES = 8, 6
_SMALL_LIMIT = 8  # bikes, at most, for a new call that gets a limit
_LONGEST_PIECE = 12  # stops


class Change(NamedTuple):
    """New routes for up to two trucks, a row each. The fields are as in `Draft`."""

    trucks: Ints
    routes: Ints
    length: Ints
    moved: Ints  # this and the rest are filled in once the routes are driven
    seconds: Ints
    drawn: Ints


class _Piece(NamedTuple):
    """The stops of a truck's present route from `start` up to, but without, `end`."""

    truck: int
    start: int
    end: int


@inner
def _below(random: Generator, count: int) -> int:
    return int(random.random() * count)


@inner
def propose(
    problem: NightProblem, draft: Draft, near: Ints, random: Generator, call: int, change: Change
) -> int:
    """Write a change that involves `call`. Returns how many trucks it concerns; 0 if the draw gave none.

    `near` lists each place's nearest places, the nearest first.
    """
    truck, at, place = draft.truck[call], draft.position[call], draft.place[call]
    kind = random.random()
    change.length[0] = change.length[1] = 0
    if truck == NOWHERE:
        if place != len(problem.surplus) and not draft.left[place]:
            return 0
        _add(problem, draft, near, random, call, change)
        return 1
    if kind < _DROP_OR_LIMIT_BELOW:
        dropped = _below(random, 3)
        if not dropped and kind < _LIFT_LIMIT_BELOW:
            draft.limit[call] = problem.capacity
        elif not dropped:  # within two bikes of what it moves now
            draft.limit[call] = max(1, abs(draft.moved[truck, at]) - 2 + _below(random, 5))
        gone = _Piece(truck, at, min(at + dropped, draft.length[truck]))
        _splice(draft, change, 0, gone, _Piece(truck, at, at), False)
        return 1
    other, gap = _gap_near(problem, draft, near, random, place)
    end = min(at + _piece_length(random), draft.length[truck])
    other_end = min(gap + (_piece_length(random) if random.random() < _EXCHANGE else 0), draft.length[other])
    backwards = random.random() < _BACKWARDS
    if truck != other:
        if kind > _SWAP_ENDS_ABOVE:
            end, other_end, backwards = draft.length[truck], draft.length[other], False
        own, theirs = _Piece(truck, at, end), _Piece(other, gap, other_end)
        _splice(draft, change, 0, own, theirs, False)
        _splice(draft, change, 1, theirs, own, backwards)
        return 2
    if kind > _REVERSE_ABOVE:
        between = _Piece(truck, at, gap) if at < gap else _Piece(truck, gap, at + 1)
        _splice(draft, change, 0, between, between, True)
        return 1
    # Two pieces of one route trade places, unless they overlap.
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
    problem: NightProblem, draft: Draft, near: Ints, random: Generator, call: int, change: Change
) -> None:
    """Add a call, at times in place of others, and at times with a second one that gives or takes its bikes."""
    place, depot = draft.place[call], len(problem.surplus)
    truck, gap = _gap_near(problem, draft, near, random, place)
    second = NOWHERE
    around = draft.place[draft.routes[truck, gap - 1]] if place == depot else place
    for _ in range(_PARTNER_TRIES * _below(random, 2)):
        there = _place_near(near, random, around)
        if there == depot or (
            draft.left[there] and (place == depot or problem.surplus[there] * problem.surplus[place] < 0)
        ):
            second = _call_at(draft, random, there)
            break
    limit = (
        problem.capacity
        if random.random() < _NO_LIMIT
        else 1 + _below(random, min(problem.capacity, _SMALL_LIMIT))
    )
    change.trucks[0] = truck
    _copy(draft, change, 0, truck, 0, gap, False)
    if second != NOWHERE and random.random() < 0.5:
        call, second = second, call
    for new in (call, second if second != call else NOWHERE):
        if new != NOWHERE and draft.truck[new] == NOWHERE:
            draft.limit[new], change.routes[0, change.length[0]] = limit, new
            change.length[0] += 1
    replaced = max(0, _below(random, 5) - 2)  # mostly none
    _copy(draft, change, 0, truck, gap + replaced, draft.length[truck], False)


@inner
def _gap_near(
    problem: NightProblem, draft: Draft, near: Ints, random: Generator, place: int
) -> tuple[int, int]:
    """A truck, and a position on its route just before or after a stop near `place`; else its first or last."""
    for _ in range(_GAP_TRIES if random.random() < _NEAR_GAP else 0):
        call = _call_at(draft, random, _place_near(near, random, place))
        if draft.truck[call] != NOWHERE:
            return draft.truck[call], draft.position[call] + _below(random, 2)
    truck = _below(random, problem.trucks)
    return truck, 1 if random.random() < 0.5 else draft.length[truck]


@inner
def _place_near(near: Ints, random: Generator, place: int) -> int:
    """Mostly one of the very nearest; now and then, and for the depot, any place at all."""
    draw = random.random()
    if draw > _NEAR_PLACE or place == len(near) - 1:
        return _below(random, len(near))
    return int(near[place, int(draw * draw * near.shape[1])])


@inner
def _call_at(draft: Draft, random: Generator, place: int) -> int:
    first = draft.first_call[place]
    return int(first + _below(random, draft.first_call[place + 1] - first))


@inner
def _piece_length(random: Generator) -> int:
    """How many consecutive stops to move: mostly few."""
    return 1 + int(_LONGEST_PIECE * random.random() ** 4)


@inner
def _splice(draft: Draft, change: Change, row: int, old: _Piece, new: _Piece, backwards: bool) -> None:
    """Write the route that `old` is part of, with `new` in its place."""
    change.trucks[row] = old.truck
    _copy(draft, change, row, old.truck, 0, old.start, False)
    _copy(draft, change, row, new.truck, new.start, new.end, backwards)
    _copy(draft, change, row, old.truck, old.end, draft.length[old.truck], False)


@inner
def _copy(draft: Draft, change: Change, row: int, truck: int, start: int, end: int, backwards: bool) -> None:
    """Append those stops of the truck's present route to a row of the change."""
    length = change.length[row]
    for step in range(end - start):
        change.routes[row, length + step] = draft.routes[truck, end - 1 - step if backwards else start + step]
    change.length[row] = length + max(end - start, 0)
