"""Splits a block of well-formed CSV into columns, looking at 64 bytes at a time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dockplan.core.arrays import Ints
from dockplan.core.compiled import kernel
from dockplan.core.ingest.fast.machine import (
    LANE,
    Bytes,
    as_bytes,
    bit_count,
    copy_lane,
    lowest_bit,
    places_of,
)

_NEWLINE, _RETURN, _QUOTE, _SPACE = b'\n\r" '
_NONE, _ONE, _LAST = np.uint64(0), np.uint64(1), np.uint64(LANE - 1)


class Survey(NamedTuple):
    lines: int
    quotes: int
    is_tidy: bool  # no zero byte, and no carriage return without its line feed


def survey(block: bytes | bytearray) -> Survey:
    return Survey(*_survey(as_bytes(block)))


def split_columns(
    block: bytes | bytearray, separator: str, rows: int, width: int, wanted: Sequence[int]
) -> dict[int, pa.Array] | None:
    """Trimmed columns of a tidy block. None unless each line has `width` cells, quoted whole or not at all."""
    data = as_bytes(block)
    if rows * width > len(data):
        return None
    ends = np.empty(rows * width + LANE + 1, np.int32)
    if not _find_cells(data, ord(separator), rows, width, ends):
        return None
    columns = {}
    for column in wanted:
        offsets, text, is_trimmed = _gather(data, ends, rows, width, column)
        cells = pa.StringArray.from_buffers(rows, pa.py_buffer(offsets), pa.py_buffer(text))
        columns[column] = cells if is_trimmed else pc.utf8_trim_whitespace(cells)
    return columns


@kernel
def _survey(data: Bytes) -> tuple[int, int, bool]:
    lines, quotes, odd, after_return = 0, 0, _NONE, _NONE
    tail = np.full(LANE, _SPACE, np.uint8)
    whole = len(data) - len(data) % LANE
    for place in range(whole, len(data)):
        tail[place - whole] = data[place]
    for start in range(0, len(data) + 1, LANE):
        lane, at = (data, start) if start < whole else (tail, 0)
        newlines, returns = places_of(lane, at, _NEWLINE), places_of(lane, at, _RETURN)
        lines += bit_count(newlines)
        quotes += bit_count(places_of(lane, at, _QUOTE))
        odd |= places_of(lane, at, 0) | ((returns << _ONE | after_return) & ~newlines)
        after_return = returns >> _LAST
    return lines, quotes, bool(odd == _NONE)


@kernel
def _find_cells(data: Bytes, separator: int, rows: int, width: int, ends: Ints) -> bool:
    """Fills `ends` with -1 and then the place of each separator and line feed outside quotes."""
    found, lines = 1, 0
    ends[0] = -1
    in_quotes, after_mark, after_closing = _NONE, _ONE, _NONE  # carried from one lane to the next
    tail = np.zeros(LANE, np.uint8)
    whole = len(data) - len(data) % LANE
    for place in range(whole, len(data)):
        tail[place - whole] = data[place]
    for start in range(0, len(data), LANE):
        lane, at = (data, start) if start < whole else (tail, 0)
        quotes, newlines = places_of(lane, at, _QUOTE), places_of(lane, at, _NEWLINE)
        inside = quotes
        for shift in (1, 2, 4, 8, 16, 32):  # each bit becomes the parity of the quotes up to it
            inside ^= inside << np.uint64(shift)
        inside ^= _NONE - in_quotes
        marks, closing = (places_of(lane, at, separator) | newlines) & ~inside, quotes & ~inside
        stray = quotes & inside & ~(marks << _ONE | after_mark)
        stray |= (closing << _ONE | after_closing) & ~(marks | places_of(lane, at, _RETURN))
        if stray or found > rows * width + 1:
            return False
        in_quotes, after_mark, after_closing = inside >> _LAST, marks >> _LAST, closing >> _LAST
        lines += bit_count(newlines & marks)
        count = bit_count(marks)
        for place in range(found, found + count, 8):  # eight at a time, as a branch per cell costs more
            for step in range(8):
                ends[np.uintp(place + step)] = start + lowest_bit(marks)
                marks &= marks - _ONE
        found += count
    if lines != rows or found != rows * width + 1:
        return False
    for row in range(1, rows + 1):
        lines -= data[ends[row * width]] == _NEWLINE
    return lines == 0


@kernel
def _gather(data: Bytes, ends: Ints, rows: int, width: int, column: int) -> tuple[Ints, Bytes, bool]:
    """One column as Arrow keeps text, and whether no cell may have space at either end."""
    size = 0
    for row in range(rows):
        cell = np.uintp(row * width + column)
        size += int(ends[cell + _ONE] - ends[cell])
    offsets, text = np.empty(rows + 1, np.int32), np.empty(size + LANE, np.uint8)
    offsets[0], filled, is_trimmed = 0, 0, True
    for row in range(rows):
        cell = np.uintp(row * width + column)
        start, stop = int(ends[cell]) + 1, int(ends[cell + _ONE])
        if stop > start and data[np.uintp(stop - 1)] == _RETURN:
            stop -= 1
        if data[np.uintp(start)] == _QUOTE:
            start, stop = start + 1, stop - 1
        if stop > start:
            first, last = np.int8(data[np.uintp(start)]), np.int8(data[np.uintp(stop - 1)])
            is_trimmed &= bool(min(first, last) > _SPACE)  # bytes beyond ASCII are negative
        if stop - start <= LANE and start + LANE <= len(data):
            copy_lane(text, filled, data, start)
        else:
            for place in range(start, stop):
                text[filled + place - start] = data[place]
        filled += stop - start
        offsets[row + 1] = filled
    return offsets, text, bool(is_trimmed)
