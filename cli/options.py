"""The options that become `Settings`."""

import argparse
from dataclasses import replace
from typing import Any

from dockplan.core.errors import InputError
from dockplan.core.settings import DEFAULTS, Settings
from dockplan.core.settings.model import CHOICES
from dockplan.core.settings.text import NAMES, parse, to_json

# Setting → its value's name in the help, and what it means. A switch has no value.
_GROUPS: dict[str, dict[str, tuple[str | None, str]]] = {
    "history": {
        "date_from": ("DATE", "the first day to use"),
        "date_to": ("DATE", "the last day to use"),
        "months": ("5-8", "only these months"),
        "days": ("", "only these days"),
        "holidays": ("COUNTRY", "leave out weekdays that are public holidays there, as in US or US-CA"),
        "window": ("HH:MM-HH:MM", "the part of the day to plan for"),
    },
    "model": {
        "model": ("", "stochastic, average-day or trip-order plan"),
        "kappa": ("K", "the cost of a lost rider, before the walk to the next station"),
        "vehicle_capacity": ("N", "bikes that fit on a truck"),
        "trucks": ("N", "default: one for every 60 stations"),
        "depot": ("LAT,LON", "default: the stations' mean position"),
        "fleet": ("N", "use at most N bikes; default: no limit but the docks, 350 in the example"),
        "min_bikes": ("", "the minimum-bikes rule; default: the list's column, else 5 (trip-order: none)"),
        "delivery_cost": ("F", "per bike delivered"),
        "rebalancing_cost": ("T", "per bike and leg of a route"),
        "smoothing": (None, "trip-order: allow for mornings that the history has not shown"),
        "running_days": (None, "trip-order: judge a station that opened or closed on the days it ran"),
        "demand_scale": ("X", "multiply demand by X"),
    },
    "solving": {
        "scenarios": ("N", "how many possible mornings to draw"),
        "sampling": ("", "draw each station's day, or whole days; default: stations (trip-order: no draw)"),
        "seed": ("N", "of the draw"),
        "solver": ("", "pyomo is the slow reference"),
        "time_limit": ("SECONDS", "for each solve; returns the best plan so far, with its gap"),
        "gap": ("PERCENT", "stop this close to the optimum; default: 0, or 0.01 above 1,000 stations"),
        "upgrade": (None, "sp: keep the average-day plan and only add bikes"),
    },
}
_FLAGS = {"date_from": "--from", "date_to": "--to"}


def add_settings(parser: argparse.ArgumentParser, only: tuple[str, ...] = NAMES) -> None:
    defaults = to_json(DEFAULTS)
    for title, options in _GROUPS.items():
        group = parser.add_argument_group(title)
        for name, (value, meaning) in options.items():
            if name not in only:
                continue
            flag = _FLAGS.get(name, f"--{name.replace('_', '-')}")
            if value is None:
                meaning += f" ({'on' if defaults[name] else 'off'})"
                group.add_argument(flag, dest=name, action=argparse.BooleanOptionalAction, help=meaning)
            else:
                value = value or "|".join(filter(None, CHOICES[name]))
                meaning += f" ({defaults[name]})" if defaults[name] else ""
                group.add_argument(flag, dest=name, metavar=value, help=meaning)
        if title == "model" and "fleet" in only:
            group.add_argument("--exact-fleet", dest="exactly", metavar="N", help="use exactly N bikes")
            group.add_argument(
                "--close", action="append", metavar="ID", help="its riders go to the next station"
            )
            group.add_argument(
                "--fix", action="append", metavar="ID=N", help="give a station exactly N bikes"
            )


def read_settings(args: argparse.Namespace, base: Settings) -> Settings:
    """`base`, changed by the options that were given."""
    given = {name: value for name, value in vars(args).items() if value is not None}
    changes: dict[str, Any] = {
        name: value if isinstance(value, bool) else parse(name, value)
        for name, value in given.items()
        if name in NAMES
    }
    if "exactly" in given:
        if "fleet" in given:
            raise InputError("--fleet and --exact-fleet contradict each other. Give one of them.")
        changes["fleet"] = parse("fleet", given["exactly"])
    if "fleet" in changes:
        changes["exact_fleet"] = "exactly" in given
    if "close" in given:
        changes["closed"] = tuple(given["close"])
    if "fix" in given:
        changes["fixed"] = tuple(map(_fixed, given["fix"]))
    return replace(base, **changes)


def _fixed(text: str) -> tuple[str, int]:
    station, _, bikes = text.rpartition("=")
    if not station or not bikes.isdecimal():
        raise InputError(f"--fix {text} names no station and number of bikes. Write it as in --fix 70=12.")
    return station, int(bikes)
