"""One station's stock between its readings, followed trip by trip.

The same code follows bikes, which rentals use up, and free docks, which returns use up.
"""

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.compiled import kernel

UNSEEN, SERVING, RUN_OUT, CLOSED = range(4)
LONGEST_GAP = 65.0  # minutes between two readings; hourly ones count, even if a little late
_CLOCK_SLACK = 1.0  # minutes by which a reading and the trip log may disagree on when something happened


@kernel
def follow(read_at: Floats, level: Ints, is_open: Bools, time: Floats, step: Ints) -> tuple[Floats, Ints]:
    """When the station's state changes, and to what. Each trip end changes the `level` by its `step`.

    Readings and trip ends are in time order. The last state is always UNSEEN.
    """
    since = np.empty(3 * len(read_at) + len(time) + 1)
    state, size = np.empty(len(since), np.int8), 0
    first, start = 0, -np.inf
    for reading in range(len(read_at) - 1):
        if start < read_at[reading] - _CLOCK_SLACK:  # the first reading, or the first after a gap
            start, first = read_at[reading], int(np.searchsorted(time, read_at[reading]))
        if read_at[reading + 1] - read_at[reading] > LONGEST_GAP:
            size, start = _note(since, state, size, start, UNSEEN), -np.inf
            continue
        now, then = level[reading], level[reading + 1]
        last, end = _trips_seen(time, step, first, max(start, read_at[reading + 1]), then - now)
        end = max(start, end)
        visit = _visit(time[first:last], step[first:last], now, then, start, end)
        working, visited = is_open[reading], False
        size = _note(since, state, size, start, _state(now, working))
        for event in range(first, last + 1):
            if not visited and (event == last or time[event] > visit):
                now, working, visited = max(then - step[event:last].sum(), 0), is_open[reading + 1], True
                size = _note(since, state, size, visit, _state(now, working))
            if event < last:
                now = max(now + step[event], 0)
                size = _note(since, state, size, time[event], _state(now, working))
        first, start = last, end
    if size:
        size = _note(since, state, size, start, UNSEEN)
    return since[:size].copy(), state[:size].copy()


@kernel
def _trips_seen(time: Floats, step: Ints, first: int, read_at: float, change: int) -> tuple[int, float]:
    """Where the trip ends that a reading has seen stop, and the reading's time on the trip log's clock."""
    last, missing = first, change
    while last < len(time) and time[last] < read_at:
        missing -= step[last]
        last += 1
    if missing:
        event, left = last, missing
        while event < len(time) and time[event] < read_at + _CLOCK_SLACK:
            left -= step[event]
            if not left:
                return event + 1, time[event]
            event += 1
        event, left = last - 1, missing
        while event >= first and time[event] >= read_at - _CLOCK_SLACK:
            left += step[event]
            if not left:
                return event, time[event]
            event -= 1
    return last, read_at


@kernel
def _visit(time: Floats, step: Ints, now: int, then: int, start: float, end: float) -> float:
    """When the crew came, if the trips do not lead from one reading to the next: midway in the time it could have.

    It came before the first trip that needs it, and after the last one that the later reading rules out.
    """
    latest, earliest = end, start
    for event in range(len(time)):
        now += step[event]
        if now < 0:
            now, latest = 0, min(latest, time[event])
    if now == then and latest < end:  # trips were served from nothing, as where staff hand out bikes
        return end
    for event in range(len(time) - 1, -1, -1):
        then -= step[event]
        if then < 0:
            earliest = time[event]
            break
    return (earliest + latest) / 2


@kernel
def _state(level: int, is_open: bool) -> int:
    return CLOSED if not is_open else SERVING if level > 0 else RUN_OUT


@kernel
def _note(since: Floats, state: Ints, size: int, time: float, new: int) -> int:
    if new == (state[size - 1] if size else UNSEEN):
        return size
    since[size], state[size] = time, new
    return size + 1
