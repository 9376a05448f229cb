"""The real systems that the benchmarks read, from ../shared/data beside the checkout."""

from datetime import date
from functools import cache
from pathlib import Path

from benchmarks.timing import shared_data
from core.ingest import Source, read_dataset
from core.settings import Settings
from core.system import Dataset

# Folder, trip files, station list.
FILES = {
    "San Francisco": ("bay_area_2013_15", "trips.csv.gz", "paper_stations.csv"),
    "Bay Area": ("bay_area_2013_15", "trips.csv.gz", "201508_station_data.csv"),
    "Boston": ("boston_2016", "*.csv.gz", "station_information.json"),
    "Washington": ("capital_dc_2021", "*.zip", "station_information.json"),
    "Chicago": ("divvy_chicago_2021", "*.zip", "station_information.json"),
    "Jersey City": ("jersey_city_2021", "*.csv", "station_information.json"),
    "Oslo": ("oslo_2022_23", "20*.csv", "station_information.json"),
    "Pittsburgh": ("pittsburgh_healthyride_2017", "*rentals*.csv", "healthyridestations2017.csv"),
}

SUMMERS = Settings(date_from=date(2014, 5, 1), months=(5, 6, 7, 8), fleet=350)
"""The paper's setting, on the two of its three summers that the data covers."""


def paths(system: str) -> tuple[list[Path], Path]:
    folder, trips, stations = FILES[system]
    place = shared_data() / "systems" / folder
    return sorted(place.glob(trips)), place / stations


@cache
def load(system: str) -> Dataset:
    trips, stations = paths(system)
    return read_dataset([Source.from_path(path) for path in trips], Source.from_path(stations))
