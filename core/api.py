"""Dockplan for programs and notebooks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd

from core.analysis.demand.turned_away import demand_of
from core.analysis.evidence import backtest as evidence
from core.analysis.evidence.capacity import fleet_size
from core.analysis.explanation.allocation import allocation
from core.analysis.whole_day.comparison import compare, with_baselines
from core.export.days import day_summary, day_tables
from core.export.demand import demand_summary
from core.export.plans import summary
from core.export.results import backtest_summary
from core.feeds import sources
from core.ingest import ReadOptions, Source, read_dataset
from core.planning import Case
from core.planning.split import default_test_from
from core.settings import DEFAULTS, Settings
from core.settings.text import parse
from core.simulate.day.setup import trial_from
from core.simulate.example import defaults_for, example
from core.system import Dataset

Paths = str | Path | Sequence[str | Path]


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
) -> PlanResult:
    """Plan from trip files and a station list (a file or a GBFS address), or else the example. Raises `InputError`."""
    case = _case(_read(trips, stations, status, ReadOptions(timezone, day_first)), settings)
    found = case.plan()
    return PlanResult(allocation(case, found), summary(case, found))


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
) -> DemandResult:
    """Demand by station and quarter of an hour, from files or else the example. Raises `InputError`.

    Without `settings` it covers the riding hours, and includes hidden demand if there is a `status`.
    """
    dataset = _read(trips, stations, status, ReadOptions(timezone, day_first))
    usual = replace(DEFAULTS, window=DEFAULTS.day_window, hidden_demand=dataset.status is not None)
    found = demand_of(_case(dataset, settings or usual))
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
) -> BacktestResult:
    """Make every plan from the days before `test_from`, and compare them on the rest (by default the last third)."""
    case = _case(_read(trips, stations, status, ReadOptions(timezone, day_first)), settings)
    test = evidence.backtest(case, _date(test_from) or default_test_from(case))
    found = backtest_summary(case, test, fleet_size(test.days))
    return BacktestResult(test.summary, test.by_day, test.allocations, found)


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
    status: Paths = (),
    timezone: str | None = None,
    day_first: bool | None = None,
) -> DaysResult:
    """Whole days with trucks on the road, over `settings.day_window`, from `test_from` (by default the last third)."""
    case = _case(_read(trips, stations, status, ReadOptions(timezone, day_first)), settings)
    given, times = (Source.from_path(path) if path else None for path in (allocation, drive_times))
    trial, notes = trial_from(
        case.with_settings(window=case.settings.day_window), _date(test_from), given, times
    )
    found = compare(trial, policies=with_baselines(case.settings.policy))
    return DaysResult(**day_tables(found), summary=day_summary(found, notes))


def _case(dataset: Dataset, settings: Settings | None) -> Case:
    case = Case(dataset, settings or defaults_for(dataset))
    case.require_hidden()
    return case


def _date(given: date | str | None) -> date | None:
    return parse("date_from", str(given)[:10]) if given else None


def _read(trips: Paths, stations: str | Path | None, status: Paths, options: ReadOptions) -> Dataset:
    if not trips and not stations and not status:
        return example()
    listed = sources(stations, "stations")[0] if stations else None
    files = [source for path in _each(trips) for source in sources(path, "trips")]
    readings = [source for path in _each(status) for source in sources(path, "status")]
    return read_dataset(files, listed, options, readings)


def _each(paths: Paths) -> Sequence[str | Path]:
    return [paths] if isinstance(paths, str | Path) else paths
