"""What a planner can say about the files when they do not say it themselves."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass, field
from zoneinfo import ZoneInfo

from core.errors import InputError
from core.ingest.columns.roles import ROLE_ALIASES, ROLE_LABELS

DURATION_UNITS = {"milliseconds": 0.001, "seconds": 1.0, "minutes": 60.0, "hours": 3600.0}


@dataclass(frozen=True)
class ReadOptions:
    """`columns` maps a role to a column's name in any file; `layouts` does so for files with one header."""

    timezone: str | None = None
    day_first: bool | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    layouts: Mapping[tuple[str, ...], Mapping[str, str]] = field(default_factory=dict)
    duration_unit: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "columns", {_role(role): name for role, name in self.columns.items()})
        if self.timezone is not None:
            _check_zone(self.timezone)
        if self.encoding is not None:
            _check_encoding(self.encoding)
        if self.duration_unit not in (None, *DURATION_UNITS):
            raise InputError(f"The unit of durations must be one of: {', '.join(DURATION_UNITS)}.")


DEFAULTS = ReadOptions()


def _role(name: str) -> str:
    role = name.strip().lower().replace("-", "_")
    role = ROLE_ALIASES.get(role, role)
    if role not in ROLE_LABELS:
        raise InputError(f"“{name}” is not a role that a column can have. Use: {', '.join(ROLE_LABELS)}.")
    return role


def _check_zone(name: str) -> None:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError(f"“{name}” is not a time zone. Use a name such as Europe/Oslo.") from None


def _check_encoding(name: str) -> None:
    try:
        codecs.getincrementaldecoder(name)
        "a".encode(name)
    except (LookupError, ValueError):
        raise InputError(f"“{name}” is not a text encoding. Use a name such as cp1252 or utf-8.") from None
