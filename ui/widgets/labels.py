"""What planners see instead of column and setting names."""

from core.settings import ABOUT
from core.settings.kinds import KINDS

SETTING_NAMES = {name: about.label for name, about in ABOUT.items()}

COST_PARTS = {
    "delivery": "Delivering bikes",
    "rebalancing": "Moving bikes by truck",
    "extra": "Bikes piling up (extra)",
    "excess": "No free dock (excess)",
    "stock_out": "No bike (stock-out)",
}

FIGURE_NAMES = {
    "ws": "With foresight of each morning (WS)",
    "rp": "Stochastic plan (RP)",
    "eiv": "Average-day plan, topped up (EIV)",
    "essv": "Only the average-day plan's stations (ESSV)",
    "eev": "Average-day plan (EEV)",
}

MODE_NAMES = {"recorded": "As recorded", "linked": "Bikes conserved"}
MODE_HELP = (
    "As recorded (the paper's replay): every rental and return is tried, and a failed one changes nothing. "
    "Bikes conserved (linked): a rider who finds no bike never returns one, and a rider who finds no dock "
    "rides to the nearest free one."
)

_WHOLE, _TENTHS, _HUNDREDTHS, _SHARE = "%,.0f", "%,.1f", "%,.2f", "%.1f%%"
RIDERS = "riders"  # whole numbers, unless so few that the tenths matter

# Column → its heading, and the format of its numbers.
COLUMNS: dict[str, tuple[str, str | None]] = {
    "station_id": ("Id", None),
    "name": ("Station", None),
    "plan": ("Plan", None),
    "other": ("Compared with", None),
    "run": ("Run", None),
    "date": ("Date", None),
    "truck": ("Truck", None),
    "note": ("Note", None),
    "reason": ("Why", None),
    "method": ("Rule", None),
    "stop": ("Stop", _WHOLE),
    "arrival": ("Arrival", None),
    "ticked": ("Time", None),
    "asked": ("Asked", None),
    "done": ("Done", None),
    "stops": ("Stops", _WHOLE),
    "back": ("Back at the depot", None),
    "riders_saved": ("Riders saved", RIDERS),
    "capacity": ("Docks", _WHOLE),
    "bikes": ("Bikes", _WHOLE),
    **{key: (f"{kind.name.removesuffix(' plan')} (bikes)", _WHOLE) for key, kind in KINDS.items()},
    "start_stock": ("Opening stock", _WHOLE),
    "range": ("Nearly as good", None),
    "min_bikes": ("Minimum", _WHOLE),
    "minimum_total": ("Minimums (bikes)", _WHOLE),
    "cost": ("Cost (points)", _TENTHS),
    "lost": ("Riders lost a day", RIDERS),
    "served_percent": ("Riders served", _SHARE),
    "judged_on": ("Judged on", None),
    "estimated_turned_away": ("Turned away", RIDERS),
    "estimated_no_bike": ("No bike", RIDERS),
    "estimated_no_dock": ("No dock", RIDERS),
    "worst_hour": ("Worst hour", None),
    "recorded_rentals": ("Rentals", RIDERS),
    "zone": ("Zone", None),
    "stations": ("Stations", _WHOLE),
    "no_bike_percent": ("No bike", _SHARE),
    "no_dock_percent": ("No dock", _SHARE),
    "no_ebike_percent": ("No e-bike", _SHARE),
    "disabled_percent": ("Broken bikes", _SHARE),
    "outages_per_day": ("Outages a day", _TENTHS),
    "outage_hours_per_day": ("Hours out a day", _TENTHS),
    "lost_per_day": ("Riders lost a day", RIDERS),
    "stops_per_day": ("Stops a day", _WHOLE),
    "bikes_moved_per_day": ("Bikes moved a day", _WHOLE),
    "starved": ("Found no bike", RIDERS),
    "congested": ("Found no dock", RIDERS),
    "starvation_percent": ("Starvation", _SHARE),
    "congestion_percent": ("Congestion", _SHARE),
    "mean_daily_starvation_percent": ("Starvation*", _SHARE),
    "mean_daily_congestion_percent": ("Congestion*", _SHARE),
    "bikes_moved": ("Bikes moved", RIDERS),
    "bike_miles": ("Bike-miles", RIDERS),
    "bike_km": ("Bike-km", RIDERS),
    "extra_inventory": ("Extra bikes", RIDERS),
    "fill_rate": ("Fill rate", _SHARE),
    "other_loses_more": ("Riders saved a day", RIDERS),
    "low": ("95% interval, from", RIDERS),
    "high": ("to", RIDERS),
    "policy": ("How trucks are sent", None),
    "stop_cost": ("Cost of a stop", "%g"),
    "km": ("Km driven", _WHOLE),
    "overnight_moves": ("Moved at night", _WHOLE),
    "work_hours": ("Hours of work", _TENTHS),
    "hours_empty": ("Station-hours empty", RIDERS),
    "hours_full": ("Station-hours full", RIDERS),
    "docks_now": ("Docks now", _WHOLE),
    "change": ("Change", "%+d"),
    "saved": ("Riders saved a day", _HUNDREDTHS),
    "stations_changed": ("Stations changed", _WHOLE),
    "pick_up": ("Pick up", _WHOLE),
    "drop_off": ("Drop off", _WHOLE),
    "load": ("Then on board", _WHOLE),
    "bikes_now": ("Bikes there", _WHOLE),
    "target": ("Target", _WHOLE),
    "bikes_after": ("Bikes after", _WHOLE),
    "off_by": ("Off by", "%+d"),
}
DAILY_RATES = "*Means of the daily rates, as in the paper. Elsewhere rates are pooled over the days."
