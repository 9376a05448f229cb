"""What a program can see of a Dockplan, as a set of one-line facts. Later releases may only add to them.

To record a release, give its checkout: `python tests/release/record.py ../dockplan-0.1.0 tests/release/0.1.0.json`.
It imports `cli` and `core` from there, as a checkout of any release allows.
"""

import argparse
import contextlib
import csv
import dataclasses
import importlib
import inspect
import io
import json
import random
import re
import sys
import tempfile
from datetime import datetime, timedelta
from pathlib import Path

CITY = "trips.csv --stations stations.csv"
QUICK = f"{CITY} --scenarios 30"
EVERY_SETTING = (
    "--from 2025-06-03 --to 2025-06-25 --months 5-8 --days weekdays --holidays US --window 06:30-11:00 "
    "--model trip-order --kappa 30 --delivery-cost 0.5 --rebalancing-cost 1.5 --vehicle-capacity 6 --trucks 2 "
    "--depot=52.51,13.41 --exact-fleet 14 --min-bikes 2 --no-smoothing --no-running-days --demand-scale 1.5 "
    "--close e --fix a=3 --scenarios 20 --seed 7 --sampling days --solver fast --gap 0.001 --time-limit 50 --upgrade"
)
RUNS = {
    "inspect": f"inspect {CITY} --status status.csv --timezone Europe/Berlin --json",
    "sp": f"plan {CITY} --out sp --report --save",
    "ev": f"plan {QUICK} --model ev --fleet 12 --out ev",
    "settings": f"plan {CITY} {EVERY_SETTING} --out settings",
    "again": "plan --stations sp/planned_stations.csv --scenario-file sp/scenarios.csv --out again",
    "saved": "plan sp/study.dockplan --kappa 20 --out saved",
    "replay": f"replay {CITY} --allocation sp/allocation.csv --mode linked --json",
    "study": f"study {QUICK} --status status.csv --replay-from 2025-06-23 --replay-to 2025-06-27 --out study",
    "backtest": f"backtest {QUICK} --test-from 2025-06-21 --allocation sp/allocation.csv --out backtest",
    "dispatch": "dispatch --stations stations.csv --allocation sp/allocation.csv --status now.csv --out dispatch",
    "bad input": "plan missing.csv --out nowhere",
}  # fmt: skip
# Besides the settings, the figures that follow from the model alone, whichever of several equal plans is found.
FIGURES = re.compile(r"\.settings\.|^(sp|ev|again|saved)/summary.json\.(objective|ev_objective|eev|model)$")


def write_city(folder):
    """Five made-up stations, with four weeks of trips and a status each morning."""
    dice, ids, first = random.Random(1), "abcde", datetime(2025, 6, 2)
    stations = ["station_id,name,lat,lon,capacity"]
    stations += [
        f"{id},Stop {id},{52.5 + 0.004 * n},{13.4 + 0.003 * n * n},{8 + n}" for n, id in enumerate(ids)
    ]
    trips = ["started_at,ended_at,start_station_id,end_station_id"]
    status = ["time,station_id,num_bikes_available,num_docks_available"]
    for day in range(28):
        for _ in range(20):
            start = first + timedelta(days=day, minutes=330 + int(420 * dice.random()))
            origin, destination = ids[int(5 * dice.random() ** 2)], ids[int(5 * dice.random() ** 0.5)]
            trips.append(f"{start},{start + timedelta(minutes=9)},{origin},{destination}")
        for hour in (5, 6, 9, 12):
            time = first + timedelta(days=day, hours=hour)
            status += [f"{time},{id},{n},8" for n, id in enumerate(ids)]
    files = {"stations": stations, "trips": trips, "status": status, "now": status[:1] + status[-5:]}
    for name, lines in files.items():
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n")


def options(parser):
    commands = next(action for action in parser._actions if isinstance(action, argparse._SubParsersAction))
    for command, own in commands.choices.items():
        for action in own._actions:
            for flag in action.option_strings or [action.dest]:
                yield f"{command} {flag} takes {'no value' if action.nargs == 0 else 'a value'}"
                yield from (f"{command} {flag} takes {choice}" for choice in action.choices or ())
                if not action.required:
                    yield f"{command} {flag} may be left out"


def keys(path, value):
    if isinstance(value, dict | list):
        yield f"{path} is a {type(value).__name__}"
        for key, item in value.items() if isinstance(value, dict) else (("[]", item) for item in value):
            yield from keys(f"{path}.{key}", item)
        return
    yield f"{path} exists"
    if value is not None:
        yield f"{path} is a {'number' if type(value) in (int, float) else type(value).__name__}"
    if FIGURES.search(path):
        yield f"{path} = {round(value, 4) if isinstance(value, float) else value}"


def outputs(main, name, line):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        status = main(line.split())
    yield f"{name} ends with {status}"
    if "--json" in line:
        yield from keys(name, json.loads(printed.getvalue()))
    for file in Path(name).glob("*"):
        path = file.as_posix()
        yield f"{path} is written"
        if file.suffix.endswith("json"):
            yield from keys(path, json.loads(file.read_bytes()))
        elif file.suffix == ".csv":
            header = next(csv.reader(file.read_text("utf-8-sig").splitlines()))
            yield from (f"{path} has {column} as column {place}" for place, column in enumerate(header, 1))


def exports(package):
    for name in package.__all__:
        thing = getattr(package, name)
        yield f"{name} is exported"
        if inspect.isfunction(thing) or dataclasses.is_dataclass(thing):
            for place, given in enumerate(inspect.signature(thing).parameters.values()):
                yield f"{name} takes {given.name}={given.default!r}"
                if given.kind is given.POSITIONAL_OR_KEYWORD:
                    yield f"{name} takes {given.name} in place {place}"
    result = package.plan(["trips.csv"], "stations.csv", package.Settings(scenarios=30, fleet=12))
    yield from (f"plan().allocation has {column}" for column in result.allocation)
    yield from keys("plan().summary", result.summary)
    try:
        package.Settings(kappa=-1)
    except package.InputError as error:
        yield from (f"InputError is a {kind.__name__}" for kind in type(error).__mro__)


def pages(root):
    """Streamlit takes a page's address from its file's name, less the number."""
    return (f"/{re.sub(r'^[0-9]+_', '', script.stem)} is a page" for script in root.glob("pages/*.py"))


def facts(command_line, package, root, folder):
    write_city(folder)
    found = {*options(command_line.build_parser()), *pages(root)}
    with contextlib.chdir(folder):
        for name, line in RUNS.items():
            found.update(outputs(command_line.main, name, line))
        return found | set(exports(package))


def link(text, folder):
    """The query in a page's address, with every setting changed."""
    settings = json.loads((folder / "settings" / "summary.json").read_bytes())["settings"]
    return text.to_text(text.from_json(settings))


if __name__ == "__main__":
    root, record = (Path(path).resolve() for path in sys.argv[1:])
    sys.path[0] = str(root)
    command_line, package, text = map(importlib.import_module, ("cli.main", "core", "core.settings.text"))
    with tempfile.TemporaryDirectory() as folder:
        seen = facts(command_line, package, root, Path(folder))
        # To keep the record short: a type or a value implies that the key exists, and one run's settings do for all.
        seen -= {re.sub(r" (is a|=) .*", " exists", fact) for fact in seen if re.search(" (is a|=) ", fact)}
        seen = sorted(
            fact for fact in seen if ".settings." not in fact or fact.startswith(("sp/", "settings/"))
        )
        record.write_text(json.dumps({"link": link(text, Path(folder)), "facts": seen}, indent=0) + "\n")
