"""The recommended plan: the whole fleet, placed by the method that served most riders on the latest days."""

from dataclasses import dataclass, field

from core.analysis.intervals import front_runners
from core.demand.riders import replay_riders
from core.optimize.problem import Problem
from core.planning import Case, Plan
from core.planning.fleet import whole_fleet, with_exactly
from core.planning.split import default_test_from, split
from core.progress import Progress, part, silent
from core.settings import DEFAULTS, Model
from core.settings.kinds import DEFAULT_PICK, KINDS, RECOMMENDED

FEWEST_DAYS = 8  # so that three are left for the trial

# With the number of bikes given, these only trade riders against trucks' work, or belong to the paper's solver.
_SET_ASIDE = (
    "kappa", "vehicle_capacity", "delivery_cost", "rebalancing_cost", "scenarios", "sampling", "upgrade", "solver",
)  # fmt: skip


@dataclass(frozen=True)
class Pick:
    model: Model
    trial_days: int = 0  # none if the history is too short
    lost: dict[Model, float] = field(default_factory=dict)  # riders a day in the trial, fewest first
    level: tuple[Model, ...] = ()  # those that nothing clearly beat


def problem(case: Case) -> Problem:
    return case.bounded(RECOMMENDED, case.history.net_demand)


def make(case: Case, progress: Progress) -> Plan:
    stated, model = case.problem(RECOMMENDED), pick(case, part(progress, 0, 0.8)).model
    remade = with_exactly(at_usual_costs(case), whole_fleet(case, RECOMMENDED))
    return Plan(RECOMMENDED, stated, remade.plan(model, part(progress, 0.8, 1)).solution)


def pick(case: Case, progress: Progress = silent) -> Pick:
    """The default stays unless another plan clearly beats it, since a narrow lead is mostly luck."""
    bikes, case = whole_fleet(case, RECOMMENDED), at_usual_costs(case)

    def trial() -> Pick:
        days = split(case, default_test_from(case))
        training, lost = with_exactly(days.training, bikes), {}
        docks, points = training.stations.docks, training.network.points
        for model in (model for model, kind in KINDS.items() if kind.contends):
            stock = training.plan(model, progress).stock
            lost[model] = replay_riders(days.test, docks, stock, points, "linked").lost_by_day
        level = front_runners(lost)
        means = {model: float(lost[model].mean()) for model in sorted(lost, key=lambda one: lost[one].sum())}
        return Pick(
            DEFAULT_PICK if DEFAULT_PICK in level else level[0], len(days.test.days), means, tuple(level)
        )

    if len(case.history.days) < FEWEST_DAYS:
        return Pick(DEFAULT_PICK)
    return case.remember(("pick", bikes), trial)


def at_usual_costs(case: Case) -> Case:
    """The recommended plan counts riders only, so the paper's weights neither move it nor make it wait."""
    return case.with_settings(model=RECOMMENDED, **{name: getattr(DEFAULTS, name) for name in _SET_ASIDE})
