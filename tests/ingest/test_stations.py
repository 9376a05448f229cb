"""Station lists, and the table in which the planner edits them."""

import json
from dataclasses import fields

import numpy as np
import pytest

from core.errors import InputError
from core.export.files import csv_bytes
from core.ingest import read_stations
from core.ingest.cells.spreadsheet import protect
from core.ingest.files.templates import TEMPLATES
from core.ingest.stations.editing import station_table, with_table
from tests.ingest.samples import STATIONS, lines, plain, read, source, warned

TRIP = plain("2024-05-13 07:45,2024-05-13 07:58,1,2")
HEADER = "station_id,name,lat,lon,capacity"


def stations(*rows):
    return read_stations(source(lines(*rows), "list.csv"))


def first(listed):
    return listed.ids[0], listed.names[0], round(listed.lat[0], 6), round(listed.lon[0], 6), listed.docks[0]


@pytest.mark.parametrize(
    "rows",
    [
        (HEADER, "07,Mill,48.5,-2.25,12"),
        ("Nummer;Bezeichnung;Breitengrad;Längengrad;Stellplätze", "07;Mill;48,5;-2,25;12,0"),
        ("Número de estación;Nombre;Latitud;Longitud;Anclajes", "07;Mill;48°30'0\"N;2°15'0\"W;12"),
        (
            "Identifiant station;Nom de la station;Capacité de la station;Coordonnées géographiques",
            "07;Mill;12;48.5, -2.25",
        ),
        ("Kiosk ID,Kiosk Name,Location,Number of Docks", '07,Mill,"(48.5, -2.25)",12'),
        ("Last updated,2/7/2023", "Total docks,Y,X,Station,Number", "12,48.5,-2.25,Mill,07", "12,,,,Total"),
        (
            '{"type": "FeatureCollection", "features": [{"properties": {"id": "07", "name": "Mill", "capacity": 12},',
            '"geometry": {"type": "Point", "coordinates": [-2.25, 48.5]}}]}',
        ),
        (
            '{"last_updated": "2024-05-13T06:00:00Z", "ttl": 1, "version": "3.0", "data": {"stations": [{',
            '"station_id": "07", "name": [{"text": "Mill", "language": "en"}], "lat": 48.5, "lon": -2.25,',
            '"capacity": 12, "is_virtual_station": true}]}}',
        ),
    ],
)
def test_layouts(rows):
    listed = stations(*rows)
    assert (len(listed), first(listed), listed.active[0]) == (1, ("07", "Mill", 48.5, -2.25, 12), True)


def test_a_numeric_id_in_json_keeps_its_digits():
    assert stations('[{"station_id": 5379.10, "name": "Mill"}]').ids[0] == "5379.10"


def test_planning_columns():
    listed = stations(
        HEADER + ",min_bikes,initial_bikes,route_order,truck", "1,A,1,1,9,2,3,7,North", "2,,0,0,,,,,"
    )
    assert (listed.min_bikes.tolist(), listed.initial_bikes.tolist()) == ([2, -1], [3, 0])
    assert (listed.truck.tolist(), listed.names.tolist(), listed.docks[1]) == (["North", ""], ["A", "2"], -1)
    np.testing.assert_array_equal([listed.route_order, listed.lat], [[7, np.nan], [1, np.nan]])


@pytest.mark.parametrize("headings", ["min_docks,max_docks", "Minimum docks,Maximum Docks"])
def test_dock_limits_are_read_and_outlast_the_editor(headings):
    listed = stations(f"{HEADER},{headings}", "1,A,1,1,9,5,20", "2,B,1,2,12,,")
    again = read_stations(source(csv_bytes(station_table(listed)), "list.csv"))
    for one in (listed, again):
        assert [one.docks.tolist(), one.min_docks.tolist(), one.max_docks.tolist()] == [
            [9, 12],
            [5, -1],
            [20, -1],
        ]
    assert listed.digest != stations(HEADER, "1,A,1,1,9", "2,B,1,2,12").digest


def test_max_docks_alone_are_the_docks_themselves():
    listed = stations("station_id,lat,lon,max_docks", "1,1,1,9", "2,1,2,14")
    assert (listed.docks.tolist(), listed.max_docks.tolist()) == ([9, 14], [-1, -1])


