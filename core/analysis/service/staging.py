"""An audit's well-covered days, made ready for the simulator."""

from dataclasses import dataclass, replace

import numpy as np

from core.analysis.service.audit import Audit
from core.analysis.service.readings import StationReadings, axis_over, station_readings
from core.arrays import Bools, Floats, Ints
from core.demand.hidden.readings import bikes_and_renting, room_and_returning
from core.demand.history import build_history
from core.errors import InputError
from core.simulate.day.real_days import STEP_MINUTES, RealDays
from core.simulate.day.trial import Trial
from core.system import UNKNOWN
from core.system.calendar import distinct_days, passes_filters

_WHOLE_DAY = 0.9  # of the window, for a day to be replayed
_WELL_SEEN = 0.8  # of those days' time, for a station


class NoDayToReplay(InputError):
    """The audit stands, but there is nothing to compare."""


@dataclass(frozen=True, eq=False)
class Stage:
    trial: Trial  # whose dispatcher learns from the recorded trips of all earlier days
    wanted: RealDays  # with the estimated riders, if the audit's case asks for them
    recorded: RealDays  # with only the riders who were in truth served
    days: Bools  # which of the tally's are replayed
    stations: Bools  # which of the audit's


def stage_for(audit: Audit) -> Stage:
    case, tally = audit.case, audit.tally
    learning = case.with_settings(date_from=None, hidden_demand=False, overnight="reset")
    with_trips = distinct_days(case.dataset.trips.start_day)
    with_trips = with_trips[passes_filters(with_trips, learning.settings)]
    chosen = (audit.covered >= _WHOLE_DAY) & np.isin(tally.days, with_trips[1:])
    seen = tally.seen[chosen].sum(axis=0)
    if not chosen.any():
        raise NoDayToReplay(
            "No day can be replayed. That takes its trips, an earlier day's trips to learn from, and readings at "
            f"most an hour apart for {_WHOLE_DAY:.0%} of its hours."
        )
    days, rows = tally.days[chosen], tally.axis.rows[seen >= _WELL_SEEN * seen.max()]
    axis, listed = axis_over(rows, days), case.dataset.stations
    steps = axis.minutes(days)[:, None] + np.arange(*case.settings.window, STEP_MINUTES)
    courses = zip(station_readings(case.dataset, axis), listed.docks[rows], strict=True)
    opening, disabled, docks, taken = (
        np.stack(table, axis=-1) for table in zip(*(_course(*one, steps) for one in courses), strict=True)
    )

    most_docks, first_stock = np.zeros((2, len(listed)), np.int64)
    most_docks[rows], first_stock[rows] = np.maximum(listed.docks[rows], docks.max(axis=(0, 1))), opening[0]
    dataset = replace(case.dataset, stations=replace(listed, docks=most_docks))  # so no other is planned
    learning = replace(learning, dataset=dataset).with_settings(date_to=days[-1].item())
    trial = Trial(learning, days[0].item(), first_stock)
    try:
        planned = trial.days.training.selection
    except InputError as error:
        raise NoDayToReplay(str(error)) from None
    kept = np.isin(rows, planned.rows)
    wanted, recorded = (
        build_history(trips, planned.station_of, case.settings, days) for trips in (case.trips, dataset.trips)
    )
    real = RealDays(wanted, *(table[..., kept] for table in (opening, disabled, docks, taken)))
    return Stage(trial, real, replace(real, history=recorded), chosen, np.isin(tally.axis.rows, planned.rows))


def _course(own: StationReadings, listed_docks: int, steps: Floats) -> tuple[Ints, ...]:
    """One station's columns of `RealDays`. Each step goes by the reading that is nearest in time.

    A closed station's bikes count as out of service. Disabled bikes that a truck takes away are repair work, which
    goes on under every policy.
    """
    read = own.status
    (bikes, renting), (room, returning) = bikes_and_renting(read), room_and_returning(read, listed_docks)
    disabled, usable = read.disabled.clip(0).astype(np.int64), bikes * renting
    by_list = (max(listed_docks, bikes.max()) - bikes - disabled).clip(0)
    docks = usable + np.where(read.free_docks == UNKNOWN, by_list, room) * returning
    breaking = np.diff(disabled) * ~np.diff(read.disabled == UNKNOWN)
    repaired = np.minimum(own.taken, -breaking).clip(0)
    out_of_service = np.append(0, (breaking + repaired).cumsum()) + bikes - usable
    taken = np.append(0, (own.taken - repaired).cumsum())

    at = np.searchsorted(own.halfway, steps)
    first = at[:, 0]
    since_then = own.brought(steps[:, 0] - 1e-9) - own.brought(own.minute[first])
    changes = [np.diff(total[at], prepend=total[at[:, :1]]) for total in (out_of_service, taken)]
    opening = np.clip(usable[first] + since_then, 0, docks[first])
    return tuple(table.astype(np.int16) for table in (opening, changes[0], docks[at], changes[1]))
