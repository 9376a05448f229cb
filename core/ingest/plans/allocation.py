"""A number of bikes per station: a plan that was saved, a planner's own, or a status snapshot."""

import numpy as np

from core.arrays import Ints
from core.errors import InputError
from core.ingest.cells.ids import is_total, plain_id
from core.ingest.cells.text import label, number
from core.ingest.columns.kinds import tables_of_kind
from core.ingest.columns.recognise import recognise
from core.ingest.columns.vocabulary import meanings
from core.ingest.files.opening import small_table_rows
from core.ingest.files.side_feeds import with_side_feeds
from core.ingest.files.sources import Source
from core.ingest.options import DEFAULTS, ReadOptions
from core.ingest.stations.lists import plain_list
from core.ingest.stations.matching import match, shared_note
from core.ingest.stations.rows import read_count
from core.ingest.status.bike_kinds import add_up_bikes
from core.system import UNKNOWN, Allocation, Stations
from core.words import quoted


def read_allocation(source: Source, stations: Stations, options: ReadOptions = DEFAULTS) -> Ints:
    """Bikes for each listed station; UNKNOWN where the file gives none."""
    return read_allocation_table(source, stations, options).bikes


def read_allocation_table(source: Source, stations: Stations, options: ReadOptions = DEFAULTS) -> Allocation:
    """A snapshot may cover more stations than the list. A plan may not: its bikes would go missing."""
    lines: list[tuple[str, dict[str, str]]] = []
    is_snapshot = False
    (source,) = with_side_feeds([source])
    for found in tables_of_kind(source, "allocation", options, []):
        found.require(["station_id", "bikes"])
        is_snapshot = "available" in meanings(found.table.header[found.columns["bikes"]])
        table = found.table
        if is_snapshot:
            add_up_bikes(status := recognise(table, "status", options), plain_list(stations))
            table = status.table
        lines += [
            (f"{table.name}, line {line}", cells) for line, cells in small_table_rows(table, found.columns)
        ]
    ids = [label(cells["station_id"]) for _, cells in lines]
    matched = match(ids, [""] * len(ids), np.ones(len(ids), np.int64), plain_list(stations))
    if matched.shared.any():
        raise InputError(*shared_note(source.name, ids, ids, matched))
    rows = matched.rows
    if np.all(rows == UNKNOWN):
        raise InputError(
            f"No station in {source.name} is in the station list. Check that both use the same ids."
        )
    numbers = np.full((3, len(stations)), UNKNOWN)
    truck = np.full(len(stations), "", dtype=object)
    for (where, cells), station_id, row in zip(lines, ids, rows.tolist(), strict=True):
        where = f"{where}: station {quoted(station_id)}"
        if row == UNKNOWN:
            if not is_snapshot and not is_total(station_id) and read_count(where, cells, "bikes") > 0:
                raise InputError(f"{where} is not in the station list. Correct its id, or remove the row.")
            continue
        if is_snapshot and number(cells["bikes"]) < 0:
            cells["bikes"] = "0"  # as in any status
        own = [read_count(where, cells, role) for role in ("bikes", "start_stock", "stop")]
        if own[0] == UNKNOWN and not is_snapshot:
            raise InputError(f"{where} has no number of bikes. Write one, or remove the row.")
        if numbers[0, row] not in (UNKNOWN, own[0]):
            raise InputError(
                f"{where} appears again, with another number of bikes. Keep one row per station."
            )
        numbers[:, row], truck[row] = own, plain_id(label(cells.get("truck", "")))
    return Allocation(numbers[0], numbers[1], truck, numbers[2], is_snapshot)
