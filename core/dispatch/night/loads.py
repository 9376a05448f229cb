"""The bikes that change hands along a given route.

A station only ever moves towards its target, and a truck loads only depot bikes that are set aside for it or
that it brought itself. So routes are feasible in whatever order the trucks reach a place that they share.
"""

from core.arrays import Ints
from core.compiled import inner
from core.dispatch.night.problem import ANY, Draft, NightProblem


@inner
def drive(
    problem: NightProblem, draft: Draft, truck: int, route: Ints, length: int, moved: Ints
) -> tuple[int, float, int]:
    """Do all that the load allows at each call, writing it to `moved` and taking it off `draft.left`.

    A call with nothing to do is passed by. Returns the seconds, the harm removed and the depot bikes drawn.
    """
    depot, left = len(problem.surplus), draft.left
    here, removed = depot, 0.0
    load = seconds = borrowed = drawn = 0
    for position in range(length):
        call = route[position]
        place, bikes = draft.place[call], 0
        if place == depot:
            at_hand = left[depot] - borrowed  # `borrowed` is net of the bikes that it has brought
            if load or at_hand:
                bikes = min(_load_wanted(problem, draft, route, position, length) - load, at_hand)
            borrowed += bikes
            drawn = max(drawn, borrowed)
        elif problem.truck_of[place] == ANY or problem.truck_of[place] == truck:
            takes = problem.surplus[place] > 0
            bikes = min(left[place], draft.limit[call], problem.capacity - load if takes else load)
            removed += problem.harm[place, left[place]] - problem.harm[place, left[place] - bikes]
            left[place] -= bikes
            bikes = bikes if takes else -bikes
        moved[position] = bikes
        if bikes:
            seconds += problem.drive[here, place] + problem.stop_seconds + problem.bike_seconds * abs(bikes)
            here, load = place, load + bikes
    left[depot] -= drawn
    seconds += problem.drive[here, depot] + (
        problem.stop_seconds + problem.bike_seconds * load if load else 0
    )
    return seconds, removed, drawn


@inner
def _load_wanted(problem: NightProblem, draft: Draft, route: Ints, start: int, length: int) -> int:
    """The least load that does the most between the depot call at `start` and the next."""
    end, wanted = start + 1, 0
    while end < length and draft.place[route[end]] != len(problem.surplus):
        end += 1
    for position in range(end - 1, start, -1):
        place = draft.place[route[position]]
        bikes = min(draft.left[place], draft.limit[route[position]])
        wanted = (
            max(wanted - bikes, 0) if problem.surplus[place] > 0 else min(wanted + bikes, problem.capacity)
        )
    return wanted


@inner
def give_back(
    problem: NightProblem, draft: Draft, route: Ints, length: int, moved: Ints, drawn: int, sign: int
) -> float:
    """Undo what `drive` did to `draft.left`, or with a `sign` of −1 do it again. Returns the harm added."""
    depot, left, added = len(problem.surplus), draft.left, 0.0
    for position in range(length):
        place = draft.place[route[position]]
        if place != depot:
            before = left[place]
            left[place] += sign * abs(moved[position])
            added += problem.harm[place, left[place]] - problem.harm[place, before]
    left[depot] += sign * drawn
    return added


@inner
def station_bikes(problem: NightProblem, draft: Draft, route: Ints, length: int, moved: Ints) -> int:
    """Taken or left along the route, but for the depot."""
    bikes = 0
    for position in range(length):
        if draft.place[route[position]] != len(problem.surplus):
            bikes += abs(moved[position])
    return bikes
