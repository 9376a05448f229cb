"""Dockplan for programs and notebooks."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from dockplan.core.analysis.explanation.allocation import allocation
from dockplan.core.example import defaults_for, example
from dockplan.core.export.plans import summary
from dockplan.core.ingest import ReadOptions, Source, read_dataset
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
    """Plan from trip files and a station list, or from the example if there are none. Raises `InputError`."""
    paths = [trips] if isinstance(trips, str | Path) else trips
    if paths or stations:
        listed = Source.from_path(Path(stations)) if stations else None
        sources = [Source.from_path(Path(path)) for path in paths]
        dataset = read_dataset(sources, listed, ReadOptions(timezone, day_first))
    else:
        dataset = example()
    case = Case(dataset, settings or defaults_for(dataset))
    found = case.plan()
    return PlanResult(allocation(case, found), summary(case, found))
