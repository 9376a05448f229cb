"""The station list as a table that the planner can edit."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from core.errors import InputError
from core.ingest.cells.spreadsheet import protect
from core.ingest.stations.checks import list_notes
from core.ingest.stations.rows import parse_station, stations_of
from core.ingest.stations.too_small import ABOUT_DOCKS, dock_notes
from core.system import UNKNOWN, Dataset, Stations


def station_table(stations: Stations) -> pd.DataFrame:
    """The columns of a station list. What is unknown is blank."""

    def whole(values: np.typing.ArrayLike) -> "pd.Series[int]":
        column = pd.Series(np.asarray(values), dtype="Int64")
        return column.mask(column == UNKNOWN)

    return pd.DataFrame(
        {
            "station_id": pd.Series(stations.ids, dtype="str"),
            "name": pd.Series(stations.names, dtype="str"),
            "lat": stations.lat,
            "lon": stations.lon,
            "capacity": whole(stations.docks),
            "min_bikes": whole(stations.min_bikes),
            "initial_bikes": whole(stations.initial_bikes),
            "route_order": stations.route_order,
            "truck": pd.Series(stations.truck, dtype="str"),
            "active": stations.active,
            "zone": pd.Series(stations.zone, dtype="str"),
            "min_docks": whole(stations.min_docks),
            "max_docks": whole(stations.max_docks),
        }
    )


def with_table(dataset: Dataset, table: pd.DataFrame) -> Dataset:
    """The dataset with an edited `station_table`. Rows stay in place, since trips refer to them."""
    if table["station_id"].tolist() != dataset.stations.ids.tolist():
        raise InputError(
            "The station table's rows and ids cannot change. Upload another station list instead."
        )
    rows = []
    for cells in table.astype(object).to_dict("records"):
        texts = {
            str(role): "" if pd.isna(cell) else protect(str(cell).strip()) for role, cell in cells.items()
        }
        if bool(texts["lat"]) != bool(texts["lon"]):
            raise InputError(
                f"In the table, station “{cells['station_id']}” needs both latitude and longitude."
            )
        rows.append(parse_station("In the table", texts)._replace(id=cells["station_id"]))
    return with_stations(dataset, stations_of(rows))


def with_stations(dataset: Dataset, stations: Stations, notes: Sequence[str] = ()) -> Dataset:
    """The same stations with other details, and the report's warnings about them brought up to date."""
    report = dataset.report
    if report is not None:
        outdated = list_notes(dataset.stations) + [
            text for text in report.warnings if text.startswith(ABOUT_DOCKS)
        ]
        report = report.with_warnings(
            [*notes, *list_notes(stations), *dock_notes(stations, dataset.trips)], outdated
        )
    return replace(dataset, stations=stations, report=report)
