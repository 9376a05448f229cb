"""Excel and OpenDocument workbooks: a table per sheet."""

import datetime as dt
import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import chain, count, islice

from python_calamine import CalamineSheet, CalamineWorkbook

from core.errors import InputError
from core.ingest.files.extents import check_extents
from core.ingest.files.sources import Member
from core.ingest.files.table import (
    SAMPLE_ROWS,
    Batch,
    Row,
    Table,
    batch_of,
    filled,
    find_header,
    sample_of,
)

_BATCH_CELLS = 200_000


def workbook_tables(member: Member) -> Iterator[Table]:
    content = member.whole()
    with _damage(member.name):
        check_extents(member.name, content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [sheet for sheet in map(book.get_sheet_by_name, book.sheet_names) if sheet.height]
    for sheet in sheets:
        name = member.name if len(sheets) == 1 else f"{member.name}, sheet {sheet.name}"
        if table := _sheet_table(name, _rows(member.name, sheet)):
            yield table


def _sheet_table(name: str, rows: Iterator[Row]) -> Table | None:
    top = list(islice(rows, SAMPLE_ROWS))
    if not top:
        return None
    place = find_header(top)
    header, body = top[place][1], top[place + 1 :]
    size = _BATCH_CELLS // len(header) + 1

    def pieces(wanted: Sequence[int]) -> Iterator[Callable[[], Batch]]:
        for some in chain([body], iter(lambda: list(islice(rows, size)), [])):
            yield partial(batch_of, some, header, wanted)

    return Table(name, tuple(header), sample_of(body, len(header)), pieces)


def _rows(name: str, sheet: CalamineSheet) -> Iterator[Row]:
    """As they are needed: a whole sheet as Python objects takes several times its own memory."""
    cells = sheet.iter_rows()
    for line in count(1):
        with _damage(name):
            row = next(cells, None)
        if row is None:
            return
        yield from filled([(line, list(map(_text, row)))])


@contextmanager
def _damage(name: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust reader is no `Exception`
        raise InputError(f"{name} is not a workbook that can be opened. Save it again, or as CSV.") from error


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else repr(cell)
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(cell)
