"""Reads what surrounds the time of day in a timestamp: the date, AM or PM, and the offset from UTC."""

import datetime as dt
import re
from functools import lru_cache
from typing import NamedTuple

from core.ingest.cells.text import fold

EXCEL_EPOCH = dt.date(1899, 12, 30)
YEARS = range(1990, 2100)  # anything else is a placeholder or a misreading

_MONTH_NAMES = (
    "january enero janvier januar janner gennaio janeiro januari",
    "february febrero fevrier februar febbraio fevereiro februari",
    "march marzo mars marz maerz mrz marco maart mrt",
    "april abril avril aprile",
    "may mayo mai maggio maio mei",
    "june junio juin juni giugno junho",
    "july julio juillet juli luglio julho",
    "august agosto aout augustus",
    "september septiembre setiembre septembre settembre setembro",
    "october octubre octobre oktober ottobre outubro",
    "november noviembre novembre novembro",
    "december diciembre decembre dezember dicembre dezembro",
)
_OFFSET = re.compile(r"(?:\b(?:utc|gmt)\s*|(?<=\|)\s*|\s)([+-])(\d{1,2})(?::?(\d\d))?(?![\d/.-])")
_UTC = re.compile(r"\b(z|utc|gmt)\b")
_HALF = re.compile(r"(?<![a-z])([ap])\.?\s?m\b\.?|(오전|上午|午前)|(오후|下午|午後)")


class Frame(NamedTuple):
    """The date under each order of day and month; the same twice unless the order is in doubt."""

    month_first: dt.date | None
    day_first: dt.date | None
    half: str  # "a", "p" or ""
    offset: int | None  # minutes ahead of UTC
    short_year: bool = False


@lru_cache(maxsize=2**16)
def read_frame(text: str) -> Frame:
    """`text` is a timestamp with a bar in place of its time of day."""
    text = re.sub(r"\[.*\]|\(.*\)", " ", fold(text[:100]))
    offset = 0 if _UTC.search(text) else None
    if match := _OFFSET.search(text, max(text.find("|"), 0)):
        offset = int(match[1] + "1") * (60 * int(match[2]) + int(match[3] or 0))
        text = text[: match.start()] + " " + text[match.end() :]
    half = ""
    if match := _HALF.search(text):
        half = match[1] or ("a" if match[2] else "p")
    digits = re.findall(r"[0-9]+", text)
    months = [month for word in re.findall(r"[a-z]{3,}", text) if (month := _month(word))]
    if offset and abs(offset) > 14 * 60:
        return Frame(None, None, half, None)
    if len(digits) == 3 and len(digits[0]) <= 2:
        first, second, year = digits
        return Frame(_date(year, first, second), _date(year, second, first), half, offset, len(year) == 2)
    date = _named_date(digits, months[-1]) if months and len(digits) == 2 else _year_first_date(digits)
    return Frame(date, date, half, offset)


def _month(word: str) -> int | None:
    """By name or abbreviation. Of several in a date the last counts, since “mar.” is also a weekday."""
    found = [n for n, names in enumerate(_MONTH_NAMES, 1) if any(x.startswith(word) for x in names.split())]
    return found[0] if len(found) == 1 else None


def _named_date(digits: list[str], month: int) -> dt.date | None:
    day, year = digits if len(digits[0]) <= 2 else digits[::-1]
    return _date(year, str(month), day)


def _year_first_date(digits: list[str]) -> dt.date | None:
    if len(digits) == 3:
        return _date(*digits)
    if len(digits) == 1 and len(packed := digits[0]) == 8:
        return _date(packed[:4], packed[4:6], packed[6:])
    if len(digits) == 1 and len(digits[0]) == 5:
        date = EXCEL_EPOCH + dt.timedelta(int(digits[0]))
        return date if date.year in YEARS else None
    return None


def _date(year: str, month: str, day: str) -> dt.date | None:
    try:
        date = dt.date(int(year) + 2000 * (len(year) == 2), int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return date if date.year in YEARS else None
