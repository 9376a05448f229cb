"""Dockplan for programs and notebooks."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from dockplan.core.analysis.explanation.allocation import allocation
from dockplan.core.example import defaults_for, example
from dockplan.core.export.plans import summary
from dockplan.core.feeds import sources
from dockplan.core.ingest import ReadOptions, read_dataset
from dockplan.core.planning import Case
from dockplan.core.settings import Settings


@dataclass(frozen=True, eq=False)
class PlanResult:
    allocation: pd.DataFrame  # as in allocation.csv
    summary: dict[str, Any]  # as in summary.json


def plan(
    trips: str | Path | Sequence[str | Path] = (),
    stations: str | Path | None = None,
    settings: Settings | None = None,
    *,
    timezone: str | None = None,
    day_first: bool | None = None,
) -> PlanResult:
    """Plan from trip files and a station list (a file or a GBFS address), or else the example. Raises `InputError`."""
    paths = [trips] if isinstance(trips, str | Path) else trips
    if paths or stations:
        listed = sources(stations, "stations")[0] if stations else None
        files = [source for path in paths for source in sources(path, "trips")]
        dataset = read_dataset(files, listed, ReadOptions(timezone, day_first))
    else:
        dataset = example()
    case = Case(dataset, settings or defaults_for(dataset))
    found = case.plan()
    return PlanResult(allocation(case, found), summary(case, found))
