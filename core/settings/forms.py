"""The forms that a setting's value can take. Each reads its text, checks a value and writes it as JSON."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from numbers import Integral, Real
from typing import Any

from core.errors import InputError

DAY_MINUTES = 24 * 60
_IN_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:([,.'’\s])\d{3})(?:\1\d{3})*")


def clock(minutes: int) -> str:
    """Minutes after midnight as a time of day. Midnight at the end of the day is 24:00."""
    minutes -= DAY_MINUTES * (minutes > DAY_MINUTES)
    return f"{minutes // 60:02d}:{minutes % 60:02d}"


class Form:
    """Plain text. `read` raises ValueError, LookupError or TypeError on text that does not fit."""

    example = ""
    metavar = "TEXT"

    def read(self, text: str) -> Any:
        return text

    def checked(self, value: Any, label: str) -> Any:
        """The value in its one standard form."""
        return value

    def written(self, value: Any) -> Any:
        return value


class Switch(Form):
    example = "true"

    def read(self, text: str) -> bool:
        return {"true": True, "false": False}[text]

    def checked(self, value: Any, label: str) -> bool:
        if not isinstance(value, bool):
            raise InputError(f"{label} must be true or false.")
        return value


@dataclass(frozen=True)
class Number(Form):
    least: float
    most: float
    whole: bool = False
    slider: tuple[float, float, float] | None = None  # the usual range, and the step
    metavar: str = "N"
    example = "25"

    def read(self, text: str) -> float:
        """As people type it: 3,000 and 3 000 are three thousand, and 2,5 is 2.5."""
        text = text.strip()
        grouped = _IN_THOUSANDS.fullmatch(text)
        if grouped and (self.whole or grouped[1] != "."):
            text = text.replace(grouped[1], "")
        number = float(text.replace(",", "" if "." in text else "."))
        return int(number) if self.whole and number.is_integer() else number

    def checked(self, value: Any, label: str) -> float:
        is_number = isinstance(value, Integral if self.whole else Real)
        if not is_number or not self.least <= value <= self.most:
            number = "a whole number" if self.whole else "a number"
            raise InputError(f"{label} must be {number} from {self.least:,} to {self.most:,}, not {value}.")
        return int(value) if self.whole else float(value)


@dataclass(frozen=True)
class Choice(Form):
    options: Mapping[str, str]  # value → what the app calls it

    @property
    def metavar(self) -> str:  # type: ignore[override]
        return "|".join(self.options)

    def checked(self, value: Any, label: str) -> str:
        if not isinstance(value, str) or value not in self.options:
            raise InputError(f"“{value}” is not a choice for {label}. Use one of: {', '.join(self.options)}.")
        return value


class Day(Form):
    example, metavar = "2025-05-01", "DATE"

    def read(self, text: str) -> date:
        return date.fromisoformat(text)

    def written(self, value: date) -> str:
        return value.isoformat()


class Months(Form):
    example, metavar = "5-8 or 1,2,12", "5-8"

    def read(self, text: str) -> tuple[int, ...]:
        """Ranges may run over the new year, as in 11-2."""
        months: set[int] = set()
        for part in filter(None, text.split(",")):
            ends = [int(end) for end in part.split("-")]
            if len(ends) > 2 or not all(1 <= end <= 12 for end in ends):
                raise ValueError(text)
            months.update((ends[0] + step - 1) % 12 + 1 for step in range((ends[-1] - ends[0]) % 12 + 1))
        return tuple(sorted(months))

    def checked(self, value: Any, label: str) -> tuple[int, ...]:
        if not all(1 <= month <= 12 for month in value):
            raise InputError("Months are numbered from 1 to 12.")
        return tuple(value)

    def written(self, value: tuple[int, ...]) -> str:
        return ",".join(map(str, value))


class Country(Form):
    metavar = "COUNTRY"


class Hours(Form):
    """Minutes after midnight; the end is not included. An end on the next day is counted on from 24:00."""

    example, metavar = "06:00-12:00", "HH:MM-HH:MM"

    def read(self, text: str) -> tuple[int, int]:
        match = re.fullmatch(r"\s*(\d\d?)(?::([0-5]\d))?\s*[-–]\s*(\d\d?)(?::([0-5]\d))?\s*", text)
        if not match:
            raise ValueError(text)
        opens, past, closes, more = (int(part or 0) for part in match.groups())
        return opens * 60 + past, closes * 60 + more

    def checked(self, value: Any, label: str) -> tuple[int, int]:
        opens, closes = value
        closes += DAY_MINUTES * (0 <= closes < opens)
        if not (0 <= opens < DAY_MINUTES and 0 < closes - opens <= DAY_MINUTES):
            raise InputError(
                f"{label} must last from a minute to 24 hours, as in 06:00-12:00 or 22:00-04:00. "
                "A full day from 04:00 is 04:00-28:00."
            )
        return opens, closes

    def written(self, value: tuple[int, int]) -> str:
        opens, closes = value
        end = f"{closes // 60}:{closes % 60:02d}" if closes - opens == DAY_MINUTES else clock(closes)
        return f"{clock(opens)}-{end}"


class Position(Form):
    example, metavar = "59.91,10.75", "LAT,LON"

    def read(self, text: str) -> tuple[float, float]:
        lat, lon = map(float, text.split(","))
        return lat, lon

    def checked(self, value: Any, label: str) -> tuple[float, float]:
        if not (abs(value[0]) <= 90 and abs(value[1]) <= 180):
            raise InputError(f"{label} at {value} is not on Earth. Give latitude, then longitude.")
        return value[0], value[1]

    def written(self, value: tuple[float, float]) -> str:
        return ",".join(map(str, value))


class StationIds(Form):
    example = '["12"]'

    def read(self, text: str) -> tuple[str, ...]:
        return tuple(map(str, _list(text)))


class BikesByStation(Form):
    example = '[["12", 5]]'

    def read(self, text: str) -> tuple[tuple[str, int], ...]:
        return tuple((str(station), bikes) for station, bikes in _list(text))

    def checked(self, value: Any, label: str) -> Any:
        for station, bikes in value:
            if not isinstance(bikes, Integral) or bikes < 0:
                raise InputError(f"Station {station} cannot be given {bikes} bikes. Use 0 or more.")
        return value


class DocksByStation(BikesByStation):
    example = '[["12", 23]]'

    def checked(self, value: Any, label: str) -> Any:
        for station, docks in value:
            _DOCKS.checked(docks, f"The docks of station {station}")
        return tuple((station, int(docks)) for station, docks in value)


_DOCKS = Number(1, 10_000, whole=True)


def _list(text: str) -> list[Any]:
    items = json.loads(text)
    if not isinstance(items, list):
        raise ValueError(text)
    return items
