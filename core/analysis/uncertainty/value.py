"""What uncertainty is worth: VSS and its kin."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from core.analysis.finding import Finding, named
from core.analysis.uncertainty import wording
from core.arrays import Ints
from core.optimize.problem import Problem, Solution
from core.optimize.single import KnownMorning
from core.optimize.solve import cost_of
from core.planning import Case, Plan
from core.progress import Progress, part, silent
from core.simulate.trucks import truck_work
from core.words import percent

_NOISE = 1e-7  # relative; a smaller difference between two costs is rounding


@dataclass(frozen=True, eq=False)
class Value:
    """The stochastic plan against the expected-value plan, on the same scenarios."""

    sp: Plan
    ev: Plan
    eev: float

    @property
    def rp(self) -> float:
        """The stochastic plan's expected cost a morning."""
        return self.sp.solution.objective

    def above_rp(self, cost: float) -> float:
        """`cost` less RP, or 0 if they differ only by rounding."""
        return 0.0 if abs(cost - self.rp) <= _NOISE * max(self.rp, 1) else cost - self.rp

    def percent_of_rp(self, amount: float) -> float | None:
        """Nothing is 0% even of a zero RP; anything else has no share of it."""
        return percent(amount, self.rp) if amount else 0.0

    @property
    def vss(self) -> float:
        """The value of the stochastic solution: the cost that it saves a morning, EEV − RP."""
        return max(0.0, self.above_rp(self.eev))

    @property
    def vss_percent(self) -> float | None:
        return self.percent_of_rp(self.vss)

    @property
    def vss_at_most(self) -> float:
        """Above `vss` only if the solve stopped with a gap."""
        return max(self.vss, self.eev - self.sp.solution.lower_bound) if self.has_gap else self.vss

    @property
    def has_gap(self) -> bool:
        return not self.sp.solution.proven

    @property
    def sentence(self) -> str:
        return wording.vss(
            self.vss, self.vss_at_most if self.has_gap and self.vss_at_most else None, self.vss_percent
        )


def value(case: Case, progress: Progress = silent) -> Value:
    """Both plans, and what each costs over the case's scenarios."""
    ev, sp = case.plan("ev", part(progress, 0, 0.1)), case.plan("sp", part(progress, 0.1, 1))
    return Value(sp, ev, case.remember("eev", lambda: cost_of(sp.problem, ev.bikes)))


def expected_cost(case: Case, plan: Plan) -> float:
    """Over all the case's scenarios, so for the average-day plan this is EEV, not its own objective."""
    return cost_of(case.problem("sp"), plan.bikes) if plan.model == "ev" else plan.solution.objective


def cost_parts(problem: Problem, bikes: Ints) -> dict[str, float]:
    """The net-demand cost of `bikes` in the paper's five parts."""
    work = truck_work(problem, bikes)
    after, docks, penalty = work.after, problem.docks, problem.penalty
    return {
        "delivery": problem.delivery_cost * float(bikes.sum()),
        "rebalancing": problem.rebalancing_cost * float(work.load.sum(axis=1).mean()),
        "extra": float(np.maximum(np.minimum(after, docks) - work.stock, 0).mean(axis=0) @ (penalty / docks)),
        "excess": float(np.maximum(after - docks, 0).mean(axis=0) @ penalty),
        "stock_out": float(np.maximum(-after, 0).mean(axis=0) @ penalty),
    }


def cost_table(found: Value) -> pd.DataFrame:
    """`cost_parts` of both plans: a row per part, and a column per plan."""
    parts = {plan.model: cost_parts(found.sp.problem, plan.bikes) for plan in (found.sp, found.ev)}
    return pd.DataFrame(parts).rename_axis("part").reset_index()


