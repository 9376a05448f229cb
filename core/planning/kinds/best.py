"""The recommended plan: the whole fleet, placed as the Poisson plan places bikes."""

from core.planning import Case, Plan
from core.planning.fleet import whole_fleet, with_exactly
from core.progress import Progress
from core.settings import DEFAULTS
from core.settings.kinds import RECOMMENDED, RECOMMENDED_METHOD

# With the number of bikes given, these only trade riders against trucks' work, or belong to the paper's solver.
_COSTS = ("kappa", "vehicle_capacity", "delivery_cost", "rebalancing_cost")
_SOLVING = ("scenarios", "sampling", "upgrade", "solver")


def make(case: Case, progress: Progress) -> Plan:
    remade = with_exactly(at_usual_costs(case), whole_fleet(case, RECOMMENDED))
    return Plan(RECOMMENDED, case.limits(RECOMMENDED), remade.plan(RECOMMENDED_METHOD, progress).solution)


def at_usual_costs(case: Case) -> Case:
    """The recommended plan counts riders only, so the paper's weights neither move it nor make it wait."""
    return case.with_settings(
        model=RECOMMENDED, **{name: getattr(DEFAULTS, name) for name in _COSTS + _SOLVING}
    )
