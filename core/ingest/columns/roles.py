"""The roles that a column can play, and the headings that announce each.

A pattern lists meanings from `vocabulary`. Each term must be in the heading; `a|b` is either; after `/` come the
meanings that may also be there, and no others may. Earlier patterns win over later ones.
"""

from dataclasses import dataclass

from core.ingest.cells.ids import loose_name
from core.ingest.columns.vocabulary import meanings


@dataclass(frozen=True)
class Role:
    label: str
    patterns: tuple[str, ...]
    holds: str = "anything"  # a check on the values, see `values.fits`
    spelled: tuple[str, ...] = ()  # whole headings, where other words of the same meaning will not do

    def rank(self, heading: str) -> int | None:
        """The first pattern that the heading fits."""
        if self.spelled and loose_name(heading).replace(" ", "") in self.spelled:
            return 0
        found = meanings(heading)
        return next((n for n, pattern in enumerate(self.patterns) if _fits(pattern, found)), None)


def _fits(pattern: str, found: frozenset[str]) -> bool:
    required, _, optional = pattern.partition("/")
    terms = [set(term.split("|")) for term in required.split()]
    return all(term & found for term in terms) and found <= set(optional.split()).union(*terms)


_ID = "id|number|code|terminal"
_WHEN = "time date moment milliseconds seconds trip rental"
_UNITS = "milliseconds seconds minutes min hours"


def _side(side: str) -> dict[str, Role]:
    """The roles of one end of a trip. “Rental station” is a start, but “Rental id” names the trip."""
    word = "start|rental" if side == "start" else side
    also = "station trip rental"
    when = (f"{side} / {_WHEN}", f"{word} / {_WHEN}", f"{word} utc / {_WHEN}", f"{side} / {_WHEN} utc other")
    station = (
        f"{side} id / {also} terminal",
        f"{side} {_ID} / {also}",
        f"{side} code name / {also}",
        f"{word} station {_ID}",
        f"{side} station|dock {_ID} / {also} legacy",
        f"{side} station {_ID} / {also} other",
    )
    name = (
        f"{side} name / {also} dock",
        f"{word} station name",
        f"{word} station / name trip dock rental",
        side,
        f"{side} dock",
    )
    position = (f"{word} position / station other", f"{word} lat lon / station position", f"{word} / station")
    return {
        f"{side}_position": Role(f"{side} position (latitude, longitude)", position, "positions"),
        f"{side}_time": Role(f"{side} time", when, "moments"),
        f"{side}_date": Role(f"{side} date", (*when, "date / trip"), "dates"),
        f"{side}_clock": Role(f"{side} time of day", (f"{word} time / trip rental utc", *when), "clocks"),
        f"{side}_station": Role(f"{side} station", station, "labels"),
        f"{side}_name": Role(f"{side} station's name", (*name, f"{side} station name / other"), "labels"),
        f"{side}_lat": Role(f"{side} latitude", (f"{word} lat / station position",)),
        f"{side}_lon": Role(f"{side} longitude", (f"{word} lon / station position",)),
    }


TRIPS = {
    **_side("start"),
    **_side("end"),
    "duration": Role(
        "duration",
        (
            "duration milliseconds|seconds / trip rental count",
            f"duration / trip rental count {_UNITS}",
            f"trip time|minutes|seconds / {_UNITS}",
            "minutes|seconds",
        ),
        "durations",
    ),
    "trip_id": Role("trip id", ("trip|rental id|number|code", "id", "number"), "distinct"),
    "bike_id": Role("bike id", ("bike id|number|code", "bike"), "serials"),
    "vehicle_type": Role("type of vehicle", ("bike type / id name", "bike / name")),
}

