"""The options that become `Settings`."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, get_args

from core.errors import InputError
from core.settings import ABOUT, DEFAULTS, Settings
from core.settings.declaration import Group
from core.settings.forms import Switch
from core.settings.text import NAMES, as_text, parse

PLANNING = tuple(name for name, about in ABOUT.items() if about.group != "day")


def add_settings(
    parser: argparse.ArgumentParser, only: Sequence[str] = PLANNING, shown: Settings = DEFAULTS
) -> None:
    """An option for each of the settings named. The help gives the defaults that are `shown`."""
    groups = {title: parser.add_argument_group(title) for title in get_args(Group)}
    for name in only:
        about = ABOUT[name]
        if about.group is None:
            continue
        default, how = as_text(shown, name) or about.blank, dict[str, Any](metavar=about.form.metavar)
        if isinstance(about.form, Switch):
            default, how = "on" if getattr(shown, name) else "off", {"action": argparse.BooleanOptionalAction}
        meaning = about.help + (f" Default: {default[0].lower()}{default[1:]}." if default else "")
        flag = about.flag or f"--{name.replace('_', '-')}"
        groups[about.group].add_argument(flag, dest=name, help=meaning.replace("%", "%%"), **how)
    if "fleet" in only:
        add = groups["model"].add_argument
        add("--exact-fleet", dest="exactly", metavar="N", help="Use exactly N bikes.")
        add("--close", action="append", metavar="ID", help="Close a station. Its riders go to the next one.")
        add("--fix", action="append", metavar="ID=N", help="Give a station exactly N bikes.")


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
