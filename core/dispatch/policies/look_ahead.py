"""Send each truck where it is expected to save most riders for its time."""

import numpy as np

from dockplan.core.arrays import Ints
from dockplan.core.dispatch.crew import Crew, Situation
from dockplan.core.dispatch.policies.outlook import Outlook, handling_cost
from dockplan.core.dispatch.policies.recipe import RECIPE, Recipe
from dockplan.core.dispatch.policies.search import Terms, best_route, promise

_DRIVING_COST = 0.092  # of a minute, on the scale of κ: 0.002 riders at the usual κ


class LookAhead:
    """Plans a few stops, does the first, and plans again. Trucks keep off each other's next stops."""

    def __init__(self, crew: Crew, outlook: Outlook, recipe: Recipe = RECIPE) -> None:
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
        return int(route[0, 0]) if len(route) else None

    def bikes(self, seen: Situation, truck: int) -> int:
        return int(self._route(seen, truck, arrived=True)[0, 1])

    def _route(self, seen: Situation, truck: int, arrived: bool) -> Ints:
        here, depot, minutes = int(seen.place[truck]), self._crew.depot, self._crew.roads.minutes
        self._claims[truck] = depot
        closed = seen.most_taken + seen.most_left == 0
        closed[self._claims[self._claims != depot]] = True
        ranks = promise(self._outlook, seen.stock, seen.minute, minutes[here], self._terms.capacity)
        ranks[:, closed] = -1
        each = min(self._recipe.candidates // 2, len(closed))
        best = np.unique(np.argpartition(-ranks, each - 1, axis=1)[:, :each])
        candidates = best[~closed[best]]
        if arrived:
            candidates = np.append(here, candidates[candidates != here])
        route = best_route(
            self._outlook, self._terms, minutes, seen.stock, seen.minute, here, int(seen.load[truck]),
            candidates, seen.most_taken, seen.most_left, arrived,
        )  # fmt: skip
        ahead = route[int(arrived) :, 0][: self._recipe.claimed]
        self._claims[truck, : len(ahead)] = ahead
        return route
