"""Latitudes and longitudes as people write them."""

import math
import re

from dockplan.core.ingest.cells.text import number

_DEGREES = re.compile(
    r"([NSEW]?)\s*(-?[\d.,]+)\s*°?\s*(?:([\d.,]+)\s*['′]\s*(?:([\d.,]+)\s*[\"″])?)?\s*([NSEW]?)", re.I
)
_PAIR = re.compile(r"(point\s*)?[\[(]?\s*(-?\d+\.\d+)\s*[,; ]\s*(-?\d+\.\d+)\s*[\])]?", re.I)


def degrees(text: str) -> float:
    """Decimal degrees from -73.5, 73,5 W or 73°30'0"W. NaN for anything else."""
    if not math.isnan(plain := number(text)) or not (match := _DEGREES.fullmatch(text)):
        return plain
    before, whole, minutes, seconds, after = match.groups()
    size = abs(number(whole)) + number(minutes or "0") / 60 + number(seconds or "0") / 3600
    return -size if whole.startswith("-") or (before + after).upper() in ("S", "W") else size


def point(text: str) -> tuple[float, float] | None:
    """Latitude and longitude from one cell: “48.86, 2.27”, or “POINT (2.27 48.86)”."""
    if not (match := _PAIR.fullmatch(text)):
        return None
    first, second = float(match[2]), float(match[3])
    return (second, first) if match[1] else (first, second)


def km_apart(lat: float, lon: float, other_lat: float, other_lon: float) -> float:
    """Near enough to tell one place from another."""
    return 111.2 * math.hypot(lat - other_lat, (lon - other_lon) * math.cos(math.radians(lat)))
