"""What a driver's phone is told, and what the board says of a truck and of the feed."""

from typing import Any

from core.dispatch.truck import Truck
from core.shift.events import Stop, Ticked
from core.shift.opening import Clock
from core.shift.polling import USUAL_SECONDS
from core.shift.shift import Shift
from core.shift.state import ShiftState, TruckState
from core.words import count, time_span, truck_label

STALE_SECONDS = 600
_LATE_MINUTES = 5
_POLLS_MISSED = 3  # after which a failing feed counts as stale, however young its last reading


def for_driver(shift: Shift, number: int) -> dict[str, Any]:
    """It holds nothing of other trucks, of the planner's data or of the feed's address."""
    with shift.looking() as state:
        truck, now, clock = state.trucks[number], int(shift.now()), shift.opening.clock
        rest = next((rest for rest in truck.terms.breaks if now < 60 * rest[1]), None)
        stale = is_stale(shift, state, now)
        return {
            "shift": shift.id,
            "truck": truck.terms.name,
            "label": truck_label(truck.terms.name),
            "load": truck.load,
            "broken": truck.broken,
            "capacity": truck.terms.capacity,
            "time": clock.iso(now),
            "reading_time": clock.iso(state.stock.time),
            "stale": stale,
            "warning": f"{age_sentence(state, now)} Trust what you see." if stale else "",
            "rehearsal": shift.opening.is_rehearsal,
            "stops": [_stop(state, number, stop) for stop in truck.stops],
            "idle": "" if truck.stops else why_idle(state, truck, now),
            "break": rest and {"from": clock.iso(60 * rest[0]), "until": clock.iso(60 * rest[1])},
            "last_tick": _tick(state, number, truck.visits[-1].tick) if truck.visits else None,
        }


def is_stale(shift: Shift, state: ShiftState, now: int) -> bool:
    age, every = now - state.stock.time, (shift.feed and shift.feed.every) or USUAL_SECONDS
    return age > STALE_SECONDS or (bool(state.feed_problem) and age > _POLLS_MISSED * every)


def age_sentence(state: ShiftState, now: int) -> str:
    """For a stale feed."""
    return (
        f"No news of the stations for {time_span(max(now - state.stock.time, 0))}, so counts are estimates."
    )


def why_idle(state: ShiftState, truck: TruckState, now: int) -> str:
    """For a truck without a stop."""
    clock, terms = state.opening.clock, truck.terms
    if not truck.works:
        return "Out of service."
    if now < 60 * terms.shift[0] and not truck.visits:
        return f"The shift starts at {clock.hour(60 * terms.shift[0])}."
    if now >= 60 * terms.shift[1]:
        return "The shift is over."
    if (until := terms.clear_of_breaks(now, 1)) > now:
        return f"Break until {clock.hour(until)}."
    if state.opening.round:
        return "The round is done."
    opens = 60 * state.opening.settings.window[0]
    return "No stop is worth making just now." + f" Riding hours begin at {clock.hour(opens)}." * (
        now < opens
    )


def working_hours(clock: Clock, terms: Truck) -> str:
    start, end = (clock.local(60 * minute) for minute in terms.shift)
    return f"{start:%a %H:%M} to {end:%a %H:%M}"


def minutes_late(state: ShiftState, truck: TruckState, now: int) -> int:
    """Since its promised stop should have been ticked."""
    if not truck.stops:
        return 0
    return max(now - truck.stops[0].arrival - state.opening.stop_seconds(truck.stops[0].bikes), 0) // 60


def headline(state: ShiftState, now: int) -> str:
    busy = [truck for truck in state.trucks if truck.stops]
    late = [truck for truck in busy if minutes_late(state, truck, now) >= _LATE_MINUTES]
    out = f"{count(len(busy), 'truck')} on the way" if busy else "no truck has a stop just now"
    behind = f", {len(late):,} running late" * bool(late)
    return f"{state.opening.title} at {state.opening.clock.hour(now)}: {out}{behind}."


def feed_line(shift: Shift, state: ShiftState, now: int) -> str:
    """For the planner, who may also know why it fails."""
    if shift.opening.is_rehearsal:
        return (
            f"The riders are the example's, and the clock runs {shift.opening.clock.speed:g} times as fast."
        )
    age = f"The feed's last reading is {time_span(max(now - state.stock.time, 0))} old."
    if is_stale(shift, state, now):
        age = f"{age_sentence(state, now)} The shift goes on."
    return f"{age} {state.feed_problem}".strip()


def truck_lines(state: ShiftState, truck: TruckState, now: int) -> tuple[str, str, str]:
    """Its name and load, its next stop, and the later ones."""
    opening, broken = state.opening, f" and {truck.broken} broken" * bool(truck.broken)
    name = (
        f"{truck_label(truck.terms.name)}: {truck.load} on board{broken}"
        + " (driven by a visitor)" * truck.taken_over
    )
    if not truck.stops:
        return name, why_idle(state, truck, now), ""
    first, *later = (f"{opening.name_of(stop.place)}, {deed(stop.bikes)}" for stop in truck.stops)
    late = minutes_late(state, truck, now)
    when = f"due {opening.clock.hour(truck.stops[0].arrival)}" + f", {count(late, 'minute')} late" * bool(
        late
    )
    return name, f"{first} ({when}).", f"Then {'; '.join(later[:3])}." * bool(later)


def deed(bikes: int) -> str:
    return f"take {bikes}" if bikes > 0 else f"leave {-bikes}" if bikes else "nothing to move"


def _stop(state: ShiftState, number: int, stop: Stop) -> dict[str, Any]:
    opening, (lat, lon) = state.opening, state.opening.position(stop.place)
    return {
        "id": stop.id(number),
        "station_id": opening.id_of(stop.place),
        "name": opening.name_of(stop.place),
        "pick_up": max(stop.bikes, 0),
        "drop_off": max(-stop.bikes, 0),
        "arrival": opening.clock.iso(stop.arrival),
        "broken": 0 if opening.is_depot(stop.place) else int(state.stock.broken[stop.place]),
        "lat": round(lat, 6),
        "lon": round(lon, 6),
    }


def _tick(state: ShiftState, number: int, tick: Ticked) -> dict[str, Any]:
    return {
        "tick": tick.tick,
        "stop": _stop(state, number, tick.stop),
        "outcome": "done" if tick.is_done else "skipped",
        "pick_up": tick.pick_up,
        "drop_off": tick.drop_off,
        "broken": tick.broken,
    }
