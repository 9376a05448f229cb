import random

import pandas as pd
import pytest

from core.errors import InputError
from core.export.files import csv_bytes
from core.ingest import Source
from core.ingest.plans.roster import read_roster, roster_from_table, roster_table
from core.settings.roster import RosterRow

NORTH = RosterRow("Nørd", 25, (360, 840), ((600, 630), (720, 735)), (59.91, -10.75), "2")
HEADER = "truck,capacity,shift,breaks,depot_lat,depot_lon,zone\n"
ROW = "Nørd,25,06:00-14:00,10:00-10:30 12:00-12:15,59.91,-10.75,2\n"


def read(text):
    return read_roster(Source("crew.csv", text if isinstance(text, bytes) else text.encode()))


@pytest.mark.parametrize(
    "text",
    [
        HEADER + ROW,
        (HEADER + ROW).encode("utf-16"),
        f"Roster, week 12\n\n{HEADER}{ROW},,,,,,\nTotal,25,,,59.91,-10.75,\nExported on Monday\n",
        f"```\n{HEADER}{ROW}```\n",
        "Van;Capacity (bikes);Working hours;Breaks;Depot (lat);Depot (lon);Zone;Driver;Notes\n"
        "Nørd;25,0;6:00 – 14:00;10:00-10:30, 12:00-12:15;59,91;-10,75;2.0;Ada;new tyres\n",
        'Name,Vehicle capacity,Shift,Break times,Depot,Zone\nNørd,25 bikes,6am-2pm,10-10:30;12-12:15,"59.91, -10.75",2',
        "TruckID\tSize\tShift\tStart time\tEnd time\tBreak 1\tLunch start\tLunch end\tLatitude\tLongitude\tZone\n"
        "Nørd\t25\tEarly\t06:00:00\t0.583333\t1000-1030\t1899-12-30 12:00:00\t12:15 PM\t59.91\t10.75 W\t2\n",
    ],
)
def test_a_roster_is_read_as_people_save_it(text):
    assert read(text) == ((NORTH,), [])


@pytest.mark.parametrize(
    ("text", "shift"),
    [
        *[
            (text, (360, 840))
            for text in ("6-14", "0600-1400", "600 to 1400", "6h—14h", "6.00-14.00 Uhr", "6-2pm")
        ],
        ("6h30-14h15", (390, 855)),
        ("1-5 p.m.", (780, 1020)),
        ("22:00-06:00", (1320, 1800)),
        ("22-6", (1320, 1800)),
        ("10-6am", (1320, 1800)),
        ("12am-12pm", (0, 720)),
        ("noon - midnight", (720, 1440)),
        ("24:00-08:00", (0, 480)),
        ("04:00-28:00", (240, 1680)),
        ("n/a", None),
    ],
)
def test_hours_are_read_as_people_type_them(text, shift):
    assert read(f"truck,shift\nA,{text}").crew == (RosterRow("A", shift=shift),)


def test_a_blank_cell_is_left_to_the_settings():
    assert read(f"{HEADER}7.0,,,–,,,\n007").crew == (RosterRow("7"), RosterRow("007"))


def test_a_zone_has_one_spelling():
    assert read("truck,zone\nA,San\xa0Jose\u0301").crew[0].zone == "San José"


def test_a_column_that_is_not_used_is_named():
    (note,) = read("truck,shfit,area,phone,spare\nA,6-14,North,555,").notes
    assert note.startswith("Not used in crew.csv: “shfit” and “area”.")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (",20", "a truck needs a name"),
        ("Nørd", "“Nørd” appears again"),
        ("B,2.5", "“B” has “2.5” as its capacity"),
        ("B,0", "“0” as its capacity"),
        ("B,,early", "“early” as its shift. Write when it starts and ends"),
        ("B,,6:75-14", "“6:75-14” as its shift"),
        ("B,,9-5", "by day or by night"),
        ("B,,14am-6pm", "Leave out am and pm"),
        ("B,,14-Jun", "made a date of it"),
        ("B,,6-6", "from a minute to 24 hours"),
        ("B,,6-10 14-18", "more than one shift"),
        ("B,,6-14,30", "“30” as its break"),
        ("B,,6-14,15-16", "15:00-16:00 of truck “B” is not within its shift"),
        ("B,,6-14,9-11 10-12", "overlap"),
        ("B,,,,59.9", "no longitude"),
        ("B,,,,159.9,10", "“159.9, 10” as its depot"),
        ("B,,6-14,9-10,11-12,59.9,10.7,2", "do not fit the header"),
    ],
)
def test_a_bad_row_is_named_with_its_cause(row, cause):
    with pytest.raises(InputError, match=f"^crew.csv, line 3: .*{cause}"):
        read(HEADER + ROW + row)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        (HEADER, "lists no truck"),
        ("capacity,shift\n20,6-14", "no column that names the trucks"),
        ("truck,shift 1,shift 2\nA,6-14,14-22", "more than one column for the shift"),
        ("truck,start,end\nA,6:00,", "line 2: truck “A” has a shift with no end"),
        ("truck,depot\nA,Main Street", "“Main Street” as its depot"),
        ("truck\n" + "\n".join(map(str, range(501))), "at most 500"),
    ],
)
def test_a_bad_file_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_the_table_and_its_download_read_back_the_same():
    draw, crew = random.Random(0), [NORTH, RosterRow("=SUM(A1)", zone="-1"), RosterRow("007", zone="all")]
    for number in range(200):
        start, length = draw.randrange(0, 1440, 15), draw.randrange(60, 1441, 15)
        rest = (start + draw.randrange(0, length - 30, 15)) % 1440
        crew.append(RosterRow(f"Van {number}", None, (start, start + length), ((rest, rest + 30),)))
    table = roster_table(crew)
    assert ",".join(table.columns) == HEADER.strip()
    assert roster_from_table(table) == read(csv_bytes(table)).crew == tuple(crew)


def test_the_table_may_be_empty_and_names_its_bad_row():
    assert roster_from_table(roster_table(())) == ()
    table = pd.concat([roster_table([NORTH]), pd.DataFrame([{}, {"truck": "B", "shift": "late"}])])
    assert roster_from_table(table[:2]) == (NORTH,)
    with pytest.raises(InputError, match="In the table, row 3: truck “B” has “late” as its shift"):
        roster_from_table(table)
