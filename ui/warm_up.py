"""Compiles the kernels, and then answers the example, behind the app's back.

A process compiles, and not a thread: a thread would hold numba's compiler and the GIL against the planner.
"""

import atexit
import os
import subprocess
import sys
import time
from collections.abc import Callable
from datetime import timedelta
from functools import cache

import numpy as np

from core.analysis.invest.options import invest
from core.analysis.whole_day.comparison import compare, with_hard_day
from core.analysis.whole_day.staffing import staffing
from core.analysis.whole_day.stop_trade import stop_trade
from core.compiled import can_cache
from core.demand.hidden.findings import find_hidden
from core.dispatch.rounds import night_round, plan_goal
from core.optimize.recourse import Recourse
from core.planning import Case
from core.progress import Progress
from core.simulate.day.engine import run
from core.simulate.day.setup import trial_from
from core.simulate.day.trial import Trial
from core.simulate.example import SETTINGS, example
from core.system.stock import latest_stock


def warm_up_solver(case: Case) -> None:
    plan = case.plan("sp")
    case.plan("trip-order")
    recourse = Recourse(plan.problem)
    recourse.loads(plan.bikes)
    recourse.split(0, centre := plan.bikes.astype(np.float64), [centre])


def _day(case: Case) -> None:
    compare(Trial(case, case.trip_span[1] - timedelta(1)))


def _night(case: Case) -> None:
    assert case.dataset.status is not None
    now = latest_stock(case.dataset.stations, case.dataset.status)
    night_round(plan_goal(case, case.plan("sp")), now, case.settings)


def _hidden_demand(case: Case) -> None:
    find_hidden(case.dataset, case.points, np.sort(case.status_days)[-3:], case.settings.seed)


WARM_UPS: tuple[Callable[[Case], None], ...] = (warm_up_solver, _day, _night, _hidden_demand)
"""Each runs some kernels on the example, the ones needed soonest first. A new kernel needs an entry."""


def warm_up() -> None:
    case = Case(example(), SETTINGS)
    for work in WARM_UPS:
        work(case)


def preparation(first_case: Callable[[], Case]) -> Callable[[Progress], None] | None:
    """Work that leaves a new visitor's slowest answers in the case's memo. None if warming up is off."""
    if (compiling := in_background()) is None:
        return None

    def prepare(progress: Progress) -> None:
        while compiling.poll() is None:
            progress(0, "")
            time.sleep(0.5)
        trial, _ = trial_from(first_case(), progress=progress)
        run(trial, trial.settings.policy, progress)
        with_hard_day(compare(trial, progress), progress)
        invest(first_case(), progress=progress)
        staffing(trial, progress=progress)
        stop_trade(trial, progress)

    return prepare


def in_background() -> "subprocess.Popen[bytes] | None":
    """Start it, once and at the lowest priority, unless DOCKPLAN_WARM_UP is 0 or nothing can be kept."""
    return _start() if can_cache() and os.environ.get("DOCKPLAN_WARM_UP") != "0" else None


@cache
def _start() -> "subprocess.Popen[bytes]":
    script = f"import os; getattr(os, 'nice', int)(19); from {__name__} import warm_up; warm_up()"
    process = subprocess.Popen(
        [sys.executable, "-P", "-c", script],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        stdin=subprocess.DEVNULL,
        start_new_session=True,  # so that Ctrl+C prints no second traceback
        creationflags=getattr(subprocess, "IDLE_PRIORITY_CLASS", 0),  # Windows has no `nice`
    )
    atexit.register(process.terminate)
    return process
