"""What the paper's figures mean, in a planner's words."""

from collections.abc import Mapping

from core.optimize.problem import Solution
from core.settings.text import clock
from core.words import count, listing, riders


def vss(least: float, most: float | None, percent: float | None) -> str:
    """`most` is given if the solve stopped with a gap."""
    if not (least or most):
        return "Planning for the average morning costs nothing extra here: both plans are equally cheap."
    amount = f"{least:,.1f}" + ("" if most is None else f" to {most:,.1f}")
    share = f", {percent:.1f}% of SP's cost" if percent else ""
    return f"Planning for many mornings (SP), and not the average one (EV), saves {amount} points a morning{share}."


def foresight(evpi: float | None) -> str:
    return (
        f"Knowing each morning beforehand would save a further {evpi:,.1f} points a morning. No forecast is "
        "worth more than that."
    )


def brackets(solves: Mapping[str, Solution]) -> str:
    """Which of the named solves stopped with a gap."""
    open_ended = [
        f"{name} lies between {one.lower_bound:,.2f} and {one.objective:,.2f}"
        for name, one in solves.items()
        if not one.proven
    ]
    return (
        f"Solves stopped with a gap: {listing(open_ended)}."
        if open_ended
        else "Every optimum here is proven."
    )


def upgrade(loss: float | None, seconds: float, afresh: float) -> str:
    verdict = f"costs {loss:,.1f} points more a morning than" if loss else "ends as cheap as"
    return (
        f"Keeping the average-day plan and only adding bikes {verdict} planning afresh; it took "
        f"{seconds:.3f} s against {afresh:.3f} s."
    )


def skeletons(ev: int, sp: int, luss: float | None) -> str:
    return (
        f"The average-day plan goes above the minimum at {count(ev, 'station')}, the stochastic plan at {sp:,}. "
        f"Adding bikes only where the average-day plan does would cost {luss:,.1f} points more a morning."
    )


def confidence(saving: float, low: float, high: float, is_clear: bool, gap: float) -> str:
    claim = (
        f"On fresh scenarios the stochastic plan saves {saving:,.1f} points a morning"
        if is_clear
        else "The stochastic plan's saving cannot be told from zero"
    )
    return (
        f"{claim} (95% interval: {low:,.1f} to {high:,.1f}). With 95% confidence, endless scenarios would improve "
        f"it by at most {gap:,.1f}."
    )


def rule_name(rule: str) -> str:
    return "No minimum" if rule == "none" else f"Method {rule}"


def best_rule(rule: str, lost: float, bikes: int, plain_lost: float, plain_bikes: int) -> str:
    """`plain` is with no minimum."""
    against = (
        ""
        if rule == "none"
        else f", against {riders(plain_lost)} with {count(plain_bikes, 'bike')} and no minimum"
    )
    return f"{rule_name(rule)} loses the fewest riders, {riders(lost)} a morning with {count(bikes, 'bike')}{against}."


def practice(days: int, actual: float, planned: float, low: float, high: float) -> str:
    """The interval is that of the riders whom the plan saves."""
    verdict = "but so few days cannot tell the two apart"
    if low > 0:
        verdict = "so the plan places them better"
    elif high < 0:
        verdict = "so today's practice places them better"
    return (
        f"Over {count(days, 'day')}, today's practice loses {riders(actual)} riders a morning and the stochastic "
        f"plan, with the same number of bikes, {riders(planned)}, {verdict}."
    )


def status_elsewhen(opens: int) -> str:
    """The warning for a status of other days. `opens` is in minutes after midnight."""
    return (
        f"The station status covers none of these days, so each starts from the last stock known at {clock(opens)}, "
        "or from the snapshot if there is only one."
    )


def status_lacks(stations: int) -> str:
    return f"The status lacks {count(stations, 'planned station')}; practice counts them as empty."


def empty_and_full(empty: float, full: float, worst: str | None) -> str:
    """`empty` and `full` are shares of the time, from 0 to 1."""
    advice = f" Look first at {worst}." if worst else ""
    return (
        f"Stations stood empty {empty:.1%} of the time and full {full:.1%}, day and night together.{advice}"
    )


def realism(drift: float, spread: Mapping[str, float]) -> str:
    advice = (
        "but only drawing whole days keeps busy and quiet mornings together"
        if spread["stations"] < 0.8 * spread["history"]
        else "and either way of drawing matches the whole system too"
    )
    return (
        f"Each station's mean is within {drift:.1f} bikes of its history, {advice}. The system's imbalance "
        f"varies by ±{spread['history']:,.0f} bikes between recorded mornings, ±{spread['stations']:,.0f} when "
        f"stations are drawn separately and ±{spread['days']:,.0f} when whole days are."
    )


def stability(enough: int | None, most: int, draws: int, margin: float, checked_on: int) -> str:
    best = f"the best one on {checked_on:,} separate scenarios"
    if enough is None:
        return (
            f"Use at least {most:,} scenarios: even there, some draws give a plan that costs over {margin:.1%} "
            f"more than {best}."
        )
    close = f"within {margin:.1%} of {best}"
    return f"{enough:,} scenarios are enough: from there on, all {draws} draws give a plan {close}."
