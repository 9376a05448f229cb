"""What a night round has to do, and a draft of it, in the form that the compiled search takes."""

from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints

ANY = NOWHERE = -1


class NightProblem(NamedTuple):
    """Places are the stations with something to do, then the depot. Times are whole seconds."""

    drive: Ints  # from × to
    surplus: Ints  # per station: bikes to take away; negative, to bring
    harm: Floats  # station × bikes still to move there: what leaving them costs, rising from 0
    truck_of: Ints  # per station: the only truck that may call, or ANY
    trucks: int
    capacity: int
    depot_bikes: int
    shift: int
    stop_seconds: int
    bike_seconds: int


class Draft(NamedTuple):
    """A feasible round. A *call* is a possible stop at a place; it is on one truck's route, or on none.

    Between two changes, all of this holds:
    - Each route opens with its truck's call at the depot, which has the truck's number. Every later call moves
      a bike. The drive home is implied.
    - `truck` and `position` say where in `routes` each call stands.
    - No load is negative or above the capacity, and no truck's `seconds` exceed the shift.
    - `left` is what there was to move, less all `moved`; at the depot, its bikes less all `drawn`.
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
    left: Ints  # per place: bikes still to move; at the depot, those set aside for no truck


def empty_draft(problem: NightProblem) -> Draft:
    """Every truck stays at home. A station gets a call for each load, and one more so that it can be shared."""
    bikes, trucks = np.abs(problem.surplus), np.arange(problem.trucks)
    calls = np.append(
        -(-bikes // problem.capacity) + (bikes > 1), 2 * problem.trucks + bikes.sum() // problem.capacity
    )
    place = np.append(np.full(problem.trucks, len(bikes)), np.repeat(np.arange(len(calls)), calls))
    truck = np.append(trucks, np.full(calls.sum(), NOWHERE))
    routes = np.zeros((problem.trucks, len(place)), np.int64)
    routes[:, 0] = trucks
    return Draft(
        place=place,
        limit=np.full_like(place, problem.capacity),
        truck=truck,
        position=np.zeros_like(place),
        first_call=problem.trucks + np.append(0, calls.cumsum()),
        routes=routes,
        moved=np.zeros_like(routes),
        length=np.ones_like(trucks),
        seconds=np.zeros_like(trucks),
        drawn=np.zeros_like(trucks),
        left=np.append(bikes, problem.depot_bikes),
    )
