"""Dockplan for programs and notebooks."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any, TypedDict, Unpack

import pandas as pd

from core.analysis.demand.turned_away import demand_of
from core.analysis.evidence import backtest as evidence
from core.analysis.evidence.capacity import fleet_size
from core.analysis.explanation.allocation import allocation
from core.analysis.whole_day.comparison import compare
from core.errors import InputError
from core.export.days import day_summary, day_tables
from core.export.demand import demand_summary
from core.export.files import labelled
from core.export.plans import summary
from core.export.results import backtest_summary
from core.feeds import sources
from core.feeds.address import is_address
from core.ingest import ReadOptions, Source, read_dataset
from core.ingest.files.wildcards import matching_paths
from core.ingest.plans.roster import read_roster
from core.planning import Case
from core.planning.period import in_use, whole_day
from core.planning.split import default_test_from
from core.settings import DEFAULTS, Settings
from core.settings.text import parse
from core.simulate.day.setup import trial_from
from core.simulate.example import defaults_for, example
from core.storage.saved import SUFFIX, SavedStudy, load
from core.words import listing

Paths = str | Path | Sequence[str | Path]
"""Files or wildcards. As the trips, one saved study will do, which brings its own stations, status and settings."""


class Reading(TypedDict, total=False):
    """What files may not say themselves, as the command line's options of these names."""

    columns: Mapping[str, str]  # role → heading
    duration_unit: str
    encoding: str


@dataclass(frozen=True, eq=False)
class PlanResult:
    allocation: pd.DataFrame  # as in allocation.csv
    summary: dict[str, Any]  # as in summary.json


def plan(
    trips: Paths = (),
    stations: str | Path | None = None,
    settings: Settings | None = None,
    *,
    status: Paths = (),
    timezone: str | None = None,
    day_first: bool | None = None,
    **reading: Unpack[Reading],
) -> PlanResult:
    """Plan from trip files and a station list (a file or a GBFS address), or else the example. Raises `InputError`."""
    options = ReadOptions(timezone, day_first, **reading)
    case = _case(_read(trips, stations, status, options), settings)
    case = in_use(case)
    found = case.plan()
    return PlanResult(labelled(allocation(case, found), case.estimated), summary(case, found))


@dataclass(frozen=True, eq=False)
class DemandResult:
    demand: pd.DataFrame  # as in demand.csv
    turned_away: pd.DataFrame  # as in turned_away.csv
    summary: dict[str, Any]  # as in demand.json


def estimate_demand(
    trips: Paths = (),
    stations: str | Path | None = None,
    settings: Settings | None = None,
    *,
    status: Paths = (),
    timezone: str | None = None,
    day_first: bool | None = None,
    **reading: Unpack[Reading],
) -> DemandResult:
    """Demand by station and quarter of an hour, from files or else the example. Raises `InputError`.

    Without `settings` it covers the riding hours, and includes hidden demand if there is a `status`.
    """
    study = _read(trips, stations, status, ReadOptions(timezone, day_first, **reading))
    case = _case(study, settings or replace(study.settings, hidden_demand=study.dataset.status is not None))
    found = demand_of(whole_day(case) if settings is None or settings.whole_day else case)
    return DemandResult(found.table, found.by_station, demand_summary(found))


@dataclass(frozen=True, eq=False)
class BacktestResult:
    plans: pd.DataFrame  # as in backtest.csv
    days: pd.DataFrame  # as in backtest_days.csv
    allocations: pd.DataFrame  # as in allocations.csv
    summary: dict[str, Any]  # as in backtest.json


