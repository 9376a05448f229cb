"""One set of data under one set of settings, and everything that follows from the two."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from importlib import import_module
from types import ModuleType
from typing import Any, TypeVar

import numpy as np

from core.arrays import Bools, Floats, Ints, Times, digest
from core.demand.hidden.findings import Hidden, days_to_use, find_hidden, shared_days
from core.demand.history import History, build_history
from core.demand.losses import Losses, station_day_losses
from core.demand.minimums import needed_stock
from core.demand.running import running_days
from core.demand.scenarios import draw, sample
from core.errors import InputError
from core.network.distances import on_sphere
from core.network.routes import Network, build_network, may_be_hurried
from core.optimize.problem import PROVEN, Problem, Solution
from core.optimize.solve import Effort, solve
from core.planning.bounds import bounds, minimums
from core.planning.estimated import NO_HISTORY, EstimateLabel, label_for
from core.planning.memo import Memo
from core.planning.names import the_plan
from core.planning.plan import Plan
from core.planning.selection import Selection, rows_of, select, with_docks, with_rentals
from core.progress import Progress, part, silent, step
from core.settings import DEFAULTS, Model, Settings
from core.settings.kinds import KINDS
from core.settings.model import shaping
from core.system import UNKNOWN, Dataset, Stations, Trips
from core.system.calendar import history_days

Value = TypeVar("Value")

# The gap, in percent, that is accepted up to each number of stations. The middle one still counts as proven;
# beyond it, the last digits can take ten times as long as all the others.
_DEFAULT_GAPS = {150: 0.0, 1000: 90 * PROVEN, math.inf: 0.01}

# The settings that each stage depends on.
HISTORY = shaping("history")
SCENARIOS = shaping("history", "scenarios")
_ALL = tuple(name for name in shaping("history", "scenarios", "plans") if name != "model")


def _maker(model: Model) -> ModuleType:
    return import_module(f"{__package__}.kinds.{KINDS[model].module}")


@dataclass(frozen=True, eq=False)
class Case:
    """Each stage is computed when first needed, and kept in `memo` under the inputs that it depends on."""

    dataset: Dataset
    settings: Settings = DEFAULTS
    memo: Memo = field(default_factory=Memo)
    scenario_table: Ints | None = None  # scenarios × listed stations, to use instead of drawing them
    also: tuple[int, ...] = ()  # rows of the list to plan even if they have no rental
    patience: float = math.inf  # seconds for each solve, if the settings set no time limit

    def with_settings(self, **changes: Any) -> "Case":
        return replace(self, settings=replace(self.settings, **changes))

    def key(self, on: tuple[str, ...] = _ALL) -> Hashable:
        """Stands for the data and the named settings; by default all that a plan depends on, but its kind."""
        if "hidden_demand" in on and self.settings.hidden_demand:
            on = (*on, "seed")  # of the estimated riders' draw
        return self._data_digest, tuple(getattr(self.settings, name) for name in on)

    def remember(self, name: Hashable, compute: Callable[[], Value], on: tuple[str, ...] = _ALL) -> Value:
        """The result of `compute`, which is kept until the data or a setting that it depends `on` changes."""
        return self.memo.get((name, self.key(on)), compute)

    @cached_property
    def _data_digest(self) -> str:
        return digest(self.dataset.digest, self.scenario_table, self.also, self.patience)

    @property
    def has_trips(self) -> bool:
        return len(self.dataset.trips) > 0

    @property
    def trip_span(self) -> tuple[date, date]:
        """The first and the last day with a trip, whatever the filters."""
        days = self.dataset.trips.start_day
        return self.remember("trip span", lambda: (days.min().item(), days.max().item()), ())

    @cached_property
    def selection(self) -> Selection:
        """The stations that are planned, and why the others are not."""

        def choose() -> Selection:
            used = with_rentals(self.dataset.stations, self.dataset.trips) | (self.scenario_table is not None)
            used[list(self.also)] = True
            listed = with_docks(self.dataset.stations, self.settings.dock_plan)
            return select(listed, used, self.settings.closed)

        return self.remember("selection", choose, ("closed", "dock_plan"))

    @property
    def stations(self) -> Stations:
        return self.selection.stations

    @property
    def listed_docks(self) -> Ints:
        """The planned stations' docks as they really are, whatever dock plan is in force."""
        return self.dataset.stations.docks[self.selection.rows]

    @cached_property
    def points(self) -> Floats:
        """The planned stations' positions, from `on_sphere`."""
        return on_sphere(self.stations.lat, self.stations.lon)

    @cached_property
    def network(self) -> Network:
        """The paper's fixed routes."""
        return self.lay_routes()

    def lay_routes(self, progress: Progress = silent) -> Network:
        """The `network`, for a caller that watches and may stop it."""
        trucks, depot = self.settings.trucks, self.settings.depot
        seconds = self.effort.seconds if may_be_hurried(self.stations, trucks) else math.inf
        key = ("network", self.stations.digest, trucks, depot, seconds)
        return self.memo.get(key, lambda: build_network(self.stations, trucks, depot, seconds, progress))

    @cached_property
    def history(self) -> History:
        if self.scenario_table is not None and not self.has_trips:
            raise InputError("This needs recorded trips, and a scenario file has none. Add the trip files.")
        return self.remember(
            "history", lambda: self.history_at(self.selection.station_of, self.settings), HISTORY
        )

    def history_at(self, station_of: Ints, settings: Settings) -> History:
        """Of `trips`, at other stations or on other days. Only recorded trips make a day count."""
        return build_history(self.trips, station_of, settings, history_days(self.dataset.trips, settings))

    @property
    def status_days(self) -> Times:
        """The days from which hidden demand can be estimated."""
        shared, settings = self.remember("shared days", lambda: shared_days(self.dataset), ()), self.settings
        return days_to_use(shared, settings.date_from, settings.date_to, settings.window)

    @property
    def _hidden_key(self) -> Hashable:
        return self.key(("seed",)), self.status_days.tobytes()

    @cached_property
    def hidden(self) -> Hidden | None:
        """The riders that the log lacks. None unless they are asked for and can be estimated."""
        dataset, seed = self.dataset, self.settings.seed
        if not self.settings.hidden_demand or dataset.simulated or not len(days := self.status_days):
            return None
        points = on_sphere(dataset.stations.lat, dataset.stations.lon)
        return self.memo.get(("hidden", self._hidden_key), lambda: find_hidden(dataset, points, days, seed))

    def require_hidden(self) -> None:
        """A script that asks for hidden demand should fail rather than quietly go without. The app only says so."""
        if not self.settings.hidden_demand:
            return
        if self.scenario_table is not None:
            raise InputError(
                "Hidden demand completes recorded trips, not a scenario file. Leave one of the two out."
            )
        if self.dataset.status is None:
            raise InputError("Hidden demand needs a status history. Give one as the status.")
        if self.estimate_note == NO_HISTORY:
            raise InputError(
                f"{NO_HISTORY} Check its dates, and that its readings are at most an hour apart."
            )

    @cached_property
    def trips(self) -> Trips:
        """The recorded trips, completed with the hidden demand if the settings ask for that."""
        hidden, recorded = self.hidden, self.dataset.trips
        if hidden is None:
            return recorded
        return self.memo.get(("completed", self._hidden_key), lambda: hidden.riders.completed(recorded))

    @cached_property
    def estimate_label(self) -> EstimateLabel:
        if not self.settings.hidden_demand:
            return EstimateLabel()
        inputs = self.dataset, self.settings, self.selection.rows
        return self.remember("estimate label", lambda: label_for(self.hidden, *inputs), HISTORY)

    @property
    def estimated(self) -> bool:
        """Whether the history, and so every figure, includes estimated riders."""
        return self.estimate_label.included

    @property
    def estimate_note(self) -> str:
        """To show beside every figure. Empty unless hidden demand is asked for."""
        return self.estimate_label.note

    @property
    def estimate_keys(self) -> dict[str, Any]:
        """For every JSON result."""
        coverage = self.estimate_label.coverage and self.estimate_label.coverage.to_json()
        return {"includes_estimated_riders": self.estimated, "hidden_demand_coverage": coverage}

    @cached_property
    def losses(self) -> Losses:
        return self.remember("losses", lambda: station_day_losses(self.history, self.stations.docks), HISTORY)

    @cached_property
    def running(self) -> Bools:
        """Days × stations, as the trip-order model counts them."""
        if not self.settings.running_days:
            return np.ones((len(self.history.days), self.history.size), bool)
        inputs = (self.dataset.trips, self.selection.station_of, self.history.days)
        return self.remember("running", lambda: running_days(*inputs), HISTORY)

    @cached_property
    def scenarios(self) -> Ints:
        """Net demand, scenarios × planned stations."""
        if self.scenario_table is not None:
            return self.remember("scenarios", self._given_scenarios, HISTORY)
        return self.remember("scenarios", lambda: self.drawn(self.settings.scenarios, 0), SCENARIOS)

    def drawn(self, count: int, stream: int) -> Ints:
        """Scenarios that are independent of every other stream's. A scenario file's rows are drawn whole."""
        if self.scenario_table is not None:
            return sample(self.scenarios, draw(self.stations.ids, count, "days", self.settings.seed, stream))
        return sample(self.history.net_demand, self.draws(count, stream))

    def draws(self, count: int, stream: int) -> Floats:
        """Numbers from 0 to 1 that pick a day, scenarios × stations."""
        return draw(
            self.stations.ids, count, self.settings.sampling or "stations", self.settings.seed, stream
        )

    def _given_scenarios(self) -> Ints:
        assert self.scenario_table is not None
        station_of = self.selection.station_of
        table = np.zeros((len(self.stations), len(self.scenario_table)), np.int64)
        np.add.at(table, station_of[station_of != UNKNOWN], self.scenario_table.T[station_of != UNKNOWN])
        return np.ascontiguousarray(np.round(table.T * self.settings.demand_scale), np.int32)

    def minimums(self, model: Model) -> Ints:
        """The fewest bikes to deliver to each planned station (the paper's xmin)."""

        def need(method: str) -> Ints:
            history, docks = self.history, self.stations.docks
            return self.remember(("need", method), lambda: needed_stock(history, method, docks), HISTORY)

        return minimums(self.stations, self.settings.min_bikes, self.default_minimum(model), need)

    def default_minimum(self, model: Model) -> str:
        return KINDS[model].minimum if self.scenario_table is None else "none"

    def limits(self, model: Model) -> Problem:
        """What any plan of that kind must respect: the docks, its minimums, the bikes set by hand, and the fleet.

        It has no demand and no routes, which take seconds to lay in a large city.
        """
        stations, settings = self.stations, self.settings
        rows_of(self.dataset.stations, [station for station, _ in settings.fixed])
        lower, upper = bounds(stations, self.minimums(model), dict(settings.fixed))
        return replace(
            self._bare(), lower=lower, upper=upper, fleet=settings.fleet, exact_fleet=settings.exact_fleet
        )

    def problem(self, model: Model) -> Problem:
        """The paper's problem as that kind's file states it, or else on the recorded days."""
        self._check_trips(model)
        stated: Callable[[Case], Problem] = getattr(
            _maker(model), "problem", lambda case: case.bounded(model, case.history.net_demand)
        )
        return self.remember(("problem", model), lambda: stated(self))

    def bounded(self, model: Model, demand: Ints) -> Problem:
        """The paper's problem for these scenarios, within that model's `limits`."""
        return self._with_trucks(self.limits(model), demand)

    def unrestricted(self, demand: Ints) -> Problem:
        """The paper's problem for these scenarios, with no minimums and no fleet limit."""
        return self._with_trucks(self._bare(), demand)

    def _with_trucks(self, limits: Problem, demand: Ints) -> Problem:
        penalty = self.network.penalty(self.settings.kappa)
        return replace(limits, penalty=penalty, routes=self.network.routes, demand=demand)

    def _bare(self) -> Problem:
        stations, settings = self.stations, self.settings
        docks = stations.docks.astype(np.int64)
        lower, upper = bounds(stations, 0 * docks, {})
        return Problem(
            docks=docks,
            initial=stations.initial_bikes.astype(np.int64),
            lower=lower,
            upper=upper,
            penalty=np.zeros(len(docks)),
            routes=(),
            demand=np.zeros((0, len(docks)), np.int64),
            truck_capacity=settings.vehicle_capacity,
            delivery_cost=settings.delivery_cost,
            rebalancing_cost=settings.rebalancing_cost,
        )

    def _check_trips(self, model: Model) -> None:
        if KINDS[model].needs_trips and self.scenario_table is not None:
            raise InputError(
                f"Making {the_plan(model)} needs the order of trips, which a scenario file does not hold. "
                "Give trip files instead of the scenario file."
            )

    @property
    def effort(self) -> Effort:
        """The solver, and when it may stop."""
        gap, seconds = self.settings.gap, self.settings.time_limit
        if gap is None:
            gap = next(gap for most, gap in _DEFAULT_GAPS.items() if len(self.stations) <= most)
        return Effort(self.settings.solver, gap / 100, self.patience if seconds is None else seconds)

    def solve(self, problem: Problem, progress: Progress = silent) -> Solution:
        effort = self.effort
        return self.memo.get((problem.digest, effort), lambda: solve(problem, effort, progress))

    def plan(self, model: Model | None = None, progress: Progress = silent) -> Plan:
        """The plan of `model`, or of the model that the settings name."""
        model = model or self.settings.model
        self._check_trips(model)
        if not KINDS[model].whole_day:
            self.lay_routes(part(progress, 0, 0))
        make: Callable[[Case, Progress], Plan] = _maker(model).make
        return self.remember(("plan", model), lambda: make(self, progress))

    def morning_plans(self, progress: Progress = silent) -> dict[Model, Plan]:
        """The paper's plans, and those built on its model."""
        models = [model for model, kind in KINDS.items() if not kind.whole_day]
        return {
            model: self.plan(model, step(progress, done, len(models), f"Making {the_plan(model)}"))
            for done, model in enumerate(models)
        }
