"""The options that become `Settings`.

A command lists the settings that can change its output, by name or by `group`, and gets an option for each.
"""

import argparse
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from cli.console import warn
from cli.reading import read_options
from core.errors import InputError
from core.ingest import Source
from core.ingest.plans.docks import read_dock_plan
from core.ingest.plans.roster import read_roster
from core.settings import ABOUT, DEFAULTS, Settings
from core.settings.declaration import Group
from core.settings.forms import Switch
from core.settings.roster import RosterRow
from core.settings.text import NAMES, as_text, parse

# Release 0.2.0 gave these to most commands, used or not, and scripts may still pass them. New settings go after.
ONCE_OFFERED = NAMES[: NAMES.index("policy")]

# Parts of the group "model", for commands that do not make every kind of plan.
TRUCKS = ("trucks", "vehicle_capacity", "depot")
COSTS = ("kappa", "rebalancing_cost")
STOCK = ("fleet", "min_bikes", "fixed")
WHAT_IF = ("demand_scale", "closed", "dock_plan")

_HEADINGS = {
    "history": "days and hours",
    "model": "bikes, trucks and costs",
    "solving": "computing",
    "trucks": "driving",
    "day": "dispatching",
    "purchases": "what to try, and your prices",
}
# These options are not written as their values are. Those without a group belong with "model".
_IRREGULAR: dict[str, tuple[str, dict[str, Any]]] = {
    "exact_fleet": ("--exact-fleet", {"dest": "exactly", "metavar": "N"}),
    "closed": ("--close", {"action": "append", "metavar": "ID"}),
    "fixed": ("--fix", {"action": "append", "metavar": "ID=N"}),
    "locked": ("--lock", {"action": "append", "metavar": "ID"}),
    "dock_plan": ("--dock-plan", {"dest": "dock_file", "type": Path, "metavar": "F"}),
}
# Where a setting's own help, which is written for the app, does not suit a command line.
_WORDING = {
    "days": "Use only this kind of day.",
    "holidays": "Leave out weekdays that are public holidays there, as in US or US-CA. "
    "Trucks are sent on such a day as on a weekend. Default: keep them.",
    "window": "The hours in which riders count. They may run past midnight.",
    "half_life": "In the Poisson plan, a day counts half as much as one this many days later.",
    "depot": "Where trucks start and end. With a minus, write --depot=-33.9,151.2.",
    "vehicle_capacity": "How many bikes fit on a truck.",
    "depot_bikes": "Spare bikes that trucks may load at the depot.",
    "exact_fleet": "Put out exactly N bikes. Give it instead of --fleet.",
    "closed": "What if this station closed? Its riders go to the next one. May be repeated.",
    "fixed": "Give a station exactly N bikes. May be repeated.",
    "dock_plan": "What if stations had these docks? A table of station_id and docks, as `dockplan invest` writes.",
    "demand_scale": "What if demand were X times as high?",
    "gap": "Stop once no plan can be this much cheaper. Default: go on until proven; 0.01 above 1,000 stations.",
    "time_limit": "For each solve. You get the best plan so far, and how far from the best it may be. Default: none.",
}


def group(title: Group, but: Collection[str] = ()) -> tuple[str, ...]:
    """The names of that group's settings, present and future."""
    return tuple(name for name in NAMES if _group_of(name) == title and name not in but)


def add_settings(
    parser: argparse.ArgumentParser,
    shown: Collection[str],
    wording: Mapping[str, str] | None = None,
    *,
    hidden: Collection[str] = (),
    defaults: Settings = DEFAULTS,
) -> None:
    """An option for each setting that is `shown`, and one that --help leaves out for the rest of `hidden`.

    `wording` replaces a setting's help. The value in `defaults` is added to it, unless it has its own "Default:".
    """
    helps = {name: about.help for name, about in ABOUT.items()} | _WORDING | dict(wording or {})
    sections = {title: parser.add_argument_group(_HEADINGS.get(title, title)) for title in get_args(Group)}
    for name in sorted({*shown, *hidden}, key=NAMES.index):
        title, (flag, how) = _group_of(name), _option(name)
        section = sections[title] if title else parser
        if name in shown:
            section.add_argument(flag, help=_with_default(helps[name], name, defaults), **how)
        elif title:
            section.add_argument(flag, help=argparse.SUPPRESS, **how)