def backtest(
    trips: Paths = (),
    stations: str | Path | None = None,
    settings: Settings | None = None,
    *,
    test_from: date | str | None = None,
    status: Paths = (),
    timezone: str | None = None,
    day_first: bool | None = None,
    **reading: Unpack[Reading],
) -> BacktestResult:
    """Make every plan from the days before `test_from`, and compare them on the rest (by default the last third)."""
    options = ReadOptions(timezone, day_first, **reading)
    case = _case(_read(trips, stations, status, options), settings)
    case = in_use(case)
    test = evidence.backtest(case, _date(test_from) or default_test_from(case))
    found = backtest_summary(case, test, fleet_size(test.days))
    plans, days, allocations = (
        labelled(one, case.estimated) for one in (test.summary, test.by_day, test.allocations)
    )
    return BacktestResult(plans, days, allocations, found)


@dataclass(frozen=True, eq=False)
class DaysResult:
    days: pd.DataFrame  # as in days.csv
    start_stock: pd.DataFrame  # as in start_stock.csv
    moves: pd.DataFrame  # as in moves.csv
    policies: pd.DataFrame  # as in policies.csv
    summary: dict[str, Any]  # as in day.json


def simulate_days(
    trips: Paths = (),
    stations: str | Path | None = None,
    settings: Settings | None = None,
    *,
    test_from: date | str | None = None,
    allocation: str | Path | None = None,
    drive_times: str | Path | None = None,
    crew: str | Path | None = None,
    status: Paths = (),
    timezone: str | None = None,
    day_first: bool | None = None,
    **reading: Unpack[Reading],
) -> DaysResult:
    """Whole days with trucks on the road, over `settings.day_window`, from `test_from` (by default the last third).

    `crew` is a roster's file, and takes the place of `settings.trucks`.
    """
    if crew and settings and settings.trucks:
        raise InputError(
            "`crew` lists the trucks, so `settings.trucks` cannot set their number too. Leave one out."
        )
    options = ReadOptions(timezone, day_first, **reading)
    roster = read_roster(Source.from_path(_one(crew)), options) if crew else None
    case = _case(_read(trips, stations, status, options), settings)
    if roster:
        case = case.with_settings(crew=roster.crew)
        for note in roster.notes:
            warnings.warn(note, stacklevel=2)
    given, times = (Source.from_path(_one(path)) if path else None for path in (allocation, drive_times))
    trial, notes = trial_from(case, _date(test_from), given, times, options)
    found = compare(trial)
    tables = {name: labelled(table, case.estimated) for name, table in day_tables(found).items()}
    return DaysResult(**tables, summary=day_summary(found, notes))


def _case(study: SavedStudy, settings: Settings | None) -> Case:
    case = Case(study.dataset, settings or study.settings)
    case.require_hidden()
    return case


def _date(given: date | str | None) -> date | None:
    return parse("date_from", str(given)[:10]) if given else None


def _read(trips: Paths, stations: str | Path | None, status: Paths, options: ReadOptions) -> SavedStudy:
    if not trips and not stations and not status:
        return SavedStudy(example(), defaults_for(example()))
    if study := saved_study(_each(trips), bool(stations or status)):
        if study.note:
            warnings.warn(study.note, stacklevel=3)
        return study
    listed = sources(_one(stations), "stations")[0] if stations else None
    files = [source for path in _each(trips) for source in sources(path, "trips")]
    readings = [source for path in _each(status) for source in sources(path, "status")]
    return SavedStudy(read_dataset(files, listed, options, readings), DEFAULTS)


def saved_study(trips: Sequence[str | Path], with_other_files: bool) -> SavedStudy | None:
    """The saved study that is named in the trips' place, if one is."""
    if not any(str(path).lower().endswith(SUFFIX) for path in trips):
        return None
    if len(trips) > 1 or with_other_files:
        raise InputError("A saved study holds its own trips, stations and status. Give it alone.")
    path = Path(trips[0])
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}). Check the name.") from None
    return load(path.name, content)


def _each(paths: Paths) -> list[str]:
    given = map(str, [paths] if isinstance(paths, str | Path) else paths)
    return [path for one in given for path in ([one] if is_address(one) else matching_paths(one))]


def _one(pattern: str | Path) -> str:
    first, *more = _each(pattern)
    if more:
        raise InputError(f"One file is wanted, but {pattern} matches {listing([first, *more])}.")
    return first
