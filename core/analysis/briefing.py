"""A manager's four questions, each with its answer and how sure that is: the report's first page."""

from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from core.analysis.evidence.backtest import Backtest
from core.analysis.evidence.service import PlanEvidence
from core.analysis.evidence.wording import fleet_warning, served
from core.analysis.explanation.allocation import depot_note
from core.analysis.explanation.wording import headline, origin
from core.analysis.intervals import interval
from core.analysis.invest import wording as buying
from core.analysis.invest.options import Investment, invest
from core.analysis.service import verdicts
from core.analysis.service import wording as measured
from core.analysis.service.like_for_like import LikeForLike, like_for_like, with_same_effort
from core.analysis.service.today import Service, todays_service, why_unknown
from core.analysis.whole_day import wording as trucks
from core.analysis.whole_day.comparison import compare
from core.dispatch.muster import roster_of
from core.errors import InputError
from core.ingest import Source
from core.planning import Case, Plan
from core.planning.names import the_plan
from core.planning.period import whole_day
from core.planning.split import default_test_from
from core.progress import Progress, part
from core.settings.kinds import BASELINE, RECOMMENDED
from core.words import riders, sentences

_QUICK_TRUCK_DAYS, _FEWEST_DAYS = 150, 4  # about half a minute's work
_SHORTENED = "To be quick, only the last of the test days were used. “dockplan invest --report” uses all."


@dataclass(frozen=True)
class Point:
    question: str
    answer: str  # empty if it is not known; `more` then says why
    more: str = ""
    how_sure: str = ""
    warning: str = ""
    figures: dict[str, tuple[str, str]] = field(default_factory=dict)  # label → a figure and a few words


@dataclass(frozen=True, eq=False)
class Briefing:
    """All but the plan."""

    today: Point
    trucks: Point
    purchase: Point | None
    investment: Investment | None


def system_name(case: Case) -> str:
    """Trip files do not name their city, so the planner does."""
    if name := case.settings.system_name:
        return name
    if case.dataset.simulated:
        return "San Francisco, simulated"
    size = case.history.rentals.sum(axis=0) if case.has_trips else case.stations.docks
    return f"Bike share around {case.stations.names[size.argmax()]}"


def the_stock(case: Case, plan: Plan, found: PlanEvidence | None, test: Backtest | None) -> Point:
    question, answer = "Where should the bikes start?", headline(case, plan)
    if found is None:
        sure = f"This is {the_plan(plan.model)} for a file of scenarios, and was tested on no recorded day."
        return Point(question, answer, "", sure, depot_note(case, plan))
    likely = rival = ""
    if test and plan.model != BASELINE and BASELINE in test.plans:
        likely = _likely("Against equally full stations, it", test.extra_losses(plan.model, BASELINE))
    if test and plan.model != RECOMMENDED and test.recommended and test.recommended != plan.model:
        rival = f"The backtest below favours {the_plan(test.recommended)}."
    warning = sentences(fleet_warning(case, plan, found), rival)
    return Point(question, answer, served(case, found), sentences(likely, origin(case, plan)), warning)


def is_quick(case: Case) -> bool:
    """Whether there are so few days that a `quick` briefing would use them all."""
    with suppress(InputError):
        days = whole_day(case).history.days
        tested = int(np.sum(days >= np.datetime64(default_test_from(case))))
        return max(tested, len(case.status_days)) <= _quick_days(case)
    return True


def brief(
    case: Case,
    progress: Progress,
    investment: Investment | None = None,
    drive_times: Source | None = None,
    quick: bool = False,
) -> Briefing:
    """With the figures of the Service, Trucks and What if pages; or if `quick`, from fewer days in a large case.

    A quick one also leaves out the test at the operator's effort. The purchases are simulated, unless an `investment`
    brings them.
    """
    service = todays_service(case, part(progress, 0, 0.1))
    today, shortened = _today(case, service), ""
    try:
        if investment is None:
            riding = whole_day(case)
            test_from, days = default_test_from(riding), riding.history.days
            if quick and (later := days[-_quick_days(case) :][0].item()) > test_from:
                test_from, shortened = later, _SHORTENED
            investment = invest(case, test_from, drive_times, progress=part(progress, 0.1, 0.6))
    except InputError as error:
        unknown = Point("What do trucks add, and what should we buy?", "", str(error))
        return Briefing(today, unknown, None, None)
    compared = None
    if service and not (quick and len(service.audit.days) > _quick_days(case)):
        with suppress(InputError):  # no day can be replayed
            compared = like_for_like(service.audit, part(progress, 0.6, 0.7))
            compared = compared if quick else with_same_effort(compared, part(progress, 0.7, 1))
    added = _what_trucks_add(investment, compared, shortened)
    return Briefing(today, added, _what_to_buy(investment, service), investment)


def _quick_days(case: Case) -> int:
    return max(_FEWEST_DAYS, _QUICK_TRUCK_DAYS // len(roster_of(case.settings, len(case.stations))))


def _today(case: Case, service: Service | None) -> Point:
    question = "How are we doing today?"
    if service is None:
        return Point(question, "", why_unknown(case))
    sure = sentences(service.basis, *measured.limits(service.audit))
    warning = sentences(service.alert, *service.doubts)
    return Point(question, service.sentence, "", sure, warning, service.headline_figures)


def _what_trucks_add(found: Investment, compared: LikeForLike | None, note: str) -> Point:
    policy = found.trial.settings.policy
    both = compare(found.trial, policies=tuple(dict.fromkeys(("none", policy))))
    saved = interval(both.runs["none"].lost - found.lost)
    likely = "" if policy == "none" else _likely("Against no truck, that", saved)
    error = (
        f"In the fairer test, the simulator errs by {riders(compared.own_error)} riders a day."
        if compared
        else ""
    )
    sure = sentences(likely, buying.basis(found), buying.who_rides(found), *found.trial.notes, note, error)
    more = verdicts.in_brief(compared) if compared else trucks.CAVEAT
    return Point("What do trucks add?", trucks.headline(both), more, sure)


def _what_to_buy(found: Investment, service: Service | None) -> Point:
    sure = sentences(
        buying.how_sure(found), buying.price_note(found), "Simulated on the same days as the trucks."
    )
    is_broken = service is not None and service.audit.largest_cause == "broken_bikes"
    more = "None of these mends broken bikes, today's largest problem." * is_broken
    return Point("What should we buy?", buying.headline(found), more, sure, buying.doubts(found))


def _likely(subject: str, saved: tuple[float, float, float]) -> str:
    _, low, high = saved
    if np.isnan(low):
        return "One test day gives no range."
    return f"{subject} likely saves {riders(low)} to {riders(high)} riders a day{', so perhaps none' * (low <= 0)}."
