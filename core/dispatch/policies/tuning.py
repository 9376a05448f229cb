"""The look-ahead's one tuning, for every city. benchmarks/day_tuning.py tries each part on training days."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LookAheadTuning:
    # What a station's stock is worth
    caution: float = 1.15  # times the mean rates, since it is the busier days that lose the riders
    call_minutes: float = 60.0  # the mean wait for a truck, at a station that is worth a stop
    half_life_minutes: float = 240.0  # of a lost rider's weight
    busy_share: float = 0.65  # of the trucks' time, the part that such stops are expected to fill
    least_minute_price: float = 0.008  # riders; a later stop is not free even when trucks have time

    least_stop_price: float = 0.21  # riders; nor when stops cost nothing, since it may come too late
    # The search
    depth: int = 3  # stops
    candidates: int = 60  # stations
    urgency_minutes: float = 70.0  # a saving this much later counts 1/e as much
    patience_minutes: float = 10.0  # added to a route's time before its saving is divided by that
    load_weight: float = 0.7  # of a bike's price, the part credited while it is on a truck
    claimed: int = 2  # of another truck's planned stops, how many are left to it


TUNING = LookAheadTuning()
