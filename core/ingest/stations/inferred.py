"""What trips and status readings tell about stations, where the list is absent or has gaps."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from core.arrays import Ints
from core.errors import InputError
from core.ingest import limits
from core.ingest.cells.ids import loose_id, loose_name, plain_id
from core.ingest.stations.lists import StationList, plain_list
from core.ingest.stations.matching import split_labels
from core.ingest.stations.rows import Station, stations_of
from core.ingest.trips.parsing import TripFile
from core.system import UNKNOWN, Stations
from core.words import count, listing, quoted

_NO_STATION = re.compile(
    r"^(bike|velo|bici|rad) ?\d+$|^(main |central |bike )?depot( \d+)?$|\bwarehouse\b(?! (district|row|sq))"
    r"|virtual station|\btest(ing)?\b|repair mobile|dockless|out of (hub|station|dock)|^unknown$|^public rack"
    r"|\b(workshop|werkstatt)\b"
)
_MAYBE_NO_STATION = re.compile(r"\b(depot|deposito|atelier|taller|maintenance|repair)\b")


def list_from_trips(files: Sequence[TripFile]) -> StationList:
    """A station for each id in the trips, under its commonest spelling and name. Docks stay unknown."""
    rows, dropped = [], []
    for spellings, names in _stations_seen(files):
        station_id = plain_id(_commonest(spellings))
        name = _commonest(names) or station_id
        if _NO_STATION.search(loose_name(name)):
            dropped.append(name)
        else:
            rows.append(Station(station_id, name, active=not _MAYBE_NO_STATION.search(loose_name(name))))
    named = listing(file.name for file in files)
    limits.check(named, len(rows), limits.MAX_STATIONS, "stations", "Add a station list.")
    if not rows:
        raise InputError(f"No trip in {named} starts or ends at a station. Dockplan plans docked systems.")
    rows.sort(key=lambda row: (len(row.id) if row.id.isdigit() else np.inf, row.id))
    notes = [f"There is no station list, so one of {count(len(rows), 'station')} was built from the trips."]
    if dropped:
        notes.append(
            f"Not taken for stations, going by their names: {listing(map(quoted, sorted(dropped)))}."
        )
    if doubtful := [quoted(row.name) for row in rows if not row.active]:
        notes.append(f"Left out, since they may be depots: {listing(doubtful)}.")
    return replace(plain_list(stations_of(rows), "the list built from the trips"), notes=notes)


def _stations_seen(files: Sequence[TripFile]) -> list[tuple[Counter[str], Counter[str]]]:
    """The spellings of each station's id, and its names. A name without an id is no station."""
    seen: dict[str, tuple[Counter[str], Counter[str]]] = defaultdict(lambda: (Counter(), Counter()))
    for file in files:
        labels = file.labels
        ids = labels.ids if any(labels.ids) else labels.names
        for text, name, short_id, short_name, weight in zip(
            ids, labels.names, *split_labels(ids), labels.rows.tolist(), strict=True
        ):
            if short_id and not name:
                text, name = short_id, short_name
            if text:
                spellings, names = seen[loose_id(text)]
                spellings[text] += weight
                names[name] += weight if name else 0
    with_id = {
        loose_name(name) for key, (_, names) in seen.items() for name in names if loose_id(name) != key
    }
    return [
        (spellings, +names)
        for key, (spellings, names) in seen.items()
        if +names or key.isdigit() or loose_name(key) not in with_id - {""}
    ]


def _commonest(counts: Counter[str]) -> str:
    return min(counts, key=lambda text: (-counts[text], text), default="")


def with_positions(
    stations: Stations, files: Sequence[TripFile], rows: Sequence[Ints]
) -> tuple[Stations, list[str]]:
    """Fill in missing positions with the median of the trips', which evens out the scatter of GPS."""
    missing = np.append(np.isnan(stations.lat), False)  # UNKNOWN picks the last entry
    frames = []
    for file, row_of in zip(files, rows, strict=True):
        for end in (file.origin, file.destination):
            if end.lat is not None and end.lon is not None:
                station = row_of[end.label]
                good = missing[station] & (np.abs(end.lat) <= 90) & (np.abs(end.lon) <= 180) & (end.lat != 0)
                frames.append(
                    pd.DataFrame({"row": station[good], "lat": end.lat[good], "lon": end.lon[good]})
                )
    if not sum(map(len, frames)):
        return stations, []
    medians = pd.concat(frames).groupby("row").median()
    lat, lon = stations.lat.copy(), stations.lon.copy()
    lat[medians.index], lon[medians.index] = medians["lat"], medians["lon"]
    note = f"The positions of {count(len(medians), 'station')} were taken from the trips."
    return replace(stations, lat=lat, lon=lon), [note]


def with_docks(stations: Stations, counted: Ints) -> tuple[Stations, list[str]]:
    """Fill in missing docks with those `counted` in status readings."""
    filled = (stations.docks == UNKNOWN) & (counted > 0)
    if not filled.any():
        return stations, []
    note = (
        f"The docks of {count(int(filled.sum()), 'station')} were counted from the status readings, as bikes "
        "plus free and disabled docks. Check them."
    )
    return replace(stations, docks=np.where(filled, counted, stations.docks)), [note]
