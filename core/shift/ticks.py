"""From what a phone sends to an event, or to the reason why it cannot be true."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from core.errors import InputError
from core.shift.events import Stop, Ticked, Undone
from core.shift.state import ShiftState, TruckState
from core.words import count

_LONGEST_ID, _LONGEST_REASON = 4096, 300  # characters
_MOST = 10**6
_UNANSWERED_SECONDS = 10


def ticked(
    state: ShiftState, number: int, sent: Mapping[str, Any], now: int, by_planner: bool = False
) -> Ticked | None:
    """None for a repeat. Without either count, a stop is done as asked."""
    truck, tick = state.trucks[number], _tick_id(sent)
    if tick in truck.ticks:
        return None
    if (outcome := sent.get("outcome")) not in ("done", "skipped"):
        raise InputError("A tick's outcome is “done” or “skipped”.")
    stop = _stop(truck, number, sent.get("stop"))
    stop = stop._replace(bikes=_whole(sent, "asked", stop.bikes, -_MOST))
    counts = [0, 0, 0]
    if outcome == "done":
        as_asked = stop.bikes * (sent.get("pick_up") is None and sent.get("drop_off") is None)
        usual = {"pick_up": max(as_asked, 0), "drop_off": max(-as_asked, 0), "broken": 0}
        counts = [_whole(sent, name, bikes) for name, bikes in usual.items()]
        _check_possible(state, truck, stop.place, *counts)
    clock = state.opening.clock
    earliest = truck.visits[-1].tick.made if truck.visits else clock.opened
    made = min(max(now - round(clock.speed * _whole(sent, "seconds_ago", 0)), earliest), now)
    pick_up, drop_off, broken = counts
    reason = _text(sent, "reason", _LONGEST_REASON)
    event = Ticked(
        now, number, tick, stop, made, outcome == "done", pick_up, drop_off, broken, reason, by_planner
    )
    return replace(event, heading=_heading(state, event, _text(sent, "next", _LONGEST_ID)))


def undone(state: ShiftState, number: int, sent: Mapping[str, Any], now: int) -> Undone | None:
    """None if that tick does not stand, as after a repeat."""
    tick, standing = _tick_id(sent), [visit.tick.tick for visit in state.trucks[number].visits]
    if tick in standing[:-1]:
        raise InputError("Only the last tick can be undone. Ask the planner to correct the load.")
    return Undone(now, number, tick) if tick in standing else None


def _heading(state: ShiftState, tick: Ticked, key: str) -> Stop | None:
    """A phone without a signal shows the stop that was to come next. Its driver is then not turned back."""
    truck = state.trucks[tick.truck]
    stop = truck.shown.get(key)
    if not stop or tick.at - tick.made < _UNANSWERED_SECONDS or not truck.works or truck.sent:
        return None
    if state.is_closed(stop.place) or stop.serial <= max(truck.serial, tick.stop.serial):
        return None
    return stop._replace(set_off=tick.made, arrival=tick.made + stop.arrival - stop.set_off)


def _stop(truck: TruckState, number: int, key: object) -> Stop:
    if any(visit.tick.stop.id(number) == key for visit in truck.visits):
        raise InputError("That stop has been ticked already.")
    if not isinstance(key, str) or key not in truck.shown:
        raise InputError("That is not one of this truck's stops.")
    return truck.shown[key]


def _check_possible(
    state: ShiftState, truck: TruckState, place: int, pick_up: int, drop_off: int, broken: int
) -> None:
    opening, mend = state.opening, "Correct the count, or ask the planner to correct the load."
    if drop_off > truck.load:
        raise InputError(
            f"The truck carries {count(truck.load, 'bike')}, so it cannot leave {drop_off}. {mend}"
        )
    room = truck.room + drop_off + truck.broken * opening.is_depot(place)
    if pick_up + broken > room:
        raise InputError(
            f"The truck has room for {count(room, 'more bike')}, so it cannot take {pick_up + broken}. {mend}"
        )
    if opening.is_depot(place):
        return
    most = max(opening.docks[place], state.stock.bikes[place] + state.stock.free_docks[place])
    if max(pick_up, drop_off) > most:
        raise InputError(
            f"{opening.name_of(place)} has {count(int(most), 'dock')}, so {max(pick_up, drop_off)} bikes cannot "
            "be right. Correct the count."
        )


def _tick_id(sent: Mapping[str, Any]) -> str:
    if not (tick := _text(sent, "tick", _LONGEST_ID)):
        raise InputError("A tick needs an id of its own, as “tick”.")
    return tick


def _text(sent: Mapping[str, Any], name: str, longest: int) -> str:
    text = sent.get(name) or ""
    if not isinstance(text, str) or len(text) > longest:
        raise InputError(f"“{name}” must be a text of at most {longest} characters.")
    return text.encode(errors="replace").decode()  # half an emoji could not be written to a file


def _whole(sent: Mapping[str, Any], name: str, default: int, least: int = 0) -> int:
    if (number := sent.get(name)) is None:
        return default
    if type(number) not in (int, float) or not least <= number <= _MOST or number % 1:
        raise InputError(f"“{name}” must be a whole number{', 0 or more' * (least == 0)}.")
    return int(number)
