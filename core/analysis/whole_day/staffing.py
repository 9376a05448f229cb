"""How many trucks, and which hours."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.analysis.intervals import interval
from core.errors import InputError
from core.progress import Progress, part, silent, step
from core.settings.forms import DAY_MINUTES
from core.settings.roster import Span
from core.simulate.day.engine import run
from core.simulate.day.trial import Trial
from core.system.calendar import hours
from core.words import count

SHIFT_HOURS = 8
_MOST_STARTS = 9


@dataclass(frozen=True, eq=False)
class Staffing:
    shift: tuple[int, int]  # the best of the length asked for
    trucks: int  # with which it was chosen
    starts: pd.DataFrame  # each shift tried, on the last training days
    curve: pd.DataFrame  # on the test days


def staffing(trial: Trial, shift_hours: float = SHIFT_HOURS, progress: Progress = silent) -> Staffing:
    """The shift is chosen on the last training days, so that the test days judge it fairly."""
    check_hours(shift_hours)
    trial = _alike(trial)
    window, rehearsal = trial.settings.window, trial.rehearsal()
    shifts, lost = _shifts(window, round(60 * shift_hours)), []
    for done, shift in enumerate(shifts):
        report = step(part(progress, 0, 0.4), done, len(shifts), f"Trying the shift {hours(shift)}")
        tried = rehearsal.with_settings(shift=shift, trucks=trial.crew.trucks)
        lost.append(run(tried, trial.settings.policy, report).lost.mean())
    best = shifts[int(np.argmin(lost))]
    curve = truck_curve(trial, (best, window), part(progress, 0.4, 1))
    return Staffing(best, trial.crew.trucks, pd.DataFrame({"shift": map(hours, shifts), "lost": lost}), curve)


def truck_curve(trial: Trial, shifts: Sequence[Span] = (), progress: Progress = silent) -> pd.DataFrame:
    """Riders lost a day with none, fewer and more trucks, on each of the `shifts`; by default all day."""
    trial = _alike(trial)
    window, trucks = trial.settings.window, trial.crew.trucks
    counts = sorted({max(1, trucks // 2), trucks, trucks + max(1, trucks // 2), max(3, 2 * trucks)})
    tried = [(number, shift) for shift in dict.fromkeys(shifts or [window]) for number in counts]
    rows = [(0, "", 0.0, *interval(run(trial, "none").lost), 0.0)]
    for done, (number, shift) in enumerate(tried):
        report = step(progress, done, len(tried), f"Trying {count(number, 'truck')}, {hours(shift)}")
        usual = number == trucks and shift == (trial.settings.shift or window)
        one = run(
            trial if usual else trial.with_settings(shift=shift, trucks=number), trial.settings.policy, report
        )
        truck_hours = number * (shift[1] - shift[0]) / 60
        rows.append((number, hours(shift), truck_hours, *interval(one.lost), one.per_day["bikes_moved"]))
    columns = ["trucks", "shift", "truck_hours", "lost", "lost_low", "lost_high", "bikes_moved"]
    return pd.DataFrame(rows, columns=columns).assign(lost_low=lambda table: table["lost_low"].clip(lower=0))


def _alike(trial: Trial) -> Trial:
    """A roster cannot be stretched to other numbers and hours, so as many trucks of the usual kind stand in."""
    return trial.with_settings(crew=(), trucks=trial.crew.trucks) if trial.settings.crew else trial


def check_hours(shift_hours: float) -> None:
    if not 1 <= shift_hours <= 24:
        raise InputError(f"A shift lasts from 1 to 24 hours, not {shift_hours:g}.")


def _shifts(window: tuple[int, int], minutes: int) -> list[tuple[int, int]]:
    """Within the window, starting whole hours apart."""
    slack = window[1] - window[0] - minutes
    if slack <= 0:
        return [window]
    apart = 60 * -(-slack // (60 * (_MOST_STARTS - 1)))
    starts = (
        start % DAY_MINUTES for start in (*range(window[0], window[0] + slack, apart), window[0] + slack)
    )
    return [(start, start + minutes) for start in starts]
