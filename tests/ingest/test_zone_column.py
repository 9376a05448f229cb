import json

import pytest

from core.export.files import csv_bytes
from core.export.plans import planned_stations
from core.ingest import Source, read_dataset
from core.ingest.files.templates import TEMPLATES
from core.ingest.stations.editing import station_table, with_table
from core.ingest.stations.lists import read_stations
from core.planning import Case
from core.settings import Settings

ROWS = "\n1,59.91,10.75,30,=East\n2,59.92,10.73,20,\n3,59.94,10.72,24,2.0"


def source(text):
    return Source("stations.csv", text.encode())


@pytest.mark.parametrize("heading", ["zone", "Truck zone", "RebalancingZone"])
def test_zones_are_read_and_not_taken_for_names(heading):
    stations = read_stations(source(f"station_id,lat,lon,capacity,{heading}{ROWS}"))
    assert (stations.zone.tolist(), stations.names.tolist()) == (["=East", "", "2"], ["1", "2", "3"])


@pytest.mark.parametrize(
    "heading", ["region_id", "landmark", "city", "area", "district", "fare zone", "time zone", "location"]
)
def test_an_operators_own_grouping_confines_no_truck(heading):
    assert not any(read_stations(source(f"station_id,lat,lon,capacity,{heading}{ROWS}")).zone)


def test_nor_does_a_feeds():
    station = {"station_id": "1", "name": "A", "lat": 59.9, "lon": 10.7, "capacity": 9, "zone": "B"}
    assert not any(
        read_stations(source(json.dumps({"last_updated": 1715580000, "data": {"stations": [station]}}))).zone
    )


@pytest.mark.parametrize("size", [2, 12])
def test_a_list_may_call_its_stations_zones(size):
    names = [f"Square {n}" for n in range(size)]
    stations = read_stations(source("zone,lat,lon\n" + "\n".join(f"{name},59.9,10.7" for name in names)))
    assert stations.ids.tolist() == names and not any(stations.zone)


def test_zones_last_through_editing_and_both_downloads():
    trips = Source("trips.csv", TEMPLATES["trips"].encode())
    dataset = read_dataset([trips], source(f"station_id,lat,lon,capacity,zone{ROWS}"))
    table = station_table(dataset.stations)
    table.loc[1, "zone"] = "West"
    edited = with_table(dataset, table)
    case = Case(edited, Settings(model="trip-order"))
    for download in (station_table(edited.stations), planned_stations(case, case.plan())):
        assert read_stations(Source("again.csv", csv_bytes(download))).zone.tolist() == ["=East", "West", "2"]
    plain = Case(with_table(dataset, table.assign(zone=None)), case.settings)
    assert "zone" not in planned_stations(plain, plain.plan())
