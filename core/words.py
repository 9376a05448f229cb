"""Small pieces of the sentences that planners read."""

from collections.abc import Iterable

from dockplan.core.arrays import Times
from dockplan.core.kinds import KINDS
from dockplan.core.settings import Settings
from dockplan.core.settings.forms import clock

# The kinds of plan, and what they are compared with.
PLAN_NAMES = {key: kind.name for key, kind in KINDS.items()} | {
    "own": "Your allocation",
    "actual": "Today's practice",
    "sp-same-fleet": "Stochastic plan, same fleet",
    "hindsight": "Hindsight",
}
PLAN_MEANINGS = {key: kind.meaning for key, kind in KINDS.items()} | {
    "own": "The allocation that you uploaded.",
    "hindsight": "The best single allocation for the test days themselves, taking each station by itself.",
}

SIMULATED = "The example's trips are simulated, from the hourly rates of San Francisco in 2014–15."
ONLY_SERVED = (
    "Trip logs hold only the riders who were served, so true demand is higher wherever a station ran "
    "empty or full."
)

_IN_SENTENCE = {key: kind.phrase for key, kind in KINDS.items()} | {
    "own": "your allocation",
    "actual": "today's practice",
}


def the_plan(key: str) -> str:
    """A plan's name in the middle of a sentence."""
    return _IN_SENTENCE.get(key) or f"the {PLAN_NAMES[key].lower()}"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def day_noun(kind: str) -> str:
    """For a value of the setting `days`."""
    return {"all": "day", "weekdays": "weekday", "weekends": "weekend day"}[kind]


def hours(window: tuple[int, int]) -> str:
    return "–".join(map(clock, window))


def span(days: Times) -> str:
    return f"from {days[0]} to {days[-1]}"


def period(settings: Settings, days: Times) -> str:
    return f"{hours(settings.window)} on {count(len(days), day_noun(settings.days))} {span(days)}"


def listing(items: Iterable[str], most: int = 5) -> str:
    """“a, b and c”, cut short after `most`."""
    named = list(items)
    if len(named) > most:
        named[most:] = [f"{len(named) - most:,} more"]
    return " and ".join(filter(None, [", ".join(named[:-1]), *named[-1:]]))


def percent(part: float, whole: float) -> float | None:
    """None where the whole is zero, so that there is no share to speak of."""
    return 100 * part / whole if whole > 1e-9 else None
