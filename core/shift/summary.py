"""What was asked and what was done."""

from statistics import median

import pandas as pd

from core.dispatch.pace import SHORTEST_SECONDS
from core.shift.state import ShiftState
from core.words import count, listing

FEWEST_LEGS = 10  # from which a speed is offered
_MOVES = ["date", "truck", "arrival", "station_id", "pick_up", "drop_off", "name"]
_ASKED = ["asked_pick_up", "asked_drop_off", "asked_arrival"]
_MORE = ["broken", "ticked", "ticked_by", "reason", "tick"]


def ticks_table(state: ShiftState) -> pd.DataFrame:
    """A row for each tick that stands. Nobody reports an arrival, so it is the tick less the time of a stop."""
    opening, clock, rows = state.opening, state.opening.clock, []
    for tick, *_ in state.visits:
        stop, handled = tick.stop, tick.pick_up + tick.drop_off + tick.broken
        arrival = min(max(tick.made - opening.stop_seconds(handled), stop.set_off), tick.made)
        where = state.trucks[tick.truck].terms.name, clock.iso(arrival), opening.id_of(stop.place)
        done = tick.pick_up, tick.drop_off, opening.name_of(stop.place)
        asked = max(stop.bikes, 0), max(-stop.bikes, 0), clock.iso(stop.arrival)
        who = "planner" if tick.by_planner else "driver"
        more = tick.broken, clock.iso(tick.made), who, tick.reason, tick.tick
        outcome = "done" if tick.is_done else "skipped"
        rows.append((clock.iso(12 * 3600)[:10], *where, *done, *asked, *more, outcome))
    return pd.DataFrame(rows, columns=[*_MOVES, *_ASKED, *_MORE, "outcome"])


def tables(state: ShiftState) -> dict[str, pd.DataFrame]:
    """The stops done, in the columns of a simulated day's moves and more, and those skipped."""
    return by_outcome(ticks_table(state))


def by_outcome(ticks: pd.DataFrame) -> dict[str, pd.DataFrame]:
    is_done, ticks = ticks["outcome"] == "done", ticks.drop(columns="outcome")
    skipped = ticks[~is_done].drop(columns=["arrival", "pick_up", "drop_off", "broken"])
    return {"moves": ticks[is_done], "skipped": skipped}


def sentence(state: ShiftState) -> str:
    ticks = [visit.tick for visit in state.visits]
    done = [tick for tick in ticks if tick.is_done]
    if not ticks:
        return "No stop was ticked." if state.ended is not None else "No stop has been ticked yet."
    if not done:
        return f"No stop done{' so far' * (state.ended is None)}, and {len(ticks):,} skipped."
    at_stations = [tick for tick in done if not state.opening.is_depot(tick.stop.place)]
    taken, left = (sum(getattr(tick, name) for tick in at_stations) for name in ("pick_up", "drop_off"))
    others = {
        "{} with another count than asked": sum(tick.bikes != tick.stop.bikes for tick in done),
        "{} skipped": len(ticks) - len(done),
    }
    but = listing(text.format(count(number, "stop")) for text, number in others.items() if number)
    broken = sum(tick.broken for tick in done)
    return (
        f"{count(len(done), 'stop')} done{' so far' * (state.ended is None)}, taking {count(taken, 'bike')} from "
        f"stations and leaving {left:,}. {but or 'All were done as asked'}."
        + f" {count(broken, 'broken bike')} collected."
        * bool(broken)
    )


def measured_speed(state: ShiftState) -> tuple[float, int] | None:
    """In km/h as the crow flies, and the legs that it rests on. None if they are few, or went by a table."""
    legs = [visit.leg for visit in state.visits if visit.leg and visit.leg[0] >= SHORTEST_SECONDS]
    if len(legs) < FEWEST_LEGS or state.opening.drive_times is not None:
        return None
    pace = median(real / planned for planned, real in legs)
    return max(round(state.opening.settings.truck_speed / pace, 1), 1.0), len(legs)


def speed_sentence(state: ShiftState) -> str:
    if not (measured := measured_speed(state)):
        return ""
    return (
        f"Over {count(measured[1], 'drive')} the crew made {measured[0]:g} km/h as the crow flies; the shift "
        f"started from {state.opening.settings.truck_speed:g}."
    )
