"""What a planner can change. Each function gives the event, or the reason why it cannot be."""

import secrets
from collections.abc import Collection

from core.dispatch.truck import ROVING, Truck
from core.errors import InputError
from core.settings.roster import MOST_TRUCKS, RosterRow
from core.shift.events import Joined, Loaded, OffLimits, Sent
from core.shift.state import ShiftState
from core.words import count, quoted, truck_label

ID_DIGITS = 8
_LEAST_MINUTES = 60  # for which a truck is added, even near the shift's end


def new_id() -> str:
    return secrets.token_hex(ID_DIGITS // 2)


def new_token(shift: str) -> str:
    """The shift's id, by which it is found, and 128 random bits."""
    return shift + secrets.token_urlsafe(16)


def joined(state: ShiftState, now: int, name: str, capacity: int, zone: int, token: str) -> Joined:
    """An empty truck at its zone's depot, from now until the last of the others ends."""
    name, opening = RosterRow(name.strip(), capacity).name, state.opening
    others = [truck.terms for truck in state.trucks]
    if name in {other.name for other in others}:
        raise InputError(f"Truck {quoted(name)} is in this shift already. Choose another name.")
    if len(others) >= MOST_TRUCKS:
        raise InputError(f"A shift has at most {MOST_TRUCKS} trucks.")
    depot = next((other.depot for other in others if other.zone == zone), others[0].depot)
    if (
        zone != ROVING
        and opening.zones.depots[zone] in opening.depots
        and zone not in {t.zone for t in others}
    ):
        depot = len(opening.stations) + opening.depots.index(opening.zones.depots[zone])
    hours = now // 60, max(now // 60 + _LEAST_MINUTES, *(other.shift[1] for other in others))
    return Joined(now, Truck(name, capacity, hours, (), depot, zone), depot, 0, token)


def loaded(state: ShiftState, now: int, number: int, load: int, broken: int) -> Loaded:
    terms = state.trucks[number].terms
    if min(load, broken) < 0 or load + broken > terms.capacity:
        raise InputError(
            f"{truck_label(terms.name)} holds from 0 to {count(terms.capacity, 'bike')}, broken ones included."
        )
    return Loaded(now, number, load, broken)


def sent(state: ShiftState, now: int, number: int, place: int, bikes: int | None = None) -> Sent:
    """`bikes` are to be taken, or left if negative."""
    truck, name = state.trucks[number], state.opening.name_of(place)
    if not truck.works:
        raise InputError(f"{truck_label(truck.terms.name)} is out of service. Put it back first.")
    if state.is_closed(place):
        why = "off limits" if place in state.off_limits else "closed, says the feed"
        raise InputError(f"{name} is {why}, so no truck is sent there.")
    if bikes is not None and not -truck.load <= bikes <= truck.room:
        raise InputError(
            f"{truck_label(truck.terms.name)} can leave up to {truck.load}, or take up to {truck.room}."
        )
    return Sent(now, number, place, bikes)


def off_limits(now: int, places: Collection[int]) -> OffLimits:
    return OffLimits(now, sorted(set(places)))