def test_exact_repeats_merge():
    assert stations(HEADER, "1,A,50,8,9", "2,B,51,8,9", "1,A,50.00,8,9").ids.tolist() == ["1", "2"]


def test_closed_stations():
    words = ["IN_SERVICE", "NOT_IN_SERVICE", "Active", "Inactive", "Temporarily closed", "fermée", ""]
    listed = stations("id,name,status", *(f"{n},A,{word}" for n, word in enumerate(words)))
    assert listed.active.tolist() == [True, False, True, False, False, False, True]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (
            (HEADER, "1,Mill,50,8,9", "1,Quay,50.01,8,9"),
            "“1” is listed in two places.*“Mill”.*line 2.*“Quay”.*line 3",
        ),
        ((HEADER, "1,Mill,50,8,9", "1,Mill,50,8,12"), "twice, with different docks"),
        ((HEADER, "1,Mill,50,8,many"), "line 2: station “1” has “many” as its number of docks"),
        ((HEADER, "1,Mill,50,8,-3"), "“-3”"),
        ((HEADER, "1,Mill,50,8,2.5"), "“2.5”"),
        ((HEADER, "1,Mill,-122.4,37.8,9"), "swapped"),
        ((HEADER + ",min_bikes", "1,Mill,50,8,9,10"), "has 9 docks"),
        ((HEADER + ",min_docks,max_docks", "1,Mill,50,8,9,20,5"), "at least 20 docks and at most 5"),
        ((HEADER, "1,Mill,50,8,9", "2,Quay, East,50,8,9"), "line 3: the cells do not fit"),
        ((HEADER,), "no rows"),
        (("colour,weight", "red,3"), "station id"),
        ((TRIP,), "looks like trips"),
        ((TEMPLATES["status"],), "looks like station status"),
    ],
)
def test_bad_list_is_refused_with_its_cause(rows, cause):
    with pytest.raises(InputError, match=cause) as refused:
        stations(*rows)
    assert "list.csv" in str(refused.value)


def test_map_grid_positions_are_not_taken_for_degrees():
    dataset = read(TRIP, stations=lines("id,name,x,y", "1,A,597000,6643000", "2,B,598000,6644000"))
    assert np.isnan(dataset.stations.lat).all() and warned(dataset, "not in degrees")


def test_edits_reach_the_dataset_and_its_warnings():
    dataset = read(TRIP, stations=STATIONS.replace(",12", ","))
    assert warned(dataset, "docks is missing")
    table = station_table(dataset.stations)
    table.loc[0, ["capacity", "min_bikes"]] = 14, 2
    table.loc[2, "active"] = False
    edited = with_table(dataset, table)
    assert (edited.stations.docks.tolist(), edited.stations.min_bikes.tolist()) == ([14, 20, 15], [2, -1, -1])
    assert edited.stations.active.tolist() == [True, True, False] and edited.digest != dataset.digest
    assert not warned(edited, "docks is missing") and warned(edited, "Gare du Nord")


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("min_bikes", 13, "has 12 docks"),
        ("lat", 95, "no latitude"),
        ("lon", None, "both"),
        ("station_id", "9", "cannot change"),
    ],
)
def test_bad_edit_is_refused(column, value, cause):
    dataset = read(TRIP)
    table = station_table(dataset.stations)
    table.loc[0, column] = value
    with pytest.raises(InputError, match=cause):
        with_table(dataset, table)


def test_text_stays_text_through_the_table_and_its_file():
    names = ["=SUM(A1)", "<b>x</b>", "[a](b)", "'=quoted", "-5 below", 'Café "Ø", 2', "NA"]
    records = [
        {"station_id": protect(f"-{n}"), "name": protect(name), "lat": -33.1, "lon": -70.6}
        for n, name in enumerate(names, 1)
    ]
    dataset = read(TRIP.replace(",1,2", ",-1,-2"), stations=json.dumps(records))
    assert dataset.stations.names.tolist() == names
    content = csv_bytes(station_table(dataset.stations))
    assert content.startswith(b"\xef\xbb\xbf") and b",'=SUM(A1)," in content
    for again in (
        read_stations(source(content)),
        with_table(dataset, station_table(dataset.stations)).stations,
    ):
        for field in fields(again):
            np.testing.assert_array_equal(getattr(again, field.name), getattr(dataset.stations, field.name))
