"""Every setting, declared once. New ones go last, since programs may give them by position."""

from dataclasses import dataclass, fields, replace
from datetime import date
from typing import Literal

from core.errors import InputError
from core.settings import forms
from core.settings.declaration import About, setting
from core.settings.forms import Choice, Hours, Number, Switch
from core.settings.kinds import KINDS
from core.settings.policies import POLICIES
from core.settings.roster import Roster, RosterRow

Model = str
"""A key of `KINDS`."""

STOP_COST, MIN_STOP_BIKES = 10.0, 3  # by day
_MINIMUM_RULES = {"none": "None"} | {number: f"Method {number}" for number in "12345"}
_AMOUNT, _PRICE = Number(0, 1_000_000, whole=True), Number(0.01, 10**12, metavar="PRICE")


@dataclass(frozen=True)
class Settings:
    """Everything that a result depends on besides the data."""

    # fmt: off
    date_from: date | None = setting(
        None, "First day", "The first day of trips to use.", forms.Day(), "history", flag="--from", shapes="history")
    date_to: date | None = setting(
        None, "Last day", "The last day of trips to use.", forms.Day(), "history", flag="--to", shapes="history")
    months: tuple[int, ...] = setting(
        (), "Months", "Use only these months.", forms.Months(), "history", blank="All", shapes="history")
    days: Literal["all", "weekdays", "weekends"] = setting(
        "all", "Kind of day", "Plans are made from recorded days of this kind.",
        Choice({"all": "Every day", "weekdays": "Weekdays", "weekends": "Weekends"}), "history", shapes="history")
    holidays: str | None = setting(
        None, "Leave out public holidays", "Weekdays that are public holidays there, as in US or US-CA, are left out.",
        forms.Country(), "history", blank="No", shapes="history")
    window: tuple[int, int] = setting(
        (6 * 60, 12 * 60), "Time window", "Rentals and returns count from the first time up to the second, which "
        "may be after midnight. In the app, these are the hours of the paper's plans.", Hours(), "history",
        shapes="history")

    model: Model = setting(
        "sp", "Plan to use", "The plan that maps, sheets and exports use.",
        Choice({key: kind.name for key, kind in KINDS.items()}), "model")
    kappa: float = setting(
        46.0, "Cost of a lost rider (κ)", "The points that it costs when a rider finds no bike or no dock. "
        "Delivering a bike costs 1.", Number(0, 100_000, slider=(0.0, 200.0, 1.0), metavar="K"), "model")
    vehicle_capacity: int = setting(
        25, "Vehicle capacity (bikes)", "How many bikes fit on a truck (C).",
        Number(0, 10_000, whole=True, slider=(0, 60, 1)), "model")
    trucks: int | None = setting(
        None, "Trucks", "How many trucks go out. In the paper's models, a truck column in the station list "
        "overrides this.", Number(1, 10_000, whole=True), "model", blank="One per 60 stations")
    depot: tuple[float, float] | None = setting(
        None, "Depot", "Where trucks start and end: latitude, longitude.", forms.Position(), "model",
        blank="The stations' middle")
    fleet: int | None = setting(
        None, "Fleet (bikes)", "The bikes that you have to put out; no plan delivers more.",
        Number(0, 10_000_000, whole=True), "model",
        blank="No limit but the docks")
    exact_fleet: bool = setting(False, "Use every bike", "Deliver exactly the fleet.", Switch(), None)
    min_bikes: Literal["none", "1", "2", "3", "4", "5"] | None = setting(
        None, "Minimum bikes per station", "The paper's rule for the bikes that a station gets in any case. The "
        "usual rule is Method 5 for the paper's two plans, and none for the others.", Choice(_MINIMUM_RULES),
        "model", blank="The list's, else the usual rule")
    delivery_cost: float = setting(
        1.0, "Delivery cost per bike", "For each bike put at a station in the morning (f).",
        Number(0, 100_000, metavar="F"), "model")
    rebalancing_cost: float = setting(
        2.0, "Truck cost per bike and leg", "For each bike on each leg of a truck's route (t).",
        Number(0, 100_000, metavar="T"), "model")
    smoothing: bool = setting(
        True, "Smooth short histories", "Trip-order plan: allow for days that the history has not shown.", Switch(),
        "model")
    running_days: bool = setting(
        True, "Judge stations on days they ran", "For stations that opened or closed within the history. The "
        "paper's two plans do not use this.", Switch(), "model")

    scenarios: int = setting(
        1200, "Scenario count", "The possible mornings that the stochastic plan (SP) weighs.",
        Number(1, 200_000, whole=True, slider=(25, 5000, 25)), "solving", shapes="scenarios")
    sampling: Literal["stations", "days"] | None = setting(
        None, "How scenarios are drawn", "By default the stochastic plan draws stations separately, and the "
        "trip-order plan uses every day.", Choice({"stations": "Each station's day separately", "days": "Whole days"}),
        "solving", blank="As suits each plan", shapes="scenarios")
    seed: int = setting(
        1, "Seed", "The same seed gives the same random draws.", Number(0, 2**32 - 1, whole=True), "solving",
        shapes="scenarios")
    solver: Literal["fast", "pyomo"] = setting(
        "fast", "Solver", "Both reach the same optimum; Pyomo is the slow reference.",
        Choice({"fast": "Fast", "pyomo": "Reference (Pyomo, slow)"}), "solving")
    time_limit: float | None = setting(
        None, "Time limit (seconds)", "For each solve. You get the best plan so far, and how far from the best it "
        "may be.", Number(0, 10**7, metavar="SECONDS"), "solving", blank="None; 60 in the app")
    gap: float | None = setting(
        None, "Accepted gap (%)", "Stop once no plan can be this much cheaper.", Number(0, 50, metavar="PERCENT"),
        "solving", blank="0; huge systems 0.01")
    upgrade: bool = setting(
        False, "Build on the average-day plan", "The upgrade heuristic: the stochastic plan may only add bikes.",
        Switch(), "solving")

    demand_scale: float = setting(
        1.0, "Demand (× recorded)", "Recorded trips are dropped or repeated at random.",
        Number(0.1, 5, metavar="X"), "model", shapes="history")
    closed: tuple[str, ...] = setting(
        (), "Closed stations", "Their riders go to the next station.", forms.StationIds(), None, shapes="history")
    fixed: tuple[tuple[str, int], ...] = setting(
        (), "Bikes set by hand", "Stations that get exactly so many bikes.", forms.BikesByStation(), None)
    distance_unit: Literal["miles", "km"] = setting(
        "miles", "Distances in", "Files give both.", Choice({"miles": "Miles", "km": "Kilometres"}), None)

    half_life: float = setting(
        21.0, "Memory (days)", "In the Poisson plan and the dispatcher's rates, a day counts half as much as one "
        "this many days later.", Number(0.5, 100_000, metavar="DAYS"), "history")
    hidden_demand: bool = setting(
        False, "Add hidden demand", "Add an estimate of the riders that empty, full and closed stations kept out of "
        "the trip log. It needs a status history.", Switch(), "history", shapes="history")

    day_window: tuple[int, int] = setting(
        (6 * 60, 22 * 60), "Riding hours", "The hours that count as a whole day. They may run past midnight.",
        Hours(), None, shapes="days")
    shift: tuple[int, int] | None = setting(
        None, "Shift", "When trucks leave the depot, and by when they are back, as in 07:00-15:00.", Hours(), "trucks",
        blank="All day; 6 hours for a night round", shapes="days")
    truck_speed: float = setting(
        12.0, "Truck speed (km/h)", "As the crow flies, so allowing for streets and traffic.",
        Number(1, 200, metavar="KMH"), "trucks", shapes="days")
    stop_minutes: float = setting(
        2.0, "Minutes per stop", "For parking, before any bike is handled.", Number(0, 240, metavar="MINUTES"),
        "trucks", shapes="days")
    minutes_per_bike: float = setting(
        0.5, "Minutes per bike", "For each bike taken or left.", Number(0, 60, metavar="MINUTES"), "trucks",
        shapes="days")
    depot_bikes: int = setting(
        0, "Spare bikes at the depot", "Bikes that trucks may load there, beyond the fleet at the stations.",
        Number(0, 10_000_000, whole=True), "trucks", shapes="days")
    policy: str = setting(
        "look-ahead", "How trucks are sent", "By the riders that each stop is expected to save, or to the nearest "
        "station that is nearly empty or full.",
        Choice({key: kind.name for key, kind in reversed(POLICIES.items())}), "day", shapes="days")
    overnight: Literal["reset", "carry"] = setting(
        "reset", "Overnight", "Whether every day opens with the planned stock, or with what the day before left.",
        Choice({"reset": "Reset to the plan", "carry": "Carry the stock on"}), "day", shapes="days")
    whole_day: bool = setting(
        False, "Plan for the whole day", "The recommended, Poisson and even-fill plans cover the riding hours, "
        "as in the app, and not the time window.", Switch(), "history", shapes="days")
    morning_stock: Literal["plan", "dispatcher"] | None = setting(
        None, "Morning stock", "What simulated days open with. The dispatcher can choose its own, leaving to the "
        "trucks what they can mend.", Choice({"plan": "The plan in use", "dispatcher": "Chosen for the trucks"}),
        "day", blank="The plan, if one is chosen", shapes="days")
    stop_cost: float | None = setting(
        None, "Cost of a stop", "On the scale of κ: at 10, a stop has to save 0.22 riders. More gives fewer and "
        "larger stops.", Number(0, 100_000, metavar="COST"), "trucks", blank="10; 0 for a night round", shapes="days")
    min_stop_bikes: int | None = setting(
        None, "Fewest bikes at a stop", "No stop is planned for fewer.", Number(1, 10_000, whole=True), "trucks",
        blank="3; 1 for a night round", shapes="days")
    crew: tuple[RosterRow, ...] = setting(
        (), "Roster", "Each truck's name, capacity, shift, breaks, depot and zone. It takes the place of the number "
        "of trucks.", Roster(), None, shapes="days")
    outage_minutes: int = setting(
        60, "An outage lasts (minutes)", "A spell with no bike, or with no dock, counts as an outage from this length.",
        Number(1, 10_000, whole=True, metavar="MINUTES"), None, shapes="advice")
    outage_nearest: bool = setting(
        False, "Only while the nearest is out too", "Count only the time in which the nearest station has no bike, "
        "or no dock, either.", Switch(), None, shapes="advice")

    dock_plan: tuple[tuple[str, int], ...] = setting(
        (), "Dock plan", "Stations that have so many docks, instead of the list's.", forms.DocksByStation(), None,
        shapes="history")
    move_docks: int | None = setting(
        None, "Docks to move", "At most so many go from one station to another, four at a time.", _AMOUNT,
        "purchases", blank="3%, unless some are added", shapes="advice")
    add_docks: int | None = setting(
        None, "Docks to add", "At most so many new ones, four at a time.", _AMOUNT, "purchases", blank="None",
        shapes="advice")
    add_bikes: int | None = setting(
        None, "Bikes to add", "So many more are put out each morning.", _AMOUNT, "purchases", blank="10% more",
        shapes="advice")
    locked: tuple[str, ...] = setting(
        (), "Locked stations", "They neither give nor get docks.", forms.StationIds(), "purchases", shapes="advice")
    truck_price: float | None = setting(
        None, "A truck, per year", "What one more truck costs you a year, with its crews.", _PRICE, "purchases",
        blank="No price", shapes="advice")
    bike_price: float | None = setting(
        None, "A bike, per year", "A bike's price spread over its life, and its upkeep.", _PRICE, "purchases",
        blank="No price", shapes="advice")
    moved_dock_price: float | None = setting(
        None, "A moved dock, per year", "The cost of moving one dock, spread over the years that it will stay.",
        _PRICE, "purchases", blank="No price", shapes="advice")
    new_dock_price: float | None = setting(
        None, "A new dock, per year", "A dock's price spread over its life, and its upkeep.", _PRICE, "purchases",
        blank="No price", shapes="advice")
    system_name: str | None = setting(
        None, "System's name", "It heads the report.", forms.Form(), None, blank="Named after its busiest station",
        shapes="advice")
    # fmt: on

    def __post_init__(self) -> None:
        for name, about in ABOUT.items():
            value = getattr(self, name)
            if value is not None or getattr(Settings, name) is not None:
                object.__setattr__(self, name, about.form.checked(value, about.label))
        if self.date_from and self.date_to and self.date_from > self.date_to:
            raise InputError(
                f"The first day, {self.date_from}, is after the last, {self.date_to}. Swap them."
            )
        if self.exact_fleet and self.fleet is None:
            raise InputError("An exact fleet needs a number of bikes. Set the fleet.")

    def with_stop_rules(self, night: bool = False) -> "Settings":
        """With `stop_cost` and `min_stop_bikes` filled in. Scripts expect a night round to reach the plan."""
        cost, bikes = (0.0, 1) if night else (STOP_COST, MIN_STOP_BIKES)
        cost = cost if self.stop_cost is None else self.stop_cost
        return replace(self, stop_cost=cost, min_stop_bikes=self.min_stop_bikes or bikes)

    @property
    def days_open_with_plan(self) -> bool:
        """Left open, `morning_stock` is the plan unless `model` is still the default one."""
        return self.morning_stock == "plan" if self.morning_stock else self.model != Settings.model


ABOUT: dict[str, About] = {field.name: field.metadata["about"] for field in fields(Settings)}
DEFAULTS = Settings()


def shaping(*stages: str) -> tuple[str, ...]:
    """The settings that first matter at these stages."""
    return tuple(name for name, about in ABOUT.items() if about.shapes in stages)


ADVICE = shaping("advice")
"""These change what is tried and said, but no plan and no simulated day."""
