"""Send each truck where it is expected to save most riders for its time."""

import math

import numpy as np

from core.arrays import Ints
from core.dispatch.crew import Crew, Situation
from core.dispatch.policies.outlook import Outlook, handling_cost
from core.dispatch.policies.policy import WAIT, Policy
from core.dispatch.policies.prices import TruckPrices
from core.dispatch.policies.search import Places, Start, Terms, best_route
from core.dispatch.policies.tuning import TUNING, LookAheadTuning
from core.system import UNKNOWN

_DRIVING_COST = 0.092  # of a minute, on the scale of κ: 0.002 riders at the usual κ
_IN_VIEW = 650  # the nearest stations; in a larger city a truck looks further only if these have no work


class LookAhead(Policy):
    """Plans a few stops, does the first, and plans again. Trucks keep off each other's next stops."""

    tunings = (TUNING,)

    def __init__(self, crew: Crew, tuning: LookAheadTuning, outlook: Outlook | None) -> None:
        super().__init__(crew, tuning, outlook)
        self._terms = [_terms(crew, truck, tuning) for truck in range(crew.trucks)]
        self._claims = np.full((crew.trucks, tuning.claimed), UNKNOWN)

    @classmethod
    def prices(cls, crew: Crew, tuning: LookAheadTuning) -> TruckPrices:
        return TruckPrices(crew, tuning)

    def next_stop(self, seen: Situation, truck: int) -> int:
        reach = self._reach(seen.place[truck])
        route = self._route(seen, truck, False, reach)
        if not len(route) and reach < math.inf:
            route = self._route(seen, truck, False, math.inf)
        if not len(route) or route[0, 2] > self._next_break(seen, truck):  # then it decides afresh afterwards
            return WAIT
        return int(route[0, 0])

    def bikes(self, seen: Situation, truck: int) -> int:
        return int(self._route(seen, truck, True, self._reach(seen.place[truck]))[0, 1])

    def _reach(self, here: int) -> float:
        """The minutes to the furthest station in view."""
        if self.crew.stations <= _IN_VIEW:
            return math.inf
        return float(np.partition(self.crew.roads.minutes[here], _IN_VIEW)[_IN_VIEW])

    def _next_break(self, seen: Situation, truck: int) -> int:
        return self.crew.roster[truck].next_break(round(60 * seen.minute)) // 60

    def _route(self, seen: Situation, truck: int, arrived: bool, reach: float) -> Ints:
        """Also claims the next stops, but for those after a break: another truck may get there first."""
        crew, here, load = self.crew, int(seen.place[truck]), int(seen.load[truck])
        self._claims[truck] = UNKNOWN
        limits = seen.most_taken, seen.most_left, crew.may_call[truck]
        places = Places(crew.roads.minutes, seen.stock, *limits, self._claims)
        last_call = UNKNOWN if arrived else seen.last_call.get(truck, UNKNOWN)
        start = Start(float(seen.minute), here, load, arrived, last_call, reach, seen.pace)
        route, rests = (
            best_route(self.outlook, self._terms[truck], places, start),
            self._next_break(seen, truck),
        )
        for rank, (place, _, done) in enumerate(route.tolist()[int(arrived) :][: self.tuning.claimed]):
            if place < crew.stations and done <= rests:
                self._claims[truck, rank] = place
        return route


def _terms(crew: Crew, number: int, tuning: LookAheadTuning) -> Terms:
    settings, truck = crew.settings, crew.roster[number]
    return Terms(
        capacity=truck.capacity,
        fewest_bikes=crew.fewest_bikes(number),
        depot=truck.depot,
        price_row=max(truck.zone, 0),
        shift_ends=float(truck.shift[1]),
        breaks=np.array(truck.breaks, np.float64).reshape(-1, 2),
        stop_minutes=settings.stop_minutes,
        minutes_per_bike=settings.minutes_per_bike,
        stop_price=crew.stop_riders,
        handling=handling_cost(settings),
        driving=_DRIVING_COST / max(settings.kappa, 1e-6),
        depth=tuning.depth,
        candidates=tuning.candidates,
        urgency_minutes=tuning.urgency_minutes,
        patience_minutes=tuning.patience_minutes,
        load_weight=tuning.load_weight,
    )


POLICY = LookAhead
