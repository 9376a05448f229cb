"""E-bikes and disabled bikes in a status."""

import json

import pytest

from core.ingest import ReadOptions, Source
from core.ingest.status.readings import read_readings
from core.system import UNKNOWN

STATIONS = Source("stations.csv", b"station_id,lat,lon,capacity\na,59.9,10.7,10\nb,59.91,10.7,10\n")
TYPES = {"c": ("bicycle", "human"), "e": ("bicycle", "electric_assist"), "s": ("scooter", "electric")}


def counts(source, **columns):
    status = read_readings([source], STATIONS, ReadOptions(columns=columns)).status
    return status.bikes.tolist(), status.ebikes.tolist(), status.disabled.tolist()


@pytest.mark.parametrize(
    ("table", "chosen"),
    [
        ("bikes_available,ebikes_available,bikes_disabled,docks_available\na,5,2,1,4\nb,3,0,0,7", {}),
        ("classic_bikes,ebikes,bikes_disabled,docks_available\na,3,2,1,4\nb,3,,0,7", {}),
        ("ebikes,classic_bikes,bikes_disabled,docks_available\na,2,3,1,4\nb,0,3,0,7", {}),
        ("bikes,ebikes,bikes_disabled,docks_available\na,3,2,1,4\nb,3,0,0,7", {"ebikes": "ebikes"}),
        ("bikes,Akku,bikes_disabled,docks_available\na,5,2,1,4\nb,3,0,0,7", {"ebikes": "Akku"}),
    ],
)
def test_a_table_gives_the_same_counts_however_it_splits_them(table, chosen):
    assert counts(Source("s.csv", f"station_id,{table}\n".encode()), **chosen) == ([5, 3], [2, 0], [1, 0])


@pytest.mark.parametrize(
    ("fields", "ebikes"),
    [
        ({}, UNKNOWN),
        ({"num_ebikes_available": 2}, 2),
        ({"num_bikes_available_types": [{"mechanical": 3}, {"ebike": 2}]}, 2),
        ({"num_bikes_available_types": {"classic": 3, "electric": 2}}, 2),
        (
            {
                "vehicle_types_available": [
                    {"vehicle_type_id": k, "count": n} for k, n in zip("ces", (3, 2, 1), strict=True)
                ]
            },
            2,
        ),
        ({"vehicle_types_available": [{"vehicle_type_id": "c", "count": 5}]}, 0),
    ],
)
def test_a_feed_may_count_its_ebikes_in_several_ways(fields, ebikes):
    kinds = [{"vehicle_type_id": k, "form_factor": f, "propulsion_type": p} for k, (f, p) in TYPES.items()]
    station = {"station_id": "a", "num_bikes_available": 5, "num_docks_available": 5} | fields
    status, types = (
        json.dumps({"last_updated": 1750000000, "ttl": 0, "data": data}).encode()
        for data in ({"stations": [station]}, {"vehicle_types": kinds})
    )
    assert counts(Source("s.json", status, vehicle_types=types)) == ([5], [ebikes], [UNKNOWN])
