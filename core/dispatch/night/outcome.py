"""What a night round achieves, what it leaves undone and why, in the planner's words."""

import numpy as np
import pandas as pd

from core.arrays import Ints, Texts
from core.dispatch.night.order import NightOrder
from core.dispatch.shifts import shift_minutes
from core.system import UNKNOWN
from core.system.trucks import DEPOT
from core.words import count, listing, riders

_NO_TIME, _NO_BIKE, _TOO_FAR = "no time in the shift", "no bike to bring", "too far for the shift"


def shortfalls(order: NightOrder, target: Ints, moved: Ints) -> Texts:
    """Why each station that a truck may call at is off its target after `moved`; "" where it is not."""
    settings, left = order.settings, order.surplus - moved
    there_and_back = (
        order.seconds[-1, :-1] + order.seconds[:-1, -1] + 2 * (order.stop_seconds + order.bike_seconds)
    )
    too_far = (there_and_back > 60 * shift_minutes(settings)) & (moved == 0)
    to_be_had = settings.depot_bikes + moved.sum() + left[~too_far].clip(0).sum()
    reasons = {
        "": order.bikes - moved == target,
        "no free dock": left == 0,
        "no room on the truck": np.full(len(left), not settings.vehicle_capacity),
        _TOO_FAR: too_far,
        _NO_BIKE: (left < 0) & (to_be_had <= 0),
    }
    return np.select(list(reasons.values()), list(reasons), _NO_TIME).astype(object)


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
        "The least useful stops were dropped. More time or trucks would do more.": _NO_TIME in reasons,
        "Check the position of the depot, and of the stations that are too far.": _TOO_FAR in reasons,
    }
    return " ".join(hint for hint, applies in hints.items() if applies)
