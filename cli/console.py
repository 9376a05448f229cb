"""Progress and warnings on standard error, and tables on standard output."""

import sys
import time

import pandas as pd

from core.progress import Progress, shown

_SECONDS_BETWEEN_LINES = 2.0


def warn(message: str) -> None:
    """Print to standard error, so that standard output holds only the result."""
    print(message, file=sys.stderr)


def progress() -> Progress:
    """Silent about work that ends quickly."""
    due = time.monotonic() + _SECONDS_BETWEEN_LINES

    def report(share: float, label: str) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + _SECONDS_BETWEEN_LINES
            warn(f"{shown(share):4.0%} {label}")

    return report


def compiling() -> Progress:
    """For `compiled.announced`: says once why the first run is slow."""
    said = False

    def report(share: float, label: str) -> None:
        nonlocal said
        if not said:
            said = True
            warn(f"{label}.")

    return report


def show(table: pd.DataFrame) -> None:
    """Print a table to two decimals, with a dash for a missing figure."""
    print(table.to_string(index=False, float_format="{:,.2f}".format, na_rep="-"))
