"""What a night round has to do, and a draft of it, in the form that the compiled search takes."""

from typing import NamedTuple

import numpy as np

from core.arrays import Bools, Floats, Ints

NOWHERE = -1
NEVER = NO_LIMIT = 2**40


class NightProblem(NamedTuple):
    """Places are the stations with something to do, then the depots.

    Times are whole seconds on a truck's working clock, which starts with its shift and stands still in a break.
    """

    drive: Ints  # from × to
    surplus: Ints  # per station: bikes to take away; negative, to bring
    harm: Floats  # station × bikes still to move there: what leaving them costs, rising from 0
    spare: Ints  # per depot: the bikes that it lends
    may_call: Bools  # truck × station
    home: Ints  # per truck: its depot's place
    capacity: Ints  # per truck
    fewest: Ints  # per truck: the bikes for which it may stop at a station
    shift: Ints  # per truck
    breaks: Ints  # truck × the times of its breaks in order, and then NEVER
    stop_harm: float  # what a stop costs, beside its time
    stop_seconds: int
    bike_seconds: int


class Draft(NamedTuple):
    """A feasible round. A *call* is a possible stop at a place; it is on one truck's route, or on none.

    A call at the first depot's place stands for one at the depot of whichever truck makes it.

    Between two changes, all of this holds:
    - Each route opens with its truck's call at the depot, which has the truck's number. Every later call moves
      a bike, at another place than the one before. The drive home is implied.
    - `truck` and `position` say where in `routes` each call stands.
    - No load is negative or above the capacity, and no truck's `seconds` exceed the shift.
    - `left` is what there was to move, less all `moved`; at a depot, its bikes less all `drawn`.
    """

    place: Ints  # per call
    limit: Ints  # per call: the most bikes that it may move
    truck: Ints  # per call, or NOWHERE
    position: Ints  # per call
    first_call: Ints  # per place, and one more; a place's calls are consecutive
    routes: Ints  # truck × position → call
    moved: Ints  # truck × position: bikes taken; negative, left
    length: Ints  # per truck
    seconds: Ints  # per truck, until it is back and unloaded
    drawn: Ints  # per truck: the depot's bikes that are set aside for it
    left: Ints  # per place: bikes still to move; at a depot, those set aside for no truck


def empty_draft(problem: NightProblem) -> Draft:
    """Every truck stays at home. A station gets a call for each load, and one more so that it can be shared."""
    bikes, trucks = np.abs(problem.surplus), np.arange(len(problem.home))
    load = max(int(np.median(problem.capacity)), 1)
    calls = np.append(-(-bikes // load) + (bikes > 1), 2 * len(trucks) + bikes.sum() // load)
    place = np.append(np.full(len(trucks), len(bikes)), np.repeat(np.arange(len(calls)), calls))
    truck = np.append(trucks, np.full(calls.sum(), NOWHERE))
    routes = np.zeros((len(trucks), len(place)), np.int64)
    routes[:, 0] = trucks
    return Draft(
        place=place,
        limit=np.full_like(place, NO_LIMIT),
        truck=truck,
        position=np.zeros_like(place),
        first_call=len(trucks) + np.append(0, calls.cumsum()),
        routes=routes,
        moved=np.zeros_like(routes),
        length=np.ones_like(trucks),
        seconds=np.zeros_like(trucks),
        drawn=np.zeros_like(trucks),
        left=np.append(bikes, problem.spare),
    )
