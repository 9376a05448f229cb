"""A whole study in one file: a zip of JSON and Parquet. docs/saved-studies.md gives the format."""

import io
import json
import re
import zipfile
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from core.analysis.what_if.pinned import FIGURES, PinnedRun
from core.errors import InputError
from core.ingest import ReadOptions, limits
from core.ingest.stations.checks import far_notes, list_notes
from core.settings import Settings
from core.settings.text import NAMES, to_json
from core.storage.stored_settings import StoredSettings, unread_note
from core.system import UNKNOWN, Columns, Dataset, Report, Stations, Status, Trips

FORMAT, VERSION, SUFFIX = "dockplan-study", 3, ".dockplan"
_MANIFEST = "study.json"
_MAX_TABLE_BYTES = 2 * 10**9
_TIME = "datetime64[us]"
_TYPES: dict[type[Columns], tuple[str, ...]] = {
    Stations: ("O", "O", "f8", "f8", "i8", "i8", "i8", "f8", "O", "?", "O", "i8", "i8"),
    Trips: (_TIME, _TIME, "i4", "i4", "i4"),
    Status: ("i4", _TIME, "i2", "i2", "?", "i1", "i2", "i2"),
}
# Without zones, dock limits, e-bikes and disabled bikes.
_VERSION_2_TYPES = _TYPES | {Stations: _TYPES[Stations][:-3], Status: _TYPES[Status][:-2]}
_VERSION_1_TYPES = _VERSION_2_TYPES | {
    Trips: (_TIME, _TIME, "i4", "i4"),
    Status: ("i8", _TIME, "i8", "i8", "?"),
}
# Version 1 did not mark its serious warnings, but these were their words.
_VERSION_1_SERIOUS = re.compile(
    r"The trips in .* km from the stations in |[1-6]?\d% of the trips in |No trip in .* has an? (start|end) station"
    r"|The station ids in .* under other names|Nearly every row of "
)
_BAD_ARCHIVE = (zipfile.BadZipFile, zlib.error, pa.ArrowException, OSError, EOFError, RuntimeError)
BAD_CONTENT = (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError)
_DAMAGE = _BAD_ARCHIVE + BAD_CONTENT

Table = TypeVar("Table", bound=Columns)


class NewerFormat(InputError):
    """A later Dockplan wrote this in a format that is not known here."""


@dataclass(frozen=True, eq=False)
class SavedStudy:
    dataset: Dataset
    settings: Settings
    runs: Sequence[PinnedRun] = ()
    # Settings, its own or its runs', that are not used.
    unread: Mapping[str, Any] = field(default_factory=dict)

    @property
    def note(self) -> str:
        """What to say on opening it, if anything."""
        return unread_note("This study", self.unread)


