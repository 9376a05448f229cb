"""Settings as text, for the command line and the address bar, and as JSON for files."""

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from datetime import date
from numbers import Integral
from typing import Any

from dockplan.core.errors import InputError
from dockplan.core.settings.model import DEFAULTS, RANGES, Settings

NAMES = tuple(field.name for field in fields(Settings))


def clock(minutes: int) -> str:
    return f"{minutes // 60:02d}:{minutes % 60:02d}"


def _window(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"\s*(\d\d?)(?::([0-5]\d))?\s*[-–]\s*(\d\d?)(?::([0-5]\d))?\s*", text)
    if not match:
        raise ValueError(text)
    opens, past, closes, more = (int(part or 0) for part in match.groups())
    return opens * 60 + past, closes * 60 + more


def _months(text: str) -> tuple[int, ...]:
    """Ranges may run over the new year, as in 11-2."""
    months: set[int] = set()
    for part in filter(None, text.split(",")):
        ends = [int(end) for end in part.split("-")]
        if len(ends) > 2 or not all(1 <= end <= 12 for end in ends):
            raise ValueError(text)
        months.update((ends[0] + step - 1) % 12 + 1 for step in range((ends[-1] - ends[0]) % 12 + 1))
    return tuple(sorted(months))


def _position(text: str) -> tuple[float, float]:
    lat, lon = map(float, text.split(","))
    return lat, lon


def _list(text: str) -> list[Any]:
    items = json.loads(text)
    if not isinstance(items, list):
        raise ValueError(text)
    return items


# How to read each setting that is not plain text, and an example of it.
_READERS: dict[str, tuple[Callable[[str], Any], str]] = {
    **{name: (int, "25") if rule[1] is Integral else (float, "2.5") for name, rule in RANGES.items()},
    **{
        name: ({"true": True, "false": False}.__getitem__, "true")
        for name in NAMES
        if isinstance(getattr(DEFAULTS, name), bool)
    },
    "date_from": (date.fromisoformat, "2025-05-01"),
    "date_to": (date.fromisoformat, "2025-08-31"),
    "months": (_months, "5-8 or 1,2,12"),
    "window": (_window, "06:00-12:00"),
    "depot": (_position, "59.91,10.75"),
    "closed": (lambda text: tuple(map(str, _list(text))), '["12"]'),
    "fixed": (lambda text: tuple((str(station), bikes) for station, bikes in _list(text)), '[["12", 5]]'),
}


def parse(name: str, text: str) -> Any:
    """One setting's value. Empty text clears a setting that may be left open."""
    if name not in NAMES:
        raise InputError(f"“{name}” is not a setting.")
    if not text and getattr(DEFAULTS, name) is None:
        return None
    reader, example = _READERS.get(name, (str, ""))
    try:
        return reader(text)
    except (ValueError, KeyError, TypeError):
        label = name.replace("_", " ")
        raise InputError(
            f"“{text}” cannot be read as the setting {label}. Write it as in {example}."
        ) from None


def from_text(texts: Mapping[str, str], base: Settings = DEFAULTS) -> Settings:
    return replace(base, **{name: parse(name, text) for name, text in texts.items()})


def to_text(settings: Settings, base: Settings = DEFAULTS) -> dict[str, str]:
    """The settings that differ from `base`."""
    changed = (name for name in NAMES if getattr(settings, name) != getattr(base, name))
    return {name: as_text(settings, name) for name in changed}


def as_text(settings: Settings, name: str) -> str:
    text = _as_text(to_json(settings)[name])
    return text.removesuffix(".0") if name in RANGES else text


def to_json(settings: Settings) -> dict[str, Any]:
    return {name: getattr(settings, name) for name in NAMES} | {
        "date_from": settings.date_from and settings.date_from.isoformat(),
        "date_to": settings.date_to and settings.date_to.isoformat(),
        "months": ",".join(map(str, settings.months)),
        "window": "-".join(map(clock, settings.window)),
        "depot": settings.depot and ",".join(map(str, settings.depot)),
    }


def from_json(values: Mapping[str, Any]) -> Settings:
    return from_text({name: _as_text(value) for name, value in values.items()})


def _as_text(value: Any) -> str:
    return "" if value is None else value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
