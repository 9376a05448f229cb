"""Columns of timestamps, parsed as far as they can be before day order and time zone are known."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Bools, Floats, Ints, Times
from core.ingest.cells.text import blank_to_null, number, numbers
from core.ingest.times.dates import EXCEL_EPOCH, YEARS, read_frame
from core.system.columns import NAT

MICROSECONDS = np.dtype("datetime64[us]")
NO_OFFSET = np.int16(9999)

_FIRST, _LAST = (np.datetime64(str(year), "us") for year in (YEARS.start, YEARS.stop))
_CLOCK = (
    r"^(?P<before>.*?)(?P<hour>\d{1,2}):(?P<minute>\d\d?)"
    r"(?::(?P<second>\d\d?)(?:[.,:](?P<fraction>\d+))?)?(?P<after>.*)$"
)
# Other spellings of the time of day, rewritten with colons.
_RESPELLINGS = (
    (r"^(\d{8})[T _]?(\d\d)(\d\d)(\d\d)", r"\1 \2:\3:\4"),
    (r"^((?:19|20)\d{6})[T _]?(\d\d)(\d\d)$", r"\1 \2:\3"),
    (r"([ T]\d{1,2})\.(\d\d)\.(\d\d)([.,]\d+)?( ?[A-Za-z]*)$", r"\1:\2:\3\4\5"),
    (r"([ T]\d{1,2})(?:\.| ?h ?)(\d\d)( ?[A-Za-z]*)$", r"\1:\2\3"),
    (r"( \d{1,2}) ?([AaPp][Mm])$", r"\1:00 \2"),
    (r"^(\d+[-/.]\d+[-/.]\d+)[ T](\d{1,2})$", r"\1 \2:00"),
)


@dataclass(frozen=True)
class Moments:
    """Times as written, NaT where unreadable. Arrays that would add nothing are None."""

    month_first: Times
    day_first: Times | None = None
    offset: Ints | None = None  # minutes ahead of UTC, or NO_OFFSET
    short_years: bool = False

    def written(self, day_first: bool) -> Times:
        """The times under that order of day and month."""
        return self.day_first if day_first and self.day_first is not None else self.month_first

    def either(self) -> Times:
        """The reading that makes sense of more values."""
        return min(self.written(False), self.written(True), key=lambda times: int(np.isnat(times).sum()))

    def offsets(self) -> Ints:
        """Minutes ahead of UTC for every row, or NO_OFFSET."""
        return np.full(len(self.month_first), NO_OFFSET) if self.offset is None else self.offset

    def take(self, rows: Bools) -> "Moments":
        day_first = None if self.day_first is None else self.day_first[rows]
        offset = None if self.offset is None else self.offset[rows]
        return Moments(self.month_first[rows], day_first, offset, self.short_years)

    def in_utc(self) -> Self:
        """For a column whose heading says UTC."""
        return replace(self, offset=np.where(self.offsets() == NO_OFFSET, np.int16(0), self.offsets()))


def parse_moments(column: pa.Array) -> Moments:
    if (iso := _plain_iso(column)) is not None:
        return Moments(_plausible(iso))
    if _says_utc(column) and (iso := _plain_iso(column, "UTC")) is not None:
        return Moments(_plausible(iso)).in_utc()
    coded = pc.dictionary_encode(column)
    distinct, rows = _parse_any(coded.dictionary), coded.indices.to_numpy()
    assert distinct.day_first is not None and distinct.offset is not None
    in_doubt = not np.array_equal(distinct.month_first, distinct.day_first, equal_nan=True)
    return Moments(
        distinct.month_first[rows],
        distinct.day_first[rows] if in_doubt else None,
        distinct.offset[rows] if np.any(distinct.offset != NO_OFFSET) else None,
        distinct.short_years,
    )


def parse_date_and_clock(date: pa.Array, clock: pa.Array) -> Moments:
    """Spreadsheets add midnight to a date, and a day in 1899 to a time of day."""
    date = pc.replace_substring_regex(date, r"[ T](0?0:00(:00(\.0+)?)?Z?|12:00(:00)? AM)$", "")
    coded = pc.dictionary_encode(pc.replace_substring_regex(clock, r"^(1899|1900)-\d\d-\d\d[ T]", ""))
    clock = pa.array(map(_clock_text, coded.dictionary.to_pylist()), pa.string()).take(coded.indices)
    return parse_moments(pc.fill_null(pc.binary_join_element_wise(date, blank_to_null(clock), " "), ""))


def _clock_text(text: str) -> str:
    """A time of day may be a bare hour, or a spreadsheet's fraction of a day."""
    if ":" in text or not text:
        return text
    if text.isascii() and text.isdigit():
        return f"{text}:00" if len(text) <= 2 else "?:"
    if text[:2] in ("0.", "0,") and len(text) != 4 and 0 <= (share := number(text)) < 1:
        minutes, seconds = divmod(round(share * 86400), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return text


def _plain_iso(column: pa.Array, zone: str | None = None) -> Times | None:
    """The common case, which Arrow reads many times faster."""
    kind = pa.timestamp("us", zone)
    try:
        pc.cast(blank_to_null(column[:8]), kind)  # failing is slow, so fail on a few
        return np.asarray(pc.cast(blank_to_null(column), kind).to_numpy(zero_copy_only=False))
    except pa.ArrowInvalid:
        return None


def _says_utc(column: pa.Array) -> bool:
    return any(pc.all(pc.ends_with(column, end)).as_py() for end in ("Z", "+00:00"))


def _parse_any(texts: pa.Array) -> Moments:
    is_plain = pc.or_(pc.match_substring(texts, ":"), pc.match_substring_regex(texts, r"^(1[0-8]\d+|0|)$"))
    if not pc.all(is_plain).as_py():
        texts = pc.if_else(is_plain, texts, _respell(texts))
    numeric = pc.match_substring_regex(texts, r"^(\d{5}|\d{9,19})([.,]\d+)?$|^\d[.,]\d{9,}[eE]\+?\d+$")
    if not pc.any(numeric).as_py():
        return _parse_spelled(texts)
    spelled = _parse_spelled(pc.if_else(numeric, "", texts))  # which is slow for each different date
    rows = np.flatnonzero(numeric.to_numpy(zero_copy_only=False))
    cells = texts.filter(numeric)
    values = numbers(cells)
    times = _plausible(_from_numbers(values, pc.binary_length(cells).to_numpy()))
    spelled.month_first[rows] = spelled.written(True)[rows] = times
    spelled.offsets()[rows] = np.where(values < 1e6, NO_OFFSET, 0)
    return spelled


def _respell(texts: pa.Array) -> pa.Array:
    for pattern, replacement in _RESPELLINGS:
        changed = pc.replace_substring_regex(texts, pattern, replacement)
        texts = pc.if_else(pc.match_substring(texts, ":"), texts, changed)
    return texts


def _parse_spelled(texts: pa.Array) -> Moments:
    parts = pc.extract_regex(texts, _CLOCK)
    before, after = pc.struct_field(parts, "before"), pc.struct_field(parts, "after")
    coded = pc.dictionary_encode(pc.coalesce(pc.binary_join_element_wise(before, after, "|"), texts))
    frames, rows = [read_frame(text) for text in coded.dictionary.to_pylist()], coded.indices.to_numpy()
    half = np.array([frame.half for frame in frames], dtype="U1")[rows]
    clock = _time_of_day(parts, half)
    return Moments(
        np.array([frame.month_first for frame in frames], dtype=MICROSECONDS)[rows] + clock,
        np.array([frame.day_first for frame in frames], dtype=MICROSECONDS)[rows] + clock,
        np.array([NO_OFFSET if frame.offset is None else frame.offset for frame in frames], np.int16)[rows],
        any(frame.short_year for frame in frames),
    )


def _time_of_day(parts: pa.Array, half: np.typing.NDArray[np.str_]) -> np.typing.NDArray[np.timedelta64]:
    def whole(cells: pa.Array) -> Ints:
        return np.asarray(pc.cast(pc.fill_null(blank_to_null(cells), "0"), pa.int64()))

    hour, minute, second = (whole(pc.struct_field(parts, name)) for name in ("hour", "minute", "second"))
    micro = whole(pc.utf8_slice_codeunits(pc.utf8_rpad(pc.struct_field(parts, "fraction"), 6, "0"), 0, 6))
    hour = np.where((half == "") | (hour > 12), hour, hour % 12 + 12 * (half == "p"))
    seconds = (hour * 60 + minute) * 60 + second
    clock = (seconds * 10**6 + micro).astype("timedelta64[us]")
    clock[(minute > 59) | (second > 60) | (seconds > 86400)] = np.timedelta64("NaT", "us")
    return clock


def _from_numbers(values: Floats, lengths: Ints) -> Times:
    """Excel's days since 1900, or seconds to nanoseconds since 1970: their ranges do not overlap."""
    days = values - (np.datetime64("1970-01-01") - np.datetime64(EXCEL_EPOCH)).astype(int)
    step = np.where(lengths <= 14, 1e6, 1e3)  # few decimals cannot hold fractions of a second
    micro = np.select(
        [values < 1e6, values < 1e11, values < 1e14, values < 1e17],
        [np.round(days * 86400e6 / step) * step, values * 1e6, values * 1e3, values],
        values / 1e3,
    )
    return np.asarray(np.round(np.clip(np.nan_to_num(micro), 0, 1e17)), np.int64).view(MICROSECONDS)


def _plausible(times: Times) -> Times:
    outside = (times < _FIRST) | (times >= _LAST)
    return np.where(outside, NAT, times) if outside.any() else times
