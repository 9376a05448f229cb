"""The same trips in every kind of file."""

import bz2
import csv
import gzip
import io
import json
import lzma

import pandas as pd
import pytest

from core.errors import InputError
from core.ingest import Source, limits, read_dataset, read_stations
from core.ingest.files import encoding
from tests.ingest.samples import (
    HEADER,
    NAMES,
    STATIONS,
    random_trips,
    read,
    source,
    trips_of,
    warned,
    written,
    zipped,
)

TRIPS = random_trips()
TEXT = written(TRIPS)
FRAME = pd.DataFrame(TRIPS, columns=HEADER.split(","))
RECORDS = list(csv.DictReader(io.StringIO(TEXT)))
BY_NAME = [(start, end, NAMES[a], NAMES[b]) for start, end, a, b in TRIPS]
NAMED_HEADER = "start_time,end_time,start_station_name,end_station_name"


def saved(write, **options):
    content = io.BytesIO()
    write(content, **options)
    return content.getvalue()


def workbook():
    content = io.BytesIO()
    with pd.ExcelWriter(content) as book:
        pd.DataFrame({"Note": ["Exported on Monday"]}).to_excel(book, sheet_name="About", index=False)
        FRAME[:20].to_excel(book, sheet_name="March", index=False, startrow=2, startcol=1)
        FRAME[20:].astype({"end_station_id": float}).to_excel(book, sheet_name="April", index=False)
    return content.getvalue()


FILES = {
    "semicolons": lambda: written(TRIPS, delimiter=";"),
    "tabs": lambda: written(TRIPS, delimiter="\t"),
    "bars": lambda: written(TRIPS, delimiter="|"),
    "all quoted": lambda: written(TRIPS, quoting=csv.QUOTE_ALL),
    "Windows line ends": lambda: written(TRIPS, lineterminator="\r\n"),
    "old Mac line ends": lambda: written(TRIPS, lineterminator="\r"),
    "doubled line ends": lambda: written(TRIPS, lineterminator="\r\r\n"),
    "no last line end": lambda: TEXT.rstrip(),
    "title and empty rows": lambda: "Trips, spring 2024\n\n" + TEXT.replace("\n", "\n,,,\n", 3) + "\n\n",
    "Excel's separator line": lambda: "sep=;\n" + written(TRIPS, delimiter=";"),
    "stray spaces": lambda: TEXT.replace(",", " , "),
    "trailing separators": lambda: TEXT.replace("\n", ",\n"),
    "two files joined": lambda: written(TRIPS[:30]) + "\ufeff" + written(TRIPS[30:]),
    "pandas' index": lambda: FRAME.to_csv(),
    "gzip": lambda: gzip.compress(TEXT.encode()),
    "bzip2": lambda: bz2.compress(TEXT.encode()),
    "xz": lambda: lzma.compress(TEXT.encode()),
    "zip with debris": lambda: zipped(
        {"a/": "", "a/t.csv": TEXT, "__MACOSX/a/._t.csv": "\0\5", ".DS_Store": "\0"}
    ),
    "nested zips": lambda: zipped(
        {"1.zip": zipped({"t": written(TRIPS[:9])}), "2.gz": gzip.compress(written(TRIPS[9:]).encode())}
    ),
    "workbook": workbook,
    "zipped workbook": lambda: zipped({"t.xlsx": workbook()}),
    "Parquet": lambda: saved(FRAME.to_parquet),
    "JSON": lambda: json.dumps(RECORDS, indent=1),
    "wrapped JSON": lambda: json.dumps({"count": 60, "result": {"trips": RECORDS}}),
    "JSON Lines": lambda: "\r\n".join(map(json.dumps, RECORDS)),
    **{
        name: lambda name=name: written(BY_NAME, header=NAMED_HEADER).encode(name)
        for name in (
            "utf-8-sig",
            "utf-16",
            "utf-16-le",
            "utf-16-be",
            "utf-32",
            "cp1252",
            "mac_roman",
            "cp850",
        )
    },
}


@pytest.mark.parametrize("kind", FILES)
def test_same_trips_whatever_the_container(kind):
    dataset = read(FILES[kind]())
    assert trips_of(dataset) == TRIPS
    assert dataset.report.rows == len(TRIPS)


