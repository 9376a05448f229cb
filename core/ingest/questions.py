"""Errors that the planner can settle with an answer.

Their messages name neither an option nor a control. Each front end adds where its own answer goes, by `field`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from core.errors import InputError


class Question(InputError):
    """`cause` says what is unclear. The full message adds how the file itself could settle it."""

    field: str  # of `ReadOptions`, which holds the answer
    remedy: str

    def __init__(self, cause: str) -> None:
        super().__init__(f"{cause} {self.remedy}")
        self.cause = cause


class DayOrderQuestion(Question):
    field, remedy = "day_first", "Say which comes first, or write dates as in 2024-05-31."


class ZoneQuestion(Question):
    field, remedy = "timezone", "Name the city's time zone, or give the stations' positions."


class DurationQuestion(Question):
    field, remedy = "duration_unit", "Name the unit, or put it in the column's heading."


@dataclass(frozen=True)
class Layout:
    """A file's header, and the column taken for each role."""

    file: str
    kind: str  # a key of `roles.KINDS`
    header: tuple[str, ...]
    columns: Mapping[str, str]


class ColumnQuestion(Question):
    field = "columns"

    def __init__(self, cause: str, layout: Layout, roles: Sequence[str]) -> None:
        names = ", ".join(name[:40] for name in layout.header[:30] if name)
        self.remedy = f"Its columns are: {names}. Add what is missing, or say which column it is."
        super().__init__(cause)
        self.layout, self.roles = layout, roles
