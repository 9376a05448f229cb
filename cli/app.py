"""Open the app in a browser."""

import argparse
from pathlib import Path

from dockplan.core.errors import InputError

_SCRIPT = Path(__file__).resolve().parents[1] / "app.py"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, metavar="N", help="default: the first free one from 8501")
    parser.add_argument("--host", default="127.0.0.1", metavar="H", help="default: this machine only")
    parser.add_argument("--no-browser", action="store_true", help="serve without opening a browser")


def run(args: argparse.Namespace) -> None:
    """Streamlit finds the theme and the other settings in .streamlit/ beside the script."""
    from streamlit.web.cli import main as streamlit

    options = [f"--server.address={args.host}", f"--server.headless={args.no_browser}"]
    if args.port is not None:
        if not 0 < args.port < 2**16:
            raise InputError(f"The port must be from 1 to 65535, not {args.port}.")
        options.append(f"--server.port={args.port}")
    streamlit(["run", str(_SCRIPT), *options], standalone_mode=False)
