"""Gives every row of the trip files its fate, and sums them up in the report."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.arrays import Bools, Ints, Times
from core.ingest.stations.matching import Match
from core.ingest.trips.parsing import TripFile
from core.system import UNKNOWN, Report, Trips
from core.system.report import FileReport, Serious, Tally, Unmatched
from core.words import count, listing, quoted

BROKEN = "The cells do not fit the header"
UNREADABLE_START = "The start time cannot be read"
UNREADABLE_END = "The end time cannot be read, so only the rental counts"
CONTRADICTED = "The start and end times contradict the duration"
SCOOTER = "Ridden on a scooter or a moped, not a bike"
REPEAT = "Repeats a trip that is counted elsewhere"

_HOUR = 3600 * 10**6
_CHUNK = 2**16  # small enough for the processor's cache
_WINDOW_HOURS = (6, 12)
_WELL_MATCHED, _BADLY_MATCHED = 0.9, 0.7
_BUSIEST = 10


@dataclass(frozen=True)
class Account:
    """One file, with a row of `trips` for each of its rows that fits the header."""

    file: TripFile
    trips: Trips
    match: Match
    date_order: str
    backwards: Bools
    contradicted: Bools  # by the duration
    repeats: Bools

    @cached_property
    def has_id(self) -> tuple[Bools, Bools]:
        """Whether each row names its start station, and its end station."""
        labels = self.file.labels
        named = np.array([bool(text) for text in (labels.ids if any(labels.ids) else labels.names)])
        return named[self.file.origin.label], named[self.file.destination.label]

    @cached_property
    def completeness(self) -> tuple[int, int]:
        """The rows with both stations and both times, and those of them between two listed stations."""
        complete = (
            self.has_id[0] & self.has_id[1] & ~self.file.origin.no_time & ~self.file.destination.no_time
        )
        matched = complete & (self.trips.origin != UNKNOWN) & (self.trips.destination != UNKNOWN)
        return int(np.count_nonzero(complete)), int(np.count_nonzero(matched))

    @cached_property
    def fates(self) -> tuple[dict[str, Ints], dict[str, Ints]]:
        """The lines set aside, and those used in part, by the first reason that applies."""
        file, trips = self.file, self.trips
        no_rental, unfinished = trips.origin == UNKNOWN, np.isnat(trips.end)
        no_return = unfinished | (trips.destination == UNKNOWN)
        left = np.ones(len(trips), bool)
        shared = self.match.shared[file.origin.label] | self.match.shared[file.destination.label]

        def claim(rows: Bools) -> Ints:
            claimed = np.flatnonzero(rows & left)
            left[claimed] = False
            return file.lines[claimed]

        aside = {
            BROKEN: np.array(file.broken, np.int32),
            SCOOTER: claim(file.scooters),
            "No start time": claim(file.origin.no_time),
            UNREADABLE_START: claim(np.isnat(trips.start)),
            "Ends before it starts": claim(self.backwards),
            CONTRADICTED: claim(self.contradicted),
            REPEAT: claim(self.repeats),
            "No station at either end": claim(no_rental & no_return & ~self.has_id[0] & ~self.has_id[1]),
            "Names a station by a name that several share": claim(no_rental & no_return & shared),
            "Neither end is at a listed station": claim(no_rental & no_return),
        }
        partly = {
            "No end time, so only the rental counts": claim(file.destination.no_time),
            UNREADABLE_END: claim(unfinished),
            "One end has a name that several stations share, so only the other counts": claim(shared),
            "Does not end at a listed station, so only the rental counts": claim(no_return),
            "Does not start at a listed station, so only the return counts": claim(no_rental),
        }
        return aside, partly

    def summary(self) -> FileReport:
        rows = len(self.trips) + len(self.file.broken)
        used = rows - sum(map(len, self.fates[0].values()))
        return FileReport(
            self.file.name, rows, used, dict(self.file.layout.columns), self.match.key, self.date_order
        )


def build_report(accounts: Sequence[Account], has_list: bool, notes: Sequence[str]) -> Report:
    files = [account.summary() for account in accounts]
    first, last, by_day = _starts_by_hour([account.trips.start for account in accounts])
    complete, matched = map(sum, zip(*(account.completeness for account in accounts), strict=True))
    set_aside, partly_used = (
        _tallies(accounts, lambda a: a.fates[0]),
        _tallies(accounts, lambda a: a.fates[1]),
    )
    unmatched = _unmatched(accounts)
    missing = first.astype("datetime64[D]") + np.flatnonzero(~by_day.any(axis=1))
    runs = _runs(missing)
    warnings = [*notes, *_row_warnings([*set_aside, *partly_used]), *_match_warnings(accounts, has_list)]
    if runs:
        warnings.append(
            f"No trip starts on {count(len(missing), 'day')} ({listing(runs)}); such days are not used."
        )
    return Report(
        rows=sum(file.rows for file in files),
        complete_trips=complete,
        first_start=str(first.astype("datetime64[s]")),
        last_start=str(last.astype("datetime64[s]")),
        start_stations=len({text for account in accounts for text in _start_ids(account.file)} - {""}),
        window_starts=int(by_day[:, slice(*_WINDOW_HOURS)].sum()),
        matched_share=(matched / complete if complete else 0.0) if has_list else None,
        used=sum(file.used for file in files),
        set_aside=set_aside,
        partly_used=partly_used,
        unmatched=unmatched,
        missing_days=runs,
        files=files,
        warnings=[],
    ).with_warnings(warnings)


def _starts_by_hour(starts: Sequence[Times]) -> tuple[np.datetime64, np.datetime64, Ints]:
    """The first and the last start, and the number of starts as days × hours."""
    known = [times[~unknown] if (unknown := np.isnat(times)).any() else times for times in starts]
    chunks = [times[at : at + _CHUNK] for times in known for at in range(0, len(times), _CHUNK)]
    first, last = min(chunk.min() for chunk in chunks), max(chunk.max() for chunk in chunks)
    first_day, last_day = (int(time.astype(np.int64)) // _HOUR // 24 for time in (first, last))
    counts = np.zeros(24 * (last_day - first_day + 1), np.int64)
    for chunk in chunks:
        some = np.bincount(chunk.view(np.int64) // _HOUR - 24 * first_day)
        counts[: len(some)] += some
    return first, last, counts.reshape(-1, 24)


def _start_ids(file: TripFile) -> list[str]:
    used = np.zeros(len(file.labels.ids), bool)
    used[file.origin.label] = True
    return [file.labels.ids[place] for place in np.flatnonzero(used)]


def _tallies(accounts: Sequence[Account], fates: Callable[[Account], dict[str, Ints]]) -> list[Tally]:
    tallies = []
    for reason in fates(accounts[0]):
        found = [(account.file.name, lines) for account in accounts if len(lines := fates(account)[reason])]
        examples = [
            f"{name}, line{'s' * (len(lines) > 1)} {', '.join(map(str, lines[:3]))}"
            for name, lines in found[:3]
        ]
        if found:
            tallies.append(Tally(reason, sum(len(lines) for _, lines in found), examples))
    return tallies


def _unmatched(accounts: Sequence[Account]) -> list[Unmatched]:
    trips: Counter[str] = Counter()
    names: dict[str, str] = {}
    for account in accounts:
        labels = account.file.labels
        for place in np.flatnonzero((account.match.rows == UNKNOWN) & ~account.match.shared):
            if station := labels.ids[place]:
                trips[station] += int(labels.rows[place])
                names[station] = names.get(station) or labels.names[place]
    return [Unmatched(station, names[station], number) for station, number in trips.most_common(_BUSIEST)]


def _runs(days: Times) -> list[str]:
    runs = np.split(days, np.flatnonzero(np.diff(days) > np.timedelta64(1, "D")) + 1)
    return [f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs if len(run)]


def _row_warnings(tallies: Sequence[Tally]) -> list[str]:
    """The reasons that a planner may not expect, unlike those of the ordinary life of a system."""
    return [
        f"{tally.reason}: {count(tally.rows, 'row')}, such as {tally.examples[0]}."
        for tally in tallies
        if tally.reason in (BROKEN, UNREADABLE_START, UNREADABLE_END, CONTRADICTED, REPEAT, SCOOTER)
    ]


def _match_warnings(accounts: Sequence[Account], has_list: bool) -> list[str]:
    warnings: list[str] = []
    for account in accounts:
        name, (complete, matched) = account.file.name, account.completeness
        if has_list and matched < _WELL_MATCHED * complete:
            busiest = listing((quoted(item.name or item.station) for item in _unmatched([account])[:3]), 3)
            text = f"{matched / complete:.0%} of the trips in {name} run between two listed stations."
            text += f" The busiest stations that the list lacks: {busiest}." if busiest else ""
            warnings.append(Serious(text) if matched < _BADLY_MATCHED * complete else text)
        for side, has_id in zip(("a start", "an end"), account.has_id, strict=True):
            if not has_id.any():
                warnings.append(Serious(f"No trip in {name} has {side} station. Check its columns."))
        if account.match.names_differ:
            warnings.append(
                Serious(
                    f"The station ids in {name} are in the list, but under other names. "
                    "Check that both files are of the same system and time."
                )
            )
    return warnings