def add_drive_times(parser: argparse.ArgumentParser) -> None:
    about = "minutes between places: the columns from, to and minutes, or a square table; missing pairs go by distance"
    parser.add_argument("--drive-times", type=Path, metavar="F", help=about)


def add_crew(parser: argparse.ArgumentParser) -> None:
    """The roster's file, which `read_settings` reads."""
    about = (
        "the roster, instead of --trucks: a table of truck, and any of capacity, shift, breaks, depot_lat, "
        "depot_lon and zone; a blank cell takes the option's value"
    )
    parser.add_argument("--crew", type=Path, metavar="F", help=about)


def _group_of(name: str) -> Group | None:
    return ABOUT[name].group or ("model" if name in _IRREGULAR else None)


def _option(name: str) -> tuple[str, dict[str, Any]]:
    """The flag, and what else `add_argument` needs."""
    if name in _IRREGULAR:
        return _IRREGULAR[name]
    about = ABOUT[name]
    flag = about.flag or f"--{name.replace('_', '-')}"
    if isinstance(about.form, Switch):
        return flag, {"dest": name, "action": argparse.BooleanOptionalAction}
    return flag, {"dest": name, "metavar": about.form.metavar}


def _with_default(meaning: str, name: str, defaults: Settings) -> str:
    default = as_text(defaults, name) or ABOUT[name].blank
    if isinstance(ABOUT[name].form, Switch):
        default = "on" if getattr(defaults, name) else "off"
    if default and name not in _IRREGULAR and "Default:" not in meaning:
        meaning += f" Default: {default[0].lower()}{default[1:]}."
    return meaning.replace("%", "%%")


def read_settings(args: argparse.Namespace, base: Settings) -> Settings:
    """`base`, changed by the options that were given."""
    given = {name: value for name, value in vars(args).items() if value is not None}
    changes: dict[str, Any] = {
        name: value if isinstance(value, bool) else parse(name, value)
        for name, value in given.items()
        if name in NAMES and name != "crew"
    }
    if "crew" in args:
        changes["crew"] = _crew(args, base)
    if "exactly" in given:
        if "fleet" in given:
            raise InputError("--fleet and --exact-fleet contradict each other. Give one of them.")
        changes["fleet"] = parse("fleet", given["exactly"])
    if "fleet" in changes:
        changes["exact_fleet"] = "exactly" in given
    if "close" in given:
        changes["closed"] = tuple(given["close"])
    if "lock" in given:
        changes["locked"] = tuple(given["lock"])
    if "fix" in given:
        changes["fixed"] = tuple(map(_fixed, given["fix"]))
    if "dock_file" in given:
        changes["dock_plan"] = read_dock_plan(Source.from_path(given["dock_file"]))
    return replace(base, **changes)


def _crew(args: argparse.Namespace, base: Settings) -> tuple[RosterRow, ...]:
    """--crew and --trucks each take the place of a saved study's roster."""
    if args.crew and args.trucks:
        raise InputError("--crew lists the trucks, so --trucks cannot set their number too. Leave one out.")
    if args.crew:
        crew, notes = read_roster(Source.from_path(args.crew), read_options(args))
        for note in notes:
            warn(f"Warning: {note}")
        return crew
    if args.trucks and base.crew:
        warn("The study's roster is not used, since --trucks is given.")
        return ()
    return base.crew


def _fixed(text: str) -> tuple[str, int]:
    station, _, bikes = text.rpartition("=")
    if not station or not bikes.isdecimal():
        raise InputError(f"--fix {text} names no station and number of bikes. Write it as in --fix 70=12.")
    return station, int(bikes)
