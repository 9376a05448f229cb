"""What a column's first values show it to hold."""

import re
from collections.abc import Callable, Sequence

import numpy as np
import pyarrow as pa

from core.ingest.cells.positions import point
from core.ingest.cells.text import is_blank
from core.ingest.columns.flags import is_flag
from core.ingest.columns.vocabulary import meanings
from core.ingest.times.durations import is_duration
from core.ingest.times.moments import parse_moments

_CLOCK = re.compile(
    r"\d{1,2}([:h.]\d\d){1,2}([.,]\d+)?\s*([ap]\.? ?m\.?|z|[+-][\d:]+)?|0[.,]\d+|\d{1,2}", re.I
)


def time_kind(values: Sequence[str]) -> str | None:
    """“moments”, “dates” or “clocks”, if most values are such."""
    cells = [re.sub(r"^(1899-12-3[01]|1900-01-01)[ T]", "", cell) for cell in values if not is_blank(cell)]
    if not cells:
        return None
    written = parse_moments(pa.array(cells, pa.string())).either()
    known = written[~np.isnat(written)]
    if len(known) >= len(cells) / 2:
        return "dates" if np.all(known == known.astype(np.dtype("datetime64[D]"))) else "moments"
    return "clocks" if _mostly(cells, lambda cell: bool(_CLOCK.fullmatch(cell))) else None


def _mostly(values: Sequence[str], test: Callable[[str], bool]) -> bool:
    cells = [cell for cell in values if not is_blank(cell)]
    return bool(cells) and sum(map(test, cells)) >= len(cells) / 2


def _is_time(cell: str) -> bool:
    return bool(re.search(r"\d:\d\d|^\d+[-/.]\d+[-/.]\d{2,4}$", cell))


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


_CHECKS: dict[str, Callable[[Sequence[str]], bool]] = {
    "anything": lambda values: True,
    "moments": lambda values: time_kind(values) == "moments",
    "dates": lambda values: time_kind(values) == "dates",
    "clocks": lambda values: time_kind(values) == "clocks",
    "durations": lambda values: _mostly(values, is_duration),
    "positions": lambda values: _mostly(values, lambda cell: point(cell) is not None),
    "labels": lambda values: not _mostly(values, _is_time),
    # A few words, such as “classic” and “electric”, are no serial numbers.
    "serials": lambda values: len(set(values)) > 5 or _mostly(values, _has_digit),
    "flags": lambda values: not values or _mostly(values, is_flag),
    "groups": lambda values: len(set(values)) < max(10, len(values)),  # not a name for each row
    "distinct": lambda values: len(set(values)) >= len(values) / 3,
}


def fits(holds: str, heading: str, values: Sequence[str]) -> bool:
    """Station ids can pass for hours or for a spreadsheet's dates, so numbers need a heading that says “time”."""
    is_plain = holds in ("dates", "clocks") and not meanings(heading) & {"time", "date", "moment"}
    return _CHECKS[holds](values) and (not is_plain or _mostly(values, _is_time))
