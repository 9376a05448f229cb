"""Open the app in a browser."""

import argparse
import math
import os
from pathlib import Path

from cli.hosts import limit_hosts
from core.errors import InputError
from core.feeds.visitors import ALLOW_PRIVATE
from core.storage.kept import store
from drivers import server
from ui import warm_up
from ui.session import shifts

EXAMPLE = "dockplan app --port 8600 --no-browser"
_SCRIPT = Path(__file__).resolve().parents[1] / "app.py"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, metavar="N", help="default: the first free one from 8501")
    parser.add_argument("--host", default="127.0.0.1", metavar="H", help="default: this machine only")
    about = "a further name that the app answers to, such as its proxy's; may be repeated"
    parser.add_argument("--allow-host", action="append", default=[], metavar="NAME", help=about)
    parser.add_argument("--no-browser", action="store_true", help="serve without opening a browser")
    about = "let addresses typed into the app reach this machine and its private network"
    parser.add_argument("--allow-private-feeds", action="store_true", help=about)
    kept = parser.add_argument_group("kept work")
    kept.add_argument("--data-dir", type=Path, metavar="DIR", help="where it is kept (your user data folder)")
    about = f"remove it after this long without a visit ({store.Store.days:g})"
    kept.add_argument("--keep-days", type=float, metavar="DAYS", help=about)
    about = f"the disk space for all browsers together ({store.Store.megabytes:g})"
    kept.add_argument("--keep-mb", type=float, metavar="MB", help=about)
    kept.add_argument("--keep-nothing", action="store_true", help="write no planner's work to disk")
    drivers = parser.add_argument_group("the drivers' server, which starts with the first shift")
    drivers.add_argument("--driver-host", metavar="H", help="default: this machine only")
    about = "default: the one last used, else the first free one from 8601"
    drivers.add_argument("--driver-port", type=int, metavar="N", help=about)
    drivers.add_argument(
        "--driver-url", metavar="URL", help="the address that phones use, if a proxy stands in front"
    )


def run(args: argparse.Namespace) -> None:
    """Streamlit finds the theme and the other settings in .streamlit/ beside the script."""
    from streamlit.web.cli import main as streamlit

    options = [f"--server.address={args.host}", f"--server.headless={args.no_browser}"]
    if args.port is not None:
        if not 0 < args.port < 2**16:
            raise InputError(f"The port must be from 1 to 65535, not {args.port}.")
        options.append(f"--server.port={args.port}")
    limit_hosts(args.host, args.allow_host)
    _hand_over(args)
    warm_up.in_background()
    shifts.resume()
    streamlit(["run", str(_SCRIPT), *options], standalone_mode=False)


def _hand_over(args: argparse.Namespace) -> None:
    """Through the environment, which is also how `streamlit run app.py` is told."""
    for option, number in (("--keep-days", args.keep_days), ("--keep-mb", args.keep_mb)):
        if number is not None and not 0 <= number < math.inf:
            raise InputError(f"{option} must be 0 or more, not {number:g}.")
    chosen = {
        ALLOW_PRIVATE: 1 if args.allow_private_feeds else None,
        store.FOLDER: args.data_dir and args.data_dir.absolute(),
        store.DAYS: 0 if args.keep_nothing else args.keep_days,
        store.MEGABYTES: args.keep_mb,
        server.HOST: args.driver_host,
        server.PORT: args.driver_port,
        server.URL: args.driver_url,
    }
    os.environ.update({name: str(value) for name, value in chosen.items() if value is not None})
    store.Store.from_environment()  # so that a bad value stops the start, and not a page
    server.Door.from_environment()
