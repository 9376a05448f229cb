"""Excel and OpenDocument workbooks: a table per sheet."""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Iterator

from python_calamine import CalamineWorkbook

from dockplan.core.errors import InputError
from dockplan.core.ingest import limits
from dockplan.core.ingest.files.sources import Member
from dockplan.core.ingest.files.table import Table, filled, find_header, table_of


def workbook_tables(member: Member) -> Iterator[Table]:
    sheets = _sheets(member.name, member.whole())
    for title, cells in sheets.items():
        rows = list(filled((line, list(map(_text, row))) for line, row in enumerate(cells, 1)))
        if rows:
            place = find_header(rows)
            name = member.name if len(sheets) == 1 else f"{member.name}, sheet {title}"
            yield table_of(name, rows[place][1], rows[place + 1 :])


def _sheets(name: str, content: bytes) -> dict[str, list[list[object]]]:
    try:
        _check_extent(name, content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {title: book.get_sheet_by_name(title) for title in book.sheet_names}
        return {
            title: [list(row) for row in sheet.to_python(skip_empty_area=False)]
            for title, sheet in sheets.items()
            if sheet.height
        }
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust reader is no `Exception`
        raise InputError(f"{name} is not a workbook that can be opened. Save it again, or as CSV.") from error


def _check_extent(name: str, content: bytes) -> None:
    """The reader fills a sheet's whole rectangle, so one far-off cell could take all memory."""
    if not content.startswith(b"PK"):
        return
    archive = zipfile.ZipFile(io.BytesIO(content))
    for part in archive.namelist():
        if part.startswith("xl/worksheets/") and part.endswith(".xml"):
            xml = archive.read(part)
            columns = set(re.findall(rb'c r="([A-Z]{2,3})\d+"[^>]*[^/>]>', xml))
            width = max((int(letters, 36) for letters in columns), default=26)  # a little too high
            height = max(map(int, re.findall(rb'row r="(\d+)"', xml)), default=0)
            limits.check(name, width * height, limits.MAX_SHEET_CELLS, "cells in a sheet", "Save it as CSV.")


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else repr(cell)
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(cell)
