"""The one measure of a plan: riders served on days that it never saw, with bikes conserved."""

from dataclasses import dataclass

from core.analysis.explanation.allocation import topped_up
from core.arrays import Ints, Times, digest
from core.demand.riders import replay_riders
from core.planning import Case
from core.planning.case import HISTORY
from core.planning.fleet import left_in_depot
from core.planning.kinds.best import at_usual_costs
from core.planning.split import Split, default_test_from, held_out
from core.progress import Progress, part, silent
from core.settings.kinds import BASELINE, KINDS, RECOMMENDED_METHOD

_MUCH = 0.1  # of the riders lost


@dataclass(frozen=True)
class Service:
    """Means per day."""

    rentals: float
    returns: float
    starved: float
    congested: float

    @property
    def lost(self) -> float:
        return self.starved + self.congested

    @property
    def served_percent(self) -> float:
        return served_percent(self.lost, self.rentals)


@dataclass(frozen=True, eq=False)
class PlanEvidence:
    days: Times
    unseen: bool  # false only if there is a single day, which then both makes and judges the plan
    plan: Service
    by_dock_count: Service  # with as many bikes
    with_depot_bikes: Service | None  # if the plan leaves bikes in the depot that would fit
    with_fewer: tuple[int, Service] | None  # if fewer bikes, by leaving docks free, would do much better


def served_percent(lost: float, rentals: float) -> float:
    """Of the recorded rentals, the share that finds both a bike and a dock."""
    return max(0.0, 100 * (1 - lost / rentals)) if rentals else 100.0 * (not lost)


def service(case: Case, days: Split, stock: Ints) -> Service:
    """On the test days of one of the case's splits."""
    training, test = days.training, days.test

    def replayed() -> Service:
        riders = replay_riders(test, training.stations.docks, stock, training.points, "linked")
        tables = (test.rentals, test.returns, riders.starved, riders.congested)
        return Service(*(float(table.sum()) / len(test.days) for table in tables))

    return case.remember(("service", str(test.days[0]), digest(stock)), replayed, HISTORY)


def trial_days(case: Case) -> Split:
    """The plan in use is remade from the earlier days alone."""
    return (
        held_out(case, default_test_from(case)) if len(case.history.days) > 1 else Split(case, case.history)
    )


def evidence(case: Case, progress: Progress = silent) -> PlanEvidence:
    spare = left_in_depot(case, case.plan(progress=part(progress, 0, 0.5)))
    days = trial_days(case)
    plan = days.training.plan(progress=part(progress, 0.5, 1))
    plain = days.training.with_settings(fleet=plan.total, exact_fleet=True).plan(BASELINE)
    fuller = topped_up(days.training, plan, spare) if spare else plan.stock
    found, by_docks, topped = (service(case, days, stock) for stock in (plan.stock, plain.stock, fuller))
    has_room = (fuller != plan.stock).any()
    fewer = _with_fewer(case, days, plan.total, found) if KINDS[plan.model].whole_fleet else None
    unseen = days.training is not case
    return PlanEvidence(days.test.days, unseen, found, by_docks, topped if has_room else None, fewer)


def _with_fewer(case: Case, days: Split, bikes: int, found: Service) -> tuple[int, Service] | None:
    """The training days say how many bikes are worth putting out."""
    plan = (
        at_usual_costs(days.training).with_settings(fleet=bikes, exact_fleet=False).plan(RECOMMENDED_METHOD)
    )
    other = service(case, days, plan.stock)
    much_better = found.lost - other.lost >= max(1, _MUCH * found.lost)
    return (plan.total, other) if plan.total < bikes and much_better else None
