"""The L-shaped method with a trust region: finds the best plan over many scenarios, and proves it.

Only the master's bound and exact costs of whole plans reach the result. So the constants here, and in descent.py,
stretches.py and master.py, change the speed and which of several acceptable plans is found, but not the proof.
"""

import math
from collections import deque
from contextlib import suppress

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import clock
from core.optimize.descent import STEPS, Descent
from core.optimize.master import Answer, Master
from core.optimize.recourse import Cut, Recourse
from core.optimize.rounding import Pieces, round_plan
from core.optimize.ties import CUTS_KEPT
from core.progress import Progress

_DESCENT_CUTS = 25  # the last steps are close enough to the optimum to be worth a row in the master
_REACH, _SPLIT_REACH = 0.12, 0.25  # bikes; cuts taken this close to the centre say most about the centre
_LONG_ROWS, _LONG_ROWS_AGAIN = 14, 3  # that a route needs before it is split, and then split afresh
_SHORTEST_SPLIT = 20  # stops
_SEEDS = 12  # recent points, whose planes a newly split route starts with
_ROUND_EVERY = 6  # LPs
_EXACT = 1e-9  # the relative gap that stands for zero


class _OutOfTime(Exception):
    """Ends an LP that outlasts the deadline."""


class Search:
    """Keeps the best whole plan (`bikes`, `cost`), a `bound` on all plans, and the best fractional point."""

    def __init__(self, recourse: Recourse, gap: float, deadline: float, progress: Progress) -> None:
        self._recourse, self._problem = recourse, recourse.problem
        self._gap, self._deadline, self._progress = max(gap, _EXACT), deadline, progress
        self._master = Master(recourse)
        self._pieces = Pieces(self._problem)
        self._tried: set[bytes] = set()
        self._centre, self._centre_cost = self._problem.lower.astype(np.float64), math.inf
        self._rows_left = np.full(len(recourse.routes), _LONG_ROWS)  # until each route is split
        self._split_at = np.full(self._problem.size, np.inf)  # the centre at that time
        self._seeds = deque[Floats](maxlen=_SEEDS)
        self.cuts = deque[Cut](maxlen=CUTS_KEPT)
        self.bikes, self.cost, self.bound = self._problem.lower, math.inf, 0.0

    def run(self) -> None:
        """Search until the gap closes, the time is up, or nothing more can be learned."""
        self._descend()
        with suppress(_OutOfTime):
            self._close_relaxation()
        self._recourse.join()
        self._tried.clear()  # their cuts may have been pruned
        while not self._finished():
            self._report()
            seconds = max(self._deadline - clock(), 1e-3)
            point, bound = self._master.solve_integer(self.cost, self._slack / 2, seconds, self._report)
            self.bound = max(self.bound, bound)
            if point is None or not self._try_rounded(point):
                return  # the cuts are exact at a plan already tried, so the master can learn nothing more

    def _descend(self) -> None:
        descent = Descent(self._problem, self._recourse.curves)
        for left in range(STEPS, 0, -1):
            self._report()
            if clock() > self._deadline:
                break
            if left > _DESCENT_CUTS:
                descent.advance(self._recourse.sampled_slope(descent.probe, left))
            else:
                self._add(cut := self._recourse.cut(descent.probe))
                self._seeds.append(descent.probe)
                descent.advance(cut.slope)
        self._add(self._visit(descent.point))
        self._try_rounded(descent.point)

    def _close_relaxation(self) -> None:
        """Add cuts until the gap closes, or the LP has nothing left to learn.

        The LP is solved within a box around the centre. A cut is taken a short way towards its answer, and at the
        answer itself if that fails to cut it off. The box doubles if neither does, or if it holds no cheaper plan.
        """
        radius, rounds = 1, 0
        while True:
            answer = self._master.relax(self._centre, radius, self._poll)
            self.bound = max(self.bound, answer.bound)
            if self._finished():
                return
            self._report()
            rounds += 1
            self._master.prune()
            distance = float(np.abs(answer.bikes - self._centre).max())
            settled = self._centre_cost - answer.value <= self._slack / 2
            reach = _SPLIT_REACH if answer.stretch_costs else _REACH
            share = 1.0 if settled else reach / max(distance, reach)
            learned = self._separate(answer, share) or (share < 1 and self._separate(answer, 1.0))
            if not learned or rounds % _ROUND_EVERY == 0:
                self._try_rounded(answer.bikes, answer)
                self._try_rounded(self._centre, answer)
            if not learned:
                if answer.value - answer.bound <= self._slack / 2 or radius > self._problem.docks.max():
                    return
                radius *= 2
            elif self.cost - answer.value <= self._slack / 2:  # nothing in the box is cheaper
                radius = min(2 * radius, self._problem.docks.max())
            self._split_slow_routes()

    def _separate(self, answer: Answer, share: float) -> bool:
        """Evaluate `share` of the way from the centre to the answer."""
        point = self._centre + share * (answer.bikes - self._centre)
        if answer.stretch_costs:  # until then the descent's points make better seeds
            self._seeds.append(point)
        return self._cut_off(answer, self._visit(point))

    def _cut_off(self, answer: Answer, cut: Cut) -> bool:
        """Add the rows that cut the answer off: a split route's short ones if any do, else a long one."""
        excess = cut.offset + self._recourse.by_route(cut.slope * answer.bikes) - answer.route_costs
        least = max(1e-7, self._slack / (10 * len(excess)))
        long, short = excess > least, np.zeros(len(excess), bool)
        for route, known in answer.stretch_costs.items():
            heights = cut.planes[route] @ np.append(answer.bikes[self._problem.routes[route]], 1)
            stretches = np.flatnonzero(heights - known > max(1e-7, least / len(known)))
            if len(stretches):
                self._master.add_planes(route, cut.planes[route][stretches], stretches)
                gain = np.maximum(heights, known).sum() - answer.route_costs[route]
                long[route] &= gain < excess[route] / 2  # a sign that the split no longer fits
                short[route] = True
        self._rows_left -= long
        if (long & ~short).any():
            self._add(cut, np.flatnonzero(long & ~short))
        return bool((long | short).any())

    def _split_slow_routes(self) -> None:
        """Split a route that keeps needing long rows, and again if it still does once the centre has moved."""
        if self._problem.order is not None:  # there the master knows nearly all of the cost from the curves
            return
        for route in np.flatnonzero(self._rows_left <= 0).tolist():
            stations = self._problem.routes[route]
            moved = np.abs(self._centre - self._split_at)[stations].max()
            if len(stations) >= _SHORTEST_SPLIT and moved > _SPLIT_REACH and not self._finished():
                self._report()
                self._master.split(route, self._recourse.split(route, self._centre, self._seeds))
                self._split_at[stations], self._rows_left[route] = self._centre[stations], _LONG_ROWS_AGAIN

    def _visit(self, point: Floats) -> Cut:
        cut = self._recourse.cut(point)
        if cut.cost < self._centre_cost - 1e-11 * cut.cost:
            self._centre, self._centre_cost = point, cut.cost
        return cut

    def _try_rounded(self, point: Floats, answer: Answer | None = None) -> bool:
        """Evaluate the nearest whole plan, unless it has been tried. `answer` is the last LP's."""
        bikes = round_plan(self._problem, point)
        if bikes.tobytes() in self._tried:
            return False
        self._tried.add(bikes.tobytes())
        cut = self._recourse.cut(bikes)
        if answer and answer.stretch_costs:  # spare the split routes a long row
            self._cut_off(answer, cut)
        else:
            self._add(cut)
        if self._pieces.add(bikes, cut.costs):
            self.bikes, self.cost = self._pieces.cheapest()
        if self.cost <= self._centre_cost:
            self._centre, self._centre_cost = self.bikes.astype(np.float64), self.cost
        return True

    def _add(self, cut: Cut, routes: Ints | None = None) -> None:
        self._master.add(cut, routes)
        self.cuts.append(cut)

    @property
    def _slack(self) -> float:
        return self._gap * max(self.cost, 1.0)

    def _finished(self) -> bool:
        return self.cost - self.bound <= self._slack or clock() > self._deadline

    def _poll(self) -> None:
        self._report()
        if clock() > self._deadline:
            raise _OutOfTime

    def _report(self) -> None:
        """Progress is the share of the gap's digits that are settled."""
        gap = 1 - self.bound / max(self.cost, self.bound, 1e-9)
        digits = math.log(max(gap, self._gap)) / math.log(min(self._gap, 0.5))
        self._progress(digits, "Finding the best plan")
