"""A model's answer."""

from dataclasses import dataclass

from core.arrays import Ints
from core.optimize.problem import Problem, Solution
from core.settings import Model


@dataclass(frozen=True, eq=False)
class Plan:
    model: Model
    problem: Problem  # or just the case's `limits`, if the plan takes no notice of the paper's trucks
    solution: Solution
    upgraded: bool = False  # then the bound covers only plans that keep the average-day plan's bikes

    def __post_init__(self) -> None:
        least, most = self.problem.fleet_range
        outside = (self.bikes < self.problem.lower) | (self.bikes > self.problem.upper)
        if outside.any() or not least <= self.total <= most:
            raise ValueError(f"The plan “{self.model}” breaks the limits of the stations or of the fleet.")

    @property
    def bikes(self) -> Ints:
        """To deliver to each planned station (the paper's x)."""
        return self.solution.bikes

    @property
    def stock(self) -> Ints:
        """At each station when the window opens (the paper's T)."""
        return self.problem.initial + self.solution.bikes

    @property
    def total(self) -> int:
        return int(self.bikes.sum())

    @property
    def proof(self) -> str:
        """How sure it is that no plan is cheaper."""
        rivals = "that keeps the average-day plan's bikes" if self.upgraded else "under these settings"
        if self.solution.proven:
            return f"Proven optimal: no plan {rivals} costs less."
        return f"No plan {rivals} can be more than {max(100 * self.solution.gap, 0.001):.3f}% cheaper."
