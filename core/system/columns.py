"""Tables as plain arrays, which compiled code can take."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Self, TypeVar

import numpy as np

from core.arrays import Bools, Ints, digest

UNKNOWN = -1
"""A blank in any whole-number column: no count, no station, no day."""


def omitted() -> Ints:
    """The default of a column that may be left out."""
    return np.empty(0, np.int32)


@dataclass(frozen=True, eq=False)
class Columns:
    """Equally long arrays, one per field. Nothing writes to them after construction."""

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    def take(self, rows: Ints | Bools | slice) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    @cached_property
    def digest(self) -> str:
        return digest(*(getattr(self, field.name) for field in fields(self)))


Some = TypeVar("Some", bound=Columns)


def joined(parts: Sequence[Some]) -> Some:
    """The rows of all the parts, one after another."""
    if len(parts) == 1:
        return parts[0]
    names = [field.name for field in fields(parts[0])]
    return type(parts[0])(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))


NAT = np.datetime64("NaT", "us")
