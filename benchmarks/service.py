"""Today's service: Jersey City like for like, and the audit of a New York month beside the reading of it.

python -m benchmarks.service [jersey-city | month] [--days 30]
"""

import argparse
import sys
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.hidden_scale import write_city
from benchmarks.reading import apart
from benchmarks.timing import hardware, peak_megabytes, shared_data, timed
from core.analysis.service import verdicts
from core.analysis.service.like_for_like import like_for_like, with_same_effort
from core.analysis.service.today import todays_service
from core.export.service import service_files
from core.ingest import Source, read_dataset
from core.planning import Case
from core.settings import Settings

_STATIONS = 2212
_MOST_TIMES, _MOST_MEGABYTES = 1.5, 2000


def jersey_city() -> None:
    """With one truck, from 13 to 22 March 2024: with the estimated riders, and on recorded trips alone."""
    folder = shared_data() / "systems" / "jersey_city_2024"
    stations, status = (
        Source.from_path(folder / name)
        for name in ("station_information.json", "status_history_derived.csv.gz")
    )
    trips = [Source.from_path(path) for path in sorted(folder.glob("JC-*"))]
    settings = Settings(date_from=date(2024, 3, 13), date_to=date(2024, 3, 22), trucks=1)
    case = Case(read_dataset(trips, stations, status=[status]), settings)
    for estimate in (True, False):
        service = todays_service(case, estimate=estimate)
        assert service is not None
        found = with_same_effort(like_for_like(service.audit))
        print(
            verdicts.basis(found),
            found.table.iloc[:, :11].to_string(index=False, float_format="%.1f"),
            sep="\n",
        )
        print(verdicts.headline(found), verdicts.same_effort(found), verdicts.own_error(found), "", sep="\n")


def _measure(folder: Path) -> list[tuple[float, float]]:
    """Seconds, and the peak megabytes so far: of reading, of the audit with its files, and of the estimate."""
    trips, stations, status = (
        Source.from_path(folder / f"{name}.csv") for name in ("trips", "stations", "status")
    )
    dataset, seconds = timed(lambda: read_dataset([trips], stations, status=[status]))
    case, results = Case(dataset), [(seconds, peak_megabytes())]

    def audit(estimate: bool) -> None:
        service = todays_service(case, estimate=estimate)
        assert service is not None and service.estimated == estimate
        service_files(service, None, [])

    results.append((timed(lambda: audit(False))[1], peak_megabytes()))
    return [*results, (timed(lambda: audit(True))[1], peak_megabytes())]


def month(days: int) -> bool:
    """Whether the audit keeps to its limits."""
    for size, length in ((20, 5), (_STATIONS, days)):  # the first compiles
        with TemporaryDirectory() as name:
            apart(write_city, Path(name), size, length, True)
            results = apart(_measure, Path(name))
    print(f"{hardware()}\n{_STATIONS * days * 288:,} readings")
    for label, (seconds, peak) in zip(
        ("Reading", "The audit", "Then the riders turned away"), results, strict=True
    ):
        print(
            f"{label:<28} {seconds:5.1f} s, {seconds / results[0][0]:.2f} times the reading; {peak:,.0f} MB peak"
        )
    return bool(results[1][0] <= _MOST_TIMES * results[0][0] and results[2][1] <= _MOST_MEGABYTES)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=("jersey-city", "month"))
    parser.add_argument("--days", type=int, default=30)
    args = parser.parse_args()
    if args.part != "month":
        jersey_city()
    if args.part != "jersey-city":
        sys.exit(not month(args.days))


if __name__ == "__main__":
    main()
