"""Seeded properties: the spelling of the data never changes the plan, and damage never gives a traceback."""

import gzip
import io
import json
import random

import pandas as pd
import pytest

from core.errors import InputError
from core.ingest import read_allocation, read_scenarios, read_stations
from core.ingest.files.templates import TEMPLATES
from core.planning import Case
from core.settings import Settings
from core.system import Report
from tests.ingest.samples import HEADER, NAMES, STATIONS, lines, random_trips, read, source, written, zipped

TRIPS = random_trips(400)
FEW = TRIPS[::40]
LISTED = read_stations(source(STATIONS))
PIECES = [
    *(
        b",",
        b";",
        b'"',
        b"\n",
        b"\r",
        b"\0",
        b"\xff",
        b"\xe9",
        b" ",
        b"-",
        b":",
        b"/",
        b".",
        b"{",
        b"]",
        b"'",
    ),
    *(b"1e999", b"nan", b"9" * 30, b"0", b"-1", b"Z", b"+25:00", b"PM", b"null", "٣²".encode(), b"\\ud800"),
]


def plan_of(dataset, model):
    plan = Case(dataset, Settings(scenarios=40)).plan(model)
    return plan.bikes.tolist(), plan.solution.objective


@pytest.mark.parametrize("seed", range(3))
def test_same_plan_from_any_spelling_and_order(seed):
    rng = random.Random(seed)
    shuffled, files = rng.sample(TRIPS, len(TRIPS)), []
    for part in (shuffled[:150], shuffled[150:]):
        pattern = rng.choice(["%d/%m/%Y %H:%M", "%m/%d/%y %I:%M %p", "%d %b %Y %H:%M:%S", "%Y-%m-%dT%H:%M"])
        named = [(start, end, NAMES[a], f"00{b}") for start, end, a, b in part]
        text = written(
            named, lambda t, p=pattern: t.strftime(p), "Start,End,From,To", delimiter=rng.choice(",;\t|")
        )
        files.append(text.encode(rng.choice(["utf-8-sig", "utf-16", "cp1252"])))
    for model in ("sp", "trip-order"):
        assert plan_of(read(*files), model) == plan_of(read(written(TRIPS)), model)


def damaged(content, rng):
    data = bytearray(content.encode() if isinstance(content, str) else content)
    for _ in range(rng.choice([1, 1, 2, 5, 20])):
        at, length = rng.randrange(len(data) + 1), rng.choice([0, 1, 1, 4, 30])
        piece = rng.choice(
            [b"", rng.choice(PIECES), rng.choice(PIECES), rng.randbytes(length), data[at : at + 60] * 2]
        )
        data[at : at + length] = piece
    return bytes(data[: rng.randrange(len(data) + 1)] if rng.random() < 0.1 else data)


def table_file(method):
    content = io.BytesIO()
    getattr(pd.DataFrame(FEW, columns=HEADER.split(",")), method)(content)
    return content.getvalue()


def check_trips(content, **files):
    dataset = read(content, **files)
    report, trips = dataset.report, dataset.trips
    assert report.used + sum(tally.rows for tally in report.set_aside) == report.rows
    assert report.used <= len(trips) <= report.rows and not (trips.end < trips.start).any()
    assert max(trips.origin.max(), trips.destination.max()) < len(dataset.stations)
    assert Report.from_json(json.loads(json.dumps(report.to_json(), allow_nan=False))) == report


RICH = lines(
    "id;Start date;Start time;Duration;From;From name;To;start_lat;start_lon;end_lat;end_lon",
    *(
        f"{n};{s:%d/%m/%Y};{s:%I:%M %p};{e - s};{a};{NAMES[a]};{b};59,9;10,7;59,9;10,7"
        for n, (s, e, a, b) in enumerate(FEW)
    ),
)
FEED = json.dumps(
    {
        "last_updated": 1715572800,
        "data": {
            "stations": [
                {
                    "station_id": n,
                    "name": [{"text": name}],
                    "lat": 59.9,
                    "lon": 9,
                    "capacity": 9,
                    "num_bikes": 2,
                }
                for n, name in NAMES.items()
            ]
        },
    }
)
READERS = {
    "plain trips": (lambda: written(FEW), check_trips),
    "UTC trips": (lambda: written(FEW[:2], lambda time: f"{time.isoformat()}Z"), check_trips),
    "epoch trips": (lambda: written(FEW[:2], lambda time: int(time.timestamp())), check_trips),
    "trips with no list": (lambda: RICH, lambda content: check_trips(content, stations=None)),
    "UTF-16": (lambda: RICH.encode("utf-16"), check_trips),
    "gzip": (lambda: gzip.compress(RICH.encode(), mtime=0), check_trips),
    "zip": (lambda: zipped({"a/trips.csv": RICH}), check_trips),
    "workbook": (lambda: table_file("to_excel"), check_trips),
    "Parquet": (lambda: table_file("to_parquet"), check_trips),
    "JSON": (lambda: pd.read_csv(io.StringIO(written(FEW))).to_json(orient="records"), check_trips),
    "station list": (
        lambda: TEMPLATES["stations"],
        lambda content: check_trips(written(FEW), stations=content),
    ),
    "GBFS list": (lambda: FEED, lambda content: check_trips(written(FEW), stations=content)),
    "status": (lambda: TEMPLATES["status"], lambda content: check_trips(written(FEW), status=[content])),
    "GBFS status": (lambda: FEED, lambda content: check_trips(written(FEW), status=[content])),
    "allocation": (
        lambda: "station_id,bikes\n1,2\n3,4\n",
        lambda content: read_allocation(source(content), LISTED),
    ),
    "scenarios": (lambda: "1,2,3\n-1,0,4\n2,2,2\n", lambda content: read_scenarios(source(content), LISTED)),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", READERS)
@pytest.mark.slow
def test_damage_gives_a_result_or_a_clear_error(kind):
    make, check = READERS[kind]
    content, rng, refusals = make(), random.Random(kind), []
    check(content)
    for _ in range(60):
        try:
            check(damaged(content, rng))
        except InputError as error:
            refusals.append(str(error))
    assert refusals and all(".csv" in message and message.endswith(".") for message in refusals)
