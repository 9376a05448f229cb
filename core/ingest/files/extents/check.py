"""Refuses a workbook that would take too much memory to open."""

import io
import zipfile
from collections.abc import Iterator

from core.errors import InputError
from core.ingest import limits
from core.ingest.files.extents.binary import xls_extents, xlsb_extents
from core.ingest.files.extents.extent import Extent
from core.ingest.files.extents.markup import ods_extents, xlsx_extents


def check_extents(name: str, content: bytes) -> None:
    """Refuse a workbook whose sheets would take too much memory to open."""
    sheets = list(_extents(content))
    cells = sum(sheet.rows * sheet.columns for sheet in sheets)
    if cells > max(limits.FEW_CELLS, limits.MAX_CELLS_PER_FILLED * sum(sheet.filled for sheet in sheets)):
        worst = max(sheets, key=lambda sheet: sheet.rows * sheet.columns - sheet.filled)
        raise InputError(
            f"{name} has a sheet that reaches to row {worst.rows:,} and column {worst.columns:,}, but is nearly "
            "empty, and opening it would take too much memory. Delete the stray cells far from the table, or "
            "copy the table to a new file."
        )
    limits.check(name, cells, limits.MAX_WORKBOOK_CELLS, "cells in its sheets", "Save it as CSV.")
    letters = sum(sheet.letters for sheet in sheets)
    limits.check(name, letters, limits.MAX_DOCUMENT_BYTES, "letters of text", "Save it as CSV.")


def _extents(content: bytes) -> Iterator[Extent]:
    if not content.startswith(b"PK"):
        yield from xls_extents(content)
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for extents in (xlsx_extents, xlsb_extents, ods_extents):
            yield from extents(archive)
