"""How much a phone may ask of the server."""

from collections.abc import Hashable
from dataclasses import dataclass, field

MOST_BYTES = 4096  # in a request's body
SENDING_SECONDS = 10  # for that body
MOST_CONNECTIONS = 1000


@dataclass
class RateLimit:
    """For each truck by itself, so that one phone cannot shut out another behind the same proxy."""

    burst: float = 200  # a day's ticks, sent at once
    per_second: float = 20
    _left: dict[Hashable, tuple[float, float]] = field(default_factory=dict)  # requests, and as of when

    def allows(self, truck: Hashable, now: float) -> bool:
        left, then = self._left.get(truck, (self.burst, now))
        left = min(left + (now - then) * self.per_second, self.burst)
        self._left[truck] = left - (left >= 1), now
        return left >= 1
