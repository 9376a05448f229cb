"""The bikes that change hands along a given route.

A station only ever moves towards its target, and a truck loads only depot bikes that are set aside for it or
that it brought itself. So routes are feasible in whatever order the trucks reach a place that they share.
"""

from core.arrays import Ints
from core.compiled import inner
from core.dispatch.night.problem import Draft, NightProblem


@inner
def drive(
    problem: NightProblem, draft: Draft, truck: int, route: Ints, length: int, moved: Ints
) -> tuple[int, float, int]:
    """Do all that the load allows at each call, writing it to `moved` and taking it off `draft.left`.

    A call with too little to do is passed by, as is a second in a row at one place. Returns the seconds, the harm
    removed less that of the stops, and the depot bikes drawn.
    """
    stations, home, left = len(problem.surplus), problem.home[truck], draft.left
    capacity, fewest = problem.capacity[truck], problem.fewest[truck]
    here, removed = home, 0.0
    load = seconds = borrowed = drawn = 0
    for position in range(length):
        call = route[position]
        place, bikes = draft.place[call], 0
        if place == stations:
            place, at_hand = home, left[home] - borrowed  # `borrowed` is net of the bikes that it has brought
            if (load or at_hand) and (here != home or not position):
                least, most = _loads_wanted(problem, draft, capacity, route, position, length)
                bikes = min(max(least, min(load, most)) - load, at_hand)
            borrowed += bikes
            drawn = max(drawn, borrowed)
        elif place != here and problem.may_call[truck, place]:
            takes = problem.surplus[place] > 0
            bikes = min(left[place], draft.limit[call], capacity - load if takes else load)
            bikes = bikes if bikes >= fewest else 0
            removed += problem.harm[place, left[place]] - problem.harm[place, left[place] - bikes]
            left[place] -= bikes
            bikes = bikes if takes else -bikes
        moved[position] = bikes
        if bikes:
            seconds = _after_stop(problem, truck, seconds + problem.drive[here, place], bikes)
            here, load = place, load + bikes
    left[home] -= drawn
    if load and here == home:  # it would load only to unload
        return problem.shift[truck] + 1, removed, drawn
    seconds += problem.drive[here, home]
    if load:
        seconds = _after_stop(problem, truck, seconds, load)
    return seconds, removed - stops_harm(problem, moved, length), drawn


@inner
def _after_stop(problem: NightProblem, truck: int, arrival: int, bikes: int) -> int:
    """When the stop is over. One that would run into a break waits until after it."""
    lasts, rest = problem.stop_seconds + problem.bike_seconds * abs(bikes), 0
    while problem.breaks[truck, rest] < arrival + lasts:
        arrival = max(arrival, problem.breaks[truck, rest])
        rest += 1
    return arrival + lasts


@inner
def _loads_wanted(
    problem: NightProblem, draft: Draft, capacity: int, route: Ints, start: int, length: int
) -> tuple[int, int]:
    """The least and the most load that do all between the depot call at `start` and the next."""
    while start < length and draft.place[route[start]] == len(problem.surplus):
        start += 1
    change = lowest = highest = 0
    for position in range(start, length):
        place = draft.place[route[position]]
        if place == len(problem.surplus):
            break
        bikes = min(draft.left[place], draft.limit[route[position]], capacity)
        change += bikes if problem.surplus[place] > 0 else -bikes
        # No load does all, and later calls gain nothing.
        if max(highest, change) - min(lowest, change) > capacity:
            return (-lowest, -lowest) if change > 0 else (capacity - highest, capacity - highest)
        lowest, highest = min(lowest, change), max(highest, change)
    return -lowest, capacity - highest


@inner
def stops_harm(problem: NightProblem, moved: Ints, length: int) -> float:
    """What a route's stops cost. Loading at the start and unloading at the end are free."""
    stops = 0
    for position in range(1, length if problem.stop_harm else 0):
        stops += moved[position] != 0
    return problem.stop_harm * stops


@inner
def give_back(problem: NightProblem, draft: Draft, route: Ints, length: int, moved: Ints, sign: int) -> float:
    """Undo what `drive` did to the stations' `left`, or with a `sign` of −1 do it again. Returns the harm added."""
    left, added = draft.left, 0.0
    for position in range(length):
        place = draft.place[route[position]]
        if place != len(problem.surplus):
            before = left[place]
            left[place] += sign * abs(moved[position])
            added += problem.harm[place, left[place]] - problem.harm[place, before]
    return added


@inner
def station_bikes(problem: NightProblem, draft: Draft, route: Ints, length: int, moved: Ints) -> int:
    """Taken or left along the route, but for the depot."""
    bikes = 0
    for position in range(length):
        if draft.place[route[position]] != len(problem.surplus):
            bikes += abs(moved[position])
    return bikes
