"""Scenario files: a column per station id, a row per scenario, net demand in each cell."""

from functools import partial

import numpy as np

from core.arrays import Ints
from core.errors import InputError
from core.ingest import limits
from core.ingest.cells.ids import find
from core.ingest.cells.text import label, numbers
from core.ingest.files.opening import NoTable, Rows, convert, refuse_broken, tables
from core.ingest.files.sources import Source
from core.ingest.files.table import Table
from core.ingest.options import DEFAULTS, ReadOptions
from core.system import UNKNOWN, Stations
from core.words import listing, quoted

_WEIGHTS = {"probability", "prob", "weight"}


def read_scenarios(source: Source, stations: Stations, options: ReadOptions = DEFAULTS) -> Ints:
    """Scenarios × stations, in the order of the list. Columns of other stations are not read."""
    problem = f"{source.name} is empty. Check the export."
    for table in tables(source, options.encoding):
        if not isinstance(table, NoTable):
            return _demand(table, stations)
        problem = f"{table.name} {table.reason}."
    raise InputError(problem)


def _demand(table: Table, stations: Stations) -> Ints:
    parts, size = [], 0
    for part in convert(table, _columns(table, stations), partial(_read_part, table.name)):
        parts.append(part)
        size += part.size
        limits.check(
            table.name, size, limits.MAX_STATION_SCENARIOS, "stations × scenarios", "Use fewer scenarios."
        )
    if not size:
        raise InputError(f"{table.name} has a header but no scenarios. Add a row for each.")
    return np.concatenate(parts)


def _columns(table: Table, stations: Stations) -> dict[str, int]:
    columns: dict[int, int] = {}
    for column, row in enumerate(find(map(label, table.header), list(stations.ids)).tolist()):
        if row in columns:
            raise InputError(
                f"{table.name} has two columns for station {quoted(stations.ids[row])}. Keep one."
            )
        if row != UNKNOWN:
            columns[row] = column
        elif table.header[column].lower() in _WEIGHTS and len(set(table.values(column))) > 1:
            raise InputError(
                f"{table.name} weights its scenarios, but Dockplan takes all as equally likely. "
                f"Remove the column {quoted(table.header[column])}, and repeat the likelier rows instead."
            )
    if missing := [quoted(station_id) for row, station_id in enumerate(stations.ids) if row not in columns]:
        raise InputError(
            f"{table.name} has no column for station {listing(missing)}. Its header needs the id of every "
            "listed station; add them, or take those stations off the list."
        )
    return {station_id: columns[row] for row, station_id in enumerate(stations.ids)}


def _read_part(name: str, rows: Rows) -> Ints:
    refuse_broken(name, rows)
    demand = np.empty((len(rows.lines), len(rows.cells)), np.int32)
    for place, (station_id, cells) in enumerate(rows.cells.items()):
        values = numbers(cells)
        bad = np.flatnonzero(~(np.abs(values) <= limits.MAX_DEMAND) | (values != np.round(values)))
        if len(bad):
            raise InputError(
                f"{name}, line {rows.lines[bad[0]]}: station {quoted(station_id)} has "
                f"{quoted(cells[int(bad[0])].as_py())} as its net demand. Write a whole number between "
                f"-{limits.MAX_DEMAND:,} and {limits.MAX_DEMAND:,}."
            )
        demand[:, place] = values
    return demand
