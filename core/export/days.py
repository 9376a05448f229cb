"""The files of simulated whole days."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from core.analysis.explanation.assumptions import serious_warnings
from core.analysis.whole_day import wording
from core.analysis.whole_day.comparison import HARD, Comparison
from core.analysis.whole_day.staffing import Staffing
from core.dispatch.crew import Crew
from core.dispatch.truck import ROVING, Truck
from core.export.files import csv_files, json_bytes
from core.settings.forms import Hours
from core.settings.roster import EVERY_ZONE, Span, on_or_after
from core.settings.text import to_json
from core.simulate.day.trial import Trial


def day_summary(found: Comparison, notes: Sequence[str] = ()) -> dict[str, Any]:
    trial, operator = found.trial, found.operator
    crew = [_truck(trial.crew, truck) for truck in trial.crew.roster]
    hard = found.runs.get(HARD)
    return {
        "policy": trial.settings.policy,
        "verdict": wording.headline(found),
        **{f"{name}_per_day": figure for name, figure in found.chosen.per_day.items()},
        "morning_stock": "dispatcher" if trial.stock is None else "given",
        "bikes": int(found.chosen.riders.opening[0].sum()),
        "trucks": trial.crew.trucks * (trial.settings.policy != "none"),
        "stations": len(trial.stations),
        "depot": crew[0]["depot"],
        "crew": crew,
        "zones": _zones(trial),
        "hard_day": {f"{name}_per_day": mean for name, mean in hard.per_day.items()} if hard else None,
        "training_days": len(trial.days.training.history.days),
        "test_days": len(trial.test.days),
        "policies": found.table.to_dict("records"),
        "operator_moves_per_day": operator and operator.moved_per_day,
        "operator_bikes_in_use": operator and operator.bikes_in_use,
        "notes": [*notes, *trial.notes, wording.CAVEAT],
        "warnings": serious_warnings(trial.case),
        "simulated": trial.case.dataset.simulated,
        **trial.case.estimate_keys,
        "settings": to_json(trial.settings),
    }


def _truck(crew: Crew, truck: Truck) -> dict[str, Any]:
    return {
        "truck": truck.name,
        "capacity": truck.capacity,
        "shift": _hours(truck.shift),
        "breaks": list(map(_hours, truck.breaks)),
        "depot": list(crew.roads.depots[truck.depot - crew.stations]),
        "zone": EVERY_ZONE if truck.zone == ROVING else crew.zones.names[truck.zone],
    }


def _hours(span: Span) -> str:
    return Hours().written(on_or_after(span, 0))


def _zones(trial: Trial) -> dict[str, list[str]]:
    zones = trial.crew.zones
    return {name: trial.stations.ids[zones.of == zone].tolist() for zone, name in enumerate(zones.names)}


def day_tables(found: Comparison) -> dict[str, pd.DataFrame]:
    run = found.chosen
    return {"days": run.days, "start_stock": run.start_stock, "moves": run.moves, "policies": found.table}


def day_files(found: Comparison, notes: Sequence[str], staff: Staffing | None) -> dict[str, bytes]:
    summary, tables = day_summary(found, notes), day_tables(found)
    if staff:
        summary["staffing"] = wording.staffing_sentence(staff)
        tables |= {"truck_hours": staff.curve, "shifts": staff.starts}
    return {"day.json": json_bytes(summary)} | csv_files(tables, found.trial.case.estimated)
