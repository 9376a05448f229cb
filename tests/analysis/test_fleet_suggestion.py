import pytest

from core.analysis.demand.fleet import suggest_fleet
from core.ingest import Source, read_dataset

STATIONS = (
    "station_id,name,lat,lon,capacity\nn,North,59.9,10.7,12\ns,South,59.8,10.7,30\nx,Unused,59.7,10.7,50"
)
SNAPSHOT = "station_id,bikes_available\nn,4\ns,9\nx,40"
# Nights of 12, 14 and 30 bikes; fewer by day, when they are being ridden.
HISTORY = "time,station_id,bikes_available\n" + "\n".join(
    f"2025-06-{day} {clock},{station},{bikes}"
    for day, night in ((13, 6), (14, 7), (15, 15))
    for clock, bikes in (("03:30", night), ("17:00", 1))
    for station in "ns"
)


@pytest.mark.parametrize(
    ("status", "bike_ids", "bikes", "reason"),
    [
        (SNAPSHOT, 5, 13, "status"),
        (HISTORY, 5, 14, "status"),
        ("station_id,bikes_available\nn,4", 5, 5, "bike ids"),  # a status of too few stations
        (None, 0, 21, "half the docks"),
        (None, 60, 21, "about 60 bikes"),  # more than the 42 docks can hold
    ],
    ids=["snapshot", "history", "ids", "docks", "too many"],
)
def test_the_best_evidence_counts(status, bike_ids, bikes, reason):
    rows = ["start_time,end_time,start_station_id,end_station_id" + ",bike_id" * bool(bike_ids)]
    for n in range(60):
        row = f"2025-06-13 07:{n:02},2025-06-13 08:{n:02},{'ns'[n % 2]},{'sn'[n % 2]}"
        rows.append(f"{row},B{n % bike_ids}" if bike_ids else row)
    files = [Source("file.csv", (text or "").encode()) for text in ("\n".join(rows), STATIONS, status)]
    found = suggest_fleet(read_dataset(files[:1], files[1], status=files[2:] if status else ()))
    assert found.bikes == bikes
    assert reason in found.reason
