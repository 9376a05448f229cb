"""The compiled loops agree with the standard library, or decline."""

import csv
import io
from collections import Counter
from datetime import datetime, timedelta

import numpy as np
import pyarrow as pa
import pytest

from dockplan.core.ingest.fast.hashing import fingerprint, may_repeat, number_distinct
from dockplan.core.ingest.fast.iso import parse_iso
from dockplan.core.ingest.fast.scanner import split_columns, survey
from dockplan.core.ingest.files import delimited, encoding
from tests.ingest.samples import HEADER, random_trips, read, set_aside, trips_of, written


def text(rng, letters, longest):
    return "".join(rng.choice(list(letters), rng.integers(longest)))


def scanned(content, rows, width):
    columns = split_columns(content.encode(), ",", rows, width, range(width))
    return columns and [
        list(row) for row in zip(*(cells.to_pylist() for cells in columns.values()), strict=True)
    ]


def test_scanner_reads_what_csv_writes():
    rng = np.random.default_rng(0)
    for _ in range(300):
        width, longest = int(rng.integers(2, 9)), int(rng.choice([2, 12, 150]))
        rows = [
            [text(rng, "ab1 ,é\xa0\t", longest) for _ in range(width)] for _ in range(rng.integers(1, 20))
        ]
        content = io.StringIO()
        style = {"quoting": int(rng.integers(2)), "lineterminator": str(rng.choice(["\n", "\r\n"]))}
        csv.writer(content, **style).writerows(rows)
        assert scanned(content.getvalue(), len(rows), width) == [
            [cell.strip() for cell in row] for row in rows
        ]


def test_scanner_never_misreads_noise():
    rng, taken = np.random.default_rng(1), 0
    for _ in range(5000):
        content = "x" * int(rng.integers(2)) * 60 + text(rng, 'aa,,"\n', 12) + "\n"
        if rows := scanned(content, content.count("\n"), 2):
            assert rows == list(csv.reader(io.StringIO(content), strict=True))
            taken += 1
    assert taken > 100


def test_survey():
    rng = np.random.default_rng(2)
    for _ in range(1000):
        content = "x" * int(rng.integers(130)) + text(rng, 'xxxx\n\n\n"\r\0', 8)
        tidy = "\0" not in content and "\r" not in content.replace("\r\n", "")
        assert survey(content.encode()) == (content.count("\n"), content.count('"'), tidy)


def test_iso_times_to_the_microsecond():
    rng = np.random.default_rng(3)
    times = [
        datetime(1990, 1, 1) + timedelta(microseconds=int(n)) for n in rng.integers(0, 34 * 10**14, 2000)
    ]
    cells = [
        time.isoformat(" T"[n % 2], ("seconds", "milliseconds", "microseconds")[n % 3])
        for n, time in enumerate(times)
    ]
    assert parse_iso(pa.array(["x", *cells, ""])[1:]).tolist() == [*map(datetime.fromisoformat, cells), None]


def test_iso_parser_declines_any_damage():
    good = "2023-02-28 23:59:59.5"
    for place in range(len(good)):
        for letter in "0369:-/ Z+é":
            cell = good[:place] + letter + good[place + 1 :]
            if (times := parse_iso(pa.array([cell]))) is not None:
                assert times.tolist() == [datetime.fromisoformat(cell)]
    assert parse_iso(pa.array(["2023-02-29 10:00:00"])) is None


def test_hashes_number_equal_texts_equally():
    rng = np.random.default_rng(4)
    pairs = [
        ("long shared start "[: rng.choice([0, 7, 16])] + text(rng, "ab", 4), text(rng, "ab", 3))
        for _ in range(3000)
    ]
    codes, firsts = number_distinct(fingerprint(*map(pa.array, zip(*pairs, strict=True))))
    distinct = list(dict.fromkeys(pairs))
    assert [pairs[row] for row in firsts] == distinct and [distinct[code] for code in codes] == pairs


def test_no_repeat_is_missed():
    values = np.random.default_rng(5).integers(0, 10**6, 50_000)
    counts = Counter(values.tolist())
    repeated, suspected = (
        np.array([counts[value] > 1 for value in values.tolist()]),
        may_repeat(fingerprint(values)),
    )
    assert suspected[repeated].all() and suspected[~repeated].mean() < 0.1


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_a_large_file_with_oddities_in_some_blocks(monkeypatch, ending):
    monkeypatch.setattr(encoding, "BLOCK_BYTES", 2**19)
    monkeypatch.setattr(delimited, "SCANNED_FROM_BYTES", 2**18)
    trips = random_trips(500) * 100
    notes = {14_000: 'say "hello"', 25_000: "two\nlines"}
    rows = written(
        [(*trip, notes.get(n, "")) for n, trip in enumerate(trips)], header=HEADER + ",note"
    ).split("\n")
    rows.insert(49_000, "a,b,c,d,e,f")
    dataset = read(ending.join(rows))
    assert trips_of(dataset) == sorted(trips, key=str)
    assert sum(set_aside(dataset).values()) == 1
    assert dataset.report.set_aside[0].examples == ["trips1.csv, line 49001"]
