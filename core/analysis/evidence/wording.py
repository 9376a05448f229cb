"""What the evidence means, in a planner's words."""

import math

from core.analysis.evidence.service import PlanEvidence
from core.analysis.explanation.wording import NO_ROOM, in_depot
from core.planning import Case, Plan
from core.planning.names import the_plan
from core.planning.split import Split
from core.system.calendar import day_noun, hours, span
from core.words import count, listing, riders, served_share

MEASURE = (
    "A rider is lost who finds no bike, or no free dock at the end. Each recorded day is replayed trip by trip "
    "from the plan's stock, with no truck moving bikes meanwhile."
)


def served(case: Case, found: PlanEvidence) -> str:
    """The plan's test in two sentences: how it did, and what that is worth."""
    result = f"this plan served {served_share(found.plan.served_percent)} of riders with no truck out."
    saved = found.by_dock_count.lost - found.plan.lost
    against = (
        f"{riders(abs(saved))} {'more' if saved > 0 else 'fewer'} a day than"
        if abs(saved) >= 0.05
        else "as many as"
    )
    worth = f"That is {against} if every station started equally full."
    noun = day_noun(case.settings.days)
    if not found.unseen:
        return f"On the one recorded {noun}, {result} {worth} It was made from that day, which flatters it."
    return f"On {count(len(found.days), noun)} that it had never seen, {result} {worth}"


def how_tested(case: Case, found: PlanEvidence) -> str:
    if not found.unseen:
        return f"With one day of trips, none can be held back for a fair test. {MEASURE}"
    return (
        f"For the test, the plan was made again in the same way, with as many bikes, from the trips before "
        f"{found.days[0]} alone. It was then scored over {hours(case.settings.window)} on the days "
        f"{span(found.days)}, which played no part in making it. {MEASURE}"
    )


def tested_on(case: Case, days: Split) -> str:
    earlier = count(len(days.training.history.days), f"earlier {day_noun(case.settings.days)}")
    return f"The plans learnt from {earlier}, and were tested {span(days.test.days)}, {hours(case.settings.window)}."


def fleet_warning(case: Case, plan: Plan, found: PlanEvidence) -> str:
    """What it costs in riders to leave bikes in the depot, or to put out too many. Empty if neither is so."""
    now, parts = found.plan.lost, [in_depot(case, plan)]
    if parts[0] and found.with_depot_bikes:
        then = found.with_depot_bikes.lost
        verdict = (
            "would lose" if then < now and riders(then) != riders(now) else "would not help: it would lose"
        )
        parts.append(f"Putting them out too {verdict} {riders(then)} riders a day instead of {riders(now)}.")
    elif parts[0]:
        parts.append(NO_ROOM)
    if found.with_fewer:
        bikes, fewer = found.with_fewer
        parts.append(
            f"So many bikes leave too few free docks: a fleet of {bikes:,} would lose {riders(fewer.lost)} riders a "
            f"day instead of {riders(now)}."
        )
    return " ".join(parts).strip()


def unseen_days(days: int, bikes: int) -> str:
    return f"on {count(days, 'unseen day')} with {count(bikes, 'bike')}"


def no_verdict(tested: str) -> str:
    return f"The data cannot tell the plans apart {tested}; more test days may."


def verdict(
    use: str, tested: str, lost: float, rival: str, saved: tuple[float, float, float], level: list[str]
) -> str:
    """`saved` is the riders a day that the `rival` loses beyond `lost`, with their interval."""
    mean, low, high = saved
    tied = [the_plan(plan) for plan in level if plan != use]
    return (
        f"Use {the_plan(use)}. Tested {tested}, it lost {riders(lost)} riders a day, {riders(mean)} fewer "
        f"than {the_plan(rival)} (95% interval: {riders(low)} to {riders(high)})"
        + (f", though the data cannot tell it from {listing(tied)}." if tied else ".")
    )


def unranked(own: int, bikes: int) -> str:
    return f"Your allocation has {own:,} bikes, not {bikes:,}, so it is shown but not ranked."


def not_tested(model: str, cause: str) -> str:
    return f"There is no row for {the_plan(model)}. {cause}"


def opened_later(stations: int) -> str:
    return f"{count(stations, 'station')} had no rental before the test days; no plan is scored there."


def fleet_needed(level: float, of: str, days: int, needed: int | None, best: float, best_fleet: int) -> str:
    tested = f"Tested on {count(days, 'day')} that the plans had never seen, with no truck out"
    if needed is None:
        short = f"{best:.0f}" if round(best) < level else f"{math.floor(10 * best) / 10:.1f}"
        return (
            f"{count(best_fleet, 'bike')} serve the most {of}, {short}%. "
            f"No fleet serves {level:g}% without more docks or trucks by day. {tested}."
        )
    return (
        f"With {count(needed, 'bike')}, {level:g}% of {of} are served. "
        f"The most that any fleet serves is {best:.1f}%, with {best_fleet:,}. {tested}."
    )


DOCKS_WOULD_NOT_HELP = "More docks would not help: some opening stock avoids every loss at each station."


def docks_help(extra: int, station: str, saved: float, unavoidable: float) -> str:
    return (
        f"{count(extra, 'more dock')} would help most at {station}, saving {riders(saved)} riders a day. "
        f"With today's docks and no truck, about {riders(unavoidable)} a day are lost wherever the bikes start."
    )
