"""Whole days' results as sentences."""

import numpy as np

from core.analysis.intervals import interval
from core.analysis.whole_day.comparison import HARD, Comparison
from core.analysis.whole_day.staffing import Staffing
from core.settings.policies import POLICIES
from core.system.calendar import day_noun, hours, span
from core.words import count, riders

POLICY_NAMES = {key: kind.name for key, kind in POLICIES.items()} | {HARD: "On a hard day"}
CAVEAT = "“No truck” is not today's service, since your own trucks were out when these trips took place."


def _trucks(number: int) -> str:
    return "One truck" if number == 1 else f"{number:,} trucks"


def headline(found: Comparison) -> str:
    day, without = found.chosen.per_day, found.runs["none"].per_day["lost"]
    if found.trial.settings.policy == "none":
        return f"With no truck, {riders(without)} riders a day are lost, of {day['rentals']:,.0f}."
    number, moving = found.trial.crew.trucks, f"moving {count(day['bikes_moved'], 'bike')}"
    if day["lost"] >= without:
        return (
            f"{_trucks(number)} would save no riders: {riders(day['lost'])} are lost a day, {moving}, and "
            f"{riders(without)} with no truck."
        )
    cut = "cuts" if number == 1 else "cut"
    return f"{_trucks(number)} {cut} lost riders from {riders(without)} to {riders(day['lost'])} a day, {moving}."


def basis(found: Comparison) -> str:
    trial, day = found.trial, found.chosen
    days = count(len(trial.test.days), f"unseen {day_noun(trial.days.training.settings.days)}")
    when = "around the clock" if trial.carries else hours(trial.hours)
    return (
        f"Simulated on {days} {span(trial.test.days)}, {when}, with "
        f"{count(int(day.riders.opening[0].sum()), 'bike')} and {day.per_day['rentals']:,.0f} rentals a day."
    )


def against_the_rule(found: Comparison) -> str:
    if not {"threshold", "look-ahead"} <= found.runs.keys():
        return ""
    mean, low, high = interval(found.runs["threshold"].lost - found.runs["look-ahead"].lost)
    known = "" if np.isnan(low) else f" (95% interval: {riders(low)} to {riders(high)})"
    if low > 0:
        return f"The look-ahead loses {riders(mean)} riders a day fewer than the threshold rule{known}."
    if high < 0:
        return f"Here the simple threshold rule does better than the look-ahead, by {riders(-mean)} riders a day."
    return f"These days cannot tell the look-ahead from the threshold rule: it saves {riders(mean)} a day{known}."


def effort(found: Comparison) -> str:
    day, operator = found.chosen.per_day, found.operator
    night = (
        ""
        if found.trial.carries
        else f", and resetting the stock moves {day['overnight_moves']:,.0f} at night"
    )
    ours = f"Trucks move {count(day['bikes_moved'], 'bike')} a day{night}."
    return f"{ours} {operator.sentence}" if operator else ours


def staffing_sentence(found: Staffing) -> str:
    curve, length = found.curve, (found.shift[1] - found.shift[0]) / 60
    lost = curve.set_index(["trucks", "shift"])["lost"]
    shift, longest = hours(found.shift), curve["shift"].iloc[-1]
    more = int(curve["trucks"][curve["trucks"] > found.trucks].min())
    all_day = (
        "" if shift == longest else f", against {riders(lost[found.trucks, longest])} when out {longest}"
    )
    return (
        f"The best shift of {length:g} hours is {shift}. On it, {_trucks(found.trucks).lower()} would lose "
        f"{riders(lost[found.trucks, shift])} riders a day{all_day}; {more:,} trucks would lose "
        f"{riders(lost[more, shift])}."
    )


def hard_day(found: Comparison) -> str:
    """Empty unless the comparison has that row."""
    if HARD not in found.runs:
        return ""
    hard, usual = found.runs[HARD].per_day, found.chosen.per_day
    late = f" Trucks get back {count(hard['late_minutes'], 'minute')} late in all." * (
        hard["late_minutes"] >= 1
    )
    return (
        f"On a hard day, {riders(hard['lost'])} riders are lost instead of {riders(usual['lost'])}. Then drives take "
        "30% longer and vary, the stock is read every five minutes, and crews rest for half an hour in five hours."
        + late
    )


def stop_trade(rows: list[dict[str, float]], in_use: int) -> str:
    """`rows` go from the cheapest stops to the dearest."""
    now, options = rows[in_use], []
    for other in (rows[0], *rows[in_use + 1 :][:1]):
        if other is not now:
            options.append(f"{count(other['stops'], 'stop')} would lose {riders(other['lost'])}")
    return (
        f"With {count(now['stops'], 'stop')} a day, {riders(now['lost'])} riders are lost. By comparison, "
        f"{', and '.join(options)}."
    )