@dataclass(frozen=True, eq=False)
class Worth:
    """`Value`, with the skeleton (ESSV), the upgrade (EIV) and perfect foresight (WS)."""

    value: Value
    skeleton: Solution
    upgrade: Solution
    ws: float

    @property
    def figures(self) -> dict[str, float | None]:
        """The paper's figures by their short names, in cost a morning; `…_percent` is of RP."""
        found, essv, eiv = self.value, self.skeleton.objective, self.upgrade.objective
        losses = {
            "vss": found.vss,
            "luss": max(0.0, found.above_rp(essv)),
            "luds": max(0.0, found.above_rp(eiv)),
            "evpi": max(0.0, -found.above_rp(self.ws)),
        }
        costs = {
            "rp": found.rp,
            "ev": found.ev.solution.objective,
            "eev": found.eev,
            "essv": essv,
            "eiv": eiv,
        }
        shares = {f"{name}_percent": found.percent_of_rp(amount) for name, amount in losses.items()}
        return {**costs, "ws": self.ws, **losses, **shares}

    @property
    def costs(self) -> Finding:
        """Each cost, and the least that it can be if its solve stopped with a gap."""
        found = self.value
        rows = [
            ("ws", self.ws, self.ws),
            ("rp", found.rp, found.sp.solution.lower_bound),
            ("eiv", self.upgrade.objective, self.upgrade.lower_bound),
            ("essv", self.skeleton.objective, self.skeleton.lower_bound),
            ("eev", found.eev, found.eev),
        ]
        sentence = f"{found.sentence} {wording.foresight(self.figures['evpi'])}"
        return Finding(sentence, pd.DataFrame(rows, columns=["figure", "cost", "cost_at_least"]))

    @property
    def brackets(self) -> str:
        return wording.brackets({"RP": self.value.sp.solution, "ESSV": self.skeleton, "EIV": self.upgrade})

    @property
    def upgrade_heuristic(self) -> Finding:
        """Cost and seconds of adding bikes to the average-day plan, against planning afresh."""
        sp, ev, loss = self.value.sp.solution, self.value.ev.solution, self.figures["luds"]
        rows = [
            ("sp", sp.objective, sp.seconds),
            ("upgrade", self.upgrade.objective, ev.seconds + self.upgrade.seconds),
        ]
        sentence = wording.upgrade(loss, rows[1][2], sp.seconds)
        return Finding(sentence, pd.DataFrame(rows, columns=["plan", "cost", "seconds"]))

    def skeletons(self, case: Case) -> Finding:
        """The stations that each plan fills above their minimum."""
        above = {plan.model: plan.bikes - plan.problem.lower for plan in (self.value.sp, self.value.ev)}
        ev, sp = (int((above[model] > 0).sum()) for model in ("ev", "sp"))
        sentence = wording.skeletons(ev, sp, self.figures["luss"])
        table = pd.DataFrame({f"{model}_above_minimum": bikes for model, bikes in above.items()})
        return Finding(sentence, named(case.stations, table))


def worth(case: Case, progress: Progress = silent) -> Worth:
    """`value`, and the further solves behind LUSS, LUDS and EVPI."""
    case = case.with_settings(upgrade=False)
    found = value(case, part(progress, 0, 0.1))
    problem, floor = found.sp.problem, found.ev.bikes
    held = replace(problem, upper=np.where(floor == problem.lower, problem.lower, problem.upper))
    skeleton = case.solve(held, part(progress, 0.1, 0.2, "Keeping the average-day plan's stations"))
    upgrade = case.solve(problem.at_least(floor), part(progress, 0.2, 0.3, "Adding to the average-day plan"))
    return Worth(found, skeleton, upgrade, wait_and_see(problem, part(progress, 0.3, 1)))


def wait_and_see(problem: Problem, progress: Progress = silent) -> float:
    """The mean optimum when each scenario is known beforehand."""
    mornings, repeats = np.unique(problem.demand, axis=0, return_counts=True)
    known, total = KnownMorning(problem), 0.0
    for done, (demand, times) in enumerate(zip(mornings, repeats, strict=True)):
        progress(done / len(mornings), "Planning each morning with foresight")
        total += times * known.cost(demand)
    return float(total / len(problem.demand))
