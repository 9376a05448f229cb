"""The planner's table of driving times: `from, to, minutes`."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Ints, Texts
from core.errors import InputError
from core.ingest import ReadOptions, Source
from core.ingest.cells.ids import loose_name
from core.ingest.cells.text import label, numbers
from core.ingest.files.opening import NoTable, Rows, convert, refuse_broken, tables
from core.ingest.files.table import Table
from core.ingest.options import DEFAULTS
from core.ingest.stations.lists import plain_list
from core.ingest.stations.matching import match
from core.system import UNKNOWN, Stations
from core.system.trucks import DEPOT, DriveTimes
from core.words import quoted

_HEADINGS = {
    "from": {"from", "origin", "start"},
    "to": {"to", "destination", "end"},
    "minutes": {"minutes", "min"},
}
_MOST_MINUTES = 24 * 60


def read_drive_times(source: Source, listed: Stations, options: ReadOptions = DEFAULTS) -> DriveTimes:
    table = next(iter(tables(source, options.encoding)), None)
    if table is None or isinstance(table, NoTable):
        raise InputError(f"{source.name} holds no table. Give the columns from, to and minutes.")
    parts: list[Rows] = list(convert(table, _columns(table), lambda rows: rows))
    for rows in parts:
        refuse_broken(table.name, rows)
    if not sum(len(rows.lines) for rows in parts):
        raise InputError(f"{table.name} has a header but no driving time. Add a row for each pair of places.")
    lines = np.concatenate([rows.lines for rows in parts])
    origin, destination, texts = (
        pa.concat_arrays([rows.cells[role] for rows in parts]) for role in _HEADINGS
    )
    minutes = numbers(texts)
    for row in np.flatnonzero(~((minutes >= 0) & (minutes <= _MOST_MINUTES)))[:1]:
        fault = "a negative driving time" if minutes[row] < 0 else "no usable driving time"
        raise InputError(
            f"{table.name}, line {lines[row]} has {fault}, {quoted(texts[row].as_py() or '')}. Write minutes from 0 "
            f"to {_MOST_MINUTES:,}, or remove the row."
        )
    return DriveTimes(
        _ids(origin, listed, table.name, lines), _ids(destination, listed, table.name, lines), minutes
    )


def _columns(table: Table) -> dict[str, int]:
    columns = {}
    for role, words in _HEADINGS.items():
        found = [n for n, heading in enumerate(table.header) if words & set(loose_name(heading).split())]
        if len(found) != 1:
            raise InputError(
                f"{table.name} needs exactly one column called {role}. Give from, to and minutes."
            )
        columns[role] = found[0]
    return columns


def _ids(cells: pa.Array, listed: Stations, name: str, lines: Ints) -> Texts:
    coded = pc.dictionary_encode(cells)
    texts, codes = [label(text) for text in coded.dictionary.to_pylist()], coded.indices.to_numpy()
    rows = match(texts, [""] * len(texts), np.ones(len(texts), np.int64), plain_list(listed)).rows
    is_depot = np.array([text.lower() == DEPOT for text in texts])
    for row in np.flatnonzero(((rows == UNKNOWN) & ~is_depot)[codes])[:1]:
        raise InputError(
            f"{name}, line {lines[row]}: station {quoted(texts[codes[row]])} is not in the station list. Correct "
            f"its id, or remove the row. The depot's id is {DEPOT}."
        )
    return np.asarray(np.where(is_depot, DEPOT, listed.ids[rows])[codes])
