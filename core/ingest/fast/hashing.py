"""64-bit hashes of rows, and what they make cheap: numbering rows, and finding the equal ones."""

from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from dockplan.core.arrays import Bools, Ints
from dockplan.core.compiled import kernel
from dockplan.core.ingest.fast.machine import Bytes, text_buffers, word_at

_MIXER = np.uint64(0x9E3779B97F4A7C15)
_ONE, _HALF = np.uint64(1), np.uint64(32)


def fingerprint(*columns: Ints | pa.Array) -> Ints:
    """A hash of each row of numbers or text."""
    hashes = np.ones(len(columns[0]), np.uint64)
    for column in columns:
        if isinstance(column, np.ndarray):
            _add_numbers(hashes, np.ascontiguousarray(column, np.int64))
        else:
            _add_texts(hashes, *text_buffers(column))
    return hashes.view(np.int64)


@kernel
def number_distinct(hashes: Ints) -> tuple[Ints, Ints]:
    """Each row's number among the different hashes, and the first row with each."""
    bits = 1
    while 1 << bits < 2 * len(hashes):
        bits += 1
    slots = np.zeros(1 << bits, np.int32)  # a number plus one; 0 while free
    codes, firsts, seen = (
        np.empty(len(hashes), np.int32),
        np.empty(len(hashes), np.int64),
        np.empty_like(hashes),
    )
    count, mask = 0, (1 << bits) - 1
    for row, value in enumerate(hashes):
        slot = value & mask
        while slots[slot] and seen[slots[slot] - 1] != value:
            slot = (slot + 1) & mask
        if not slots[slot]:
            seen[count], firsts[count] = value, row
            count += 1
            slots[slot] = count
        codes[row] = slots[slot] - 1
    return codes, firsts[:count]


@kernel
def look_up(table: NDArray[Any], codes: Ints) -> NDArray[Any]:
    """`table[codes]`, for which numpy first widens every code to 64 bits."""
    result = np.empty(len(codes), table.dtype)
    for row, code in enumerate(codes):
        result[row] = table[np.uintp(code)]
    return result


def may_repeat(hashes: Ints) -> Bools:
    """True for every hash that occurs more than once, and for a few percent of the others."""
    return _may_repeat(hashes, np.zeros(1 << max(1, len(hashes) // 2).bit_length(), np.int64))


@kernel
def _may_repeat(hashes: Ints, table: Ints) -> Bools:
    """Each word of the table holds 32 bits for “seen” and 32 for “seen again”."""
    mask = len(table) - 1
    for value in hashes:
        slot, bit = np.uintp(value >> 5 & mask), 1 << (value & 31)
        table[slot] |= bit | (table[slot] & bit) << 32
    result = np.empty(len(hashes), np.bool_)
    for row, value in enumerate(hashes):
        result[row] = table[np.uintp(value >> 5 & mask)] >> (32 + (value & 31)) & 1
    return result


@kernel
def _mix(state: np.uint64, word: np.uint64) -> np.uint64:
    mixed = (state + word) * _MIXER
    mixed = (mixed ^ mixed >> _HALF) * _MIXER
    return mixed ^ mixed >> _HALF


@kernel
def _add_numbers(hashes: NDArray[np.uint64], column: Ints) -> None:
    for row in range(len(hashes)):
        hashes[row] = _mix(hashes[row], np.uint64(column[row]))


@kernel
def _add_texts(hashes: NDArray[np.uint64], data: Bytes, offsets: Ints) -> None:
    for row in range(len(hashes)):
        at, stop = int(offsets[row]), int(offsets[row + 1])
        state = hashes[row] ^ np.uint64(stop - at) * _MIXER
        while at + 8 <= stop:
            state = _mix(state, word_at(data, at))
            at += 8
        rest = np.uint64(0)
        if at + 8 <= len(data):
            rest = word_at(data, at) & ((_ONE << np.uint64(8 * (stop - at))) - _ONE)
        else:
            for place in range(at, stop):
                rest |= np.uint64(data[place]) << np.uint64(8 * (place - at))
        hashes[row] = _mix(state, rest)
