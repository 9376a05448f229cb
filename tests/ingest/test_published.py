"""Operators' own files, against counts made independently with the standard library."""

import json

import pytest

from core.ingest import ReadOptions, Source, read_dataset, read_scenarios, read_stations, read_status
from core.ingest.questions import DayOrderQuestion
from core.planning import Case
from core.settings import Settings
from tests.conftest import SHARED

_EXPECTED = SHARED / "formats/expected.json"
EXPECTED = json.loads(_EXPECTED.read_text()) if _EXPECTED.exists() else {"absent": {}, "stations/absent": {}}
LISTS = [name for name in EXPECTED if name.startswith("stations/")]
TRIP_FILES = [name for name in EXPECTED if name not in LISTS and not name.startswith("_")]
NEEDS_DAY_ORDER = "london_2022_no_end_id.csv"
FIGURES = ("rows", "complete_trips", "first_start", "last_start", "start_stations", "window_starts")


@pytest.mark.parametrize("name", TRIP_FILES)
def test_trip_file(shared, name):
    expected, options = EXPECTED[name], ReadOptions(day_first=True if name == NEEDS_DAY_ORDER else None)
    dataset = read_dataset([Source.from_path(shared / "formats" / name)], None, options)
    report = dataset.report
    assert {key: getattr(report, key) for key in FIGURES} == {key: expected[key] for key in FIGURES}
    aside = {tally.reason: tally.rows for tally in report.set_aside}
    assert aside.get("Ends before it starts", 0) == expected["rows_ending_before_start"]
    assert report.used + sum(aside.values()) == report.rows
    assert dataset.timezone in (None, expected["time_zone"])
    columns = report.files[0].columns
    for role, heading in expected["columns_used"].items():
        side = role.split("_")[0]
        assert (columns.get(role) or [columns[f"{side}_date"], columns[f"{side}_clock"]]) == heading


def test_a_file_that_fits_both_day_orders_is_asked_about(shared):
    with pytest.raises(DayOrderQuestion, match="which comes first"):
        read_dataset([Source.from_path(shared / "formats" / NEEDS_DAY_ORDER)], None)


@pytest.mark.parametrize("name", LISTS)
def test_station_list(shared, name):
    assert len(read_stations(Source.from_path(shared / "formats" / name))) == EXPECTED[name]["data_rows"]


@pytest.mark.parametrize(
    ("name", "first"),
    [
        ("bluebikes_2023", ("K32015", "1200 Beacon St", 42.34414899, -71.11467361, 15)),
        ("helsinki", ("501", "Hanasaari", 60.16582, 24.840319, 10)),
        ("seoul_cp949_with_docks", ("101", "101. (구)합정동 주민센터", 37.549561, 126.905754, 5)),
    ],
)
def test_columns_of_a_station_list(shared, name, first):
    stations = read_stations(Source.from_path(shared / f"formats/stations/{name}.csv"))
    assert (stations.ids[0], stations.names[0], stations.lat[0], stations.lon[0], stations.docks[0]) == first


def test_every_gbfs_feed(shared):
    feeds = sorted((shared / "gbfs").glob("*.json"))
    assert len(feeds) == 8
    for path in feeds:
        records = json.loads(path.read_text(encoding="utf-8"))["data"]["stations"]
        if "information" in path.name:
            stations = read_stations(Source.from_path(path))
            assert stations.ids.tolist() == [str(record["station_id"]) for record in records]
            assert stations.docks.tolist() == [record.get("capacity", -1) for record in records]
            continue
        listed = path.with_name(path.name.replace("status", "information"))
        listed = listed if listed.exists() else shared / "systems/jersey_city_2021/station_information.json"
        stations = read_stations(Source.from_path(listed))
        status = read_status([Source.from_path(path)], stations)
        bikes = {
            str(r["station_id"]): r.get("num_bikes_available", r.get("num_vehicles_available"))
            for r in records
        }
        found = dict(zip(stations.ids[status.station], status.bikes.tolist(), strict=True))
        assert found == {station: bikes[station] for station in stations.ids if station in bikes}


@pytest.mark.parametrize(
    ("folder", "trips", "stations", "rows", "share", "key"),
    [
        ("bay_area_2013_15", "trips.csv.gz", "201508_station_data.csv", 669_959, 1.0, "station_id"),
        ("capital_dc_2021", "*.zip", "station_information.json", 177_575, 0.999, "short_name"),
        ("divvy_chicago_2021", "*.zip", "station_information.json", 146_456, 0.992, "short_name"),
        ("jersey_city_2021", "*.csv", "station_information.json", 45_778, 1.0, "short_name"),
        ("oslo_2022_23", "202*.csv", "station_information.json", 35_395, 1.0, "station_id"),
        (
            "pittsburgh_healthyride_2017",
            "*rentals*",
            "healthyridestations2017.csv",
            70_890,
            0.998,
            "Station #",
        ),
    ],
)
def test_system_is_planned_with_no_options(shared, folder, trips, stations, rows, share, key):
    folder = shared / "systems" / folder
    dataset = read_dataset([*map(Source.from_path, folder.glob(trips))], Source.from_path(folder / stations))
    assert (dataset.report.rows, round(dataset.report.matched_share, 3)) == (rows, share)
    assert {file.matched_by for file in dataset.report.files} == {key}
    case = Case(dataset, Settings(scenarios=30, gap=1))
    bikes = case.plan().bikes
    assert bikes.sum() > 0 and (bikes <= case.stations.docks).all()


def test_reference_scenarios(shared):
    stations = read_stations(Source.from_path(shared / "systems/bay_area_2013_15/paper_stations.csv"))
    path = shared / "reference/sf_scenarios.csv"
    expected = [[int(cell) for cell in line.split(",")] for line in path.read_text().split()[1:]]
    assert read_scenarios(Source.from_path(path), stations).tolist() == expected
