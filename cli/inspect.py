"""Say what is in trip files: what was read, what was set aside, and why."""

import argparse
import json

from cli.reading import add_reading_options, load_dataset
from core.ingest.summary import report_text

EXAMPLE = "dockplan inspect trips.csv --stations stations.csv"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "trips", nargs="+", metavar="TRIPS", help="trip files, as the operator publishes them"
    )
    parser.add_argument("--stations", metavar="F", help="the station list (default: built from the trips)")
    parser.add_argument("--status", metavar="F", action="append", help="a status snapshot or history")
    parser.add_argument("--json", action="store_true", help="print the report as JSON")
    add_reading_options(parser)


def run(args: argparse.Namespace) -> None:
    dataset = load_dataset(args)
    assert dataset.report is not None
    if not args.json:
        print(report_text(dataset.report))
        return
    figures = dataset.report.to_json() | {"timezone": dataset.timezone, "stations": len(dataset.stations)}
    if figures["matched_share"] is None:
        del figures["matched_share"]
    print(json.dumps(figures, indent=2))