@pytest.mark.parametrize("kind", FILES)
def test_same_trips_wherever_blocks_are_cut(kind, monkeypatch):
    monkeypatch.setattr(encoding, "BLOCK_BYTES", 701)
    trips = read(FILES[kind]())
    assert trips_of(trips) == TRIPS


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1250", ["Plac Piłsudskiego", "Świętokrzyska", "Żelazna Brama"]),
        ("cp1251", ["Красная площадь", "Парк Горького", "Тверская улица"]),
        ("cp932", ["東京駅前", "しながわ水族館", "新宿三丁目"]),
    ],
)
def test_legacy_code_page_is_guessed_and_the_planner_told(page, names):
    listed = "station_id,name\n" + "".join(f"{n},{name}\n" for n, name in enumerate(names, 1))
    dataset = read(TEXT, stations=listed.encode(page))
    assert dataset.stations.names.tolist() == names
    assert warned(dataset, "is not UTF-8")


def test_given_encoding_is_used():
    assert read(TEXT, stations=b"station_id,name\n1,\xe8\n", encoding="cp1250").stations.names[0] == "č"


def test_one_stray_byte_does_not_spoil_utf8():
    listed = "station_id,name,note\n1,Gömé Liçmüsü,".encode() + b"\x92\n"
    assert read_stations(source(listed)).names[0] == "Gömé Liçmüsü"


def test_other_files_in_an_archive_are_named():
    dataset = read(zipped({"trips.csv": TEXT, "stations.csv": STATIONS, "licence.pdf": b"%PDF-1.4"}))
    assert trips_of(dataset) == TRIPS
    assert warned(dataset, "stations.csv was skipped") and warned(dataset, "licence.pdf was skipped")


def test_one_archive_serves_as_trips_and_as_station_list():
    both = zipped(
        {
            "trips.csv": written([(*trip, n) for n, trip in enumerate(TRIPS)], header=HEADER + ",id"),
            "s": STATIONS,
        }
    )
    assert read(both, stations=both).stations.ids.tolist() == ["1", "2", "3"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b" \n\n", "is empty"),
        (zipped({}), "is empty"),
        (HEADER, "a header but no rows"),
        (gzip.compress(TEXT.encode())[:-30], "damaged"),
        (zipped({"t.csv": TEXT})[:-30], "damaged"),
        (json.dumps(RECORDS)[:-30], "damaged"),
        ("<!DOCTYPE html><html>Not found</html>", "web page"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "not a table"),
        (STATIONS, "looks like a station list"),
    ],
    ids=range(10),
)
def test_unusable_file_is_refused_by_name(content, cause):
    with pytest.raises(InputError, match=f"trips1.csv.*{cause}"):
        read(content)


def test_missing_path_and_folder(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        Source.from_path(tmp_path / "trips.csv")
    with pytest.raises(InputError, match="is a folder"):
        Source.from_path(tmp_path)


def test_archives_nest_only_so_deep():
    content = TEXT
    for _ in range(limits.MAX_NESTING):
        content = zipped({"inner": content})
    assert trips_of(read(content)) == TRIPS
    with pytest.raises(InputError, match="levels of archives"):
        read(zipped({"inner": content}))


@pytest.mark.parametrize(
    ("limit", "value", "pack", "cause"),
    [
        ("MAX_UNPACKED_BYTES", 10**5, lambda data: zipped({"t": data}), "bytes unpacked"),
        ("MAX_UNPACKED_BYTES", 10**5, gzip.compress, "bytes unpacked"),
        ("SMALL_BYTES", 10**5, bz2.compress, "times its size"),
        ("MAX_ROWS", 1000, bytes, "1,000 rows"),
        ("MAX_STATIONS", 2, bytes, "2 stations"),
    ],
)
def test_input_past_a_limit_is_refused(monkeypatch, limit, value, pack, cause):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match=cause):
        read(pack(written(TRIPS[:3] * 5000).encode()))


def test_progress_only_moves_forward():
    shares = []
    files = [source(written(random_trips(3000, seed))) for seed in range(2)]
    read_dataset(files, source(STATIONS), progress=lambda share, label: shares.append(share))
    assert len(shares) > 4 and shares == sorted(shares) and shares[0] == 0 and shares[-1] <= 1
