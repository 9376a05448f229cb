"""How long work reports back, and how it is stopped."""

from collections.abc import Callable

Progress = Callable[[float, str], None]
"""Called with the share done (0 to 1) and a short label. It may raise, to stop the work."""


def silent(share: float, label: str) -> None:
    """The `Progress` of a caller that is not watching."""


def shown(share: float) -> float:
    """A share fit to print or draw: from 0 to 1, and never −0 or NaN."""
    return min(share, 1.0) if share > 0 else 0.0


def part(progress: Progress, start: float, end: float, label: str | None = None) -> Progress:
    """Report one step of a larger job as the range from `start` to `end`."""
    return lambda share, own: progress(start + (end - start) * share, label or own)


def step(progress: Progress, index: int, count: int, label: str) -> Progress:
    """Announce step `index` of `count` equal ones, and return the `Progress` for that step."""
    progress(index / count, label)
    return part(progress, index / count, (index + 1) / count, label)