def save(study: SavedStudy) -> bytes:
    """The content of a .dockplan file."""
    dataset = study.dataset
    tables = {"stations": dataset.stations, "trips": dataset.trips, "status": dataset.status}
    manifest = {
        "format": FORMAT,
        "version": VERSION,
        "settings": to_json(study.settings),
        "runs": [run_to_json(run, dataset) for run in study.runs],
        "timezone": dataset.timezone,
        "simulated": dataset.simulated,
        "report": dataset.report and dataset.report.to_json(),
        "tables": [name for name, table in tables.items() if table is not None],
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(_MANIFEST, json.dumps(manifest, indent=1), zipfile.ZIP_DEFLATED)
        for name, table in tables.items():
            if table is not None:
                archive.writestr(f"{name}.parquet", _parquet(table))
    return buffer.getvalue()


def load(name: str, content: bytes) -> SavedStudy:
    """The study in a file of any version up to ours. Raises `InputError`."""
    study = load_as_it_is(name, content)
    for setting, value in study.unread.items():
        if setting in NAMES and type(value) in (int, float):
            raise InputError(
                f"{name} is damaged, or was saved by a newer Dockplan: its setting {setting} cannot be {value}. "
                "Use another copy, or upgrade Dockplan."
            )
    return study


def load_as_it_is(name: str, content: bytes) -> SavedStudy:
    """Like `load`, but a number out of range is just one more unread setting."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return _read(name, archive)
    except _DAMAGE as error:
        if isinstance(error, InputError) and str(error).startswith(f"{name} "):
            raise
        raise InputError(
            f"{name} is damaged, or is not a study saved by Dockplan. Use another copy, or load the trips again."
        ) from None


def _read(name: str, archive: zipfile.ZipFile) -> SavedStudy:
    def member(path: str) -> bytes:
        most = limits.MAX_DOCUMENT_BYTES if path == _MANIFEST else _MAX_TABLE_BYTES
        limits.check(name, archive.getinfo(path).file_size, most, "bytes in one part", "Save fewer months.")
        return archive.read(path)

    manifest = json.loads(member(_MANIFEST))
    _require(manifest["format"] == FORMAT and manifest["version"] >= 1)
    if manifest["version"] > VERSION:
        raise NewerFormat(
            f"{name} was saved by a newer Dockplan (format {manifest['version']}; this one reads up to "
            f"{VERSION}). Upgrade Dockplan to open it."
        )
    is_first = manifest["version"] == 1

    def table(kind: type[Table], most_rows: int) -> Table:
        types = {1: _VERSION_1_TYPES, 2: _VERSION_2_TYPES}.get(manifest["version"], _TYPES)[kind]
        return _table(kind, types, member(f"{kind.__name__.lower()}.parquet"), most_rows)

    stations, trips = table(Stations, limits.MAX_STATIONS), table(Trips, limits.MAX_ROWS)
    status = table(Status, limits.MAX_ROWS) if "status" in manifest["tables"] else None
    _check(stations, trips, status)
    report = manifest["report"] and (
        _version_1_report(manifest["report"], stations) if is_first else Report.from_json(manifest["report"])
    )
    zone = ReadOptions(timezone=manifest["timezone"]).timezone
    dataset = Dataset(stations, trips, status, zone, report, bool(manifest["simulated"]))
    stored, unread = StoredSettings.read(manifest["settings"]), dict[str, Any]()
    runs = [run_from_json(run, dataset, unread) for run in manifest["runs"]]
    return SavedStudy(dataset, stored.settings, runs, {**unread, **stored.unread})


def _version_1_report(saved: dict[str, Any], stations: Stations) -> Report:
    serious = list(filter(_VERSION_1_SERIOUS.match, saved["warnings"]))
    report = Report.from_json(saved | {"serious": serious})
    if reworded := [text for text in report.warnings if text.endswith("listed as closed or without docks.")]:
        # In today's words, or an edit of the list would leave the warning behind.
        return report.with_warnings(list_notes(stations), reworded)
    return report.with_warnings(far_notes(stations))


def run_to_json(run: PinnedRun, dataset: Dataset) -> dict[str, Any]:
    figures = {key: None if np.isnan(figure) else figure for key, figure in run.figures.items()}
    made = {"settings": to_json(run.settings), "same_data": run.data == dataset.digest}
    return {"name": run.name, **made, "figures": figures, "bikes": run.bikes, "judged_on": run.judged_on}


def run_from_json(run: dict[str, Any], dataset: Dataset, unread: dict[str, Any]) -> PinnedRun:
    """Adds the settings that cannot be used to `unread`."""
    stored = StoredSettings.read(run["settings"])
    unread.update(stored.unread)
    figures = {key: np.nan if run["figures"][key] is None else float(run["figures"][key]) for key in FIGURES}
    bikes = {station: int(number) for station, number in run["bikes"].items()}
    data = dataset.digest if run["same_data"] else ""
    return PinnedRun(
        str(run["name"]),
        stored.settings,
        figures,
        bikes,
        data,
        str(run.get("judged_on", PinnedRun.judged_on)),
    )


def _parquet(table: Columns) -> bytes:
    columns = zip(fields(table), _TYPES[type(table)], strict=True)
    arrays = {column.name: getattr(table, column.name).astype(kind, copy=False) for column, kind in columns}
    buffer = io.BytesIO()
    pq.write_table(pa.table(arrays), buffer, compression="zstd")
    return buffer.getvalue()


def _table(kind: type[Table], types: Sequence[str], content: bytes, most_rows: int) -> Table:
    """The first fields of `kind`, stored as `types`. A column at a time, which halves the memory needed."""
    file = pq.ParquetFile(pa.BufferReader(content))
    _require(file.metadata.num_rows <= most_rows)
    arrays = []
    for column, stored, wanted in zip(fields(kind), types, _TYPES[kind], strict=False):
        array = file.read([column.name])[column.name].to_numpy()
        arrays.append(array.astype(wanted, copy=False))
        _require(array.dtype == stored and (stored == wanted or np.array_equal(array, arrays[-1])))
    return kind(*arrays)


def _check(stations: Stations, trips: Trips, status: Status | None) -> None:
    """Compiled code trusts these ranges."""
    _require(
        all(
            isinstance(text, str)
            for text in (*stations.ids, *stations.names, *stations.truck, *stations.zone)
        )
    )
    _require(len(trips) > 0)
    _require(len(set(stations.ids)) == len(stations) and not np.isnat(trips.start).any())
    _require(not (np.abs(stations.lat) > 90).any() and not (np.abs(stations.lon) > 180).any())
    _require(bool((np.abs(trips.start.view(np.int64)) < 10**16).all()))  # within three centuries of 1970
    last = len(stations) - 1
    counts = (stations.docks, stations.min_bikes, stations.min_docks, stations.max_docks)
    ranges = [(column, UNKNOWN, limits.MAX_DOCKS) for column in counts]
    ranges += [(stations.initial_bikes, 0, limits.MAX_DOCKS)]
    ranges += [(trips.origin, UNKNOWN, last), (trips.destination, UNKNOWN, last)]
    ranges += [(trips.bike, UNKNOWN, limits.MAX_ROWS)]
    if status is not None:
        ranges += [(status.station, 0, last), (status.bikes, 0, 2**15)]
        ranges += [(counts, UNKNOWN, 2**15) for counts in (status.free_docks, status.ebikes, status.disabled)]
    _require(all(((column >= least) & (column <= most)).all() for column, least, most in ranges))


def _require(holds: bool) -> None:
    if not holds:
        raise ValueError("not a saved study")
