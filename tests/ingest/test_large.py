"""What only large files meet: blocks, batches, and hashes in place of rows."""

from collections import Counter
from datetime import datetime, timedelta

import numpy as np
import pyarrow as pa
import pytest

from core.ingest.files import encoding
from core.ingest.times.moments import parse_moments
from core.ingest.trips.hashing import hash_rows, hash_texts, is_repeated
from tests.ingest.samples import HEADER, random_trips, read, set_aside, trips_of, written


@pytest.mark.parametrize("zone", ["", "Z", "+00:00"])
def test_iso_times_to_the_microsecond(zone):
    offsets = np.random.default_rng(3).integers(0, 34 * 10**14, 2000)
    times = [datetime(1990, 1, 1) + timedelta(microseconds=int(n)) for n in offsets]
    cells = [
        time.isoformat(" T"[n % 2], ("seconds", "milliseconds", "microseconds")[n % 3])
        for n, time in enumerate(times)
    ]
    parsed = parse_moments(pa.array([cell + zone for cell in cells]))
    assert parsed.month_first.tolist() == list(map(datetime.fromisoformat, cells))
    assert (parsed.offset is None) if not zone else not parsed.offset.any()


def test_texts_hash_alike_in_any_batch_and_apart_from_each_other():
    rng = np.random.default_rng(4)
    starts = ["", "seven..", "a long shared start é"]
    texts = [rng.choice(starts) + "".join(rng.choice(["a", "b"], rng.integers(5))) for _ in range(500)]
    together = hash_texts(pa.array(["x" * 999, *texts])[1:]).tolist()
    assert together == [hash_texts(pa.array([text]))[0] for text in texts]
    assert len(set(together)) == len(set(texts))


def test_repeats_are_found():
    pairs = np.random.default_rng(5).integers(-1, 300, (2, 20_000))
    counts = Counter(zip(*pairs.tolist(), strict=True))
    assert is_repeated(hash_rows(*pairs)).tolist() == [counts[tuple(pair)] > 1 for pair in pairs.T.tolist()]


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_a_large_file_with_oddities_in_some_blocks(monkeypatch, ending):
    monkeypatch.setattr(encoding, "BLOCK_BYTES", 2**19)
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
