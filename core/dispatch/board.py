"""Where the trucks are by day, and what they carry."""

from collections.abc import Sequence
from dataclasses import dataclass

from core.dispatch.muster import roster_of
from core.planning import Case
from core.system.trucks import TruckAt


@dataclass(frozen=True)
class Board:
    trucks: tuple[TruckAt, ...]

    @classmethod
    def at_the_depot(cls, case: Case) -> "Board":
        return cls(tuple(TruckAt(row.name, 0) for row in roster_of(case.settings, len(case.stations))))

    @classmethod
    def placed(cls, case: Case, trucks: Sequence[TruckAt]) -> "Board":
        """Those trucks, and any others on the roster at their depots."""
        others = [row.name for row in case.settings.crew if row.name not in {truck.name for truck in trucks}]
        return cls((*trucks, *(TruckAt(name, 0) for name in others)))

    def with_truck(self, new: TruckAt) -> "Board":
        return Board(tuple(new if truck.name == new.name else truck for truck in self.trucks))
