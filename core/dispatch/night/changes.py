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
from core.dispatch.night.problem import NO_LIMIT, NOWHERE, Draft, NightProblem

# One draw from 0 to 1 picks the kind of change for a call on a route. Between these marks, stops are moved.
_LIFT_LIMIT_BELOW, _DROP_OR_LIMIT_BELOW = 0.015, 0.045
_REVERSE_ABOVE = 0.8  # if the gap is on the same route
_SWAP_ENDS_ABOVE = 0.85  # if it is on another

# Chances.
_EXCHANGE = 0.4  # that moved stops trade places with those after the gap
_BACKWARDS = 0.3  # that they are driven in reverse
_NO_LIMIT = 0.8  # that a new call may move a whole load
_BOTH_ENDS_NEAR = 0.4  # that moved stops reach as far as one that is near the gap's other side
_NEAR_GAP = 0.97  # that a gap is sought nearby
_FAR_TO_DEPOT = 0.1  # that a call at the depot is tried in spite of its detour
_DEPOT_ABOVE, _ANY_PLACE_ABOVE = 0.9, 0.96  # marks for the draw of a place nearby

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
    problem: NightProblem,
    draft: Draft,
    near: Ints,
    random: Generator,
    call: int,
    detour: float,
    change: Change,
) -> int:
    """Write a change that involves `call`. Returns how many trucks it concerns; 0 if the draw gave none.

    `near` lists each station's nearest stations, the nearest first. A new order that adds more seconds of driving
    than `detour` is not written. Most are such, and that is seen from a few legs.
    """
    truck, at, place = draft.truck[call], draft.position[call], draft.place[call]
    change.length[0] = change.length[1] = 0
    if truck == NOWHERE:
        if place != len(problem.surplus) and not draft.left[place]:
            return 0
        return _add(problem, draft, near, random, call, detour, change)
    kind = random.random()
    if kind < _DROP_OR_LIMIT_BELOW:
        dropped = _below(random, 3)
        if not dropped and kind < _LIFT_LIMIT_BELOW:
            draft.limit[call] = NO_LIMIT
        elif not dropped:  # within two bikes of what it moves now
            draft.limit[call] = max(1, abs(draft.moved[truck, at]) - 2 + _below(random, 5))
        gone = _Piece(truck, at, min(at + dropped, draft.length[truck]))
        _splice(draft, change, 0, gone, _Piece(truck, at, at), False)
        return 1
    other, gap, follows = _gap_near(draft, near, random, place)
    backwards = random.random() < _BACKWARDS
    if truck == other and kind > _REVERSE_ABOVE:
        own = theirs = _Piece(truck, min(at + follows, gap), max(at + follows, gap))
        if own.end - own.start < 2 or _added(problem, draft, own, own, True) > detour:
            return 0
        _splice(draft, change, 0, own, own, True)
        return 1
    if kind > _SWAP_ENDS_ABOVE:
        own = _Piece(truck, at + 1 - follows, draft.length[truck])
        theirs, backwards = _Piece(other, gap, draft.length[other]), False
    else:
        # The call ends up beside the stop that it is near, and so may the other end of its piece.
        swapped = _piece_length(random) if random.random() < _EXCHANGE else 0
        theirs = _piece(draft, other, gap, swapped, follows == 1)
        onward, stops = (follows == 1) != backwards, _piece_length(random)
        if random.random() < _BOTH_ENDS_NEAR:
            beyond = _place_at(problem, draft, other, theirs.end if follows else theirs.start - 1)
            last = _call_near(draft, near, random, beyond)
            if last != NOWHERE and draft.truck[last] == truck and (draft.position[last] > at) == onward:
                stops = abs(draft.position[last] - at) + 1
        own = _piece(draft, truck, at if onward else at + 1, stops, onward)
    if truck == other and own.start <= theirs.end and theirs.start <= own.end:
        if (own.start < theirs.end and theirs.start < own.end) or theirs.start == theirs.end:
            return 0
        # To swap with a neighbour is to pass it.
        far = theirs.end if own.end == theirs.start else theirs.start
        theirs = _Piece(truck, far, far)
    if _added(problem, draft, own, theirs, False) + _added(problem, draft, theirs, own, backwards) > detour:
        return 0
    if truck != other:
        _splice(draft, change, 0, own, theirs, False)
        _splice(draft, change, 1, theirs, own, backwards)
        return 2
    own_first = own.start < theirs.start
    first, second = (own, theirs) if own_first else (theirs, own)
    change.trucks[0] = truck
    _copy(draft, change, 0, _Piece(truck, 0, first.start), False)
    _copy(draft, change, 0, second, backwards and not own_first)
    _copy(draft, change, 0, _Piece(truck, first.end, second.start), False)
    _copy(draft, change, 0, first, backwards and own_first)
    _copy(draft, change, 0, _Piece(truck, second.end, draft.length[truck]), False)
    return 1


