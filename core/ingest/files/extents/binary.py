"""The sizes of sheets that are stored as binary records: Excel's .xls and .xlsb."""

import io
import struct
from collections.abc import Iterator
from zipfile import ZipFile

import olefile

from core.ingest.files.extents.extent import Extent

_XLS_NEW_SHEET, _XLS_RUN_OF_NUMBERS = 0x809, 0xBD
_XLS_CELLS = {0x06, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E}  # formulas, texts, numbers and booleans
_XLSB_ROW, _XLSB_SHARED_CELL, _XLSB_SHARED_TEXT = 0, 7, 19
_XLSB_CELLS = range(2, 12)


def xls_extents(content: bytes) -> Iterator[Extent]:
    with olefile.OleFileIO(io.BytesIO(content)) as container:
        data = container.openstream("Workbook" if container.exists("Workbook") else "Book").read()
    extent, at = Extent(), 0
    while at + 8 <= len(data):
        kind, size, row, column = struct.unpack_from("<4H", data, at)
        at += 4 + size
        if kind == _XLS_NEW_SHEET:
            yield extent
            extent = Extent()
        elif kind in _XLS_CELLS:
            extent.add(row + 1, column + 1)
        elif kind == _XLS_RUN_OF_NUMBERS:
            for step in range(size // 6 - 1):
                extent.add(row + 1, column + step + 1)
    yield extent


def xlsb_extents(archive: ZipFile) -> Iterator[Extent]:
    parts = [part for part in archive.namelist() if part.endswith(".bin")]
    shared = [
        len(body) // 2
        for part in parts
        if part.lower().endswith("sharedstrings.bin")
        for kind, body in _xlsb_records(archive.read(part))
        if kind == _XLSB_SHARED_TEXT
    ]
    for part in parts:
        if "worksheets/" in part and "binaryindex" not in part.lower():
            extent, row = Extent(), 0
            for kind, body in _xlsb_records(archive.read(part)):
                if kind == _XLSB_ROW:
                    row = _number(body[:4]) + 1
                elif kind in _XLSB_CELLS:
                    letters = shared[_number(body[8:12])] if kind == _XLSB_SHARED_CELL else 0
                    extent.add(row, _number(body[:4]) + 1, letters)
            yield extent


def _xlsb_records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, at = _varint(data, at)
        size, at = _varint(data, at)
        yield kind, data[at : at + size]
        at += size


def _varint(data: bytes, at: int) -> tuple[int, int]:
    """Seven bits a byte, lowest first, for as long as the top bit is set. Also where the next thing starts."""
    value = 0
    for step in range(4):
        value |= (data[at + step] & 0x7F) << 7 * step
        if data[at + step] < 0x80:
            break
    return value, at + step + 1


def _number(data: bytes) -> int:
    return int.from_bytes(data, "little")
