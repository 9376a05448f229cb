"""Station lists as operators publish them: flags, docks, headings, positions, names and ids."""

import json

import numpy as np
import pytest

from core.errors import InputError
from core.ingest import ReadOptions, Source, read_allocation, read_stations
from core.ingest.stations.editing import station_table, with_table
from core.ingest.stations.lists import read_list
from tests.ingest.samples import (
    HEADER,
    STATIONS,
    ends_of,
    lines,
    plain,
    read,
    set_aside,
    source,
    warned,
    zipped,
)

TRIP = plain("2024-05-13 07:45,2024-05-13 07:58,1,2")
TIMES = "2024-05-13 07:45,2024-05-13 07:58"
TYPES = json.dumps(
    {"ttl": 0, "data": {"vehicle_types": [{"vehicle_type_id": "kick", "form_factor": "scooter_standing"}]}}
)


def listed(*rows, **options):
    return read_list(source(lines(*rows)), ReadOptions(**options))


def feed(**fields):
    return json.dumps({"ttl": 0, "data": {"stations": [{"station_id": "1", "name": "Mill", **fields}]}})


def groups(*counts):
    return [{"vehicle_type_ids": kinds.split(), "count": count} for kinds, count in counts]


@pytest.mark.parametrize(
    "column",
    [
        "In service/Yes/No",
        "inService/TRUE/FALSE",
        "En servicio/Sí/No",
        "Station en fonctionnement/OUI/NON",
        "In Betrieb/ja/nein",
        "In servizio/sì/no",
        "Em serviço/sim/não",
        "In bedrijf/ja/nee",
        "I drift/ja/nei",
        "운영여부/Y/N",
        "Estado/Operativa/No operativa",
        "Status/in Betrieb/außer Betrieb",
        "Stato/attiva/fuori servizio",
        "Etat/En service/En travaux",
        "Operational status/Operational/Not operational",
        "Closed/no/yes",
        "Out of service//x",
        "Hors service/non/oui",
        "Gesperrt/0/1",
        "Installed/true/false",
    ],
)
def test_a_flag_closes_the_second_station(column):
    heading, first, second = column.split("/")
    found = listed(f"id,name,{heading}", f"1,Mill,{first}", f"2,Quay,{second}")
    assert (found.stations.active.tolist(), found.notes) == ([True, False], [])


def test_a_date_of_installing_or_closing_is_no_flag():
    assert listed("id,name,installed,closed", "1,Mill,2020-01-01,2031-01-01").stations.active.all()


def test_an_unused_flag_is_mentioned_and_can_be_chosen():
    rows = "id,name,capacity,Działa", "1,Mill,9,yes", "2,Quay,9,no"
    assert listed(*rows).stations.active.all() and "“Działa”" in listed(*rows).notes[0]
    chosen = listed(*rows, columns={"active": "Działa"})
    assert (chosen.stations.active.tolist(), chosen.notes) == ([True, False], [])


@pytest.mark.parametrize(
    ("fields", "docks", "without_scooters"),
    [
        ({"vehicle_capacity": {"bike": 12, "ebike": 8}}, 20, 20),
        ({"capacity": 18, "vehicle_capacity": {"bike": 12, "ebike": 8}}, 18, 18),
        ({"capacity": 20, "vehicle_type_capacity": {"bike": 20, "ebike": 20}}, 20, 20),  # shared docks
        ({"capacity": 0, "vehicle_type_capacity": {"bike": 7, "kick": 9}}, 16, 7),
        ({"capacity": 16, "vehicle_docks_capacity": groups(("bike kick", 7), ("kick", 9))}, 16, 7),
        ({"vehicle_docks_capacity": groups(("bike ebike", 10), ("cargo", 2))}, 12, 12),
        (
            {"vehicle_docks_capacity": groups(("bike", 5)), "vehicle_types_capacity": groups(("bike", 9))},
            5,
            5,
        ),
        (
            {
                "is_virtual_station": True,
                "vehicle_type_capacity": {"bike": 0},
                "vehicle_capacity": {"bike": 9},
            },
            9,
            9,
        ),
        ({"capacity": 4, "vehicle_capacity": {}, "vehicle_docks_capacity": [None, {"count": "x"}]}, 4, 4),
    ],
)
def test_docks_by_vehicle_type(fields, docks, without_scooters):
    assert read_stations(source(feed(**fields))).docks.tolist() == [docks]
    for given in (
        Source("feed", feed(**fields).encode(), vehicle_types=TYPES.encode()),
        source(zipped({"station_information.json": feed(**fields), "vehicle_types.json": TYPES})),
    ):
        assert read_stations(given).docks.tolist() == [without_scooters]


