"""A trial from a case and the planner's own files."""

from datetime import date

import numpy as np

from core.ingest import ReadOptions, Source, read_allocation_table
from core.ingest.options import DEFAULTS
from core.ingest.plans.drive_times import read_drive_times
from core.planning import Case
from core.planning.given import given_plan
from core.planning.period import in_use, whole_day
from core.planning.split import default_test_from
from core.progress import Progress, silent
from core.simulate.day.trial import Trial
from core.words import count


def trial_from(
    case: Case,
    test_from: date | None = None,
    allocation: Source | None = None,
    drive_times: Source | None = None,
    options: ReadOptions = DEFAULTS,
    progress: Progress = silent,
) -> tuple[Trial, list[str]]:
    """The trial over the riding hours, and warnings. An `allocation` overrides the setting `morning_stock`."""
    planned = in_use(case) if case.settings.whole_day else whole_day(case)
    case = whole_day(case)
    listed, stock = case.dataset.stations, None
    notes = case.selection.notes(listed)
    if allocation:
        given, opening, notes = given_plan(
            case, read_allocation_table(allocation, listed, options), allocation.name
        )
        stock = np.zeros(len(listed), np.int64)
        stock[given.selection.rows] = opening
    table = read_drive_times(drive_times, listed, options) if drive_times else None
    trial = Trial(case, test_from or default_test_from(case), stock, table)
    if stock is not None and (idle := int(stock.sum() - stock[trial.days.training.selection.rows].sum())):
        notes.append(f"Left out, at stations with no rental before the test days: {count(idle, 'bike')}.")
    if stock is None and case.settings.days_open_with_plan:
        trial = trial.from_plan(planned, progress)
    return trial, notes
