"""Errors that the planner can settle with an answer: on the Data page, or with an option."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from dockplan.core.errors import InputError


class Question(InputError):
    """`cause` says what is unclear; the full message adds how to answer on the command line."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(f"{cause} {remedy}")
        self.cause = cause


class DayOrderQuestion(Question):
    def __init__(self, cause: str) -> None:
        super().__init__(cause, "Say which with --day-first or --month-first.")


class ZoneQuestion(Question):
    def __init__(self, cause: str) -> None:
        super().__init__(cause, "Name the city's time zone, as in --timezone Europe/Oslo.")


class DurationQuestion(Question):
    def __init__(self, cause: str) -> None:
        super().__init__(cause, "Say which, as in --duration-unit minutes.")


@dataclass(frozen=True)
class Layout:
    """A file's header, and the column taken for each role."""

    file: str
    kind: str  # a key of `roles.KINDS`
    header: tuple[str, ...]
    columns: Mapping[str, str]


class ColumnQuestion(Question):
    def __init__(self, cause: str, layout: Layout, roles: Sequence[str]) -> None:
        names = ", ".join(name[:40] for name in layout.header[:30] if name)
        options = " ".join(f"--column {role}=NAME" for role in roles)
        super().__init__(cause, f"Its columns are: {names}. Add what is missing, or name it with {options}.")
        self.layout, self.roles = layout, roles
