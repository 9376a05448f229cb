"""What a night round achieves, what it leaves undone and why, in the planner's words."""

import numpy as np
import pandas as pd

from core.arrays import Ints, Texts
from core.dispatch.night.order import NightOrder
from core.system import UNKNOWN
from core.system.trucks import DEPOT
from core.words import count, listing, riders

NO_TIME, _NO_BIKE, _TOO_FAR = "no time in the shift", "no bike to bring", "too far for the shift"
_NO_TRUCK, _TOO_FEW, _NOT_WORTH = "no truck in its zone", "too few bikes for a stop", "not worth a stop"


def shortfalls(order: NightOrder, target: Ints, calls: pd.DataFrame, moved: Ints) -> Texts:
    """Why each station that is open to trucks is off its target after `calls`; "" where it is not."""
    crew, left = order.crew, order.surplus - moved
    # Trucks × stations. Each test leaves fewer trucks that could have helped.
    roomy = order.may_call & np.array([[truck.capacity > 0] for truck in crew.roster])
    in_reach = roomy & ((order.errand_seconds <= order.working_seconds[:, None]) | (moved != 0))
    may_stop = in_reach & (np.abs(left) >= order.fewest[:, None])
    to_be_had = _unused_bikes(order, calls) + (may_stop * left.clip(0)).sum(axis=1)
    supplied = may_stop & ((left > 0) | (to_be_had >= order.fewest)[:, None])
    with_time = supplied & (order.errand_seconds <= _unused_seconds(order, calls)[:, None])
    too_small = order.harm[np.arange(len(left)), np.abs(left)] <= crew.stop_riders
    reasons = {
        "": order.bikes - moved == target,
        "no free dock": left == 0,
        _NO_TRUCK: ~order.may_call.any(axis=0),
        "no room on the truck": ~roomy.any(axis=0),
        _TOO_FAR: ~in_reach.any(axis=0),
        _TOO_FEW: ~may_stop.any(axis=0),
        _NO_BIKE: ~supplied.any(axis=0),
        _NOT_WORTH: (crew.stop_riders > 0) & (too_small | with_time.any(axis=0)),
    }
    return np.select(list(reasons.values()), list(reasons), NO_TIME).astype(object)


def _unused_bikes(order: NightOrder, calls: pd.DataFrame) -> Ints:
    """By truck: those that it brings home, and those at its depot that no truck loads."""
    crew = order.crew
    spare, brought = crew.docks.copy(), np.zeros(crew.trucks, np.int64)
    for number, truck in enumerate(crew.roster):
        own = calls[(calls["truck"] == truck.name) & (calls["place"] == crew.stations)]["moved"].to_numpy()
        drawn = own.cumsum().max(initial=0)
        spare[truck.depot] -= drawn
        brought[number] = drawn - own.sum()
    return np.asarray(brought + spare[[truck.depot for truck in crew.roster]])


def _unused_seconds(order: NightOrder, calls: pd.DataFrame) -> Ints:
    """By truck: the working time that is left when it is back."""
    back, seconds = dict(zip(calls["truck"], calls["back"], strict=True)), []
    for truck in order.crew.roster:
        free = back.get(truck.name, 60 * truck.shift[0])
        resting = sum(max(60 * end - max(60 * start, free), 0) for start, end in truck.breaks)
        seconds.append(60 * truck.shift[1] - free - resting)
    return np.array(seconds)


def sentence(order: NightOrder, stops: pd.DataFrame, moved: Ints, off_target: pd.DataFrame) -> str:
    reasons = off_target["reason"].value_counts()
    rest = "Every station is then on target."
    if len(reasons):
        why = listing((f"{number:,} ({reason})" for reason, number in reasons.items()), 9)
        why = f" ({reasons.index[0]})" if len(reasons) == 1 else f": {why}"
        state = "off target or unknown" if off_target["bikes_after"].hasnans else "off target"
        rest = f"That leaves {count(len(off_target), 'station')} {state}{why}."
    if stops.empty:
        return f"No truck {'can help' if len(reasons) else 'needs to go out'}. {rest}"
    calls = stops[stops["station_id"] != DEPOT]
    send = f"Send {count(stops['truck'].nunique(), 'truck')} to {count(calls['station_id'].nunique(), 'station')}"
    work = f"picking up {count(int(calls['pick_up'].sum()), 'bike')} and dropping {calls['drop_off'].sum():,}"
    if order.lost is None:
        return f"{send}, to bring them closer to the plan. That means {work}. {rest}"
    known = order.bikes != UNKNOWN
    before, after = (order.lost_with(stock)[known].sum() for stock in (order.bikes, order.bikes - moved))
    saves = (
        f"to save {riders(before - after)}" if before >= after else f"at a cost of {riders(after - before)}"
    )
    return f"{send}, {saves} riders a day. That means {work}. {rest}"


def advice(off: Ints, off_target: pd.DataFrame) -> str:
    """What the planner can change so that fewer stations stay off target; empty if nothing."""
    spare, reasons = int(off.sum()), set(off_target["reason"])
    hints = {
        f"The open stations hold {count(-spare, 'bike')} fewer than the plan.": spare < 0,
        "Give the depot spare bikes, or plan for the fleet that is really out.": _NO_BIKE in reasons,
        f"The open stations hold {count(spare, 'bike')} more than the plan, which go to the depot as time "
        "allows. To keep every bike out, make a plan that uses them all.": spare > 0,
        "The least useful stops were dropped. More time or trucks would do more.": NO_TIME in reasons,
        "Check the position of the depot, and of the stations that are too far.": _TOO_FAR in reasons,
        "Add a truck for each zone, or give one the zone “all” in a roster.": _NO_TRUCK in reasons,
        "Allow stops for fewer bikes to get closer to the plan.": _TOO_FEW in reasons,
        "Lower the cost of a stop to get closer to the plan.": _NOT_WORTH in reasons,
    }
    return " ".join(hint for hint, applies in hints.items() if applies)
