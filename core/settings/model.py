"""The settings, their defaults and their rules."""

from dataclasses import dataclass
from datetime import date
from numbers import Integral, Real
from typing import Literal, get_args

from dockplan.core.errors import InputError

Model = Literal["sp", "ev", "trip-order"]
MODELS: tuple[Model, ...] = get_args(Model)

CHOICES: dict[str, tuple[str | None, ...]] = {
    "model": MODELS,
    "days": ("all", "weekdays", "weekends"),
    "min_bikes": (None, "none", "1", "2", "3", "4", "5"),
    "sampling": (None, "stations", "days"),
    "solver": ("fast", "pyomo"),
    "distance_unit": ("miles", "km"),
}

# What to call it, its kind, the least and the most.
RANGES: dict[str, tuple[str, type, float, float]] = {
    "kappa": ("The cost of a lost rider (κ)", Real, 0, 100_000),
    "vehicle_capacity": ("The vehicle capacity", Integral, 0, 10_000),
    "trucks": ("The number of trucks", Integral, 1, 10_000),
    "fleet": ("The fleet", Integral, 0, 10_000_000),
    "delivery_cost": ("The delivery cost", Real, 0, 100_000),
    "rebalancing_cost": ("The rebalancing cost", Real, 0, 100_000),
    "scenarios": ("The scenario count", Integral, 1, 200_000),
    "seed": ("The seed", Integral, 0, 2**32 - 1),
    "time_limit": ("The time limit, in seconds,", Real, 0, 10**7),
    "gap": ("The accepted gap, in percent,", Real, 0, 50),
    "demand_scale": ("The demand factor", Real, 0.1, 5),
}
_SWITCHES = ("exact_fleet", "smoothing", "running_days", "upgrade")


@dataclass(frozen=True)
class Settings:
    """Everything a plan depends on besides the data. docs/command-line.md describes each field."""

    # Which trips make the history
    date_from: date | None = None
    date_to: date | None = None
    months: tuple[int, ...] = ()  # none means all
    days: Literal["all", "weekdays", "weekends"] = "all"
    holidays: str | None = None  # a country whose public holidays are left out, as in "US" or "US-CA"
    window: tuple[int, int] = (6 * 60, 12 * 60)  # minutes after midnight; the end is not included

    # The model
    model: Model = "sp"
    kappa: float = 46.0
    vehicle_capacity: int = 25  # C
    trucks: int | None = None
    depot: tuple[float, float] | None = None  # latitude, longitude
    fleet: int | None = None
    exact_fleet: bool = False
    min_bikes: Literal["none", "1", "2", "3", "4", "5"] | None = None
    delivery_cost: float = 1.0  # f
    rebalancing_cost: float = 2.0  # t
    smoothing: bool = True
    running_days: bool = True

    # Solving
    scenarios: int = 1200
    sampling: Literal["stations", "days"] | None = None
    seed: int = 1
    solver: Literal["fast", "pyomo"] = "fast"
    time_limit: float | None = None
    gap: float | None = None  # percent
    upgrade: bool = False

    # What if
    demand_scale: float = 1.0
    closed: tuple[str, ...] = ()  # station ids
    fixed: tuple[tuple[str, int], ...] = ()  # station id, bikes

    distance_unit: Literal["miles", "km"] = "miles"

    def __post_init__(self) -> None:
        self._check_choices()
        self._check_numbers()
        self._check_history()
        if self.exact_fleet and self.fleet is None:
            raise InputError("An exact fleet needs a number of bikes. Set the fleet.")
        if self.depot is not None and not (abs(self.depot[0]) <= 90 and abs(self.depot[1]) <= 180):
            raise InputError(f"The depot at {self.depot} is not on Earth. Give latitude, then longitude.")
        for station, bikes in self.fixed:
            if not isinstance(bikes, Integral) or bikes < 0:
                raise InputError(f"Station {station} cannot be given {bikes} bikes. Use 0 or more.")

    def _check_choices(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in choices:
                known = ", ".join(choice for choice in choices if choice)
                raise InputError(f"“{getattr(self, name)}” is not a choice for {name}. Use one of: {known}.")
        for name in _SWITCHES:
            if not isinstance(getattr(self, name), bool):
                raise InputError(f"The setting {name} must be true or false.")

    def _check_numbers(self) -> None:
        for name, (label, kind, least, most) in RANGES.items():
            value = getattr(self, name)
            if value is None and getattr(Settings, name) is None:
                continue
            if not isinstance(value, kind) or not least <= value <= most:  # type: ignore[operator]
                number = "a whole number" if kind is Integral else "a number"
                raise InputError(f"{label} must be {number} from {least:,} to {most:,}, not {value}.")
            object.__setattr__(self, name, (int if kind is Integral else float)(getattr(self, name)))

    def _check_history(self) -> None:
        if self.date_from and self.date_to and self.date_from > self.date_to:
            raise InputError(
                f"The first day, {self.date_from}, is after the last, {self.date_to}. Swap them."
            )
        if not all(1 <= month <= 12 for month in self.months):
            raise InputError("Months are numbered from 1 to 12.")
        if not 0 <= self.window[0] < self.window[1] <= 24 * 60:
            raise InputError("The window must open before it closes, within one day, as in 06:00-12:00.")


DEFAULTS = Settings()
