"""Record a GBFS feed's station status into a folder, as a history for --status."""

import argparse
from datetime import datetime
from pathlib import Path

from cli.console import warn
from core.errors import InputError
from core.feeds.recording.recorder import record
from core.words import count

EXAMPLE = "dockplan record https://example.org/gbfs.json --every 120 --out recording"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    about = "the address of gbfs.json, or of station_status; #Name=value after it sends a header"
    parser.add_argument("url", metavar="URL", help=about)
    parser.add_argument("--every", type=float, default=300.0, metavar="SECONDS", help="between polls (300)")
    about = "stop after this many readings, unchanged ones included (default: go on until stopped)"
    parser.add_argument("--count", type=int, metavar="N", help=about)
    about = "the folder to write; a recording that is there is continued"
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help=about)


def run(args: argparse.Namespace) -> None:
    if not 0 < args.every <= 86_400:
        raise InputError(f"--every must be above 0 and at most 86,400 seconds, not {args.every:g}.")
    if args.count is not None and args.count < 1:
        raise InputError(f"--count must be at least 1, not {args.count}.")
    if args.count is None:
        _log(f"Recording to {args.out} every {args.every:g} s. Stop with Ctrl+C, at any moment.")
    written = record(args.url, args.out, args.every, args.count, _log)
    print(f"Took {count(args.count, 'reading')}, and wrote {count(written, 'new snapshot')} to {args.out}.")


def _log(message: str) -> None:
    warn(f"{datetime.now():%Y-%m-%d %H:%M:%S} {message}")