_STATION_ID = Role(
    "station id",
    ("station id", "id", f"station {_ID}", "number|terminal", "code / name station", "terminal name|id"),
)
_ZONE = ("zone", "zona", "truckzone", "crewzone", "rebalancingzone", "dispatchzone")  # a region is none
STATIONS = {
    "zone": Role("trucks' zone", (), "groups", _ZONE),
    "station_id": _STATION_ID,
    "position": Role(
        "position (latitude, longitude)",
        ("position / station", "lat lon / position station", "/ position station x y other"),
        "positions",
    ),
    "name": Role("station name", ("station name", "name", "station", "name / station other")),
    "lat": Role(
        "latitude", ("lat / station position", "y / position station", "lat / station position other")
    ),
    "lon": Role(
        "longitude", ("lon / station position", "x / position station", "lon / station position other")
    ),
    "capacity": Role(
        "number of docks",
        (
            "capacity / station dock count bike",
            "dock count|number / station bike",
            "dock name",  # “nombre de places”: in French a count, in Spanish a name
            "dock / station bike",
            "capacity / station dock count other",
        ),
    ),
    "min_bikes": Role("minimum bikes", ("min bike|stock", "min")),
    "min_docks": Role("fewest docks allowed", (), spelled=("mindocks", "minimumdocks", "docksmin")),
    "max_docks": Role("most docks allowed", (), spelled=("maxdocks", "maximumdocks", "docksmax")),
    "initial_bikes": Role("bikes already there", ("initial bike|stock",)),
    "route_order": Role("route order", ("route order",)),
    "truck": Role("truck", ("truck / id number",)),
    "active": Role("open or closed", ("active / station status", "status / station"), "labels"),
    "closed": Role("closed (yes or no)", ("closed|disabled / station",), "flags"),
    "installed": Role("installed", ("installed / station",), "flags"),
    "valet": Role("valet station", ("valet / station active",), "flags"),
    "virtual": Role("virtual station", ("virtual / station",), "flags"),
}

_STAMP = "time date moment utc"
KIND_OF_BIKE = Role("bikes of one kind", ("classic|electric|cargo / bike available number count name type",))
STATUS = {
    "station_id": Role("station id", (*_STATION_ID.patterns, "station", "name / station")),
    "bikes": Role(
        "bikes available",
        (
            "bike available / number count name rental",
            "bike / number count name",
            "stock",
            *KIND_OF_BIKE.patterns,
        ),
    ),
    "more_bikes": Role("further bikes", ()),  # only ever the planner's choice
    "free_docks": Role("free docks", ("dock available / number count name bike", "end available bike|dock")),
    "disabled_bikes": Role("disabled bikes", ("bike disabled / number count",)),
    "disabled_docks": Role("disabled docks", ("dock disabled / number count",)),
    "time": Role(
        "time of the reading",
        (f"snapshot / {_STAMP}", f"time|date|moment / {_STAMP}", f"reported / {_STAMP}", f"other / {_STAMP}"),
        "moments",
    ),
    "date": Role("date of the reading", ("date / snapshot utc", f"time|moment / snapshot {_STAMP}"), "dates"),
    "clock": Role("time of day of the reading", ("time / snapshot utc",), "clocks"),
    "reported": Role("time of the station's last report", (f"reported / {_STAMP}",)),
    "capacity": Role("number of docks", ("capacity / station dock count bike", "dock count / station")),
    "renting": Role("renting", ("renting / station", "start|rental possible / bike other")),
    "returning": Role("returning", ("returning / station", "end possible / bike other")),
    **{role: STATIONS[role] for role in ("active", "closed", "installed")},
    "ebikes": Role(
        "e-bikes", ("electric / bike available number count name type",), spelled=("ofwhichebikes",)
    ),
}

ALLOCATION = {
    "station_id": STATUS["station_id"],
    "bikes": Role("bikes", ("bike / number count name", "bike available / number count name")),
    "start_stock": Role("morning stock", ("start stock",)),
    "truck": STATIONS["truck"],
    "stop": Role("stop", ("end",)),
}

KINDS = {"trips": TRIPS, "stations": STATIONS, "status": STATUS, "allocation": ALLOCATION}
ROLE_LABELS = {name: role.label for roles in KINDS.values() for name, role in roles.items()}
ROLE_ALIASES = {
    "start_station_id": "start_station",
    "end_station_id": "end_station",
    "start_station_name": "start_name",
    "end_station_name": "end_name",
    "id": "station_id",
    "station_name": "name",
    "latitude": "lat",
    "longitude": "lon",
    "docks": "capacity",
    "bikes_available": "bikes",
    "docks_available": "free_docks",
}
