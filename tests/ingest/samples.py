"""Small files for the readers' tests, and ways to look at what was read."""

import csv
import io
import zipfile
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from core.ingest import ReadOptions, Source, read_dataset

FAULTS = Path(__file__).with_name("faults")  # made-up inputs with the troubles of real ones
HEADER = "start_time,end_time,start_station_id,end_station_id"
STATIONS = """\
station_id,name,lat,lon,capacity
1,Økern Café,59.9139,10.7522,12
2,"Plaza, Niño",59.9201,10.7611,20
3,Gare du Nord,59.9302,10.7423,15
"""
NAMES = {"1": "Økern Café", "2": "Plaza, Niño", "3": "Gare du Nord"}


def source(content, name="file.csv"):
    return Source(name, content.encode() if isinstance(content, str) else content)


def read(*files, stations=STATIONS, status=(), **options):
    """Files are named trips1.csv, trips2.csv and so on."""
    trips = [source(content, f"trips{n}.csv") for n, content in enumerate(files, 1)]
    listed = None if stations is None else source(stations, "stations.csv")
    return read_dataset(trips, listed, ReadOptions(**options), [source(s, "status.csv") for s in status])


def lines(*rows):
    return "\n".join(rows) + "\n"


def plain(*rows):
    return lines(HEADER, *rows)


def trips_of(dataset):
    """Sorted (start, end, origin id, destination id), with None for what is unknown."""
    trips, ids = dataset.trips, [*dataset.stations.ids, None]
    rows = zip(trips.start.tolist(), trips.end.tolist(), trips.origin, trips.destination, strict=True)
    return sorted(((start, end, ids[a], ids[b]) for start, end, a, b in rows), key=str)


def ends_of(dataset):
    return [trip[2:] for trip in trips_of(dataset)]


def set_aside(dataset):
    return {tally.reason: tally.rows for tally in dataset.report.set_aside}


def warned(dataset, words):
    return any(words in warning for warning in dataset.report.warnings)


def random_trips(count=60, seed=0):
    """Trips to the minute, in the form of `trips_of`, over 20 days that span Europe's spring clock change."""
    rng, trips = np.random.default_rng(seed), []
    for _ in range(count):
        start = datetime(2024, 3, 20, 4) + timedelta(
            int(rng.integers(20)), minutes=int(rng.integers(19 * 60))
        )
        end = start + timedelta(minutes=int(rng.integers(3, 40)))
        trips.append((start, end, *map(str, rng.integers(1, 4, 2))))
    return sorted(trips, key=str)


def written(trips, spell=str, header=HEADER, **dialect):
    """The trips as CSV, with times through `spell`."""
    text = io.StringIO()
    writer = csv.writer(text, **{"lineterminator": "\n", **dialect})
    writer.writerow(header.split(","))
    writer.writerows((spell(start), spell(end), *rest) for start, end, *rest in trips)
    return text.getvalue()


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()
