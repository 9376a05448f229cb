"""What the plans are called."""

from core.settings.kinds import KINDS

PLAN_NAMES = {key: kind.name for key, kind in KINDS.items()} | {
    "own": "Your allocation",
    "actual": "Today's practice",
    "sp-same-fleet": "Stochastic plan, same fleet",
    "hindsight": "Best in hindsight",
}


PLAN_MEANINGS = {key: kind.meaning for key, kind in KINDS.items()} | {
    "own": "The allocation that you uploaded.",
    "hindsight": "A yardstick that nobody could have planned: the best single allocation for the test days.",
}


_IN_SENTENCE = {key: kind.phrase for key, kind in KINDS.items()} | {
    "own": "your allocation",
    "actual": "today's practice",
}


def the_plan(key: str) -> str:
    """A plan's name in the middle of a sentence."""
    return _IN_SENTENCE.get(key) or f"the {PLAN_NAMES[key].lower()}"
