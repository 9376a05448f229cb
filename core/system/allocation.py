"""A number of bikes for each station."""

from dataclasses import dataclass

from core.arrays import Ints, Texts


@dataclass(frozen=True, eq=False)
class Allocation:
    """An entry per row of the station list: UNKNOWN, or no truck, where the file gives none."""

    bikes: Ints
    start_stock: Ints
    truck: Texts
    stop: Ints
    is_snapshot: bool  # then `bikes` is all that stood there, and not a delivery
