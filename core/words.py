"""Small pieces of the sentences that planners read."""

import re
from collections.abc import Iterable


def count(number: float, noun: str) -> str:
    """Rounded, as in “1 bike” and “1,200 bikes”."""
    whole = f"{number:,.0f}"
    return f"{whole} {noun}{'' if whole == '1' else 's'}"


def time_span(seconds: float) -> str:
    """A length of time in its largest fitting unit, as in “7 hours”."""
    units = ((2 * 86_400, 86_400, "day"), (2 * 3600, 3600, "hour"), (120, 60, "minute"), (0, 1, "second"))
    return next(count(int(seconds // unit), name) for least, unit, name in units if seconds >= least)


def riders(mean: float) -> str:
    """Whole, unless so few that the tenths matter."""
    return f"{mean:z,.{1 if abs(mean) < 9.95 else 0}f}"


def served_share(percent: float) -> str:
    """Whole, unless that would give 100% while riders are lost."""
    return f"{min(percent, 99.9):.1f}%" if 99.5 <= percent < 100 else f"{percent:.0f}%"


def listing(items: Iterable[str], most: int = 5) -> str:
    """“a, b and c”, cut short after `most`."""
    named = list(items)
    if len(named) > most:
        named[most:] = [f"{len(named) - most:,} more"]
    return " and ".join(filter(None, [", ".join(named[:-1]), *named[-1:]]))


def percent(part: float, whole: float) -> float | None:
    """None where the whole is zero, so that there is no share to speak of."""
    return 100 * part / whole if whole > 1e-9 else None


def quoted(text: str) -> str:
    """A value as a message shows it."""
    return f"“{text if len(text) <= 60 else text[:60] + '…'}”"


def truck_label(name: object) -> str:
    """“Truck 2” or “Truck North”, but never “Truck Van 2”."""
    return str(name) if re.match(r"(?i)(truck|van|lorry|crew|team)(?![a-z])", str(name)) else f"Truck {name}"


def sentences(*texts: str) -> str:
    """Those that are not empty, as one paragraph."""
    return " ".join(filter(None, texts))