@inner
def _add(
    problem: NightProblem,
    draft: Draft,
    near: Ints,
    random: Generator,
    call: int,
    detour: float,
    change: Change,
) -> int:
    """Add a call, at times in place of others, and at times with a second one that gives or takes its bikes."""
    place, depot = draft.place[call], len(problem.surplus)
    truck, gap, _ = _gap_near(draft, near, random, place)
    before, second = _place_at(problem, draft, truck, gap - 1), NOWHERE
    if place == depot:
        home, after = problem.home[truck], _place_at(problem, draft, truck, gap)
        further = problem.drive[before, home] + problem.drive[home, after] - problem.drive[before, after]
        if further > detour and random.random() > _FAR_TO_DEPOT:
            return 0
    for _ in range(_PARTNER_TRIES * _below(random, 2)):
        there = _place_near(near, random, before if place == depot else place)
        if there == depot or (
            draft.left[there] and (place == depot or problem.surplus[there] * problem.surplus[place] < 0)
        ):
            second = _call_at(draft, random, there)
            break
    limit = NO_LIMIT
    if random.random() > _NO_LIMIT:
        limit = problem.fewest[truck] + _below(random, min(problem.capacity[truck], _SMALL_LIMIT))
    change.trucks[0] = truck
    _copy(draft, change, 0, _Piece(truck, 0, gap), False)
    if second != NOWHERE and random.random() < 0.5:
        call, second = second, call
    for new in (call, second if second != call else NOWHERE):
        if new != NOWHERE and draft.truck[new] == NOWHERE:
            draft.limit[new], change.routes[0, change.length[0]] = limit, new
            change.length[0] += 1
    replaced = max(0, _below(random, 5) - 2)  # mostly none
    _copy(draft, change, 0, _Piece(truck, gap + replaced, draft.length[truck]), False)
    return 1


@inner
def _added(problem: NightProblem, draft: Draft, old: _Piece, new: _Piece, backwards: bool) -> int:
    """Seconds more on the legs into and out of `old`, with `new` in its place."""
    before, after = (
        _place_at(problem, draft, old.truck, old.start - 1),
        _place_at(problem, draft, old.truck, old.end),
    )
    return _legs(problem, draft, before, new, backwards, after) - _legs(
        problem, draft, before, old, False, after
    )


@inner
def _legs(
    problem: NightProblem, draft: Draft, before: int, piece: _Piece, backwards: bool, after: int
) -> int:
    if piece.start == piece.end:
        return int(problem.drive[before, after])
    first = _place_at(problem, draft, piece.truck, piece.end - 1 if backwards else piece.start)
    last = _place_at(problem, draft, piece.truck, piece.start if backwards else piece.end - 1)
    return int(problem.drive[before, first] + problem.drive[last, after])


@inner
def _place_at(problem: NightProblem, draft: Draft, truck: int, position: int) -> int:
    """Past the route's end, that is the truck's depot."""
    place = draft.place[draft.routes[truck, position if position < draft.length[truck] else 0]]
    return int(place if place < len(problem.surplus) else problem.home[truck])


@inner
def _piece(draft: Draft, truck: int, gap: int, stops: int, onward: bool) -> _Piece:
    """Up to that many stops, after the gap or before it."""
    if onward:
        return _Piece(truck, gap, min(gap + stops, draft.length[truck]))
    return _Piece(truck, max(gap - stops, 1), gap)


@inner
def _gap_near(draft: Draft, near: Ints, random: Generator, place: int) -> tuple[int, int, int]:
    """A truck, a position on its route beside a stop near `place`, and 1 if it follows that stop or else 0.

    Now and then, and if there is no such stop, it is the first or last position of any truck.
    """
    follows = _below(random, 2)
    call = _call_near(draft, near, random, place) if random.random() < _NEAR_GAP else NOWHERE
    if call != NOWHERE:
        return draft.truck[call], draft.position[call] + follows, follows
    truck = _below(random, len(draft.length))
    return truck, 1 if follows else draft.length[truck], follows


@inner
def _call_near(draft: Draft, near: Ints, random: Generator, place: int) -> int:
    """One that is on a route, or NOWHERE if none is soon found."""
    for _ in range(_GAP_TRIES):
        there = _place_near(near, random, place)
        first, end = draft.first_call[there], draft.first_call[there + 1]
        start = _below(random, end - first)
        for step in range(min(end - first, _GAP_TRIES)):
            call = first + start + step
            call = call if call < end else call - end + first
            if draft.truck[call] != NOWHERE:
                return int(call)
    return NOWHERE


@inner
def _place_near(near: Ints, random: Generator, place: int) -> int:
    """Mostly one of the very nearest stations; now and then the depot. For a depot, and at times else, any place."""
    draw = random.random()
    if draw > _ANY_PLACE_ABOVE or place >= len(near):
        return _below(random, len(near) + 1)
    if draw > _DEPOT_ABOVE:
        return len(near)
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
    _copy(draft, change, row, _Piece(old.truck, 0, old.start), False)
    _copy(draft, change, row, new, backwards)
    _copy(draft, change, row, _Piece(old.truck, old.end, draft.length[old.truck]), False)


@inner
def _copy(draft: Draft, change: Change, row: int, piece: _Piece, backwards: bool) -> None:
    """Append the piece to a row of the change."""
    (truck, start, end), length = piece, change.length[row]
    for step in range(end - start):
        change.routes[row, length + step] = draft.routes[truck, end - 1 - step if backwards else start + step]
    change.length[row] = length + max(end - start, 0)
