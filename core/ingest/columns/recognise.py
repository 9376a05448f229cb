"""Gives each role its column, from the planner's choices, the headings and the values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from core.ingest.cells.text import fold, label
from core.ingest.columns.roles import KINDS
from core.ingest.columns.split_times import with_whole_times
from core.ingest.columns.values import fits
from core.ingest.columns.vocabulary import meanings
from core.ingest.files.table import Table
from core.ingest.options import ReadOptions
from core.ingest.questions import ColumnQuestion, Layout
from core.words import quoted


@dataclass
class Recognised:
    """`rivals` holds the roles that several columns fit equally well; `columns` has the first of those."""

    table: Table
    kind: str
    columns: dict[str, int] = field(default_factory=dict)
    rivals: dict[str, list[int]] = field(default_factory=dict)
    chosen: set[str] = field(default_factory=set)  # by the planner
    notes: list[str] = field(default_factory=list)

    def layout(self) -> Layout:
        names = {role: self.table.names[column] for role, column in self.columns.items()}
        return Layout(self.table.name, self.kind, self.table.names, names)

    def unused(self) -> list[int]:
        """The columns that have a heading and no role."""
        used = {*self.columns.values(), *self.table.absorbed}
        return [n for n, heading in enumerate(self.table.header[:200]) if heading and n not in used]

    def numbers_like(self, role: str) -> list[int]:
        """Free columns of whole numbers headed like this role of names: “Station”, beside “Station name”."""
        if role not in self.columns or role in self.rivals:
            return []
        return [
            column
            for column, heading in enumerate(self.table.header)
            if column not in self.columns.values()
            and meanings(heading) >= {"station"}
            and KINDS[self.kind][role].rank(heading) is not None
            and "".join(map(label, self.table.values(column))).isdigit()
            and not set(self.table.values(column)) <= {"0", "1"}
        ]

    def require(self, roles: Sequence[str], unambiguous: Sequence[str] = ()) -> None:
        """Ask about the roles that have no column, or more than one."""
        labels = {name: role.label for name, role in KINDS[self.kind].items()}
        if missing := [role for role in roles if role not in self.columns]:
            wanted = " or the ".join(labels[role] for role in missing)
            cause = f"{self.table.name} has no column that is recognisably the {wanted}."
            raise ColumnQuestion(cause, self.layout(), missing)
        for role in (*roles, *unambiguous):
            if role in self.rivals and role in self.columns:
                names = " or ".join(quoted(self.table.names[column]) for column in self.rivals[role])
                cause = f"In {self.table.name} the {labels[role]} could be {names}."
                raise ColumnQuestion(cause, self.layout(), [role])


def recognise(table: Table, kind: str, options: ReadOptions) -> Recognised:
    """Give each role of this kind of file the column that the planner chose, or else the best that is free."""
    found = Recognised(table, kind)
    choices = {**options.columns, **options.layouts.get(table.names, {})}
    _apply_choices(found, {role: name for role, name in choices.items() if role in KINDS[kind]})
    if kind in ("trips", "status") and not table.is_feed:
        taken = {n for role, n in found.columns.items() if not role.endswith(("time", "date", "clock"))}
        found.table = table = with_whole_times(table, taken, has_durations=kind == "trips")
    for name, role in KINDS[kind].items():
        if name in found.chosen:
            continue
        taken = {
            n for other, n in found.columns.items() if not (other == "start_date" and name == "end_date")
        } | table.absorbed
        ranks = {
            column: (not table.values(column), rank)
            for column, heading in enumerate(table.header)
            if column not in taken
            and (rank := role.rank(heading)) is not None
            and fits(role.holds, heading, table.values(column))
        }
        if best := [column for column in ranks if ranks[column] == min(ranks.values())]:
            found.columns[name] = best[0]
            if any(table.values(column) != table.values(best[0]) for column in best):
                found.rivals[name] = best
    return found


def column_named(names: Sequence[str], name: str) -> int | None:
    """By its name, in any case, or else by its place, as in #7."""
    if name in names:
        return names.index(name)
    spellings = [(fold(heading), f"#{n + 1}") for n, heading in enumerate(names)]
    return next((n for n, own in enumerate(spellings) if fold(name.strip()) in own), None)


def check_choices(layouts: Sequence[Layout], options: ReadOptions, except_for: str = "") -> None:
    """A column that the planner named must be in one of the files of its kind, or it is a slip."""
    for role, name in options.columns.items():
        is_meant = bool(name) and role in KINDS[layouts[0].kind] and role != except_for
        if is_meant and all(column_named(layout.header, name) is None for layout in layouts):
            raise ColumnQuestion(
                f"{layouts[0].file} has no column called {quoted(name)}.", layouts[0], [role]
            )


def _apply_choices(found: Recognised, choices: Mapping[str, str]) -> None:
    """A choice that names no column here is meant for another file. An empty one means “none”."""
    for role, name in choices.items():
        if not name:
            found.chosen.add(role)
        elif (column := column_named(found.table.names, name)) is not None:
            found.columns[role] = column
            found.chosen.add(role)