@pytest.mark.parametrize(
    "fields", [{"capacity": 99999, "lat": 91, "lon": 0}, {"capacity": -1, "lat": "x", "lon": 1}]
)
def test_what_is_impossible_in_a_feed_is_a_gap(fields):
    dataset = read(TRIP, stations=feed(**fields))
    assert warned(dataset, "docks is missing for 1 station (“Mill”)") and warned(
        dataset, "position is missing"
    )


@pytest.mark.parametrize(("kind", "words"), [("valet", "valet hours"), ("virtual", "parking places count")])
def test_valet_and_virtual_stations_are_planned_and_explained(kind, words):
    found = read_list(source(feed(capacity=9, **{f"is_{kind}_station": True})))
    assert (found.stations.active[0], found.stations.docks[0]) == (True, 9) and words in found.notes[0]


@pytest.mark.parametrize(
    ("heading", "docks", "words"),
    [("Total", 12, "was taken"), ("Docks built", 12, "was taken"), ("Stojaki", -1, "may be in")],
)
def test_a_column_that_could_hold_the_docks_is_used_or_named(heading, docks, words):
    found = listed(f"id,name,Year,Bikes available,{heading}", "1,Mill,2019,5,12", "2,Quay,2020,7,20")
    (note,) = found.notes
    assert (
        found.stations.docks[0] == docks and words in note and f"“{heading}”" in note and "Year" not in note
    )


@pytest.mark.parametrize(
    "rows",
    [
        (
            '"STATION_ID,N,9,0","NAME,C,254","LAT,N,19,11","LONG,N,19,11","CAPACITY,N,10,0"',
            "7,Mill,48.5,-2.25,12",
        ),
        ("id:Integer64;name:String(80);lat (Real(24.15));lon (Real);docks_int", "7;Mill;48.5;-2.25;12"),
        ("id,name,POINT_X,POINT_Y,docks", "7,Mill,-2.25,48.5,12"),
        ("id,name,WKT,docks", "7,Mill,SRID=4326;POINT Z (-2.25 48.5 0),12"),
        ("id,name,Sijainti,docks", '7,Mill,"48,5; -2,25",12'),
        ("id,name,lon_lat,docks", '7,Mill,"-2.25, 48.5",12'),
        ("id;name;lat/lon;docks", "7;Mill;48°30'N 2°15'W;12"),
        ("id;name;geom;docks", "7;Mill;{'type': 'Point', 'coordinates': [-2.25, 48.5]};12"),
        ('[{"id": 7.0, "name": "Mill", "geo_point_2d": [48.5, -2.25], "docks": 12}]',),
        ("id,name,name,lat,lon,docks,docks", "7.00,Mill,Mylly,48.5,-2.25,12,12"),
    ],
)
def test_headings_and_positions(rows):
    found = listed(*rows).stations
    assert [found.ids[0], found.names[0], found.lat[0], found.lon[0], found.docks[0]] == [
        "7",
        "Mill",
        48.5,
        -2.25,
        12,
    ]


@pytest.mark.parametrize(("name", "docks"), [("docks", 12), ("Docks (2)", 20), ("#3", 20)])
def test_a_repeated_heading_is_asked_about_and_can_be_named(name, docks):
    with pytest.raises(InputError, match=r"“docks” or “docks \(2\)”"):
        listed("id,docks,docks", "1,12,20")
    assert listed("id,docks,docks", "1,12,20", columns={"capacity": name}).stations.docks[0] == docks


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("start_location,end_location", '"59.91, 10.75","59.92, 10.76"'),
        ("geolocation_unlock,geolocation_lock", "POINT (10.75 59.91),POINT (10.76 59.92)"),
        ("start_lng_lat,end_lng_lat", "10.75 59.91,10.76 59.92"),
    ],
)
def test_trips_with_positions_in_one_cell(headings, cells):
    dataset = read(lines(f"{HEADER},{headings}", f"{TIMES},1.0,2.0,{cells}"), stations=None)
    found = dataset.stations
    assert [column.tolist() for column in (found.names, found.lat, found.lon)] == [
        ["1", "2"],
        [59.91, 59.92],
        [10.75, 10.76],
    ]
    assert dataset.timezone == "Europe/Oslo"


