"""The table of plans. A new kind takes an entry here and a file in core/planning/kinds/."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Kind:
    module: str  # in core/planning/kinds/; it offers `problem(case)` and `make(case, progress)`
    name: str
    meaning: str
    minimum: str = "none"  # the minimum-bikes method, unless the planner or the station list gives one
    needs_trips: bool = True  # so a scenario file will not do
    whole_day: bool = False  # the app makes it for the riding hours, not for the paper's morning
    whole_fleet: bool = False  # it delivers every bike that fits
    contends: bool = False  # the recommended plan tries it, and may pick it
    phrase: str = ""  # what it is called within a sentence, if not “the” and its name in small letters


RECOMMENDED = "best"
DEFAULT_PICK = "poisson"  # what the recommended plan is, unless another contender clearly beats it
BASELINE = "docks"

KINDS = {
    "best": Kind(
        "best",
        "Recommended plan",
        "It tries several methods on the latest days, takes the one that serves most riders, and remakes it from "
        "all the days with the whole fleet.",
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
        contends=True,
    ),
    "poisson": Kind(
        "poisson",
        "Poisson plan",
        "Each bike goes where it saves most riders, judged by average rates in which recent days count more.",
        whole_day=True,
        contends=True,
        phrase="the Poisson plan",
    ),
    "docks": Kind(
        "dock_count",
        "By dock count",
        "Every station is filled to the same share of its docks.",
        whole_day=True,
        whole_fleet=True,
        contends=True,
        phrase="sharing by dock count",
    ),
}
