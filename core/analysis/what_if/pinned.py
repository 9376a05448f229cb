"""A run that is kept for comparison."""

from dataclasses import dataclass

from core.settings import Settings

FIGURES = ("cost", "bikes", "lost", "starved", "congested", "starvation_percent", "congestion_percent")


@dataclass(frozen=True)
class PinnedRun:
    """A plan and its figures as they were when pinned, so that it outlives changes to the data."""

    name: str
    settings: Settings
    figures: dict[str, float]
    bikes: dict[str, int]  # by station id
    data: str  # the dataset's digest
    judged_on: str = "the plan's own mornings, as recorded"  # as in saved studies of version 1
