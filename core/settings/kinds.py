"""The table of plans. A new kind takes an entry here and a file in core/planning/kinds/."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Kind:
    module: str  # in core/planning/kinds/; it offers `make(case, progress)`
    name: str
    meaning: str
    minimum: str = "none"  # the minimum-bikes method, unless the planner or the station list gives one
    needs_trips: bool = True  # so a scenario file will not do
    whole_day: bool = False  # it needs none of the paper's routes, and the app makes it for the riding hours
    whole_fleet: bool = False  # it delivers every bike that fits
    phrase: str = ""  # what it is called within a sentence, if not “the” and its name in small letters


RECOMMENDED = "best"
RECOMMENDED_METHOD = "poisson"
BASELINE = "docks"

KINDS = {
    "best": Kind(
        "best",
        "Recommended plan",
        "It puts out the whole fleet. Each bike goes where it saves most riders, judged by average rates in which "
        "recent days count more.",
        whole_day=True,
        whole_fleet=True,
    ),
    "sp": Kind(
        "stochastic",
        "Stochastic plan",
        "It weighs many possible mornings, each by its rentals less its returns.",
        minimum="5",
        needs_trips=False,
    ),
    "ev": Kind(
        "average_day",
        "Average-day plan",
        "It treats every morning as the average one.",
        minimum="5",
        needs_trips=False,
    ),
    "trip-order": Kind(
        "trip_order",
        "Trip-order plan",
        "It follows each recorded day trip by trip, so it sees a rush that later evens out.",
    ),
    "poisson": Kind(
        "poisson",
        "Poisson plan",
        "Each bike goes where it saves most riders, judged by average rates in which recent days count more.",
        whole_day=True,
        phrase="the Poisson plan",
    ),
    "docks": Kind(
        "dock_count",
        "Even-fill plan",
        "Every station is filled to the same share of its docks.",
        whole_day=True,
        whole_fleet=True,
    ),
}
