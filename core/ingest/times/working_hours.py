"""Shifts and breaks as people type them: 6:00 - 14:00, 6-14, 0600-1400, 6am-2pm.

What cannot be read raises `ValueError`, with advice as its text.
"""

import re
import unicodedata
from typing import NamedTuple

from core.ingest.cells.text import number
from core.settings.forms import DAY_MINUTES
from core.settings.roster import Span

_CLOCK = r"(?<!\d)(\d\d?)(?:[:.h]?([0-5]\d)(?::00)?)?(?!\d)(?: ?(?:hrs?|h|uhr)\b)?(?: ?([ap])\.?m?\b\.?)?"
_SPAN = re.compile(rf"(?:from )?{_CLOCK} ?(?:[-‐‑‒–—−~→]+|to|until|till|bis) ?{_CLOCK}")
_BETWEEN_SPANS = re.compile(r"(?:[ ,;/|&+]|and)*")
_SPREADSHEETS_DAY = re.compile(r"^\d{4}-\d\d-\d\d[ t](?=\d)")
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[./]\d\d?[./]\d+|\d\d?[-. ]+[a-z]{3}|[a-z]{3}[-. ]+\d\d?")
_NOON = 12 * 60


class _Clock(NamedTuple):
    """As written."""

    hour: str
    minute: str | None
    half: str | None  # a or p

    def readings(self, beside: "_Clock") -> list[int]:
        """Minutes after midnight. There are two for the 6 of “6-2pm”."""
        minutes = 60 * int(self.hour) + int(self.minute or 0)
        if self.half and 1 <= int(self.hour) <= 12:
            return [minutes % _NOON + _NOON * (self.half == "p")]
        if self.half and (self.half == "p") != (minutes >= _NOON):
            raise ValueError("Leave out am and pm, or count the hours from 1 to 12.")
        if beside.half and self.is_twelve_hour:
            return [minutes % _NOON, minutes % _NOON + _NOON]
        return [minutes]

    @property
    def is_twelve_hour(self) -> bool:
        return not self.hour.startswith("0") and int(self.hour) <= 12


def read_spans(text: str) -> list[Span]:
    """Each stretch of time in one cell. An end may lie before its start, on the next day."""
    plain = _plain(text)
    if not _BETWEEN_SPANS.fullmatch(_SPAN.sub(" ", plain)):
        if _DATE.fullmatch(plain):
            raise ValueError("A spreadsheet seems to have made a date of it. Write it as in 06:00-14:00.")
        raise ValueError("Write when it starts and ends, as in 10:00-14:30.")
    return [
        _span(_Clock(*found.groups()[:3]), _Clock(*found.groups()[3:])) for found in _SPAN.finditer(plain)
    ]


def time_of_day(text: str) -> str:
    """A cell with one time, less what spreadsheets add: a date, or its form as a share of the day."""
    plain = _SPREADSHEETS_DAY.sub("", _plain(text))
    steps = number(plain) * DAY_MINUTES / 5
    if re.fullmatch(r"0[.,]\d+", plain) and abs(steps - round(steps)) < 0.02:
        return "{:02d}:{:02d}".format(*divmod(5 * round(steps), 60))
    return re.sub(r"^(\d+)[.,]0$", r"\1", plain)


def _plain(text: str) -> str:
    plain = " ".join(unicodedata.normalize("NFKC", text).lower().split())
    return re.sub(r"(12(:00)? ?)?midnight", "12am", re.sub(r"(12(:00)? ?)?(noon|midday)", "12pm", plain))


def _span(start: _Clock, end: _Clock) -> Span:
    opens, closes = min(
        ((one, other) for one in start.readings(end) for other in end.readings(start)),
        key=lambda span: (span[1] - span[0] - 1) % DAY_MINUTES,
    )
    is_bare = not (start.half or end.half or (len(end.hour) == 2 and end.minute))
    if is_bare and 60 <= closes < opens < _NOON + 60:
        raise ValueError("It could be by day or by night. Write it as in 09:00-17:00 or 9am-5pm.")
    if opens // 60 == 24:
        return opens - DAY_MINUTES, closes % DAY_MINUTES
    return opens, closes
