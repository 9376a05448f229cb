"""How many bikes a plan puts out."""

from core.planning import Case, Plan
from core.settings import Model
from core.settings.kinds import RECOMMENDED_METHOD


def whole_fleet(case: Case, model: Model) -> int:
    """Every bike that fits; or, if no fleet is given, as many as pay for their delivery."""
    if case.settings.fleet is None:
        return case.plan(RECOMMENDED_METHOD).total
    return case.limits(model).fleet_range[1]


def with_exactly(case: Case, bikes: int) -> Case:
    """So many bikes, or the nearest number that the docks and the minimums of the plan to use allow."""
    free = case.with_settings(fleet=None, exact_fleet=False)
    least, room = free.limits(case.settings.model).fleet_range
    return case.with_settings(fleet=min(max(bikes, least), room), exact_fleet=True)


def left_in_depot(case: Case, plan: Plan) -> int:
    return (case.settings.fleet or plan.total) - plan.total
