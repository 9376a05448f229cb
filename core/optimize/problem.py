"""The allocation problem as both solvers see it, and their answer."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.arrays import Floats, Ints, digest
from core.demand.losses import Losses
from core.errors import InputError


@dataclass(frozen=True, eq=False)
class TripOrder:
    """What the trip-order model adds to net demand: the riders each opening stock would lose.

    A station loses `share × (mean over scenarios of its recorded losses) + blended[station, stock]`.
    A bike that the truck leaves at a full station counts as a recorded loss, so `share` weighs it too.
    """

    losses: Losses  # one row per scenario
    share: Floats  # per station, at least 1/Q; 1 without smoothing
    blended: Floats  # stations × (most docks + 1), convex along each row; 0 without smoothing

    @cached_property
    def lost_riders(self) -> Floats:
        """Expected lost riders for every station and opening stock."""
        return self.share[:, None] * self.losses.mean_curves() + self.blended


@dataclass(frozen=True, eq=False)
class Problem:
    """Choose `lower ≤ bikes ≤ upper` (the paper's x) to minimise delivery plus expected recourse cost."""

    docks: Ints  # Q
    initial: Ints  # I0
    lower: Ints
    upper: Ints
    penalty: Floats  # p = c
    routes: tuple[Ints, ...]  # each truck's stations, in driving order
    demand: Ints  # d, scenarios × stations, equally likely
    truck_capacity: int  # C
    delivery_cost: float  # f
    rebalancing_cost: float  # t
    fleet: int | None = None
    exact_fleet: bool = False
    order: TripOrder | None = None

    def __post_init__(self) -> None:
        if ((self.lower < 0) | (self.lower > self.upper) | (self.upper > self.docks - self.initial)).any():
            raise ValueError("bounds must satisfy 0 <= lower <= upper <= docks - initial")
        least, most = int(self.lower.sum()), int(self.upper.sum())
        if self.fleet is not None and least > self.fleet:
            raise InputError(
                f"The stations' minimums add up to {least} bikes, {least - self.fleet} more than the fleet "
                f"of {self.fleet}. Raise the fleet to at least {least}, or lower or switch off the minimums."
            )
        if self.fleet is not None and self.exact_fleet and most < self.fleet:
            raise InputError(
                f"The stations have room for {most} bikes, {self.fleet - most} fewer than the exact fleet "
                f"of {self.fleet}. Lower it to {most} or less."
            )

    @property
    def size(self) -> int:
        return len(self.docks)

    @property
    def fleet_range(self) -> tuple[int, int]:
        """The fewest and the most bikes that a plan may place."""
        least, most = int(self.lower.sum()), int(self.upper.sum())
        if self.fleet is None:
            return least, most
        return (self.fleet if self.exact_fleet else least), min(most, self.fleet)

    @cached_property
    def truck_and_stop(self) -> tuple[Ints, Ints]:
        """For each station, its truck and its place on that truck's route, both counted from 1."""
        truck, stop = np.zeros((2, self.size), np.int64)
        for number, route in enumerate(self.routes, 1):
            truck[route], stop[route] = number, np.arange(1, len(route) + 1)
        return truck, stop

    @cached_property
    def digest(self) -> str:
        arrays = (self.docks, self.initial, self.lower, self.upper, self.penalty, self.demand, *self.routes)
        costs = (self.truck_capacity, self.delivery_cost, self.rebalancing_cost, self.fleet, self.exact_fleet)
        order = self.order and digest(self.order.losses.digest, self.order.share, self.order.blended)
        return digest(*arrays, costs, order)

    def expected_value(self) -> "Problem":
        """The EV problem: one scenario, the mean demand rounded to whole bikes with halves going up."""
        count = len(self.demand)
        mean = (2 * self.demand.sum(axis=0, dtype=np.int64) + count) // (2 * count)
        return replace(self, demand=mean[None, :], order=None)

    def at_least(self, floor: Ints) -> "Problem":
        """The same problem, with no station given fewer bikes than `floor`."""
        return replace(self, lower=np.maximum(self.lower, floor))

    def with_exactly(self, bikes: int) -> "Problem":
        """The same problem, with exactly this many bikes to place."""
        return replace(self, fleet=bikes, exact_fleet=True)


PROVEN = 1e-7
"""A relative gap this small is rounding error."""


@dataclass(frozen=True, eq=False)
class Solution:
    """A plan, its cost, and a bound that no plan can beat."""

    bikes: Ints
    objective: float
    lower_bound: float
    seconds: float

    @property
    def gap(self) -> float:
        """How much cheaper the best plan could still be, as a share of this one's cost."""
        return max(0.0, self.objective - self.lower_bound) / max(self.objective, 1.0)

    @property
    def proven(self) -> bool:
        return self.gap <= PROVEN
