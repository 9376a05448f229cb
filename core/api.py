"""Dockplan for programs and notebooks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from dockplan.core.analysis.demand.turned_away import demand_of
from dockplan.core.analysis.explanation.allocation import allocation
from dockplan.core.example import defaults_for, example
from dockplan.core.export.demand import demand_summary
from dockplan.core.export.plans import summary
from dockplan.core.feeds import sources
from dockplan.core.ingest import Dataset, ReadOptions, read_dataset
from dockplan.core.planning import Case
from dockplan.core.planning.estimated import require_hidden
from dockplan.core.settings import DEFAULTS, Settings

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
    dataset = _read(trips, stations, status, ReadOptions(timezone, day_first))
    case = Case(dataset, settings or defaults_for(dataset))
    require_hidden(case)
    found = case.plan()
    return PlanResult(allocation(case, found), summary(case, found))


@dataclass(frozen=True, eq=False)
class DemandResult:
    demand: pd.DataFrame  # as in demand.csv
    turned_away: pd.DataFrame  # as in turned_away.csv
    summary: dict[str, Any]  # as in demand.json


def demand(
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
    case = Case(dataset, settings or usual)
    require_hidden(case)
    found = demand_of(case)
    return DemandResult(found.table, found.by_station, demand_summary(found))


def _read(trips: Paths, stations: str | Path | None, status: Paths, options: ReadOptions) -> Dataset:
    if not trips and not stations and not status:
        return example()
    listed = sources(stations, "stations")[0] if stations else None
    files = [source for path in _each(trips) for source in sources(path, "trips")]
    readings = [source for path in _each(status) for source in sources(path, "status")]
    return read_dataset(files, listed, options, readings)


def _each(paths: Paths) -> Sequence[str | Path]:
    return [paths] if isinstance(paths, str | Path) else paths
