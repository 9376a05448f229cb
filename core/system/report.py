"""What was read: every row is used, or set aside for a reason."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields, is_dataclass, replace
from types import UnionType
from typing import Any, Self, get_args, get_origin

from core.errors import InputError


class Serious(str):
    """A warning that puts every result in doubt, such as that the station list may be another city's."""


@dataclass(frozen=True)
class Tally:
    """The rows that share a reason."""

    reason: str
    rows: int
    examples: list[str]  # file and lines


@dataclass(frozen=True)
class Unmatched:
    """A station that trips name and the list lacks."""

    station: str
    name: str
    trips: int  # starts and ends there


@dataclass(frozen=True)
class FileReport:
    name: str
    rows: int
    used: int
    columns: dict[str, str]  # by role
    matched_by: str
    date_order: str  # "day first", "month first", or "" where the dates leave no doubt


@dataclass(frozen=True)
class Report:
    """The first six figures are counted before anything is set aside."""

    rows: int
    complete_trips: int  # with both stations and both times
    first_start: str | None
    last_start: str | None
    start_stations: int
    window_starts: int  # from 06:00 to 12:00
    matched_share: float | None  # of the complete trips; None without a station list
    used: int
    set_aside: list[Tally]  # with `used`, adds up to `rows`
    partly_used: list[Tally]  # among `used`: trips that give a rental or a return, not both
    unmatched: list[Unmatched]  # the busiest
    missing_days: list[str]  # single days, and runs written as “first to last”
    files: list[FileReport]
    warnings: list[str]
    serious: list[str] = field(default_factory=list)  # those of the warnings that put every result in doubt

    def with_warnings(self, notes: Iterable[str], outdated: Collection[str] = ()) -> Self:
        """With `notes` added, each once, and the `outdated` warnings gone."""
        kept = [
            Serious(text) if text in self.serious else text for text in self.warnings if text not in outdated
        ]
        every = list(dict.fromkeys([*kept, *notes]))
        serious = [str(text) for text in every if isinstance(text, Serious)]
        return replace(self, warnings=list(map(str, every)), serious=serious)

    def to_json(self) -> dict[str, Any]:
        """Plain values, ready for `json.dumps`."""
        return asdict(self)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        report: Self = _rebuild(cls, data)
        return report


def _rebuild(kind: Any, value: Any) -> Any:
    """`value` as the annotated type, which a file edited by hand may not fit."""
    origin, inner = get_origin(kind), get_args(kind)
    if origin is UnionType:
        return None if value is None else _rebuild(inner[0], value)
    if origin is list and isinstance(value, list):
        return [_rebuild(inner[0], item) for item in value]
    if origin is dict and isinstance(value, Mapping):
        return {str(key): _rebuild(inner[1], item) for key, item in value.items()}
    if isinstance(kind, type) and is_dataclass(kind) and isinstance(value, Mapping):
        return kind(*(_rebuild(field.type, value.get(field.name)) for field in fields(kind)))
    if type(value) is kind or (kind is float and type(value) is int):
        return value
    raise InputError("The saved report of what was read is damaged. Save the study again.")
