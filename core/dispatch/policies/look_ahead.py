"""Send each truck where it is expected to save most riders for its time."""

import numpy as np

from core.arrays import Ints
from core.dispatch.crew import Crew, Situation
from core.dispatch.policies.outlook import Outlook, handling_cost
from core.dispatch.policies.search import Terms, best_route, shortlist
from core.dispatch.policies.tuning import TUNING, LookAheadTuning
from core.system import UNKNOWN

_DRIVING_COST = 0.092  # of a minute, on the scale of κ: 0.002 riders at the usual κ
_IN_VIEW = 650  # the nearest stations; in a larger city a truck looks further only if these have no work


class LookAhead:
    """Plans a few stops, does the first, and plans again. Trucks keep off each other's next stops."""

    def __init__(self, crew: Crew, outlook: Outlook, recipe: LookAheadTuning = TUNING) -> None:
        settings = crew.settings
        self._crew, self._outlook, self._recipe = crew, outlook, recipe
        self._terms = Terms(
            settings.vehicle_capacity, settings.stop_minutes, settings.minutes_per_bike, float(crew.shift[1]),
            handling_cost(settings), _DRIVING_COST / max(settings.kappa, 1e-6), recipe.depth,
            recipe.urgency_minutes, recipe.patience_minutes, recipe.load_weight,
            recipe.spread,
        )  # fmt: skip
        self._claims = np.full((crew.trucks, recipe.claimed), crew.depot)  # the depot is open to all

    def next_stop(self, seen: Situation, truck: int) -> int | None:
        route = self._route(seen, truck, arrived=False)
        if not len(route) and self._crew.depot > _IN_VIEW:
            route = self._route(seen, truck, arrived=False, in_view=self._crew.depot)
        return int(route[0, 0]) if len(route) else None

    def bikes(self, seen: Situation, truck: int) -> int:
        return int(self._route(seen, truck, arrived=True)[0, 1])

    def _route(self, seen: Situation, truck: int, arrived: bool, in_view: int = _IN_VIEW) -> Ints:
        here, depot, minutes = int(seen.place[truck]), self._crew.depot, self._crew.roads.minutes
        self._claims[truck] = depot
        closed = seen.most_taken + seen.most_left == 0
        closed[self._claims[self._claims != depot]] = True
        if depot > in_view:
            closed |= minutes[here] > np.partition(minutes[here], in_view)[in_view]
        each = self._recipe.candidates // 2
        best = shortlist(
            self._outlook, seen.stock, seen.minute, minutes[here], closed, self._terms.capacity, each
        )
        places = dict.fromkeys([here] * arrived + best.ravel().tolist())
        places.pop(UNKNOWN, None)
        candidates = np.array(list(places), np.int64)
        route = best_route(
            self._outlook, self._terms, minutes, seen.stock, seen.minute, here, int(seen.load[truck]),
            candidates, seen.most_taken, seen.most_left, arrived,
        )  # fmt: skip
        ahead = route[int(arrived) :, 0][: self._recipe.claimed]
        self._claims[truck, : len(ahead)] = ahead
        return route
