"""The roster: a row for each truck, in a file or in the table that the planner edits."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

import pandas as pd

from core.errors import InputError
from core.ingest.cells.ids import is_total, loose_name, plain_id, zone_name
from core.ingest.cells.positions import degrees, point
from core.ingest.cells.spreadsheet import protect, restore
from core.ingest.cells.text import is_blank, whole_number
from core.ingest.files.opening import NoTable, small_table_rows, tables
from core.ingest.files.sources import Source
from core.ingest.files.table import Table
from core.ingest.options import DEFAULTS, ReadOptions
from core.ingest.times.working_hours import read_spans, time_of_day
from core.settings import ABOUT
from core.settings.forms import Hours
from core.settings.roster import RosterRow, Span
from core.words import listing, quoted

_TRUCK = "(truck|van|vehicle|lorry|camion|lkw|fahrzeug)s?"
_ID = "(id|name|no|nr|number)?"
_SHIFT = "(shift|work|working|duty|schicht|turno)s?"
_BREAK = "(meal|lunch|rest)?(break|lunch|pause|pausen|pausa|descanso)s?"
_START, _END = "(start|begin|from|beginn|von)s?(time)?", "(end|finish|to|until|ende|bis)s?(time)?"
_DEPOT = "(depot|base|garage|home|deposito)"
# Headings in lower case, with only their letters. Where several may name the trucks, the first role here does.
_HEADINGS = {
    "truck": f"{_TRUCK}{_ID}",
    "crew": f"(crew|team|unit){_ID}|id|name",
    "driver": f"driver{_ID}",
    "capacity": f"({_TRUCK}|bike)?(capacity|cap|size|capacidad|capacite|kapazitat)(inbikes|bikes)?|max(bikes|load)",
    "shift": f"{_SHIFT}(hours|times?)?|hours|arbeitszeit|horaires?|horario",
    "shift_start": f"({_SHIFT})?{_START}|{_START}(of)?{_SHIFT}",
    "shift_end": f"({_SHIFT})?{_END}|{_END}(of)?{_SHIFT}",
    "break": f"{_BREAK}(times?)?",
    "break_start": f"{_BREAK}{_START}|{_START}(of)?{_BREAK}",
    "break_end": f"{_BREAK}{_END}|{_END}(of)?{_BREAK}",
    "depot": f"{_DEPOT}(position|location|coordinates|coords|gps|latlon|latlng)?",
    "latitude": f"{_DEPOT}?lat(itude)?{_DEPOT}?",
    "longitude": f"{_DEPOT}?(lon|lng|long|longitude){_DEPOT}?",
    "zone": f"(truck|crew|rebalancing|dispatch)?(zone|zona){_ID}",
}
_NAMING = ("truck", "crew", "driver")
_REMARKS = re.compile(r"(note|comment|remark)s?|(driver|crew|team)s?(name)?|.*(phone|mobile|mail|plate).*")
_REMARK_LINE = re.compile(
    r"[-=_`~]{3,}|[#*] .*|(notes?|source|exported|printed|generated)\b.+", re.IGNORECASE
)
_NOTHING = {"–", "—", "no break", "no breaks"}
_LAYOUT = "A roster has the column truck, and any of capacity, shift, breaks, depot_lat, depot_lon and zone."

_Columns = Mapping[str, Sequence[int]]
"""By role. Only breaks may have several."""


class RosterFile(NamedTuple):
    crew: tuple[RosterRow, ...]
    notes: list[str]  # warnings for the planner


def read_roster(source: Source, options: ReadOptions = DEFAULTS) -> RosterFile:
    """From the first table that lists trucks."""
    faults = []
    for table in tables(source, options.encoding):
        if isinstance(table, NoTable):
            faults.append(f"{table.name} {table.reason}.")
        elif "truck" not in (columns := _columns(table.header)):
            faults.append(f"{table.name} has no column that names the trucks.")
        elif (found := _read(table, columns)).crew:
            return found
        else:
            faults.append(f"{table.name} lists no truck.")
    raise InputError(f"{faults[0] if faults else f'{source.name} is empty.'} {_LAYOUT}")


def roster_table(crew: Sequence[RosterRow]) -> pd.DataFrame:
    """The columns of a roster file. What is left to the settings is blank."""
    hours = Hours().written
    return pd.DataFrame(
        {
            "truck": pd.Series([row.name for row in crew], dtype="str"),
            "capacity": pd.Series([row.capacity for row in crew], dtype="Int64"),
            "shift": pd.Series([hours(row.shift) if row.shift else "" for row in crew], dtype="str"),
            "breaks": pd.Series([" ".join(map(hours, row.breaks)) for row in crew], dtype="str"),
            "depot_lat": pd.Series([row.depot and row.depot[0] for row in crew], dtype=float),
            "depot_lon": pd.Series([row.depot and row.depot[1] for row in crew], dtype=float),
            "zone": pd.Series([row.zone for row in crew], dtype="str"),
        }
    )


def roster_from_table(table: pd.DataFrame) -> tuple[RosterRow, ...]:
    """The trucks in an edited `roster_table`. There may be none."""
    rows = [
        (
            f"In the table, row {number}",
            ["" if pd.isna(cell) else protect(str(cell).strip()) for cell in cells],
        )
        for number, cells in enumerate(table.astype(object).to_numpy(), 1)
    ]
    return _crew(rows, _columns(list(table.columns)))


def _letters(heading: str) -> str:
    return re.sub(r"[\d ]", "", loose_name(heading[:100]))


def _role(heading: str) -> str | None:
    """By the whole heading, as in “Depot (lat)”, or else without its brackets, as in “Shift (24 h)”."""
    readings = map(_letters, (heading, re.split(r"[(\[]", heading)[0]))
    return next(
        (role for text in readings for role, form in _HEADINGS.items() if re.fullmatch(form, text)), None
    )


def _columns(header: Sequence[str]) -> dict[str, list[int]]:
    columns: dict[str, list[int]] = {}
    for column, heading in enumerate(header):
        if role := _role(heading):
            columns.setdefault(role, []).append(column)
    if naming := [column for role in _NAMING for column in columns.pop(role, ())]:
        columns["truck"] = naming[:1]
    return columns


def _read(table: Table, columns: _Columns) -> RosterFile:
    for role, own in columns.items():
        if len(own) > 1 and not role.startswith("break"):
            raise InputError(
                f"{table.name} has more than one column for the {role.replace('_', ' ')}: "
                f"{listing(quoted(table.names[column]) for column in own)}. Keep one, with a row for each shift."
            )
    lines = small_table_rows(table, {str(column): column for column in range(len(table.header))})
    rows = [(f"{table.name}, line {line}", list(cells.values())) for line, cells in lines]
    used = {column for own in columns.values() for column in own}
    unused = [
        quoted(heading) if heading else f"column {column + 1}"
        for column, heading in enumerate(table.names)
        if column not in used and not _REMARKS.fullmatch(_letters(heading)) and table.values(column)
    ]
    notes = [f"Not used in {table.name}: {listing(unused, 10)}. {_LAYOUT}"] if unused else []
    return RosterFile(_crew(rows, columns), notes + table.notes())


def _crew(rows: Iterable[tuple[str, Sequence[str]]], columns: _Columns) -> tuple[RosterRow, ...]:
    crew: dict[str, RosterRow] = {}
    for where, texts in rows:
        cells = {role: [_filled(texts[column]) for column in own] for role, own in columns.items()}
        if not any(map(any, cells.values())) or _is_no_truck(texts):
            continue
        try:
            row = _truck(cells)
        except InputError as error:
            raise InputError(f"{where}: {str(error)[0].lower()}{str(error)[1:]}") from None
        if crew.setdefault(row.name, row) is not row:
            raise InputError(
                f"{where}: truck {quoted(row.name)} appears again. Keep one row, or name each of its shifts apart."
            )
    checked: tuple[RosterRow, ...] = ABOUT["crew"].form.checked(tuple(crew.values()), "The roster")
    return checked


def _filled(text: str) -> str:
    text = restore(text)
    return "" if is_blank(text) or text.lower() in _NOTHING else text


def _is_no_truck(texts: Sequence[str]) -> bool:
    """A total, a rule or a line of remarks below the trucks."""
    first, *rest = filter(None, texts)
    if is_total(re.sub(r"[:(] ?\d.*", "", first)):
        return not any(re.search(r"\d ?[-–] ?\d|\d:\d\d", text) for text in rest)
    return not rest and bool(_REMARK_LINE.fullmatch(first))


def _truck(cells: Mapping[str, list[str]]) -> RosterRow:
    first = dict.fromkeys(_HEADINGS, "") | {role: texts[0] for role, texts in cells.items()}
    name = RosterRow(plain_id(first["truck"])).name  # refuses a blank before other faults
    who = f"Truck {quoted(name)}"
    shifts = set(_spans(who, "shift", cells))
    if len(shifts) > 1:
        raise InputError(
            f"{who} has more than one shift. Give each its own row and name, or make the gap a break."
        )
    return RosterRow(
        name=name,
        capacity=_capacity(who, first["capacity"]),
        shift=shifts.pop() if shifts else None,
        breaks=tuple(_spans(who, "break", cells)),
        depot=_depot(who, first),
        zone=zone_name(first["zone"]),
    )


def _capacity(who: str, text: str) -> int | None:
    bikes = whole_number(re.sub(r"(?i) ?bikes?$", "", text), 1, 10_000)
    if text and bikes is None:
        raise InputError(
            f"{who} has {quoted(text)} as its capacity. Write a whole number of bikes, 1 or more."
        )
    return bikes


def _spans(who: str, role: str, cells: Mapping[str, list[str]]) -> list[Span]:
    """Of its shift or its breaks, from whole cells and from pairs of start and end."""
    texts = [text for text in cells.get(role, ()) if role == "shift" or text.lower() not in ("0", "no")]
    starts, ends = (cells.get(f"{role}_{side}", ()) for side in ("start", "end"))
    if role == "shift" and any(starts) and not any(map(re.compile(r"\d\D+\d").search, texts)):
        texts = []  # “Early” or “2” only names the shift that the two times give
    for start, end in zip_longest(starts, ends, fillvalue=""):
        if bool(start) != bool(end):
            raise InputError(
                f"{who} has a {role} with no {'end' if start else 'start'}. Give both, or neither."
            )
        texts.append(start and f"{time_of_day(start)}-{time_of_day(end)}")
    spans = []
    for text in texts:
        try:
            spans += read_spans(text)
        except ValueError as advice:
            raise InputError(f"{who} has {quoted(text)} as its {role}. {advice}") from None
    return spans


def _depot(who: str, cells: Mapping[str, str]) -> tuple[float, float] | None:
    """Beside its latitude and longitude, the depot's own cell is only a name."""
    pair = [cells["latitude"], cells["longitude"]]
    if not any(pair) and not cells["depot"]:
        return None
    if any(pair) and not all(pair):
        raise InputError(
            f"{who} has a depot with no {'longitude' if pair[0] else 'latitude'}. Give both, or neither."
        )
    lat, lon = map(degrees, pair) if any(pair) else point(cells["depot"]) or (math.nan, math.nan)
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        given = ", ".join(pair) if any(pair) else cells["depot"]
        raise InputError(
            f"{who} has {quoted(given)} as its depot. Give its latitude and longitude, as in 59.9139 and 10.7522."
        )
    return lat, lon
