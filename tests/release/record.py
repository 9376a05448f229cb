"""What a program can see of a Dockplan, as a set of one-line facts. Later releases may only add to them.

To record the latest release, give its checkout: `python tests/release/record.py ../dockplan tests/release/0.2.0.json`.
It imports `cli` and `core` from there, and leaves out the facts that an earlier record holds.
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
DAY_SETTINGS = (
    "--half-life 10 --shift 06:00-11:00 --truck-speed 15 --stop-minutes 3 --minutes-per-bike 0.25 --depot-bikes 2 "
    "--policy threshold --overnight carry"
)
HIDDEN = "--status status.csv --hidden-demand"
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
    "night": f"dispatch {CITY} --allocation sp/allocation.csv --status now.csv --shift 22:00-04:00 --out night",
    "stops": f"dispatch {CITY} --status now.csv --at 07:00 --trucks-now trucks.csv --drive-times times.csv --out stops",
    "best": f"plan {CITY} --model best --fleet 20 --out best",
    "day": f"day {CITY} --test-from 2025-06-28 --fleet 20 --shift-hours 14 --out day",
    "carried": f"day {QUICK} {DAY_SETTINGS} {HIDDEN} --test-from 2025-06-28 --model ev --out carried",
    "demand": f"demand {CITY} {HIDDEN} --out demand",
    "bad input": "plan missing.csv --out nowhere",
}
# Besides the settings, the figures that follow from the model alone, whichever of several equal plans is found.
FIGURES = re.compile(r"\.settings\.|^(sp|ev|again|saved)/summary.json\.(objective|ev_objective|eev|model)$")


def write_city(folder):
    """Five made-up stations, with four weeks of trips and an hourly status each morning."""
    dice, ids, first = random.Random(1), "abcde", datetime(2025, 6, 2)
    stations = ["station_id,name,lat,lon,capacity"]
    stations += [
        f"{id},Stop {id},{52.5 + 0.004 * n},{13.4 + 0.003 * n * n},{8 + n}" for n, id in enumerate(ids)
    ]
    trips = ["started_at,ended_at,start_station_id,end_station_id,bike_id"]
    status = ["time,station_id,num_bikes_available,num_docks_available"]
    for day in range(28):
        for bike in range(20):
            start = first + timedelta(days=day, minutes=330 + int(420 * dice.random()))
            origin, destination = ids[int(5 * dice.random() ** 2)], ids[int(5 * dice.random() ** 0.5)]
            trips.append(f"{start},{start + timedelta(minutes=9)},{origin},{destination},B{bike}")
        for hour in range(5, 13):
            time = first + timedelta(days=day, hours=hour)
            status += [f"{time},{id},{n},8" for n, id in enumerate(ids)]
    files = {"stations": stations, "trips": trips, "status": status, "now": status[:1] + status[-5:]}
    files["trucks"] = ["truck,load,station_id", "Van,2,c"]
    files["times"] = ["from,to,minutes", "a,b,4"]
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


def contents(call, result):
    """The tables and the summary that a Python function returns."""
    for name, part in vars(result).items():
        if isinstance(part, dict):
            yield from keys(f"{call}.{name}", part)
            continue
        for column, dtype in part.dtypes.items():
            yield f"{call}.{name} has {column}"
            yield f"{call}.{name} has {column} as {'numbers' if dtype.kind in 'iuf' else 'text'}"


def exports(package):
    for name in package.__all__:
        thing = getattr(package, name)
        yield f"{name} is exported"
        if inspect.isfunction(thing) or dataclasses.is_dataclass(thing):
            for place, given in enumerate(inspect.signature(thing).parameters.values()):
                yield f"{name} takes {given.name}={given.default!r}"
                if given.kind is given.POSITIONAL_OR_KEYWORD:
                    yield f"{name} takes {given.name} in place {place}"
    city, settings = (["trips.csv"], "stations.csv"), package.Settings(scenarios=30, fleet=12)
    yield from contents("plan()", package.plan(*city, settings))
    yield from contents("backtest()", package.backtest(*city, settings, test_from="2025-06-21"))
    yield from contents("simulate_days()", package.simulate_days(*city, settings, test_from="2025-06-28"))
    yield from contents("estimate_demand()", package.estimate_demand(*city, status="status.csv"))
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
    changed = {"day_window": "07:00-21:00", "distance_unit": "km"}  # these have no option
    for result in ("carried/day.json", "settings/summary.json"):
        changed |= text.to_text(text.from_json(json.loads((folder / result).read_bytes())["settings"]))
    return changed


def shortened(seen, earlier):
    """A type or a value implies that the key exists, and a few runs' settings do for all but the window."""
    implied = {re.sub(r" (is a|=) .*", " exists", fact) for fact in seen if re.search(" (is a|=) ", fact)}
    return sorted(
        fact
        for fact in seen - implied - earlier
        if ".settings." not in fact
        or ".window = " in fact
        or fact.startswith(("sp/", "settings/", "carried/"))
    )


if __name__ == "__main__":
    root, record = (Path(path).resolve() for path in sys.argv[1:])
    sys.path[0] = str(root)
    command_line, package, text = map(importlib.import_module, ("cli.main", "core", "core.settings.text"))
    with tempfile.TemporaryDirectory() as folder:
        seen = facts(command_line, package, root, Path(folder))
        others = (path for path in record.parent.glob("*.json") if path != record)
        seen = shortened(seen, {fact for path in others for fact in json.loads(path.read_bytes())["facts"]})
        record.write_text(json.dumps({"link": link(text, Path(folder)), "facts": seen}, indent=0) + "\n")
