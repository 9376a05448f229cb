"""Send each truck where it is expected to save most riders for its time."""

import math

import numpy as np

from core.arrays import Ints
from core.dispatch.crew import Crew, Situation
from core.dispatch.policies.outlook import Outlook, TruckPrices, handling_cost
from core.dispatch.policies.policy import WAIT, Policy
from core.dispatch.policies.search import Places, Start, Terms, best_route
from core.dispatch.policies.tuning import TUNING, LookAheadTuning

_DRIVING_COST = 0.092  # of a minute, on the scale of κ: 0.002 riders at the usual κ
_IN_VIEW = 650  # the nearest stations; in a larger city a truck looks further only if these have no work


class LookAhead(Policy):
    """Plans a few stops, does the first, and plans again. Trucks keep off each other's next stops."""

    tunings = (TUNING,)

    def __init__(self, crew: Crew, tuning: LookAheadTuning, outlook: Outlook | None) -> None:
        super().__init__(crew, tuning, outlook)
        settings = crew.settings
        self._terms = Terms(
            capacity=settings.vehicle_capacity,
            stop_minutes=settings.stop_minutes,
            minutes_per_bike=settings.minutes_per_bike,
            shift_ends=float(crew.shift[1]),
            handling=handling_cost(settings),
            driving=_DRIVING_COST / max(settings.kappa, 1e-6),
            depth=tuning.depth,
            candidates=tuning.candidates,
            urgency_minutes=tuning.urgency_minutes,
            patience_minutes=tuning.patience_minutes,
            load_weight=tuning.load_weight,
        )
        self._claims = np.full((crew.trucks, tuning.claimed), crew.depot)  # the depot is open to all

    @classmethod
    def prices(cls, crew: Crew, tuning: LookAheadTuning) -> TruckPrices:
        return TruckPrices(crew, tuning)

    def next_stop(self, seen: Situation, truck: int) -> int:
        reach = self._reach(seen.place[truck])
        route = self._route(seen, truck, False, reach)
        if not len(route) and reach < math.inf:
            route = self._route(seen, truck, False, math.inf)
        return int(route[0, 0]) if len(route) else WAIT

    def bikes(self, seen: Situation, truck: int) -> int:
        return int(self._route(seen, truck, True, self._reach(seen.place[truck]))[0, 1])

    def _reach(self, here: int) -> float:
        """The minutes to the furthest station in view."""
        if self.crew.depot <= _IN_VIEW:
            return math.inf
        return float(np.partition(self.crew.roads.minutes[here], _IN_VIEW)[_IN_VIEW])

    def _route(self, seen: Situation, truck: int, arrived: bool, reach: float) -> Ints:
        self._claims[truck] = self.crew.depot
        places = Places(self.crew.roads.minutes, seen.stock, seen.most_taken, seen.most_left, self._claims)
        start = Start(float(seen.minute), int(seen.place[truck]), int(seen.load[truck]), arrived, reach)
        route = best_route(self.outlook, self._terms, places, start)
        ahead = route[int(arrived) :, 0][: self.tuning.claimed]
        self._claims[truck, : len(ahead)] = ahead
        return route


POLICY = LookAhead
