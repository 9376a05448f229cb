"""Unbroken spells with no bike or no dock, and the outages among them."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Bools, Ints
from core.demand.hidden.axis import Axis, Spans
from core.system import UNKNOWN


@dataclass(frozen=True, eq=False)
class Spells(Spans):
    """In order, and apart."""

    disabled: Ints  # the most disabled bikes that stood there meanwhile, or UNKNOWN


def overlap(one: Spans, other: Spans) -> tuple[Spans, Ints, Ints]:
    """The time that lies in both, and the span of each that it came from. The `other` must be in order."""
    first = np.searchsorted(other.end, one.start, "right")
    pieces = (np.searchsorted(other.start, one.end) - first).clip(0)
    ours = np.repeat(np.arange(len(one)), pieces)
    theirs = np.arange(len(ours)) + (first - pieces.cumsum() + pieces)[ours]
    start, end = (
        np.maximum(one.start[ours], other.start[theirs]),
        np.minimum(one.end[ours], other.end[theirs]),
    )
    return Spans(start, end), ours, theirs


def spells_of(pieces: Spans, holds: Bools, disabled: Ints) -> Spells:
    """The pieces in which a state `holds`, joined where they touch."""
    start, end, disabled = pieces.start[holds], pieces.end[holds], disabled[holds]
    if not len(start):
        return Spells(start, end, disabled)
    firsts = np.flatnonzero(np.append(True, start[1:] > end[:-1]))
    return Spells(start[firsts], np.maximum.reduceat(end, firsts), np.maximum.reduceat(disabled, firsts))


def while_nearest_is_out(spells: Spells, out: Spans, nearest: Ints, axis: Axis) -> Spells:
    """The parts of the spells in which that station's `nearest` one, if it is not UNKNOWN, is `out`."""
    station = axis.station(spells.start)
    spells, station = spells.take(nearest[station] != UNKNOWN), station[nearest[station] != UNKNOWN]
    shift = (nearest[station] - station) * axis.stride
    both, own, _ = overlap(Spans(spells.start + shift, spells.end + shift), out)
    return Spells(both.start - shift[own], both.end - shift[own], spells.disabled[own])
