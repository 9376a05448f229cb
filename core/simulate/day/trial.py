"""The days, stations and bikes on which policies are tried."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from core.arrays import Floats, Ints, digest
from core.demand.forecast import Forecaster
from core.demand.history import DAY, MINUTE, History
from core.demand.operator import operator_effort
from core.dispatch.crew import Crew
from core.dispatch.muster import muster, roster_of, zone_notes
from core.dispatch.policies.prices import riders_per_truck
from core.errors import InputError
from core.optimize.problem import Problem
from core.planning import Case
from core.planning.split import Split, held_out, split
from core.progress import Progress, part, silent
from core.settings import Settings
from core.settings.forms import DAY_MINUTES
from core.settings.model import ADVICE
from core.settings.roster import Span
from core.settings.text import NAMES
from core.simulate.day.conditions import AS_ASSUMED, Conditions
from core.system import UNKNOWN, Stations
from core.system.trucks import DriveTimes
from core.words import count

_REHEARSED_DAYS = 8


@dataclass(frozen=True, eq=False)
class Trial:
    """The case's window is the day, and its shift and trucks are the ones tried."""

    case: Case
    test_from: date
    stock: Ints | None = None  # by listed station; None leaves the morning stock to the dispatcher
    drive_times: DriveTimes | None = None
    conditions: Conditions = AS_ASSUMED

    def with_settings(self, **changes: object) -> "Trial":
        return replace(self, case=self.case.with_settings(**changes))

    def from_plan(self, planned: Case, progress: Progress = silent) -> "Trial":
        """Every day opens with the plan of `planned`, made again from the training days with as many bikes."""
        planned.plan(progress=part(progress, 0, 0.5))
        training = held_out(planned, self.test_from).training
        stock = np.zeros(len(self.case.dataset.stations), np.int64)
        stock[training.selection.rows] = training.plan(progress=part(progress, 0.5, 1)).stock
        return replace(self, stock=stock)

    @cached_property
    def settings(self) -> Settings:
        return self.case.settings.with_stop_rules()

    @property
    def key(self) -> str:
        """Stands for everything that a run depends on but the policy."""
        unused = ("policy", "model", "scenarios", "distance_unit", "morning_stock", "whole_day")
        names = tuple(name for name in NAMES if name not in (*unused, *ADVICE))
        case, times = replace(self.case, settings=self.settings), self.drive_times and self.drive_times.digest
        return digest(case.key(names), self.test_from, self.stock, times, self.conditions)

    @property
    def carries(self) -> bool:
        return self.settings.overnight == "carry"

    @cached_property
    def hours(self) -> tuple[int, int]:
        """When riders count. A carried day opens with the window, unless trucks are out then."""
        if not self.carries:
            return self.settings.window
        shifts = {row.shift or self._usual_shift for row in self.settings.crew} or {self._usual_shift}
        usual = self.settings.window[0]
        starts = sorted((start for start, _ in shifts if start < usual), reverse=True)
        for opens in (usual, *starts, *sorted(end % DAY_MINUTES for _, end in shifts)):
            if not any(0 < (opens - start) % DAY_MINUTES < end - start for start, end in shifts):
                return opens, opens + DAY_MINUTES
        raise InputError(
            "To carry the stock on, the roster needs one moment a day at which no truck is out. Let one shift start "
            "just when the others have ended, or reset the stock overnight."
        )

    @property
    def _usual_shift(self) -> Span:
        return self.settings.shift or self.settings.window

    def _placed(self, shift: Span) -> Span:
        """Where it falls most within the day. So it may start the evening before, or after midnight."""
        opens, closes = self.hours
        moved = [(shift[0] + by, shift[1] + by) for by in (0, DAY_MINUTES, -DAY_MINUTES)]
        start, end = max(moved, key=lambda shift: min(shift[1], closes) - max(shift[0], opens))
        if start >= closes:  # it can only prepare the day that follows
            return start - DAY_MINUTES, end - DAY_MINUTES
        return start, end

    @cached_property
    def days(self) -> Split:
        case = self.case
        if self.carries:
            case = case.with_settings(window=self.hours, days="all", holidays=None)
        first, last = case.history.days[0].item(), case.history.days[-1].item()
        if not first < self.test_from <= last:
            lacking = "no test days" if self.test_from > last else "no days to learn from"
            raise InputError(
                f"Testing from {self.test_from} leaves {lacking}: the chosen days run from {first} to {last}. "
                "Pick a first test day between those, or widen the dates."
            )
        return split(case, self.test_from)

    @cached_property
    def test(self) -> History:
        return _conserved(self.days.test) if self.carries else self.days.test

    @property
    def stations(self) -> Stations:
        return self.days.training.stations

    @cached_property
    def crew(self) -> Crew:
        training, settings = self.days.training, self.settings

        def worth(crew: Crew) -> Floats:
            forecaster = Forecaster(training.history, training.running, settings.half_life, settings.holidays)
            working_day = max(training.history.days, key=forecaster.is_working)
            return riders_per_truck(crew, forecaster.rates(working_day))

        rows = roster_of(settings, len(self.stations))
        shifts = [(row, self._placed(row.shift or self._usual_shift)) for row in rows]
        crew = muster(self.stations, settings, shifts, self.drive_times, worth)
        return replace(crew, roster=tuple(map(self.conditions.rested, crew.roster)))

    @cached_property
    def given_stock(self) -> Ints | None:
        return None if self.stock is None else self.stock[self.days.training.selection.rows].astype(np.int64)

    @cached_property
    def bounds(self) -> Problem:
        """What a morning stock must respect: the docks, the minimums, the bikes set by hand and the fleet."""
        return self.days.training.limits("poisson")

    @cached_property
    def bikes(self) -> int:
        """To hand out each morning: the whole fleet, else those that the bike ids show, else half the docks."""
        training, (least, most) = self.days.training, self.bounds.fleet_range
        if self.settings.fleet is not None:
            return most
        effort = operator_effort(training.dataset.trips, training.history.days, training.selection.rows)
        half = int(self.stations.docks.sum()) // 2
        return int(
            np.clip(min(effort.fleet if effort else half, half) - self.bounds.initial.sum(), least, most)
        )

    @property
    def notes(self) -> list[str]:
        later = len(np.setdiff1d(self.case.selection.rows, self.days.training.selection.rows))
        notes = [f"Left out, with no rental before the test days: {count(later, 'station')}."] * bool(later)
        if self.stock is None and self.settings.fleet is None:
            notes.append(f"No fleet was given, so each day opens with {count(self.bikes, 'bike')}, a guess.")
        if self.carries:
            notes.append("With the stock carried on, every day runs, weekends too.")
        return [
            *notes,
            *zone_notes(self.crew, self.stations),
            *self.days.notes,
            *(self.drive_times.notes if self.drive_times else ()),
        ]

    def rehearsal(self) -> "Trial":
        """The last training days, on which to make a choice that the test days then judge.

        With a single training day there is nothing to rehearse on, and this is the trial itself.
        """
        training = self.days.training
        days = training.history.days
        if len(days) < 2:
            return self
        # Fewer days may show fewer stations, which need not have room for an exact fleet.
        settings = replace(self.settings, date_to=training.settings.date_to, exact_fleet=False)
        case = replace(training, settings=settings)
        return replace(self, case=case, test_from=days[-min(_REHEARSED_DAYS, len(days) // 2)].item())


def _conserved(history: History) -> History:
    """Only trips between planned stations. One that ends on a day with no trips is back when the next one opens."""
    rides = history.rides
    rides = rides.take(
        (rides.rental_day != UNKNOWN) & (rides.destination != UNKNOWN) & (rides.end >= rides.start)
    )
    day = np.searchsorted(history.days.view(np.int64), (rides.end - history.window[0] * MINUTE) // DAY)
    return_day = np.where(day < len(history.days), day, UNKNOWN).astype(np.int32)
    return replace(history, rides=replace(rides, return_day=return_day))
