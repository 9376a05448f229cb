"""From a source to its tables, and from a table to its rows."""

import os
import re
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

import pyarrow as pa

from core.arrays import Ints
from core.errors import InputError
from core.ingest import limits
from core.ingest.files.delimited import delimited_table
from core.ingest.files.encoding import Text, is_text, wide_encoding
from core.ingest.files.gbfs import OtherFeed, VehicleTypes, vehicle_types
from core.ingest.files.parquet import parquet_table
from core.ingest.files.records import DamagedJson, json_table
from core.ingest.files.sources import Member, Source, members
from core.ingest.files.table import Batch, Table
from core.ingest.files.workbook import workbook_tables
from core.progress import Progress, silent

T = TypeVar("T")
_THREADS = min(4, os.cpu_count() or 1)


@dataclass(frozen=True)
class NoTable:
    """A file that holds no table. That is an error unless it shares an archive with one that does."""

    name: str
    reason: str


@dataclass(frozen=True)
class Rows:
    """A batch whose columns go by role."""

    cells: dict[str, pa.Array]
    lines: Ints
    broken: list[int]


def tables(source: Source, encoding: str | None, progress: Progress = silent) -> Iterator[Table | NoTable]:
    """Every table in `source`. Read each before asking for the next."""
    for member in members(source, progress):
        yield from _member_tables(member, encoding, vehicle_types(source.vehicle_types))


def _member_tables(member: Member, encoding: str | None, types: VehicleTypes) -> Iterator[Table | NoTable]:
    start = member.peek(4096)
    opening = start.decode(wide_encoding(start) or "utf-8", "ignore").lstrip("\ufeff \t\r\n")
    if member.is_workbook:
        yield from workbook_tables(member)
    elif start.startswith(b"PAR1"):
        with member.seekable() as file:
            yield parquet_table(member.name, file)
    elif not is_text(start):
        yield NoTable(member.name, "is not a table. Use CSV, Excel, Parquet or JSON, plain or zipped")
    elif re.match(r"<(!doctype|html|\?xml)", opening, re.IGNORECASE):
        yield NoTable(member.name, "is a web page or XML, not a table. Download the data as CSV or JSON")
    elif re.match(r"(```|//).*\s*[\[{]\s*[\[{\"]", opening):
        yield NoTable(member.name, "is JSON with other text around it. Remove that, or download it again")
    elif re.match(r'\{\s*["}]|\[\s*[\[{\]]', opening):
        try:
            table = json_table(Text(member, encoding), types)
        except (OtherFeed, DamagedJson) as reason:
            yield NoTable(member.name, str(reason))
        else:
            yield table or NoTable(member.name, "holds no records. Check the export")
    else:
        yield delimited_table(Text(member, encoding)) or NoTable(member.name, "is empty. Check the export")


def convert(table: Table, columns: Mapping[str, int], work: Callable[[Rows], T]) -> Iterator[T]:
    """Apply `work` to each batch of the given columns, in order, on a few threads."""

    def job(piece: Callable[[], Batch]) -> T:
        batch = piece()
        return work(
            Rows({role: batch.columns[n] for role, n in columns.items()}, batch.lines, [*batch.broken])
        )

    waiting: deque[Future[T]] = deque()
    with ThreadPoolExecutor(_THREADS) as pool:
        for piece in table.pieces(sorted(set(columns.values()))):
            waiting.append(pool.submit(job, piece))
            if len(waiting) > _THREADS:
                yield waiting.popleft().result()
        yield from (future.result() for future in waiting)


def small_table_rows(table: Table, columns: Mapping[str, int]) -> list[tuple[int, dict[str, str]]]:
    """Each line and its cells by role, for a table with a row per station, where no row may be lost."""
    result: list[tuple[int, dict[str, str]]] = []
    for rows in convert(table, columns, lambda rows: rows):
        refuse_broken(table.name, rows)
        limits.check(
            table.name,
            len(result) + len(rows.lines),
            5 * limits.MAX_STATIONS,
            "rows",
            "List each station once.",
        )
        cells = zip(*(column.to_pylist() for column in rows.cells.values()), strict=True)
        for line, row in zip(rows.lines.tolist(), cells, strict=True):
            result.append((line, dict(zip(rows.cells, row, strict=True))))
    return result


def refuse_broken(name: str, rows: Rows) -> None:
    if rows.broken:
        raise InputError(
            f"{name}, line {rows.broken[0]}: the cells do not fit the header. "
            "Look for a stray separator or quotation mark."
        )
