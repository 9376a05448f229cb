"""What a plan says, and how it came about, in a planner's words."""

from core.planning import Case, Plan
from core.planning.fleet import left_in_depot
from core.planning.names import the_plan
from core.settings.kinds import BASELINE, KINDS, RECOMMENDED
from core.settings.text import clock
from core.system.calendar import day_noun, hours
from core.words import count, riders

NO_ROOM = "The stations have no room for them."
NO_FLEET = "No fleet is given, so the plan puts out as many bikes as are worth delivering."


def headline(case: Case, plan: Plan) -> str:
    """The `instruction`, and the station that gets most."""
    busiest = int(plan.bikes.argmax())
    most = f" {case.stations.names[busiest]} gets the most, {plan.bikes[busiest]}."
    return instruction(case, plan) + most * bool(plan.total)


def instruction(case: Case, plan: Plan) -> str:
    """The answer in one sentence."""
    when = clock(case.settings.window[0])
    if case.settings.days != "all":
        when += f" on a {day_noun(case.settings.days)}"
    if not plan.total:
        cause = (
            "the fleet is 0"
            if case.settings.fleet == 0
            else "under these settings, none would pay for its delivery"
        )
        return f"Deliver no bikes before {when}: {cause}."
    return (
        f"Put {count(plan.total, 'bike')} at {count(int((plan.bikes > 0).sum()), 'station')} before {when}."
    )


def in_depot(case: Case, plan: Plan) -> str:
    """Empty if the plan uses the whole fleet."""
    spare = left_in_depot(case, plan)
    return (
        f"This plan leaves {spare:,} of your {count(spare + plan.total, 'bike')} in the depot."
        if spare
        else ""
    )


def expected_depot_cost(saved: float | None) -> str:
    if saved is None:
        return NO_ROOM
    if saved < 0.05:
        return "By the recorded days, putting them out too would save no rider."
    return f"By the recorded days, putting them out too would save about {riders(saved)} riders a day."


def origin(case: Case, plan: Plan) -> str:
    """Which plan this is, and for which hours and days."""
    days, settings = case.history.days, case.settings
    made = f"for {hours(settings.window)}, from {count(len(days), day_noun(settings.days))} up to {days[-1]}"
    if plan.model == RECOMMENDED:
        return f"Recommended {made}."
    return f"You chose {the_plan(plan.model)}, {made}."


def why_they_differ(paper: Case, plan: Plan, sp: Plan) -> str:
    """Why the paper's plans are not the one in use, and which of them the sliders move."""
    depot = ", so they leave bikes in the depot" if left_in_depot(paper, sp) else ""
    span = "only the morning" if paper.settings.window[1] <= 12 * 60 else hours(paper.settings.window)
    papers = f"SP and EV plan {span} and weigh riders against the cost of moving bikes{depot}."
    if plan.model != RECOMMENDED:
        return f"{papers} The three sliders move them."
    return f"{papers} The three sliders move them, but not the recommended plan, which counts only riders."


def method(case: Case, plan: Plan) -> str:
    """How the plan is made. Only here does a model's own objective appear, with its proof."""
    if plan.model in (RECOMMENDED, BASELINE):
        return KINDS[plan.model].meaning
    return (
        f"{KINDS[plan.model].meaning} By its own measure of cost, which other kinds of plan do not share, it "
        f"scores {plan.solution.objective:,.1f}. {plan.proof}"
    )


def truck_work(model: str, picked_up: float, rounds_full: float, not_there: float | None) -> str:
    if not_there is None:
        return f"Under {the_plan(model)}, no truck moves a bike in any scenario."
    share = "None" if not not_there else f"{not_there:.1f}%" if not_there >= 0.1 else "Under 0.1%"
    return (
        f"On an average morning, {picked_up:,.0f} bikes are picked up, and a truck is full at some stop on "
        f"{rounds_full:.0%} of its rounds. {share} of the pick-ups are of bikes that are not there, which the "
        "published model allows; replays and drivers' sheets never do."
    )
