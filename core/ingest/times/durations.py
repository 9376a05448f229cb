"""Trip durations, which stand in for a missing end time, or check one."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Bools, Floats
from core.ingest.cells.text import blank_to_null, each_distinct, number
from core.ingest.columns.vocabulary import meanings
from core.ingest.options import DURATION_UNITS
from core.ingest.questions import DurationQuestion
from core.words import quoted

_LETTERS = {"d": 86400.0, "h": 3600.0, "ms": 0.001, "m": 60.0, "s": 1.0}
_PART = re.compile(r"(\d+(?:[.,]\d+)?)\s*(ms|[dhms])[a-z]*[.,]?\s*")
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(?:(\d+):)?(\d+):(\d\d(?:\.\d+)?)")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,]\d{3})+")
# A typical ride takes 2 to 60 minutes, so the median shows the unit.
_TYPICAL = {"minutes": (2, 60), "seconds": (120, 3600), "milliseconds": (120_000, 3_600_000)}


@dataclass(frozen=True)
class Durations:
    values: Floats  # NaN where blank or unreadable
    has_unit: Bools  # written with its unit, and so in seconds already
    unit: str | None  # of the others, if it is settled

    def seconds(self, unit: str, rows: slice = slice(None)) -> Floats:
        """The durations in seconds, if the bare numbers are in `unit`."""
        return self.values[rows] * np.where(self.has_unit[rows], 1, DURATION_UNITS[unit])


def spelled_seconds(text: str) -> float:
    """Seconds in “0:24:50”, “24m 50s” or “PT24M50S”; NaN for a bare number."""
    text = text.lower().removeprefix("pt")
    if match := _CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (float(part or 0) for part in match.groups())
        return ((days * 24 + hours) * 60 + minutes) * 60 + seconds
    if text and not _PART.sub("", text):
        return sum(number(amount) * _LETTERS[unit] for amount, unit in _PART.findall(text))
    return math.nan


def is_duration(text: str) -> bool:
    return not (math.isnan(number(text)) and math.isnan(spelled_seconds(text)))


def thousands_marks(sample: list[str]) -> str:
    """Of comma and point, those that group thousands, as in 1,234: no other value has them for decimals."""
    plain = [text for text in sample if not _THOUSANDS.fullmatch(text)]
    return "".join(mark for mark in ",." if plain and not any(mark in text for text in plain))


def parse_durations(column: pa.Array, thousands: str) -> tuple[Floats, Bools]:
    """The values, and which of them carried their own unit and are now seconds."""
    with suppress(pa.ArrowInvalid):
        plain = pc.cast(blank_to_null(column), pa.int64() if "." in thousands else pa.float64())
        return np.clip(plain.to_numpy(zero_copy_only=False), -1e12, 1e12), np.zeros(len(column), bool)

    def bare(text: str) -> float:
        is_grouped = _THOUSANDS.fullmatch(text) and text[-4] in thousands
        return number(text.replace(text[-4], "") if is_grouped else text)

    spelled = each_distinct(column, spelled_seconds)
    return np.clip(np.where(np.isnan(spelled), each_distinct(column, bare), spelled), -1e12, 1e12), ~np.isnan(
        spelled
    )


def unit_in(heading: str) -> str | None:
    """The one key of `DURATION_UNITS` that the heading names."""
    said = {"minutes" if word == "min" else word for word in meanings(heading)} & set(DURATION_UNITS)
    return said.pop() if len(said) == 1 else None


def duration_unit(file: str, heading: str, bare: Floats, given: str | None) -> tuple[str, list[str]]:
    """The unit of the bare numbers, and a note if only their size shows it."""
    if (said := unit_in(heading) or given) or np.isnan(bare).all():
        return said or "seconds", []
    typical = float(np.nanmedian(bare))
    for unit, (low, high) in _TYPICAL.items():
        if low <= typical <= high:
            return unit, [
                f"{file} has no end times, and its durations (typically {typical:g}) were read as {unit}."
            ]
    raise DurationQuestion(
        f"{file} has no end times, and its column {quoted(heading)} does not say whether a typical "
        f"duration of {typical:g} is in seconds, minutes or another unit."
    )
