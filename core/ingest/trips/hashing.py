"""64-bit hashes of rows, which stand in for them when looking for equal ones."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from core.arrays import Bools, Ints

_ODD, _HALF = np.uint64(0x9E3779B97F4A7C15), np.uint64(32)
_LONGEST_ID = 128  # bytes; an id only confirms what equal times and stations suggest


def hash_rows(*columns: Ints) -> Ints:
    """A 64-bit hash of each row of the columns."""
    hashes = np.ones(len(columns[0]), np.uint64)
    for column in columns:
        hashes += column.astype(np.int64, copy=False).view(np.uint64)
        hashes = _mixed(hashes)
    return hashes.view(np.int64)


def hash_texts(column: pa.Array) -> Ints:
    """Texts are padded to one width and read as words. Padding adds nothing, so any two batches agree."""
    longest = min(pc.max(pc.binary_length(column)).as_py() or 1, _LONGEST_ID)
    width = -(-longest // 8)
    padded = pc.binary_slice(pc.ascii_rpad(column, 8 * width, "\0").cast(pa.binary()), 0, 8 * width)
    words = np.frombuffer(padded.buffers()[2], np.uint64, len(column) * width).reshape(-1, width)
    hashes = np.zeros(len(column), np.uint64)
    for place in reversed(range(width)):
        hashes = _mixed(hashes + words[:, place])
    return hashes.view(np.int64)


def is_repeated(hashes: Ints) -> Bools:
    """Whether each hash occurs more than once. Sorting takes a fraction of a hash table's time and memory."""
    ordered = np.sort(hashes)
    repeated = ordered[1:][ordered[1:] == ordered[:-1]]
    return np.asarray(pd.Index(hashes, copy=False).isin(repeated))


def _mixed(words: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """In place. Zero stays zero."""
    for _ in range(2):
        words *= _ODD
        words ^= words >> _HALF
    return words
