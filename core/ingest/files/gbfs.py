"""What is particular to GBFS feeds: counts by vehicle type, names by language, and feeds of other things."""

import json
from collections.abc import Collection
from typing import Any, NamedTuple

from core.ingest.cells.text import number

_BIKES = ("bicycle", "cargo_bicycle")
# Each total, and the fields that break it down by vehicle type, as versions 3 and 2 name them.
_DOCKS = ("vehicle_docks_capacity", "vehicle_type_capacity")
_PARKING = ("vehicle_types_capacity", "vehicle_capacity")  # of virtual stations
_BY_TYPE = {
    "capacity": (*_DOCKS, *_PARKING),
    "num_docks_available": ("vehicle_docks_available",),
    "num_bikes_available": ("vehicle_types_available",),
}
_BY_TYPE_FIELDS = frozenset(field for fields in _BY_TYPE.values() for field in fields)
_BY_KIND = "num_bikes_available_types"  # as in Paris: [{"mechanical": 6}, {"ebike": 5}]
_EBIKES = "of_which_ebikes"


class VehicleTypes(NamedTuple):
    """Ids from a vehicle_types feed."""

    others: frozenset[str]  # not bikes: scooters, mopeds and cars
    electric: frozenset[str]  # bikes with a motor


class OtherFeed(Exception):
    """A GBFS file that says nothing of single stations. The message goes on from the file's name."""


def refuse_other_feed(document: dict[str, Any]) -> None:
    data = document.get("data")
    if not isinstance(data, dict):
        return
    keys = {*data, *(key for inner in data.values() if isinstance(inner, dict) for key in inner)}
    if "feeds" in keys and "stations" not in keys:
        raise OtherFeed(
            "is a GBFS discovery file, which only lists the addresses of other feeds. Give its address instead "
            "of the file, or the feeds that it names: station_information for the station list, and "
            "station_status for the status"
        )
    if "ttl" in document and "stations" not in keys:
        raise OtherFeed(
            "is a GBFS feed, but not of stations. Use station_information for the station list, and "
            "station_status for the status"
        )


def feed_data(content: bytes | None) -> dict[str, Any]:
    """Empty if the feed is absent or damaged: stations can be read without their side feeds."""
    try:
        return dict(json.loads(content or b"", parse_int=str)["data"])
    except (ValueError, LookupError, TypeError, RecursionError):
        return {}


def vehicle_types(feed: bytes | None) -> VehicleTypes:
    kinds, others, electric = feed_data(feed).get("vehicle_types"), set(), set()
    for kind in kinds if isinstance(kinds, list) else []:
        if not isinstance(kind, dict):
            continue
        if str(kind.get("form_factor") or "bicycle").lower() not in _BIKES:
            others.add(str(kind.get("vehicle_type_id")))
        elif str(kind.get("propulsion_type")).lower().startswith("electric"):
            electric.add(str(kind.get("vehicle_type_id")))
    return VehicleTypes(frozenset(others), frozenset(electric))


def plain_station(record: dict[str, Any], types: VehicleTypes) -> dict[str, Any]:
    """The record with totals for bikes in place of its counts by type, and a field for each further name."""
    if isinstance(names := record.get("name"), list):
        further = [name for name in names[1:] if isinstance(name, dict)]
        record = record | {f"name ({name.get('language')})": name.get("text") for name in further}
    if (ebikes := _ebikes(record, types.electric)) is not None:
        record = record | {_EBIKES: f"{ebikes:g}"}
    if _BY_TYPE_FIELDS.isdisjoint(record):
        return record
    plain = {key: cell for key, cell in record.items() if not (key in _BY_TYPE_FIELDS and _is_nested(cell))}
    for key, fields in _BY_TYPE.items():
        if key == "capacity" and record.get("is_virtual_station") in (True, "true", "1"):
            fields = (*_PARKING, *_DOCKS)
        if key == "num_bikes_available" and "num_vehicles_available" in record:
            key = "num_vehicles_available"
        if groups := next(filter(None, (_groups(record.get(field)) for field in fields)), None):
            plain[key] = _for_bikes(record.get(key), groups, types.others, zero_is_blank=key == "capacity")
    return plain


def _ebikes(record: dict[str, Any], electric: Collection[str]) -> float | None:
    """None unless the record counts its bikes by type, and some type is known to be electric."""
    if electric and _is_nested(by_type := record.get("vehicle_types_available")):
        return sum(count for kinds, count in _groups(by_type) if str(kinds[0]) in electric)
    by_kind = record.get(_BY_KIND)
    kinds = by_kind if isinstance(by_kind, list) else []
    return next((number(str(k["ebike"])) for k in kinds if isinstance(k, dict) and "ebike" in k), None)


def _is_nested(cell: Any) -> bool:
    return isinstance(cell, dict | list)


def _groups(field: Any) -> list[tuple[list[Any], float]]:
    """Each count, with the vehicle types that share it."""
    if isinstance(field, dict):
        field = [{"vehicle_type_id": kind, "count": count} for kind, count in field.items()]
    groups = []
    for group in field if isinstance(field, list) else []:
        if isinstance(group, dict) and (count := number(str(group.get("count")))) >= 0:
            kinds = group.get("vehicle_type_ids")
            groups.append(
                (kinds if isinstance(kinds, list) and kinds else [group.get("vehicle_type_id")], count)
            )
    return groups


def _for_bikes(
    total: Any, groups: list[tuple[list[Any], float]], others: Collection[str], zero_is_blank: bool
) -> Any:
    """The feed's own total stands unless part of it is not for bikes. Types may share docks, so it is also a cap."""
    bikes = sum(count for kinds, count in groups if any(str(kind) not in others for kind in kinds))
    if total is None or total == "" or (zero_is_blank and total == "0"):
        return f"{bikes:g}"
    has_others = bikes < sum(count for _, count in groups)
    return f"{bikes:g}" if has_others and bikes < number(str(total)) else total
