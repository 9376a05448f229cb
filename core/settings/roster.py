"""The crews, as the planner lists them. What is left open takes the setting."""

import json
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from core.errors import InputError
from core.settings.forms import DAY_MINUTES, Form, Hours, Number, Position
from core.words import quoted

Span = tuple[int, int]
"""Minutes after midnight. An end on the next day is counted on from 24:00."""

EVERY_ZONE = "all"
MOST_TRUCKS = 500
_CAPACITY, _HOURS, _POSITION = Number(1, 10_000, whole=True), Hours(), Position()


@dataclass(frozen=True)
class RosterRow:
    """One truck."""

    name: str
    capacity: int | None = None
    shift: Span | None = None
    breaks: tuple[Span, ...] = ()
    depot: tuple[float, float] | None = None
    zone: str = ""

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise InputError("A truck needs a name or a number.")
        truck = f"truck {quoted(self.name)}"
        if self.capacity is not None:
            _CAPACITY.checked(self.capacity, f"The capacity of {truck}")
        if self.depot:
            object.__setattr__(self, "depot", _POSITION.checked(self.depot, f"The depot of {truck}"))
        if self.shift:
            object.__setattr__(self, "shift", _HOURS.checked(self.shift, f"The shift of {truck}"))
        breaks = tuple(_HOURS.checked(rest, f"A break of {truck}") for rest in self.breaks)
        object.__setattr__(self, "breaks", breaks)
        self._check_breaks(truck)

    def _check_breaks(self, truck: str) -> None:
        start, end = self.shift or (0, 2 * DAY_MINUTES)
        placed = sorted(on_or_after(rest, start) for rest in self.breaks)
        for rest in self.breaks:
            if on_or_after(rest, start)[1] > end:
                hours, shift = _HOURS.written(rest), _HOURS.written((start, end))
                raise InputError(f"The break {hours} of {truck} is not within its shift, {shift}.")
        if any(later[0] < earlier[1] for earlier, later in pairwise(placed)):
            raise InputError(f"Two breaks of {truck} overlap. Join them into one.")
        if sum(closes - opens for opens, closes in placed) >= end - start:
            raise InputError(f"The breaks of {truck} take its whole shift.")


def on_or_after(span: Span, minute: int) -> Span:
    """The same hours, on the first day on which they start at or after that minute."""
    start = minute + (span[0] - minute) % DAY_MINUTES
    return start, start + span[1] - span[0]


class Roster(Form):
    """As JSON: an object for each truck, without what is left open."""

    example = '[{"truck": "North", "shift": "06:00-14:00", "breaks": ["10:00-10:30"]}]'

    def read(self, text: str) -> tuple[RosterRow, ...]:
        return tuple(_row(dict(cells)) for cells in json.loads(text))

    def checked(self, value: Any, label: str) -> tuple[RosterRow, ...]:
        if not all(isinstance(row, RosterRow) for row in value):
            raise InputError(f"{label} is not a list of trucks. Give its file as `crew=` to the function.")
        if len(value) > MOST_TRUCKS:
            raise InputError(f"{label} has {len(value):,} trucks; Dockplan plans at most {MOST_TRUCKS}.")
        for name, times in Counter(row.name for row in value).items():
            if times > 1:
                raise InputError(
                    f"Truck {quoted(name)} is on the roster twice. Name each of its shifts apart."
                )
        return tuple(value)

    def written(self, value: tuple[RosterRow, ...]) -> list[dict[str, Any]]:
        return [_cells(row) for row in value]


def _row(cells: dict[str, Any]) -> RosterRow:
    return RosterRow(
        name=str(cells["truck"]),
        capacity=cells.get("capacity"),
        shift=_HOURS.read(cells["shift"]) if "shift" in cells else None,
        breaks=tuple(map(_HOURS.read, cells.get("breaks", ()))),
        depot=_POSITION.read(str(cells["depot"])) if "depot" in cells else None,
        zone=str(cells.get("zone", "")),
    )


def _cells(row: RosterRow) -> dict[str, Any]:
    cells = {
        "truck": row.name,
        "capacity": row.capacity,
        "shift": row.shift and _HOURS.written(row.shift),
        "breaks": [_HOURS.written(rest) for rest in row.breaks],
        "depot": row.depot and _POSITION.written(row.depot),
        "zone": row.zone,
    }
    return {key: cell for key, cell in cells.items() if cell}
