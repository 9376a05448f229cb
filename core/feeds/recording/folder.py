"""Writes a recording. Each snapshot is a file of its own until its day is over, so nothing is ever appended."""

import csv
import gzip
import io
import json
import math
import os
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.csv

from core import disk
from core.errors import InputError
from core.feeds.recording import layout
from core.feeds.recording.layout import Manifest

Rows = list[list[str]]
"""A snapshot's cells, without their time."""

_HEADER = ["time", *layout.COLUMNS]
_DAMAGE = (gzip.BadGzipFile, EOFError, zlib.error, ValueError, csv.Error)


def rows_of(stations: Sequence[Mapping[str, Any]]) -> Rows:
    """A snapshot's cells in the recording's columns, by station id."""

    def cell(value: object) -> str:
        return "" if value is None else str(int(value) if isinstance(value, bool) else value)

    return sorted([cell(station[name]) for name in layout.COLUMNS.values()] for station in stations)


def stock_of(rows: Rows) -> Rows:
    """Without the time of each station's last report, which moves on even when no bike does."""
    return [row[:-1] for row in rows]


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path

    @property
    def manifest(self) -> Manifest | None:
        file = self.path / layout.MANIFEST
        return Manifest.from_bytes(str(file), file.read_bytes()) if file.exists() else None

    def describe(self, manifest: Manifest) -> None:
        self._write(layout.MANIFEST, manifest.to_bytes())

    def latest(self) -> tuple[float, Rows] | None:
        """The newest snapshot and its time, from before a restart."""
        for name in self._snapshot_names()[-1:]:
            with suppress(*_DAMAGE), gzip.open(self.path / name, "rt", encoding="utf-8", newline="") as text:
                moment = datetime.strptime(name, layout.SNAPSHOT_NAME).replace(tzinfo=UTC)
                return moment.timestamp(), [row[1:] for row in csv.reader(text)][1:]
        return None

    def feed_time(self) -> float:
        """The feed's own time on the snapshot last written, in seconds since 1970; −∞ if unknown."""
        with suppress(FileNotFoundError, ValueError):
            return int((self.path / layout.FEED_TIME).read_bytes())
        return -math.inf

    def note_feed_time(self, seconds: int) -> None:
        self._write(layout.FEED_TIME, str(seconds).encode())

    def add(self, seconds: int, rows: Rows) -> None:
        """Write a snapshot, dated in seconds since 1970."""
        while (self.path / _name(seconds)).exists():
            seconds += 1
        text, stamp = io.StringIO(), f"{datetime.fromtimestamp(seconds, UTC):%Y-%m-%dT%H:%M:%SZ}"
        csv.writer(text, lineterminator="\n").writerows([_HEADER, *([stamp, *row] for row in rows)])
        self._write(_name(seconds), gzip.compress(text.getvalue().encode()))

    def add_stations(self, stations: Sequence[Mapping[str, Any]]) -> None:
        """The list keeps stations that have gone, since earlier snapshots name them."""
        earlier = []
        with suppress(FileNotFoundError, LookupError, TypeError, *_DAMAGE):
            content = gzip.decompress((self.path / layout.STATION_LIST).read_bytes())
            earlier = json.loads(content)["data"]["stations"]
        known = list({str(station.get("station_id")): station for station in (*earlier, *stations)}.values())
        if known != earlier:
            content = json.dumps({"ttl": 0, "data": {"stations": known}}).encode()
            self._write(layout.STATION_LIST, gzip.compress(content))

    def pack(self) -> list[str]:
        """Join the snapshots of each finished day. Returns the names of files set aside as damaged.

        They are removed only once the day's file is in place, and a row that is in both counts once.
        """
        days = defaultdict(list)
        for name in self._snapshot_names():
            days[name.partition("T")[0]].append(name)
        if not (finished := list(days)[:-1]):
            return []
        damaged = [name for day in finished for name in self._join(day, days[day])]
        pa.default_memory_pool().release_unused()  # or the process keeps that memory
        return damaged

    def _join(self, day: str, names: list[str]) -> list[str]:
        snapshots = [self.path / name for name in names]
        whole, tables, damaged = self.path / f"{day}.csv.gz", [], []
        for file in filter(Path.exists, [whole, *snapshots]):
            try:
                tables.append(_table(file))
            except (*_DAMAGE, pa.ArrowException):
                damaged.append(file.replace(file.with_suffix(layout.DAMAGED)).name)
        if tables:
            rows = pa.concat_tables(tables)
            if whole.exists():  # only then can rows repeat, and finding them takes much memory
                rows = rows.group_by(_HEADER, use_threads=False).aggregate([])
            _write_day(whole, rows)
        for file in snapshots:
            file.unlink(missing_ok=True)
        return damaged

    def _snapshot_names(self) -> list[str]:
        return sorted(filter(layout.SNAPSHOT.fullmatch, os.listdir(self.path)))  # noqa: PTH208 (paths are slow)

    def _write(self, name: str, content: bytes) -> None:
        with disk.replacing(self.path / name) as file:
            file.write(content)


@contextmanager
def claimed(path: Path) -> Iterator[Folder]:
    """The folder, for this recorder alone."""
    path.mkdir(parents=True, exist_ok=True)
    with (path / ".lock").open("ab") as lock:
        if not disk.try_lock(lock):
            raise InputError(f"Another recorder is writing to {path}. Stop it, or choose another folder.")
        for leftover in path.glob(disk.UNFINISHED):
            leftover.unlink()
        yield Folder(path)


def zipped(path: Path) -> bytes:
    """A recording as one file, which the app reads as a status."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for file in sorted(path.glob("[!.]*")):
            with suppress(FileNotFoundError):  # a recorder has just joined it to its day
                archive.write(file, file.name)
    return content.getvalue()


def _name(seconds: int) -> str:
    return datetime.fromtimestamp(seconds, UTC).strftime(layout.SNAPSHOT_NAME)


def _table(file: Path) -> pa.Table:
    as_text = pyarrow.csv.ConvertOptions(
        column_types=dict.fromkeys(_HEADER, pa.string()),
        include_columns=_HEADER,
        include_missing_columns=True,
    )
    quoted = pyarrow.csv.ParseOptions(newlines_in_values=True)
    alone = pyarrow.csv.ReadOptions(use_threads=False)  # each thread would keep memory of its own
    with gzip.open(file) as content:
        return pyarrow.csv.read_csv(pa.BufferReader(content.read()), alone, quoted, as_text)


def _write_day(path: Path, table: pa.Table) -> None:
    """By station, so that gzip finds each long id again in the line above."""
    rows = table.sort_by([("station_id", "ascending"), ("time", "ascending")])
    with disk.replacing(path) as file, gzip.open(file, "wt", 6, "utf-8", newline="") as text:
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(_HEADER)
        for batch in rows.to_batches(2**14):
            writer.writerows(zip(*(batch[name].to_pylist() for name in _HEADER), strict=True))
