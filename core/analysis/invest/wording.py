"""What to buy, in a manager's words."""

import numpy as np

from core.analysis.explanation.assumptions import what_if_notes
from core.analysis.intervals import interval
from core.analysis.invest.dock_worth import MODULE
from core.analysis.invest.docks import DockPlan
from core.analysis.invest.options import PER_MONEY, Investment, Option
from core.analysis.invest.purchases import bikes_out
from core.system.calendar import day_noun, hours, span
from core.words import count, listing, quoted, riders

FOR_THE_MONEY = f"Riders a day for {PER_MONEY:,} a year"
METHOD = (
    "The latest days are replayed trip by trip with the trucks out: once as things are, and once with each purchase. "
    "A rider who finds no bike or no dock is lost. Each day is compared with itself, and “likely” is the 95% interval.",
    f"Docks are chosen from the earlier days alone. They go, {MODULE} at a time, from where they are missed least to "
    "where even a well-stocked station runs out or fills up. A station keeps half its docks and at least 7, and at "
    "most doubles, unless the station list sets other limits. Check that there is room on the street.",
)


def _named(option: Option) -> str:
    description = option.purchase.description
    return description[0].lower() + description[1:]


def headline(found: Investment) -> str:
    best, lost = found.ranked[0], found.lost.mean()
    if not found.lost.any():
        return "There is nothing to buy: no rider is lost on the test days."
    if len(found.lost) < 2:
        return f"One test day cannot tell what to buy. On it, {count(int(lost), 'rider')} would be lost."
    if not best.helps:
        return f"None of these purchases clearly helps. As it is, {riders(lost)} riders a day are lost."
    saves = f"{riders(best.saved[0])} of the {riders(lost)} riders still lost a day"
    if found.by_money:
        return f"The best buy is {_named(best)}, saving {saves} for {best.purchase.yearly_cost:,.0f} a year."
    return f"{best.purchase.description} would save most: {saves}."


def how_sure(found: Investment) -> str:
    """Whether the test days tell the best option from the next. Empty if none helps."""
    best, second = found.ranked[:2]
    if not best.helps:
        return ""
    if not second.helps:
        cheap = [_named(option) for option in found.ranked if option.for_the_money > best.for_the_money]
        return f"Nothing else clearly helps{f', though {listing(cheap)} may do more for the money' * bool(cheap)}."
    is_clear = interval(found.merit(best) - found.merit(second))[1] > 0
    close = "" if is_clear else ", and these days cannot tell the two apart"
    cost = f" for {second.purchase.yearly_cost:,.0f}" if found.by_money else ""
    return f"Next comes {_named(second)}, saving {riders(second.saved[0])}{cost}{close}."


def price_note(found: Investment) -> str:
    """Empty unless prices could change the order."""
    helping = [option for option in found.options if option.helps]
    if found.by_money or len(helping) < 2:
        return ""
    unpriced = listing(_named(option) for option in helping if not option.purchase.yearly_cost)
    return f"This order ignores cost: there is no price for {unpriced}."


def certainty(option: Option) -> str:
    """The 95% interval, and what it means if that is not a gain."""
    _, low, high = option.saved
    if np.isnan(low) or not option.saved_by_day.any():
        return ""
    meaning = "" if option.helps else ": it does harm" if high < 0 else ": may be nothing"
    return f"likely {riders(low)} to {riders(high)}{meaning}"


def as_it_is(found: Investment) -> str:
    return "With the what-if alone" if what_if_notes(found.trial.case) else "As it is"


def for_the_money(option: Option) -> str:
    """To two digits, whatever the currency."""
    if np.isnan(worth := option.for_the_money):
        return "–"
    return np.format_float_positional(worth, 2, fractional=False, trim="-")


def basis(found: Investment) -> str:
    trial = found.trial
    days = count(len(trial.test.days), f"unseen {day_noun(trial.days.training.settings.days)}")
    trucks = "no truck" if trial.settings.policy == "none" else count(trial.crew.trucks, "truck")
    return (
        f"Simulated on {days} {span(trial.test.days)}, {'around the clock' if trial.carries else hours(trial.hours)}, "
        f"starting from {count(bikes_out(trial), 'bike')} and {trucks}."
    )


def who_rides(found: Investment) -> str:
    """Why the test days lose fewer riders than the real ones do. Empty for the example, which knows every rider."""
    case, days = found.trial.case, found.trial.test.days
    if case.dataset.simulated:
        return ""
    covered = int(np.isin(days, case.status_days).sum()) if case.estimated else 0
    if covered == len(days):
        return "Those days include the riders turned away, as estimated, but no bike breaks down."
    served = "Those days hold only the riders who were served"
    if covered:
        served = f"The riders turned away are estimated on only {covered:,} of those days"
    elif case.estimated:
        served = "The status history covers none of those days, so they hold only the riders who were served"
    return f"{served}, and no bike breaks down. Real losses are higher."


def dock_plan(plan: DockPlan) -> str:
    if plan.may_move < MODULE and plan.may_add < MODULE:
        return f"No docks change: they come in modules of {MODULE}, so ask for at least that many."
    if not plan.change.any():
        return "No docks change: within the stations' limits, none would save riders elsewhere."
    takers, names = plan.changed_rows[: (plan.change > 0).sum()], plan.case.stations.names
    sources = [
        f"move {count(plan.moved, 'dock')} from {count(int((plan.change < 0).sum()), 'station')}"
        * bool(plan.moved),
        f"add {count(plan.added, 'new dock')}" * bool(plan.added),
    ]
    to = listing((f"{names[row]} (+{plan.change[row]})" for row in takers), 3)
    return f"{listing(filter(None, sources)).capitalize()}. They go to {to}.{_unspent(plan)}"


def _unspent(plan: DockPlan) -> str:
    spare = plan.may_move - plan.moved, plan.may_add - plan.added
    if max(spare) >= MODULE:
        return " Within the stations' limits, more would save no riders."
    return f" Docks come in modules of {MODULE}." * any(spare)


def doubts(found: Investment) -> str:
    """Empty unless a dock count looks wrong."""
    if not len(rows := found.doubtful):
        return ""
    names, given = found.trial.case.stations.names[rows], int(found.dock_plan.change[rows].clip(0).sum())
    share = f", and {given:,} of this plan's docks go there" if given else ""
    return (
        f"Check the dock counts before you buy. Too few docks are listed for the trips at "
        f"{listing(map(quoted, names), 3)}{share}. If the list is wrong, these savings are not real."
    )
