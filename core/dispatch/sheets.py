"""What drivers are told: the stops of a night round, or the next ones by day."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.arrays import Ints, Texts
from core.dispatch.crew import Crew
from core.dispatch.truck import ROVING
from core.errors import InputError
from core.system import UNKNOWN, Stations
from core.system.stock import CurrentStock
from core.system.trucks import DEPOT


@dataclass(frozen=True)
class Duty:
    """What a truck's sheet says beside its stops."""

    depot: tuple[float, float]  # latitude and longitude
    depot_is_guess: bool
    start: np.datetime64
    breaks: tuple[tuple[np.datetime64, np.datetime64], ...] = ()  # those that end after `start`, in order
    zone: str = ""  # as a planner would recognise it; empty if it may go anywhere


@dataclass(frozen=True, eq=False)
class Sheets:
    title: str
    sentence: str  # the answer
    advice: str
    notes: list[str]  # warnings
    stops: pd.DataFrame  # from `stop_table`
    trucks: pd.DataFrame  # from `truck_table`; by day, with each one's `start` as latitude and longitude
    duties: dict[str, Duty]  # by truck
    zones: dict[str, str]  # by station id; empty for a system of one zone
    off_target: pd.DataFrame  # from `off_target_table`
    start: np.datetime64  # the earliest
    read_at: np.datetime64  # the stock's time; NaT if the status gives none
    estimated: bool  # whether the stops were chosen with estimated riders


def duties(
    crew: Crew, stations: Stations, midnight: np.datetime64, now: np.datetime64 | None = None
) -> dict[str, Duty]:
    """By truck, from `now` on. The crew's clock starts at `midnight`."""

    def time(minute: int) -> np.datetime64:
        return midnight + np.timedelta64(60 * minute, "s")

    placed, found = {row.name for row in crew.settings.crew if row.depot}, {}
    for truck in crew.roster:
        start = time(truck.shift[0]) if now is None else max(time(truck.shift[0]), now)
        found[truck.name] = Duty(
            depot=crew.roads.depots[truck.depot - crew.stations],
            depot_is_guess=crew.settings.depot is None and truck.name not in placed,
            start=start,
            breaks=tuple(
                (time(opens), time(closes)) for opens, closes in truck.breaks if time(closes) > start
            ),
            zone=""
            if len(crew.zones) == 1 or truck.zone == ROVING
            else crew.zones.label(truck.zone, stations),
        )
    return found


def zone_names(crew: Crew, stations: Stations) -> dict[str, str]:
    """By station id; empty for a system of one zone."""
    zones = crew.zones
    return {
        key: zones.names[zone] for key, zone in zip(stations.ids, zones.of, strict=True) if len(zones) > 1
    }


def stop_table(
    stations: Stations,
    bikes: Ints,
    target: Ints,
    on_duty: Mapping[str, Duty],
    calls: pd.DataFrame,
) -> pd.DataFrame:
    """The rows of `stops.csv`.

    `calls` go truck by truck in driving order. They have `truck`, `place` (a row of `stations`; one more for the
    truck's depot), `arrival`, `moved` (bikes taken; negative, left), `load` and `bikes_after`.
    """
    place, moved = calls["place"].to_numpy(np.int64), calls["moved"].to_numpy(np.int64)
    depot_lat, depot_lon = np.array([on_duty[truck].depot for truck in calls["truck"]]).reshape(-1, 2).T
    columns = {
        "truck": calls["truck"],
        "stop": calls.groupby("truck").cumcount() + 1,
        "station_id": np.append(stations.ids, DEPOT)[place],
        "name": np.append(stations.names, "Depot")[place],
        "pick_up": moved.clip(0),
        "drop_off": (-moved).clip(0),
        "load": calls["load"],
        "bikes_now": _known(np.append(bikes, UNKNOWN)[place]),
        "target": _known(np.append(target, UNKNOWN)[place]),
        "lat": np.where(place < len(stations), np.append(stations.lat, 0)[place], depot_lat),
        "lon": np.where(place < len(stations), np.append(stations.lon, 0)[place], depot_lon),
        "arrival": np.datetime_as_string(calls["arrival"].to_numpy("datetime64[s]")),
        "bikes_after": _known(np.where(place < len(stations), calls["bikes_after"], UNKNOWN)),
    }
    return pd.DataFrame(columns)


def truck_table(names: list[str], stops: pd.DataFrame, start_load: Ints, back: list[str]) -> pd.DataFrame:
    """A row for each, also if it has no stop. `back` is the ISO time at the depot, or empty."""
    own = stops.groupby("truck")["pick_up"].agg(["size", "sum"]).reindex(names, fill_value=0)
    work = {"stops": own["size"].to_numpy(), "pick_up": own["sum"].to_numpy()}
    return pd.DataFrame({"truck": names, **work, "start_load": start_load, "back": back})


def off_target_table(stations: Stations, target: Ints, after: Ints, reason: Texts) -> pd.DataFrame:
    """The stations that have a `reason`, furthest from their target first."""
    columns = {
        "station_id": stations.ids,
        "name": stations.names,
        "target": _known(target),
        "bikes_after": _known(after),
        "off_by": pd.Series(_known(after)) - pd.Series(_known(target)),
        "reason": reason,
    }
    table = pd.DataFrame(columns)
    return table[table["reason"] != ""].sort_values("off_by", key=abs, ascending=False, kind="stable")


def check_covered(now: CurrentStock, rows: Ints) -> None:
    if (now.reason[rows] == "not in the status file").all():
        raise InputError(
            "The status covers none of the plan's stations. Check that it is of the same system."
        )


def _known(counts: Ints) -> pd.arrays.IntegerArray:
    return pd.arrays.IntegerArray(counts.astype(np.int64), counts == UNKNOWN)
