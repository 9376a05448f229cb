"""The like-for-like comparison as sentences."""

import math

from core.analysis.service.like_for_like import NONE, OPERATOR, OURS, SAME_EFFORT, LikeForLike
from core.analysis.service.wording import share
from core.dispatch.muster import zone_notes
from core.system.calendar import period
from core.words import count, listing, riders, sentences

POLICY_NAMES = {
    NONE: "No truck",
    OPERATOR: "Your own moves",
    OURS: "Dockplan",
    SAME_EFFORT: "Dockplan, at your effort",
}
_OUTCOMES = {"better": "would do better", "worse": "would do worse", "unclear": "shows no clear difference"}
CAVEAT = (
    "Every day starts from its real stock, so no row is charged or credited for how it leaves the stations at night. "
    "Your moves are replayed as they were. The dispatcher reacts to the replay, and learns from earlier days only."
)


def headline(found: LikeForLike) -> str:
    trucks = found.stage.trial.crew.trucks
    ours, theirs = (found.replays[policy].days["stops"].sum() for policy in (OURS, OPERATOR))
    work = f" and {ours / theirs:,.0f} times your stops" if 0 < 2 * theirs <= ours else ""
    return _against_operator(
        found, OURS, f"With {'one truck' if trucks == 1 else count(trucks, 'truck')}{work}"
    )


def in_brief(found: LikeForLike) -> str:
    """For a reader who has just been told of the gain over no truck."""
    audit = found.audit
    harder = ["broken bikes"] * bool(audit.minutes["disabled"]) + [
        "the riders turned away"
    ] * audit.case.estimated
    return sentences(
        f"A fairer test is against your own trucks, on {count(len(found.check.days), 'day')} of the status history"
        f"{f', with {listing(harder)}' * bool(harder)}.",
        headline(found),
        f"Held to your own effort, it {_OUTCOMES[found.verdict(SAME_EFFORT)]}."
        if SAME_EFFORT in found.replays
        else "",
    )


def same_effort(found: LikeForLike) -> str:
    """Empty unless the comparison has that row."""
    return (
        _against_operator(found, SAME_EFFORT, "Held to your own effort")
        if SAME_EFFORT in found.replays
        else ""
    )


def _against_operator(found: LikeForLike, policy: str, terms: str) -> str:
    ours, theirs = (found.replays[name].days.mean() for name in (policy, OPERATOR))
    mean, low, high = found.saved(policy)
    if riders(ours["lost"]) == riders(theirs["lost"]) == riders(0):
        return f"{terms}, Dockplan {_OUTCOMES['unclear']}. Like your own moves, it loses hardly anyone."
    ends = sorted(end if mean >= 0 else -end for end in (low, high))
    known = "" if math.isnan(low) else f" (95% interval: {riders(ends[0])} to {riders(ends[1])})"
    doubt = ""
    if found.verdict(policy) == "unclear":
        within = abs(mean) <= found.own_error
        doubt = (
            ", which lies within the simulator's own error"
            if within
            else ", which on so few days may be chance"
        )
    return (
        f"{terms}, Dockplan {_OUTCOMES[found.verdict(policy)]}. It loses {riders(ours['lost'])} riders a day, and your "
        f"own moves lose {riders(theirs['lost'])}. That is {riders(abs(mean))} {'fewer' if mean >= 0 else 'more'}"
        f"{known}{doubt}. It makes {_effort(ours['stops'])} stops a day to your {_effort(theirs['stops'])}, and "
        f"moves {_effort(ours['bikes_moved'])} bikes to your {_effort(theirs['bikes_moved'])}."
    )


def _effort(mean: float) -> str:
    """Whole, unless that would give “0 stops” or “1 bikes”."""
    return f"{mean:,.{1 if 0 < mean < 1.5 else 0}f}"


def own_error(found: LikeForLike) -> str:
    check, measured = found.check, found.measured
    docks = f" and no dock {share(check.no_dock_percent)} (measured: {share(measured['no_dock_percent'])})"
    return (
        f"The simulator's own error is {riders(found.own_error)} riders a day: with your moves and only the recorded "
        "trips it loses that many, though all were served. A smaller difference means nothing. That replay has no "
        f"bike {share(check.no_bike_percent)} of the time (measured: {share(measured['no_bike_percent'])})"
        f"{docks * (not math.isnan(measured['no_dock_percent']))}."
    )


def basis(found: LikeForLike) -> str:
    audit, stage = found.audit, found.stage
    days, left_out = stage.wanted.history.days, int((audit.shown & ~stage.stations).sum())
    who = (
        "the recorded riders and an estimate of those turned away. Any gain rests on that estimate"
        if audit.case.estimated
        else "the recorded riders alone. That favours your own moves, which served them all"
    )
    notes = [
        f"Replayed {period(audit.case.settings, days)}, with {who}.",
        f"Left out, as covered only in part or lacking trips: {count(len(audit.days) - len(days), 'day')}."
        * (len(audit.days) > len(days)),
        f"Left out, as new, seldom read or without a position: {count(left_out, 'station')}."
        * bool(left_out),
        *zone_notes(stage.trial.crew, stage.trial.stations),
    ]
    return sentences(*notes)
