"""The model as the paper's Appendix A writes it, with binaries. Numbers in brackets are its equations.

Dockplan never plans with it. The tests show that it has the compact model's optimum, and
`python -m benchmarks.solver paper` shows what it costs.
"""

import numpy as np
import pyomo.environ as pyo

from core.optimize.problem import Problem
from core.optimize.reference import Model, add_balance, add_trucks, first_stage


def build_paper_form(problem: Problem) -> Model:
    """Solve it with `core.optimize.reference.solve_model`."""
    if problem.order is not None:
        raise ValueError("the paper has no trip-order model")
    model = first_stage(problem)
    add_trucks(model, problem)
    model.y.domain = pyo.Integers  # (17)
    add_balance(model, problem)
    docks, penalty = problem.docks.tolist(), problem.penalty.tolist()
    # No |I|, |E| or |B| can pass this. The paper's max_s d in (28) and (34) forgets the truck's pick-ups.
    big = (np.abs(problem.demand).max(axis=0) + problem.docks + problem.truck_capacity).tolist()
    model.parts = pyo.ConstraintList()

    def split(name: str, value: dict[tuple[int, int], Model]) -> tuple[Model, Model]:
        """max(0, value) and max(0, −value), by a binary that is 1 where the value is positive."""
        plus, minus = (pyo.Var(model.cells, domain=pyo.NonNegativeIntegers) for _ in range(2))
        positive = pyo.Var(model.cells, domain=pyo.Binary)
        for suffix, variable in (("plus", plus), ("minus", minus), ("positive", positive)):
            model.add_component(f"{name}_{suffix}", variable)
        for cell in model.cells:
            if_positive, if_negative = big[cell[1]] * positive[cell], big[cell[1]] * (1 - positive[cell])
            model.parts.add(plus[cell] >= value[cell])  # (27, 35, 43)
            model.parts.add(plus[cell] <= value[cell] + if_negative)  # (28, 36, 44)
            model.parts.add(plus[cell] <= if_positive)  # (30, 37, 45)
            model.parts.add(minus[cell] >= -value[cell])  # (31, 39, 47)
            model.parts.add(minus[cell] <= -value[cell] + if_positive)  # (32, 40, 48)
            model.parts.add(minus[cell] <= if_negative)  # (34, 41, 49)
        return plus, minus

    surplus, stock_out = split("I", {cell: model.I[cell] for cell in model.cells})
    excess, _ = split("E", {(s, i): surplus[s, i] - docks[i] for s, i in model.cells})  # (12)
    extra, _ = split("B", {(s, i): surplus[s, i] - model.T[i] - excess[s, i] for s, i in model.cells})  # (14)
    second_stage = pyo.quicksum(
        problem.rebalancing_cost * model.y[s, i]
        + penalty[i] / docks[i] * extra[s, i]
        + penalty[i] * (excess[s, i] + stock_out[s, i])
        for s, i in model.cells
    )
    delivery = problem.delivery_cost * pyo.quicksum(model.x.values())
    model.cost = pyo.Objective(expr=delivery + second_stage / len(problem.demand))  # (26)
    return model
