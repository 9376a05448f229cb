"""Stations whose listed docks cannot have carried their trips."""

import pytest

from benchmarks.systems import FILES, load, paths
from core.ingest import Source, read_dataset
from core.ingest.stations.editing import station_table, with_table
from core.ingest.stations.too_small import ABOUT_DOCKS
from tests.ingest.samples import STATIONS, plain, read


def doubts(dataset):
    return [text for text in dataset.report.serious if text.startswith(ABOUT_DOCKS)]


def commuters(back_at):
    """Twelve ride from station 1 to station 2, one an hour from 06:00, and back in the hour given."""
    rides = [(hour, 10, "1,2") for hour in range(6, 18)] + [
        (back_at(hour), 40, "2,1") for hour in range(6, 18)
    ]
    trips = plain(*(f"2025-06-02 {hour}:{at},2025-06-02 {hour}:{at + 9},{ends}" for hour, at, ends in rides))
    return read(trips, stations=STATIONS.replace(",12\n", ",4\n"))


def test_a_swing_of_three_times_the_docks_is_named_until_they_are_corrected():
    dataset = commuters(lambda hour: 20)
    (warning,) = doubts(dataset)
    assert "at 1 station" in warning and "“Økern Café” (4 docks, swing 12)" in warning
    assert doubts(with_table(dataset, station_table(dataset.stations).assign(min_bikes=1))) == [warning]
    assert not doubts(with_table(dataset, station_table(dataset.stations).assign(capacity=15)))


def test_a_small_station_may_be_busy():
    assert not doubts(commuters(lambda hour: hour))


@pytest.mark.slow
def test_only_bostons_wrong_list_is_questioned(shared):
    assert not [system for system in FILES if doubts(load(system))]
    trips, listed = paths("Boston")
    wrong = Source.from_path(listed.with_name("station_information_april_2017.json"))
    assert "Copley Square" in doubts(read_dataset(list(map(Source.from_path, trips)), wrong))[0]
