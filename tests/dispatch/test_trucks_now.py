import pytest

from core.errors import InputError
from core.ingest import Source
from core.ingest.plans.trucks import read_trucks
from core.system import UNKNOWN
from core.system.trucks import TruckAt
from tests.city import stations


def read(text):
    listed = stations([9, 9], names=["Alder", "Birch"], lat=[59.91, 59.92], lon=[10.75, 10.75])
    return read_trucks(Source("trucks.csv", text.encode()), listed)


def test_a_truck_is_at_a_station_at_the_depot_or_on_the_road():
    assert read("truck,station_id,load,lat,lon\nred,B,3,,\n2,Depot,0,,\n3,,12,59.9,10.7\n") == [
        TruckAt("red", 3, 1),
        TruckAt("2", 0),
        TruckAt("3", 12, UNKNOWN, (59.9, 10.7)),
    ]


def test_as_a_spreadsheet_saves_it():
    assert read("\ufeffTruck;Latitude;Longitude;Load\r\n1;59,9;10,7;4\r\n;;;\r\n") == [
        TruckAt("1", 4, UNKNOWN, (59.9, 10.7))
    ]
    assert read("Truck,Station,Bikes\n1,Birch,4.0\nTotal,,4\n") == [TruckAt("1", 4, 1)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "truck,station_id,load\n1,Z,0",
            "line 2: truck “1” is at station “Z”, which is not in the station list",
        ),
        ("truck,station_id,load\n1,A,-1", "“-1” as its load"),
        ("truck,station_id,load\n1,A,2.5", "“2.5” as its load"),
        ("truck,station_id,load\n1,A,0\n1,B,0", "line 3: truck “1” appears again"),
        ("truck,station_id,load\n1,,0", "has no place"),
        ("truck,station_id,load\n,A,0", "names no truck"),
        ("truck,lat,lon,load\n1,159,10,0", "no latitude and longitude"),
        ("truck,lat,lon,load\n1,0,0,0", "about 6,700 km from the stations. Check its position"),
        ('truck,position,load\n1,"10.751, 59.912",0', "about 6,800 km .* seem to be swapped"),
        ("truck,station_id\n1,A", "no column for the load"),
        ("truck,station_id,load\n", "lists no truck"),
    ],
)
def test_bad_rows_are_named(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
