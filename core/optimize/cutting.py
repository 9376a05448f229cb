"""The L-shaped method with a trust region: finds the best plan over many scenarios, and proves it."""

import math
import time

import numpy as np

from dockplan.core.arrays import Floats, Ints
from dockplan.core.optimize.descent import STEPS, Descent
from dockplan.core.optimize.master import Answer, Master
from dockplan.core.optimize.recourse import Cut, Recourse
from dockplan.core.optimize.whole import Pieces, whole_bikes
from dockplan.core.progress import Progress

_DESCENT_CUTS = 25  # the last steps are close enough to the optimum to be worth a row in the master
_REACH = 0.12  # bikes; cuts taken this close to the centre say most about the centre
_ROUND_EVERY = 6  # LPs
_EXACT = 1e-9  # the relative gap that stands for zero


class Search:
    """Keeps the best whole plan (`bikes`, `cost`), a `bound` on all plans, and the best fractional point."""

    def __init__(self, recourse: Recourse, gap: float, deadline: float, progress: Progress) -> None:
        self._recourse, self._problem = recourse, recourse.problem
        self._gap, self._deadline, self._progress = max(gap, _EXACT), deadline, progress
        self._master = Master(recourse)
        self._pieces = Pieces(self._problem)
        self._tried: set[bytes] = set()
        self._centre, self._centre_cost = self._problem.lower.astype(np.float64), math.inf
        self.cuts: list[Cut] = []
        self.bikes, self.cost, self.bound = self._problem.lower, math.inf, 0.0

    def run(self) -> None:
        self._descend()
        self._close_relaxation()
        self._tried.clear()  # their cuts may have been pruned
        while not self._finished():
            self._report()
            seconds = max(self._deadline - time.perf_counter(), 1e-3)
            point, bound = self._master.solve_integer(self.cost, self._slack / 2, seconds, self._report)
            self.bound = max(self.bound, bound)
            if point is None or not self._try_whole(point):
                return  # the cuts are exact at a plan already tried, so the master can learn nothing more

    def _descend(self) -> None:
        descent = Descent(self._problem, self._recourse.curves)
        for left in range(STEPS, 0, -1):
            self._report()
            if time.perf_counter() > self._deadline:
                break
            if left > _DESCENT_CUTS:
                descent.advance(self._recourse.sampled_slope(descent.probe, left))
            else:
                self._add(cut := self._recourse.cut(descent.probe))
                descent.advance(cut.slope)
        self._add(self._visit(descent.point))
        self._try_whole(descent.point)

    def _close_relaxation(self) -> None:
        """Add cuts until the gap closes, or the LP has nothing left to learn."""
        radius, rounds = 1, 0
        while True:
            answer = self._master.relax(self._centre, radius)
            self.bound = max(self.bound, answer.bound)
            if self._finished():
                return
            self._report()
            rounds += 1
            self._master.prune()
            distance = float(np.abs(answer.bikes - self._centre).max())
            settled = self._centre_cost - answer.value <= self._slack / 2
            share = 1.0 if settled else _REACH / max(distance, _REACH)
            learned = self._separate(answer, share) or (share < 1 and self._separate(answer, 1.0))
            if not learned or rounds % _ROUND_EVERY == 0:
                self._try_whole(answer.bikes)
            if not learned:
                if answer.value - answer.bound <= self._slack / 2 or radius > self._problem.docks.max():
                    return
                radius *= 2

    def _separate(self, answer: Answer, share: float) -> bool:
        """Evaluate `share` of the way from the centre to the answer; add the rows that cut the answer off."""
        cut = self._visit(self._centre + share * (answer.bikes - self._centre))
        excess = cut.offset + self._recourse.by_route(cut.slope * answer.bikes) - answer.route_costs
        routes = np.flatnonzero(excess > max(1e-7, self._slack / (10 * len(excess))))
        if len(routes):
            self._add(cut, routes)
        return len(routes) > 0

    def _visit(self, point: Floats) -> Cut:
        cut = self._recourse.cut(point)
        # Rounding to the grid can overspend the fleet by a hair, which must not pass for an improvement.
        if cut.cost < self._centre_cost - 1e-7 * cut.cost:
            self._centre, self._centre_cost = point, cut.cost
        return cut

    def _try_whole(self, point: Floats) -> bool:
        """Evaluate the nearest whole plan, unless it has been tried."""
        bikes = whole_bikes(self._problem, point)
        if bikes.tobytes() in self._tried:
            return False
        self._tried.add(bikes.tobytes())
        cut = self._recourse.cut(bikes)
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
        return self.cost - self.bound <= self._slack or time.perf_counter() > self._deadline

    def _report(self) -> None:
        """Progress is the share of the gap's digits that are settled."""
        gap = 1 - self.bound / max(self.cost, self.bound, 1e-9)
        digits = math.log(max(gap, self._gap)) / math.log(min(self._gap, 0.5))
        self._progress(min(digits, 1.0), "Finding the best plan")
