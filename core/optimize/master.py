"""The fast solver's master problem: the station curves exactly, and each truck's cost from below by cuts."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from highspy import HighsModelStatus as Status

from core.arrays import Floats, Ints
from core.optimize.highs import (
    INFINITY,
    add_columns,
    add_rows,
    make_integer,
    new_highs,
    run_to_optimum,
    set_tolerance,
)
from core.optimize.recourse import Cut, Recourse

_TOLERANCE = 1e-9
_PATIENCE = 10  # LPs for which a cut may have no price before it is dropped
_ROWS_WORTH_DROPPING = 100
_PIVOTS_PER_POLL = 1500
_PULL = 1e-7  # per bike; far below any true slope
_MOST_ADRIFT = 5  # stations
# The integer master starts with a plan that is optimal or nearly so, and these would take most of its time.
_HEURISTICS = ("feasibility_jump", "rins", "rens", "root_reduced_cost")
_MIP_EXTRAS = ("allow_restart", "detect_symmetry", *(f"heuristic_run_{name}" for name in _HEURISTICS))


@dataclass(frozen=True, eq=False)
class Answer:
    """The optimum of one master LP."""

    bikes: Floats
    route_costs: Floats  # as far as the cuts know them
    stretch_costs: dict[int, Floats]  # likewise, for each split route
    value: float  # within the box
    bound: float  # for all plans, in the box or not


class Master:
    """Columns: bikes per station, a cost per route and, in the trip-order model, the curves' segments."""

    def __init__(self, recourse: Recourse) -> None:
        self._problem = problem = recourse.problem
        self._route_of = recourse.route_of
        self._highs = highs = new_highs()
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)  # Devex: cheap to restart after new rows
        highs.setOptionValue("simplex_iteration_limit", _PIVOTS_PER_POLL)
        set_tolerance(highs, _TOLERANCE)
        self._slopes = np.diff(recourse.curves, axis=1)
        self._bikes = add_columns(
            highs, np.full(problem.size, problem.delivery_cost), problem.lower, problem.upper
        )
        self._costs = add_columns(highs, np.ones(len(problem.routes)), 0, INFINITY)
        least, most = problem.fleet_range
        add_rows(highs, np.array([least]), most, (0 * self._bikes, self._bikes, 1))
        if problem.order is not None:
            self._add_curves(recourse)
        self._first_cut, self._patience = highs.getNumRow(), _PATIENCE
        # For each cut's row: the route that it spans (else −1), and the LPs since it had a price (−∞ if it must stay).
        self._owner, self._idle = np.zeros(0, np.int64), np.zeros(0)
        self._stretches: dict[int, Ints] = {}  # the columns of each split route

    def _add_curves(self, recourse: Recourse) -> None:
        problem, levels = self._problem, np.arange(self._slopes.shape[1])
        above = levels - problem.initial[:, None]
        station, level = np.nonzero((above >= problem.lower[:, None]) & (above < problem.upper[:, None]))
        segments = add_columns(self._highs, self._slopes[station, level] - problem.delivery_cost, 0, 1)
        add_rows(
            self._highs, problem.lower, problem.lower, (self._bikes, self._bikes, 1), (station, segments, -1)
        )
        at_lower = recourse.station_costs(problem.lower).sum() - problem.delivery_cost * problem.lower.sum()
        self._highs.changeObjectiveOffset(at_lower)

    def add(self, cut: Cut, routes: Ints | None = None) -> None:
        """Add the cut's rows for `routes`, or for all."""
        routes = np.arange(len(self._costs)) if routes is None else routes
        row = np.full(len(self._costs), -1)
        row[routes] = np.arange(len(routes))
        stations = np.flatnonzero((row[self._route_of] >= 0) & (np.abs(cut.slope) > _TOLERANCE))
        slopes = (row[self._route_of[stations]], stations, -cut.slope[stations])
        add_rows(self._highs, cut.offset[routes], INFINITY, slopes, (row[routes], self._costs[routes], 1))
        self._note(routes)

    def split(self, route: int, seeds: list[Floats]) -> None:
        """Give a route new stretches, whose costs add up to at most its own, and their first planes.

        The cuts that span it go, since a few such rows make every pivot many times slower.
        """
        self._drop(np.flatnonzero(self._owner == route))
        count = len(seeds[0])
        self._stretches[route] = columns = add_columns(self._highs, np.zeros(count), -INFINITY, INFINITY)
        own = (np.zeros(1, int), self._costs[[route]], 1)
        add_rows(self._highs, np.zeros(1), INFINITY, own, (0 * columns, columns, -1))
        self._note(np.array([-1]), idle=-INFINITY)
        self.add_planes(route, np.concatenate(seeds), np.tile(np.arange(count), len(seeds)))

    def add_planes(self, route: int, planes: Floats, stretches: Ints) -> None:
        """Add a plane for each of these stretches of a split route."""
        row, stop = np.nonzero(np.abs(planes[:, :-1]) > _TOLERANCE)
        slopes = (row, self._problem.routes[route][stop], -planes[row, stop])
        own = (np.arange(len(planes)), self._stretches[route][stretches], 1)
        add_rows(self._highs, planes[:, -1], INFINITY, slopes, own)
        self._note(np.full(len(planes), -1))

    def _note(self, routes: Ints, idle: float = 0) -> None:
        self._owner, self._idle = np.append(self._owner, routes), np.append(self._idle, 0 * routes + idle)

    def _drop(self, cuts: Ints) -> None:
        self._highs.deleteRows(len(cuts), (self._first_cut + cuts).astype(np.int32))
        self._owner, self._idle = np.delete(self._owner, cuts), np.delete(self._idle, cuts)

    def relax(self, centre: Floats, radius: int, poll: Callable[[], None]) -> Answer:
        """Solve the LP within `radius` bikes of the centre. Reduced costs extend its bound past the box."""
        problem, size = self._problem, self._problem.size
        middle = np.round(centre)
        self._limit(np.maximum(problem.lower, middle - radius), np.minimum(problem.upper, middle + radius))
        run_to_optimum(self._highs, poll)
        solution, value = self._highs.getSolution(), self._highs.getObjectiveValue()
        values = np.array(solution.col_value)
        reduced = np.array(solution.col_dual[:size])
        bikes = np.clip(values[:size], problem.lower, problem.upper)
        outside = np.minimum(reduced * (problem.lower - bikes), reduced * (problem.upper - bikes)).sum()
        priced = np.array(solution.row_dual[self._first_cut :]) != 0
        self._idle = np.where(priced, np.minimum(self._idle, 0), self._idle + 1)
        adrift = (np.abs(reduced) < _PULL) & (np.abs(bikes - centre) > 0.5)
        if self._stretches and adrift.sum() > _MOST_ADRIFT:
            values = self._pull_in(bikes, centre, poll)
            bikes = np.clip(values[:size], problem.lower, problem.upper)
        stretch_costs = {route: values[columns] for route, columns in self._stretches.items()}
        return Answer(bikes, values[self._costs], stretch_costs, value, value + float(outside))

    def _pull_in(self, bikes: Floats, centre: Floats, poll: Callable[[], None]) -> Floats:
        """All columns of an equally good answer that lies as near the centre as it can.

        Where many stations are flat, a vertex moves them all for no gain, and a cut taken towards it is
        spent on their kinks.
        """
        own = np.full(len(bikes), self._problem.delivery_cost)
        self._limit(np.minimum(bikes, centre), np.maximum(bikes, centre))
        self._highs.changeColsCost(len(bikes), self._bikes, own + _PULL * np.sign(bikes - centre))
        try:
            run_to_optimum(self._highs, poll)
            return np.array(self._highs.getSolution().col_value)
        finally:
            self._highs.changeColsCost(len(bikes), self._bikes, own)

    def prune(self) -> None:
        """Drop the cuts that have long been idle, since every row slows every pivot."""
        stale = np.flatnonzero(self._idle > self._patience)
        if len(stale) > max(_ROWS_WORTH_DROPPING, len(self._idle) / 5):
            self._drop(stale)
            self._patience += 1  # so that no cut can be dropped and found again for ever

    def solve_integer(
        self, cutoff: float, slack: float, seconds: float, poll: Callable[[], None]
    ) -> tuple[Floats | None, float]:
        """A whole plan that the cuts price below `cutoff`, if found in time, and a bound within `slack`."""
        highs, raised = self._highs, []

        def interrupt(event: Any) -> None:
            try:
                poll()
            except BaseException as error:  # carried around HiGHS's C++ frames, and raised again below
                raised.append(error)
                event.interrupt()

        self._limit(self._problem.lower, self._problem.upper)
        make_integer(highs, self._bikes)
        highs.setOptionValue("presolve", "on")
        highs.setOptionValue("simplex_iteration_limit", 2**31 - 1)
        for extra in _MIP_EXTRAS:
            highs.setOptionValue(f"mip_{extra}", False)
        highs.setOptionValue("objective_bound", cutoff)
        highs.setOptionValue("mip_abs_gap", slack)
        highs.setOptionValue("time_limit", seconds)
        highs.cbMipInterrupt.subscribe(interrupt)
        highs.run()
        highs.cbMipInterrupt.clear()
        if raised:
            raise raised[0]
        status, solution = highs.getModelStatus(), highs.getSolution()
        if status not in (Status.kOptimal, Status.kTimeLimit):  # infeasible: nothing lies below the cutoff
            return None, cutoff if status == Status.kInfeasible else -INFINITY
        bikes = np.array(solution.col_value[: self._problem.size]) if solution.value_valid else None
        return bikes, min(cutoff, highs.getInfo().mip_dual_bound)

    def _limit(self, lower: Floats | Ints, upper: Floats | Ints) -> None:
        self._highs.changeColsBounds(len(self._bikes), self._bikes, lower.astype(float), upper.astype(float))
