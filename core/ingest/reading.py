"""From the planner's files to a dataset."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.arrays import Bools
from core.errors import InputError
from core.ingest.cells.positions import km_apart
from core.ingest.columns.kinds import tables_of_kind
from core.ingest.columns.recognise import check_choices
from core.ingest.files.sources import Source, with_progress
from core.ingest.options import DEFAULTS, ReadOptions
from core.ingest.stations.checks import list_notes
from core.ingest.stations.editing import with_stations
from core.ingest.stations.inferred import list_from_trips, with_positions
from core.ingest.stations.lists import StationList, read_list
from core.ingest.stations.matching import Match, match, shared_note
from core.ingest.stations.too_small import dock_notes
from core.ingest.status.parsing import ABOUT_STATUS
from core.ingest.status.readings import read_readings
from core.ingest.times.day_order import ORDER_NAMES, settle
from core.ingest.times.zones import city_zone
from core.ingest.trips.accounts import Account, build_report
from core.ingest.trips.bikes import bike_numbers
from core.ingest.trips.overlaps import Candidate, find_repeats, looks_doubled
from core.ingest.trips.parsing import TripFile, parse_trips
from core.ingest.trips.timing import day_order_evidence, local_times
from core.progress import Progress, part, silent
from core.system import UNKNOWN, Dataset, Trips
from core.system.columns import joined
from core.system.report import Serious
from core.words import listing, quoted

_ANOTHER_CITY_KM = 100


def read_dataset(
    trips: Sequence[Source],
    stations: Source | None,
    options: ReadOptions = DEFAULTS,
    status: Sequence[Source] = (),
    progress: Progress = silent,
) -> Dataset:
    """Trips keep the order of their files. Without a station list, one is built from them."""
    listed = read_list(stations, options) if stations else None
    notes = list(listed.notes) if listed else []
    share = 0.85 * (1 + sum(s.size for s in trips)) / (1 + sum(s.size for s in (*trips, *status)))
    needs_positions = listed is None or bool(np.isnan(listed.stations.lat).any())
    files = _parse(trips, options, needs_positions, notes, part(progress, 0, share))

    progress(share, "Matching trips to stations")
    if listed is None:
        listed = list_from_trips(files)
        notes += listed.notes
    matches = [match(file.labels.ids, file.labels.names, file.labels.rows, listed) for file in files]
    _check_matches(files, matches, listed, notes)
    table, more = with_positions(listed.stations, files, [found.rows for found in matches])
    notes += more
    stated = [listed.timezone, *(source.timezone for source in status)]
    zone = options.timezone or city_zone(stated, table.lat, table.lon, notes)
    zone = zone or city_zone([], *files[0].place, notes)
    accounts = _account(files, matches, options, zone, notes)

    readings = None
    if status:
        own_progress = part(progress, share + 0.05, 0.9)
        read = read_readings(
            status, replace(listed, stations=table), replace(options, timezone=zone), own_progress
        )
        readings, table = read.status, read.stations
        notes += read.notes

    progress(0.9, "Writing the report")
    usable = _usable_trips(accounts)
    notes += list_notes(table) + dock_notes(table, usable)
    return Dataset(table, usable, readings, zone, build_report(accounts, stations is not None, notes))


def with_status(
    dataset: Dataset, sources: Sequence[Source], options: ReadOptions = DEFAULTS, progress: Progress = silent
) -> Dataset:
    """The dataset with these status readings in place of any it had."""
    options = replace(options, timezone=options.timezone or dataset.timezone)
    read = read_readings(sources, dataset.stations, options, progress)
    if report := dataset.report:
        earlier = [text for text in report.warnings if text.startswith(ABOUT_STATUS)]
        dataset = replace(dataset, report=report.with_warnings([], outdated=earlier))
    return replace(with_stations(dataset, read.stations, read.notes), status=read.status)


def _parse(
    sources: Sequence[Source],
    options: ReadOptions,
    needs_positions: bool,
    notes: list[str],
    progress: Progress,
) -> list[TripFile]:
    if not sources:
        raise InputError("There are no trip files. Add at least one.")
    files: list[TripFile] = []
    size = 0
    for source, own_progress in with_progress(sources, progress):
        for found in tables_of_kind(source, "trips", options, notes, own_progress):
            files.append(parse_trips(found, options, needs_positions, size))
            size += len(files[-1].lines)
            notes += files[-1].notes
    check_choices([file.layout for file in files], options)
    return files


def _check_matches(
    files: Sequence[TripFile], matches: Sequence[Match], listed: StationList, notes: list[str]
) -> None:
    stations = listed.stations
    shared = [
        note
        for file, found in zip(files, matches, strict=True)
        for note in shared_note(file.name, file.labels.ids, file.labels.names, found)
    ]
    notes += shared
    if all(np.all(found.rows == UNKNOWN) for found in matches):
        if shared:
            raise InputError(shared[0])
        theirs = [quoted(text) for text in dict.fromkeys(files[0].labels.ids) if text][:3]
        raise InputError(
            f"No trip in {listing(file.name for file in files)} matches a station in {listed.file}. The trips "
            f"name {listing(theirs) or 'no station'}; the list has {listing(map(quoted, stations.ids[:3]))}. "
            "Use the station list of the same system and time."
        )
    for file, found in zip(files, matches, strict=True):
        rows = found.rows[found.rows != UNKNOWN]
        places = (*file.place, stations.lat[rows], stations.lon[rows])
        known = [values[np.abs(values) > 0] for values in places]
        if (
            all(map(len, known))
            and (km := km_apart(*(float(np.median(x)) for x in known))) > _ANOTHER_CITY_KM
        ):
            notes.append(
                Serious(
                    f"The trips in {file.name} start some {km:,.0f} km from the stations in {listed.file}. "
                    "Check that both are of the same system, and that latitude and longitude are not swapped."
                )
            )


def _account(
    files: Sequence[TripFile],
    matches: Sequence[Match],
    options: ReadOptions,
    zone: str | None,
    notes: list[str],
) -> list[Account]:
    evidence = [day_order_evidence(file) for file in files]
    accounts = []
    for file, found, bike, shown, day_first in zip(
        files, matches, bike_numbers(files), evidence, settle(evidence, options.day_first), strict=True
    ):
        timed = local_times(file, day_first, zone)
        notes += timed.notes
        origin, destination = found.rows[file.origin.label], found.rows[file.destination.label]
        trips = Trips(timed.start, timed.end, origin, destination, bike)
        order = ORDER_NAMES[day_first] if shown.matters else ""
        accounts.append(
            Account(
                file, trips, found, order, timed.backwards, timed.contradicted, np.zeros(len(trips), bool)
            )
        )
    candidates = [Candidate(a.trips, _is_usable(a), a.file.trip_ids) for a in accounts]
    notes += [
        Serious(
            f"Nearly every row of {file.name} has an equal one. With no trip ids, all count as riders; "
            "check that the file does not hold the same period twice."
        )
        for file, candidate in zip(files, candidates, strict=True)
        if looks_doubled(candidate)
    ]
    return [replace(a, repeats=rows) for a, rows in zip(accounts, find_repeats(candidates), strict=True)]


def _is_usable(account: Account) -> Bools:
    faulty = np.isnat(account.trips.start) | account.backwards | account.contradicted
    return ~(faulty | account.repeats | account.file.scooters)


def _usable_trips(accounts: Sequence[Account]) -> Trips:
    kept = [a.trips if (rows := _is_usable(a)).all() else a.trips.take(rows) for a in accounts]
    if not any(map(len, kept)):
        raise InputError(
            f"{listing(account.file.name for account in accounts)} holds no usable trip: each lacks a start "
            "time, ends before it starts, or is a scooter's. Check the columns of times and of the vehicle's type."
        )
    return joined(kept)
