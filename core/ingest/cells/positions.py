"""Latitudes and longitudes as people write them."""

import math
import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike

from core.arrays import Floats
from core.ingest.cells.text import number

EARTH_KM = 6371

_DEGREES = re.compile(
    r"([NSEW]?)\s*(-?[\d.,]+)\s*°?\s*(?:([\d.,]+)\s*['′]\s*(?:([\d.,]+)\s*[\"″])?)?\s*([NSEW]?)", re.I
)
_DECIMAL = r"[+-]?\d+\.\d+"
_IN_DEGREES = r"[\d.,]+\s*°[\d.,'′\"″\s]*"
# Each form of a position in one cell, and whether it puts the longitude first.
_POINTS = [
    (re.compile(form, re.IGNORECASE | re.DOTALL), lon_first)
    for form, lon_first in (
        (r"(?:srid=\d+;)?(?:multi)?point\s*z?m?[\s(]+([-+\d.]+)[\s,]+([-+\d.]+)[-+\d.\s)]+", True),
        (r"\{.*coordinates['\"]\s*:\s*\[\s*([-+\d.]+)\s*,\s*([-+\d.]+).*\}", True),
        (rf"[\[(]?\s*({_DECIMAL})\s*[,;/| ]\s*({_DECIMAL})\s*[\])]?", False),
        (r"[\[(]?\s*(-?\d+,\d+)(?:\s*[;/| ]|, )\s*(-?\d+,\d+)\s*[\])]?", False),
        (rf".*\n\(({_DECIMAL}), *({_DECIMAL})\)", False),  # under an address
        (rf"({_IN_DEGREES}[NS])[\s,;]*({_IN_DEGREES}[EW])", False),
    )
]


def degrees(text: str) -> float:
    """Decimal degrees from -73.5, 73,5 W or 73°30'0"W. NaN for anything else."""
    if not math.isnan(plain := number(text)) or not (match := _DEGREES.fullmatch(text)):
        return plain
    before, whole, minutes, seconds, after = match.groups()
    size = abs(number(whole)) + number(minutes or "0") / 60 + number(seconds or "0") / 3600
    return -size if whole.startswith("-") or (before + after).upper() in ("S", "W") else size


def point(text: str, heading: str = "") -> tuple[float, float] | None:
    """Latitude and longitude from one cell, such as “48.86, 2.27” or “POINT (2.27 48.86)”.

    A plain pair has its latitude first, unless the heading or the size of the numbers says otherwise.
    """
    for form, lon_first in _POINTS:
        if match := form.fullmatch(text[:300]):
            first, second = degrees(match[1]), degrees(match[2])
            lon_first = (
                lon_first or abs(first) > 90 or bool(re.search("(lon|lng).*lat", heading, re.IGNORECASE))
            )
            return (second, first) if lon_first else (first, second)
    return None


def points(column: pa.Array, heading: str) -> tuple[Floats, Floats]:
    """`point` for a whole column, with NaN for what is none."""
    coded = pc.dictionary_encode(column)
    pairs = [point(text, heading) or (math.nan, math.nan) for text in coded.dictionary.to_pylist()]
    lat, lon = np.array(pairs).reshape(-1, 2)[coded.indices.to_numpy()].T
    return lat, lon


def km_apart(lat: ArrayLike, lon: ArrayLike, other_lat: ArrayLike, other_lon: ArrayLike) -> Floats:
    """Along the great circle. The arguments broadcast."""
    lat, lon, other_lat, other_lon = (np.radians(angle) for angle in (lat, lon, other_lat, other_lon))
    across = np.cos(lat) * np.cos(other_lat) * np.sin((lon - other_lon) / 2) ** 2
    return np.asarray(
        2 * EARTH_KM * np.arcsin(np.sqrt(np.clip(np.sin((lat - other_lat) / 2) ** 2 + across, 0, 1)))
    )
