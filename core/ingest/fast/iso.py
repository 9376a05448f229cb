"""Times such as 2024-05-31 07:45:10.123, which is how the largest files write them."""

import numpy as np
import pyarrow as pa

from dockplan.core.arrays import Ints, Times
from dockplan.core.compiled import kernel
from dockplan.core.ingest.fast.machine import Bytes, text_buffers, word_at
from dockplan.core.ingest.times.dates import YEARS

_NAT = np.iinfo(np.int64).min
_FIRST_YEAR, _YEARS = YEARS.start, len(YEARS)
_MONTH_STARTS = (
    (np.datetime64(f"{_FIRST_YEAR}-01") + np.arange(12 * _YEARS + 1)).astype("M8[D]").view(np.int64)
)
_ZERO, _SPACE, _T, _POINT = b"0 T."


def _pattern(text: bytes) -> tuple[np.uint64, np.uint64]:
    """Eight bytes, and what pushes each into its top bit if it is no digit, or not that very mark."""
    slack = bytes(0x76 if byte == _ZERO else 0x7F for byte in text)
    return np.uint64(int.from_bytes(text, "little")), np.uint64(int.from_bytes(slack, "little"))


(_DATE, _DATE_SLACK), (_CLOCK, _CLOCK_SLACK) = _pattern(b"0000-00-"), _pattern(b"00:00:00")
_TOP_BITS = np.uint64(0x8080808080808080)


def parse_iso(column: pa.Array) -> Times | None:
    """None unless every cell is empty or such a time, with no offset."""
    times = np.empty(len(column), np.int64)
    return times.view("datetime64[us]") if _parse(*text_buffers(column), _MONTH_STARTS, times) else None


@kernel
def _parse(data: Bytes, offsets: Ints, month_starts: Ints, times: Ints) -> bool:
    for row in range(len(times)):
        at, size = int(offsets[row]), int(offsets[row + 1] - offsets[row])
        if size == 0:
            times[row] = _NAT
            continue
        if size < 19 or size > 26 or (size > 19 and data[at + 19] != _POINT):
            return False
        date, clock = word_at(data, at) ^ _DATE, word_at(data, at + 11) ^ _CLOCK
        if (date | date + _DATE_SLACK | clock | clock + _CLOCK_SLACK) & _TOP_BITS:
            return False
        tens, ones, between = int(data[at + 8]) - _ZERO, int(data[at + 9]) - _ZERO, data[at + 10]
        year, month = 100 * _two(date, 0) + _two(date, 2) - _FIRST_YEAR, _two(date, 5) - 1
        hour, minute, second = _two(clock, 0), _two(clock, 3), _two(clock, 6)
        if not (0 <= year < _YEARS and 0 <= month < 12 and hour < 24 and minute < 60 and second < 60):
            return False
        day = month_starts[12 * year + month] + 10 * tens + ones - 1
        if not (
            0 <= ones <= 9 and month_starts[12 * year + month] <= day < month_starts[12 * year + month + 1]
        ):
            return False
        time = ((day * 24 + hour) * 60 + minute) * 60 + second
        for place in range(20, 26):
            digit = int(data[np.uintp(at + place)]) - _ZERO if place < size else 0
            if digit < 0 or digit > 9:
                return False
            time = 10 * time + digit
        if between != _SPACE and between != _T:
            return False
        times[row] = time
    return True


@kernel
def _two(digits: np.uint64, place: int) -> int:
    """The number in two bytes of a word."""
    pair = np.int64(digits) >> 8 * place
    return int(10 * (pair & 15) + (pair >> 8 & 15))
