"""What the operator says of its trucks: where they are, and how long they drive."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from core.arrays import Floats, Texts, digest
from core.system.columns import UNKNOWN


class TruckAt(NamedTuple):
    name: str
    load: int
    station: int = UNKNOWN  # the row of the list at which it stands
    position: tuple[float, float] | None = None  # elsewhere; with neither, it is at the depot


DEPOT = "depot"
"""The depot's id, in every file."""


@dataclass(frozen=True, eq=False)
class DriveTimes:
    """The planner's own table. A pair that it lacks goes by distance; the way back is a pair of its own."""

    origin: Texts  # a listed station's id, or DEPOT
    destination: Texts
    minutes: Floats
    notes: tuple[str, ...] = ()  # warnings, to show beside any result

    @cached_property
    def digest(self) -> str:
        return digest(self.origin, self.destination, self.minutes, *self.notes)
