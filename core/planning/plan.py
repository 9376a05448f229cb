"""A model's answer."""

from dataclasses import dataclass

from core.arrays import Ints
from core.optimize.problem import Problem, Solution
from core.settings import Model


@dataclass(frozen=True, eq=False)
class Plan:
    model: Model
    problem: Problem
    solution: Solution
    upgraded: bool = False  # then the bound covers only plans that keep the average-day plan's bikes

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
