"""The returns that a full or closed station sent to a neighbour, where the log shows them."""

import numpy as np
from scipy.spatial import KDTree

from core.arrays import Bools, Floats, Ints
from core.compiled import kernel
from core.demand.hidden.intensity import learn
from core.demand.hidden.log import Side
from core.demand.hidden.stock import CLOSED, RUN_OUT
from core.system import UNKNOWN

_NEIGHBOURS = 12
_ROUNDS = 2
_TIE = 1e-5  # minutes; a return counts as after a change with the same timestamp, whatever the rounding


def neighbours(points: Floats, among: Ints, rows: Ints) -> Ints:
    """For each of the listed `rows`, the nearest others `among` the listed, as numbers in `rows` or UNKNOWN."""
    number = np.full(len(points) + 1, UNKNOWN)
    number[rows] = np.arange(len(rows))
    found, placed = np.full((len(rows), _NEIGHBOURS), UNKNOWN), np.isin(rows, among)
    if placed.any():
        near = np.append(among, UNKNOWN)[
            KDTree(points[among]).query(points[rows[placed]], _NEIGHBOURS + 1)[1]
        ]
        itself_last = np.argsort(near == rows[placed, None], axis=1, kind="stable")
        found[placed] = number[np.take_along_axis(near, itself_last, axis=1)[:, :-1]]
    return found


def diverted(side: Side, near: Ints, random: np.random.Generator) -> tuple[Ints, Ints]:
    """Recorded trips that were meant for another station, and that station's row of the list.

    A return may have been meant for any station without room to which its own was the nearest with room. It
    is shared among them by their rates, which are then learned again without the returns meant for others.
    """
    axis = side.axis
    event, wanted = _suspects(side, near)
    if not len(event):
        return event, wanted
    there = side.place[event] % axis.stride + wanted * axis.stride
    full = side.spells(RUN_OUT, CLOSED).by_hour()[0]
    in_use = side.turning_away(full)[np.searchsorted(full.start, there + _TIE) - 1]
    own, suspect = np.ones(len(side.place)), np.unique(event, return_inverse=True)[1]
    for _ in range(_ROUNDS):
        rate = learn(side, own)
        theirs = rate.at(there) * in_use * side.unserved_share(full, rate.over(full))[wanted]
        chance = theirs / (np.bincount(suspect, theirs)[suspect] + rate.at(side.place[event]) + 1e-300)
        own[event] = 1 - np.bincount(suspect, chance)[suspect]
    chosen = np.flatnonzero(np.diff(np.floor(np.append(0, chance.cumsum()) + random.random())))
    return side.trip[event[chosen]], axis.rows[wanted[chosen]]


def _suspects(side: Side, near: Ints) -> tuple[Ints, Ints]:
    """Pairs of a return and a station that it may have been meant for, in the order of the returns."""
    full, stride = side.spells(RUN_OUT, CLOSED), side.axis.stride
    blocked = side.state >= RUN_OUT
    event, wanted = _next_with_room(full.start, full.end, near, stride, side.place, side.since, blocked)
    order = np.lexsort((wanted, event))
    return event[order], wanted[order]


@kernel
def _next_with_room(
    start: Floats, end: Floats, near: Ints, stride: int, returns: Floats, since: Floats, blocked: Bools
) -> tuple[Ints, Ints]:
    """For each spell without room, the returns at a neighbour while all nearer ones were `blocked` too."""
    events, wanted = [0][:0], [0][:0]
    for spell in range(len(start)):
        station = int(start[spell]) // stride
        for rank in range(near.shape[1]):
            if near[station, rank] == UNKNOWN:
                break
            shift = (near[station, rank] - station) * stride - _TIE
            opens, closes = start[spell] + shift, end[spell] + shift
            for event in range(np.searchsorted(returns, opens), np.searchsorted(returns, closes)):
                passed = 0
                while passed < rank:
                    there = returns[event] + (near[station, passed] - near[station, rank]) * stride + _TIE
                    if not blocked[np.searchsorted(since, there) - 1]:
                        break
                    passed += 1
                if passed == rank:
                    events.append(event)
                    wanted.append(station)
            first, last = np.searchsorted(since, opens), np.searchsorted(since, closes + 2 * _TIE)
            if not blocked[max(first - 1, 0) : last].any():  # nobody had to ride on from this neighbour
                break
    return np.array(events), np.array(wanted)
