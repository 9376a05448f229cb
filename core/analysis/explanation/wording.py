"""What a plan says, and how it came about, in a planner's words."""

from core.planning import Case, Plan
from core.planning.fleet import left_in_depot
from core.planning.kinds.best import pick
from core.planning.names import the_plan
from core.settings.kinds import BASELINE, DEFAULT_PICK, KINDS, RECOMMENDED
from core.settings.text import clock
from core.system.calendar import day_noun, hours
from core.words import count, listing

NO_ROOM = "The stations have no room for them."
NO_FLEET = "No fleet is given, so the plan puts out as many bikes as pay for their delivery."


def headline(case: Case, plan: Plan) -> str:
    """The answer in one sentence."""
    stations, busiest = case.stations, int(plan.bikes.argmax())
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
        f"Put {count(plan.total, 'bike')} at {count(int((plan.bikes > 0).sum()), 'station')} before {when}; "
        f"{stations.names[busiest]} gets the most, {plan.bikes[busiest]}."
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
    return f"By the recorded days, putting them out too would save about {saved:,.1f} riders a day."


def why_picked(case: Case) -> str:
    """Which method the recommended plan took, and why."""
    found, noun = pick(case), day_noun(case.settings.days)
    if not found.trial_days:
        return (
            f"It is {the_plan(found.model)}, the default: {count(len(case.history.days), noun)} of trips "
            "is too little to try the methods against each other."
        )
    trial = f"in a trial on the latest {count(found.trial_days, noun)}"
    if found.model != DEFAULT_PICK or len(found.level) == 1:
        beaten = listing(the_plan(model) for model in found.lost if model not in found.level)
        return f"It is {the_plan(found.model)}: {trial} it lost clearly fewer riders than {beaten}."
    tied = listing(the_plan(model) for model in found.level if model != found.model)
    outcome = f"there was no clear winner, as {tied} did about as well"
    return f"It is {the_plan(found.model)}, the default: {trial} {outcome}."


def origin(case: Case, plan: Plan) -> str:
    """Which plan this is, and for which hours and days."""
    days, settings = case.history.days, case.settings
    made = f"for {hours(settings.window)}, from {count(len(days), day_noun(settings.days))} up to {days[-1]}"
    if plan.model == RECOMMENDED:
        return f"Recommended {made}. {why_picked(case)}"
    return f"You chose {the_plan(plan.model)}, {made}."


def method(case: Case, plan: Plan) -> str:
    """How the plan is made. Only here does a model's own objective appear, with its proof."""
    if plan.model == RECOMMENDED:
        picked = pick(case).model
        return f"{KINDS[plan.model].meaning} How {the_plan(picked)} works: {KINDS[picked].meaning}"
    if plan.model == BASELINE:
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
