"""Runs a policy through the test days. Riders are replayed with bikes conserved."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import compress
from typing import Any

import numpy as np

from core.arrays import Ints
from core.demand.riders import Riders, Riding
from core.dispatch.crew import Situation
from core.dispatch.on_the_road import Stop, drive
from core.dispatch.policies.policy import policy_named
from core.errors import InputError
from core.progress import Progress, part, silent, step
from core.simulate.day.mornings import Morning, mornings
from core.simulate.day.real_days import Reenactment
from core.simulate.day.run import SimulatedDays, Stops
from core.simulate.day.trial import Trial

_MOST_THREADS = 8  # each holds a day's outlook, which is 60 MB in a city like New York


@dataclass(frozen=True, eq=False)
class _Day:
    opening: Ints  # by place
    closing: Ints
    load: Ints  # by truck, at the end
    stops: list[Stop]


def run(trial: Trial, policy: str, progress: Progress = silent) -> SimulatedDays:
    """The test days under the policy of that name."""

    def compute() -> SimulatedDays:
        share = 0.5 * (len(policy_named(policy).tunings) > 1)
        tuning = _best_tuning(trial, policy, part(progress, 0, share))
        return simulate(trial, policy, tuning, part(progress, share, 1))

    return trial.case.memo.get(("day", trial.key, policy), compute)


def _best_tuning(trial: Trial, policy: str, progress: Progress) -> Any:
    """On the last training days; the usual one if those are too few to simulate by themselves."""
    tunings, lost = policy_named(policy).tunings, {}
    if len(tunings) > 1 and (rehearsal := trial.rehearsal()) is not trial:
        with suppress(InputError):
            for done, tuning in enumerate(sorted(tunings)):
                report = step(progress, done, len(tunings), "Tuning the rule on earlier days")
                lost[tuning] = simulate(rehearsal, policy, tuning, report).lost.sum()
    return min(lost, key=lost.__getitem__, default=tunings[0])


def simulate(
    trial: Trial, policy: str, tuning: Any, progress: Progress = silent, real: Reenactment | None = None
) -> SimulatedDays:
    """As `run`, but with this tuning, and never from memory.

    `real` days take the place of the test days and their morning stock. Then it is `real` that knows how long
    stations stood empty or full.
    """
    kind = policy_named(policy)
    test, crew = real.days.history if real else trial.test, trial.crew
    riding = Riding(test, trial.stations.docks, crew.roads.points, across_days=trial.carries)
    days: list[_Day] = []
    abandoned = False

    def one_day(row: int, morning: Morning) -> _Day:
        before = days[-1] if trial.carries and days else None
        opening = before.closing if before else morning.stock
        if real:
            opening = np.append(real.days.opening[row], opening[crew.stations :])
        load = before.load.copy() if before else np.zeros(crew.trucks, np.int64)
        stock, stops = opening.copy(), []
        at_depot, starts = np.array([(truck.depot, 60 * truck.shift[0]) for truck in crew.roster]).T.copy()
        seen = Situation(starts.min() / 60, stock, at_depot, load, crew.docks, crew.docks)
        ride_until = real.day(row, riding, stock, seen) if real else riding.day(row, stock)
        street = trial.conditions.street(stock, ride_until, seen, [trial.settings.seed, row])
        for stop in drive(crew, kind(crew, tuning, morning.outlook), seen, street, starts.tolist()):
            stops.append(stop)
            if abandoned:
                break
        street.ride_until(60 * trial.hours[1])
        return _Day(opening, stock, seen.load, stops)

    def report() -> None:
        progress(len(days) / len(test.days), f"Simulating day {len(days) + 1:,} of {len(test.days):,}")

    report()
    threads = 1 if trial.carries else min(os.cpu_count() or 1, _MOST_THREADS)
    with ThreadPoolExecutor(threads) as pool:
        try:
            played = compress(mornings(trial, kind, tuning), np.isin(trial.test.days, test.days))
            jobs = (partial(one_day, row, morning) for row, morning in enumerate(played))
            for day in _in_order(pool, jobs, 1 if trial.carries else threads + 1, report):
                days.append(day)
        finally:
            abandoned = True
    opening, closing = (
        np.array([getattr(day, end)[: crew.stations] for day in days]) for end in ("opening", "closing")
    )
    riders = Riders(test, riding.events, opening, closing, riding.lost, riding.moved_at)
    rows = [(row, *stop) for row, day in enumerate(days) for stop in day.stops]
    stops = Stops(*np.array(rows, np.int64).reshape(-1, 1 + len(Stop._fields)).T)
    return SimulatedDays(trial, riders, riding.seconds, stops.take(np.lexsort((stops.arrival, stops.day))))


def _in_order(
    pool: ThreadPoolExecutor, jobs: Iterable[Callable[[], _Day]], at_once: int, report: Callable[[], None]
) -> Iterator[_Day]:
    """A job starts only once the result from `at_once` jobs before has been used. `report` may raise to stop."""
    waiting: deque[Future[_Day]] = deque()

    def oldest() -> _Day:
        while True:
            report()
            try:
                waiting[0].result(timeout=0.25)
            except TimeoutError:
                continue
            return waiting.popleft().result()

    for job in jobs:
        if len(waiting) == at_once:
            yield oldest()
        waiting.append(pool.submit(job))
    while waiting:
        yield oldest()
