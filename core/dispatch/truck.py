"""One truck's terms for one shift, and how its breaks stretch a drive."""

from dataclasses import dataclass

from core.settings.roster import Span

ROVING = -1
"""The zone of a truck that may go anywhere."""


@dataclass(frozen=True)
class Truck:
    """Spans are minutes, and other times seconds, after the day's midnight."""

    name: str
    capacity: int
    shift: Span
    breaks: tuple[Span, ...]  # in order, and within the shift
    depot: int  # a place
    zone: int

    @property
    def working_minutes(self) -> int:
        return self.shift[1] - self.shift[0] - sum(end - start for start, end in self.breaks)

    def after_driving(self, second: int, seconds: int) -> int:
        """When a drive of that length ends. It pauses for each break."""
        for start, end in self.breaks:
            if second < 60 * end and second + seconds > 60 * start:
                seconds -= max(0, 60 * start - second)
                second = 60 * end
        return second + seconds

    def clear_of_breaks(self, second: int, seconds: int) -> int:
        """The first time from `second` on at which a stop of that length overlaps no break."""
        for start, end in self.breaks:
            if second < 60 * end and second + seconds > 60 * start:
                second = 60 * end
        return second

    def next_break(self, second: int) -> int:
        """When it starts; the shift's end if there is none."""
        return 60 * next((start for start, end in self.breaks if second < 60 * end), self.shift[1])

    def latest_start(self, driving: int, parking: int) -> int:
        """The last second at which it can begin a drive, and then be parked when the shift ends."""
        second = 60 * self.shift[1]
        for start, end in reversed(self.breaks):
            if second > 60 * start and second - parking < 60 * end:
                second = 60 * start
        second -= parking
        for start, end in reversed(self.breaks):
            if second > 60 * start and second - driving < 60 * end:
                driving -= max(0, second - 60 * end)
                second = 60 * start
        return second - driving