@pytest.mark.parametrize(
    ("more", "far"),
    [
        (["4,Far,59.93,11.74,9"], "1 station (“Far”)"),  # one wrong digit: 56 km east
        (["4,Far,10.75,59.91,9", "5,Too,10.76,59.92,9"], "2 stations (“Far” and “Too”)"),  # near each other
        (["4,Town,59.93,11.74,9", "5,Town too,59.94,11.74,9"], None),
        (["4,Store,10.75,59.91,0"], None),  # no docks, so no truck
    ],
)
def test_stations_far_from_the_others(more, far):
    serious = read(TRIP, stations=STATIONS + lines(*more)).report.serious
    assert [far in warning for warning in serious] == [True] * bool(far)


def test_correcting_a_position_ends_its_warning():
    dataset = read(TRIP, stations=STATIONS + "4,Far,10.75,59.91,9\n")
    table = station_table(dataset.stations)
    table.loc[3, ["lat", "lon"]] = 59.91, 10.75
    report = with_table(dataset, table).report
    assert (len(dataset.report.serious), report.serious, report.warnings) == (1, [], [])


def test_another_citys_list_is_serious_and_a_missing_day_is_not():
    report = read(plain(f"{TIMES},1,2", *[f"{TIMES.replace('-13', '-15')},{n},9" for n in (7, 8)])).report
    assert len(report.warnings) == 2 and [text[:16] for text in report.serious] == ["33% of the trips"]


def test_a_name_in_another_language_matches():
    names = [{"language": "fi", "text": "Mylly"}, {"language": "sv", "text": "Kvarnen"}]
    assert ends_of(read(plain(f"{TIMES},Kvarnen,Mylly"), stations=feed(name=names))) == [("1", "1")]


def test_a_name_that_the_trips_give_an_id_matches_where_it_stands_alone():
    trips = lines(
        "start,end,start_station_id,start_station_name,end_station_name", f"{TIMES},3,Old Gare,Old Gare"
    )
    assert ends_of(read(trips)) == [("3", "3")]


def test_a_name_of_several_stations_is_not_called_missing():
    stations = lines("id,name", "1,Mill", "2,Quay", "3,Mill")
    dataset = read(plain(f"{TIMES},Mill,Quay", f"{TIMES},Mill,Mill"), stations=stations)
    assert warned(dataset, "share the name “Mill”") and not warned(dataset, "lacks")
    assert dataset.report.unmatched == [] and "several" in dataset.report.partly_used[0].reason
    assert set_aside(dataset) == {"Names a station by a name that several share": 1}
    with pytest.raises(InputError, match="share the name “Mill”"):
        read(plain(f"{TIMES},Mill,Mill"), stations=stations)
    with pytest.raises(InputError, match="share the name “Mill”"):
        read_allocation(source(lines("station,bikes", "Mill,3", "Quay,1")), dataset.stations)


def test_only_a_spreadsheets_point_is_dropped():
    ids = listed("id;name", "22.0;A", "23,0;B", "5379.10;C", "007;D", "A1.0;E").stations.ids
    np.testing.assert_array_equal(ids, ["22", "23", "5379.10", "007", "A1.0"])


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ({"feeds": [{"name": "station_status", "url": "x"}]}, "discovery file"),
        ({"regions": [{"region_id": "1", "name": "North"}]}, "not of stations"),
    ],
)
def test_other_feeds_are_no_list(data, cause):
    with pytest.raises(InputError, match=f"{cause}.*station_information"):
        read_stations(source(json.dumps({"ttl": 0, "data": data})))
