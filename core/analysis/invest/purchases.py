"""Each purchase, as the settings that put it in force."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

from core.analysis.invest.docks import DockPlan
from core.analysis.what_if.runs import free_name
from core.dispatch.truck import ROVING
from core.settings import DEFAULTS
from core.settings.roster import RosterRow
from core.simulate.day.trial import Trial
from core.words import count, quoted

MORE_BIKES_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class Purchase:
    option: str  # truck, bikes or docks
    amount: int  # 0 if there is nothing to try
    description: str
    changes: dict[str, Any] = field(default_factory=dict)
    yearly_cost: float | None = None


def one_more_truck(trial: Trial) -> Purchase:
    settings, price = trial.settings, trial.settings.truck_price
    if settings.policy == "none":
        first = {"policy": DEFAULTS.policy, "trucks": 1, "crew": settings.crew[:1]}
        return Purchase("truck", 1, "A first truck", first, price)
    if not settings.crew:
        more = {"trucks": trial.crew.trucks + 1}
        return Purchase("truck", 1, f"One more truck{_where(trial, more)}", more, price)
    name = free_name("New truck", [row.name for row in settings.crew])
    model, zone = _truck_to_copy(trial, name)
    crew = {"crew": (*settings.crew, replace(model, name=name, **zone))}
    return Purchase("truck", 1, f"One more truck like {quoted(model.name)}{_where(trial, crew)}", crew, price)


def _where(trial: Trial, changes: dict[str, Any]) -> str:
    """The zone that gains the truck. Empty if there is only one, or the truck may go anywhere."""
    if len(trial.crew.zones) == 1:
        return ""
    before, after = (
        Counter(truck.zone for truck in one.crew.roster) for one in (trial, trial.with_settings(**changes))
    )
    zone = next(iter(after - before))
    return "" if zone == ROVING else f" in {trial.crew.zones.label(zone, trial.stations)}"


def _truck_to_copy(trial: Trial, name: str) -> tuple[RosterRow, dict[str, Any]]:
    """Of the trucks in the zone that needs one most, that which works longest within the riding hours.

    If that zone has none, any truck may be the model, and what ties it to its own zone is to be cleared.
    """
    rows, trucks, (opens, closes) = trial.settings.crew, trial.crew.roster, trial.hours
    zone = trial.with_settings(crew=(*rows, RosterRow(name))).crew.roster[-1].zone
    there = [number for number, truck in enumerate(trucks) if truck.zone in (zone, ROVING)]

    def minutes(number: int) -> int:
        shift, *breaks = (
            max(0, min(end, closes) - max(start, opens))
            for start, end in (trucks[number].shift, *trucks[number].breaks)
        )
        return shift - sum(breaks)

    return rows[max(there or range(len(rows)), key=minutes)], {} if there else {"zone": "", "depot": None}


def more_bikes(trial: Trial) -> Purchase:
    """As many of those asked for as the docks hold."""
    bikes, settings = bikes_out(trial), trial.settings
    room = int(trial.bounds.upper.sum()) - bikes
    wanted = max(1, round(MORE_BIKES_SHARE * bikes)) if settings.add_bikes is None else settings.add_bikes
    if (more := min(wanted, room)) <= 0:
        return Purchase("bikes", 0, "No room for more bikes" if wanted else "No more bikes")
    description = count(more, "more bike") + ", all that fit" * (more < wanted)
    price = settings.bike_price
    return Purchase("bikes", more, description, _exactly(bikes + more), price and more * price)


def other_docks(trial: Trial, plan: DockPlan) -> Purchase:
    """With as many bikes as now, so that the docks alone are judged."""
    settings, bikes = trial.settings, bikes_out(trial)
    parts = [
        (docks, verb, price)
        for docks, verb, price in (
            (plan.moved, "moving {}", settings.moved_dock_price),
            (plan.added, "adding {}", settings.new_dock_price),
        )
        if docks
    ]
    if not parts:
        return Purchase("docks", 0, "No docks changed")
    noun = "more dock" if settings.dock_plan else "dock"
    costs = [docks * price for docks, _, price in parts if price]
    return Purchase(
        "docks",
        plan.moved + plan.added,
        " and ".join(verb.format(count(docks, noun)) for docks, verb, _ in parts).capitalize(),
        {"dock_plan": plan.as_setting} | ({} if settings.fleet == bikes else _exactly(bikes)),
        sum(costs) if len(costs) == len(parts) else None,
    )


def bikes_out(trial: Trial) -> int:
    """Those delivered each morning."""
    stock = trial.given_stock
    return trial.bikes if stock is None else int((stock - trial.bounds.initial).sum())


def _exactly(bikes: int) -> dict[str, Any]:
    return {"fleet": bikes, "exact_fleet": True}
