"""Picks the tables that are wanted from a file that may hold others, such as a zip or a workbook."""

from collections.abc import Callable, Iterator

from core.errors import InputError
from core.ingest.columns.recognise import Recognised, recognise
from core.ingest.columns.trips import looks_like_trips, trip_columns
from core.ingest.columns.vocabulary import meanings
from core.ingest.files.opening import NoTable, tables
from core.ingest.files.sources import Source
from core.ingest.files.table import Table
from core.ingest.options import DEFAULTS, ReadOptions
from core.ingest.times.columns import time_columns
from core.progress import Progress, silent

_KIND_NAMES = {"trips": "trips", "stations": "a station list", "status": "station status readings"}


def _is_list(found: Recognised) -> bool:
    has = found.columns.keys()
    return bool({"station_id", "name"} & has) and bool({"name", "lat", "position", "capacity"} & has)


def _has_bikes(found: Recognised) -> bool:
    return {"station_id", "bikes"} <= found.columns.keys()


_FITS: dict[str, Callable[[Recognised], bool]] = {
    "trips": looks_like_trips,
    "stations": _is_list,
    "status": _has_bikes,
    "allocation": _has_bikes,
}


def tables_of_kind(
    source: Source, kind: str, options: ReadOptions, notes: list[str], progress: Progress = silent
) -> Iterator[Recognised]:
    """The tables of this kind, adding a note for each other file. Read each before asking for the next.

    If none is of the kind, the likeliest is yielded, so that its reader can say which columns it lacks.
    """
    others: list[Recognised] = []
    failures: list[NoTable] = []
    any_fit = False
    for table in tables(source, options.encoding, progress):
        if isinstance(table, NoTable):
            failures.append(table)
            continue
        found = _columns(table, kind, options)
        if _fits(found, options) and table.sample:
            any_fit = True
            yield found
            notes += found.notes + table.notes()
        else:
            others.append(found)
    if any_fit:
        wanted = _KIND_NAMES.get(kind, "an allocation")
        notes += [f"{found.table.name} was skipped: it does not look like {wanted}." for found in others]
        notes += [f"{file.name} was skipped: it {file.reason.partition('. ')[0]}." for file in failures]
    elif others:
        likeliest = max(others, key=lambda found: len(found.columns))
        _refuse_other_kind(likeliest, options)
        if len(others) + len(failures) > 1 and kind == "stations" and "station_id" in likeliest.columns:
            raise InputError(f"{source.name} holds no station list. Unpack it, and give the list alone.")
        yield likeliest
    elif failures:
        raise InputError(f"{failures[0].name} {failures[0].reason}.")
    else:
        raise InputError(f"{source.name} is empty. Check the export.")


def holds_status(source: Source, like: Source) -> bool | None:
    """Whether it holds no trips, but a status or a table with a header of `like`. None if it says too little."""
    if not (found := _readable(source)):
        return None
    if any(_holds_trips(table, DEFAULTS) for table in found):
        return False
    if any(table.is_feed or _has_bikes(recognise(table, "status", DEFAULTS)) for table in found):
        return not any(looks_like_trips(trip_columns(table, DEFAULTS)) for table in found)
    if found[0].header in {table.header for table in _readable(like)}:
        return True
    return False if found[0].sample[1:] else None  # a server's complaint has one record


def _readable(source: Source) -> list[Table]:
    try:
        return [table for table in tables(source, None) if isinstance(table, Table) and table.sample]
    except InputError:
        return []


def _columns(table: Table, kind: str, options: ReadOptions) -> Recognised:
    return trip_columns(table, options) if kind == "trips" else recognise(table, kind, options)


def _fits(found: Recognised, options: ReadOptions) -> bool:
    """A trip file also has a column called `id` or `bike`, and is no station list for that."""
    if not _FITS[found.kind](found):
        return False
    return found.kind == "trips" or not _holds_trips(found.table, options)


def _holds_trips(table: Table, options: ReadOptions) -> bool:
    sides = {side for heading in table.header for side in meanings(heading) & {"start", "rental", "end"}}
    if len(sides) < 2:
        return False
    found = trip_columns(table, options)
    return {"start_station", "end_station"} <= found.columns.keys() and bool(time_columns(found, "start_"))


def _refuse_other_kind(found: Recognised, options: ReadOptions) -> None:
    """Say so if a file was given in the place of another."""
    table = found.table
    wanted = _KIND_NAMES.get(found.kind, "an allocation")
    if not table.sample:
        if len(found.columns) > 1:
            raise InputError(f"{table.name} has a header but no rows. Check the export.")
        raise InputError(f"{table.name} has only one line, and should hold {wanted}. Check the export.")
    if found.chosen:
        return
    shown = {
        "trips": _holds_trips(table, options),
        "status": {"bikes", "free_docks"} <= recognise(table, "status", DEFAULTS).columns.keys(),
        "stations": {"station_id", "capacity"} <= recognise(table, "stations", DEFAULTS).columns.keys()
        or {"station_id", "name", "lat"} <= recognise(table, "stations", DEFAULTS).columns.keys(),
    }
    if found.kind == "status" and {"free_docks", "time", "clock"} & found.columns.keys():
        del shown["stations"]  # one file may be both
    for kind, fits in shown.items():
        if fits and kind != found.kind and (found.kind, kind) != ("allocation", "stations"):
            raise InputError(
                f"{table.name} looks like {_KIND_NAMES[kind]}, but was given as {wanted}. "
                "Check which file goes where."
            )
