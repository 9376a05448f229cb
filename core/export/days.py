"""The files of simulated whole days."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from core.analysis.explanation.assumptions import serious_warnings
from core.analysis.whole_day import wording
from core.analysis.whole_day.comparison import Comparison
from core.analysis.whole_day.staffing import Staffing
from core.export.files import csv_files, json_bytes
from core.settings.text import to_json


def day_summary(found: Comparison, notes: Sequence[str] = ()) -> dict[str, Any]:
    trial, operator = found.trial, found.operator
    return {
        "policy": trial.settings.policy,
        "verdict": wording.headline(found),
        **{f"{name}_per_day": figure for name, figure in found.chosen.per_day.items()},
        "morning_stock": "dispatcher" if trial.stock is None else "given",
        "bikes": int(found.chosen.riders.opening[0].sum()),
        "trucks": trial.crew.trucks * (trial.settings.policy != "none"),
        "stations": len(trial.stations),
        "depot": list(trial.crew.roads.depot_position),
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


def day_tables(found: Comparison) -> dict[str, pd.DataFrame]:
    run = found.chosen
    return {"days": run.days, "start_stock": run.start_stock, "moves": run.moves, "policies": found.table}


def day_files(found: Comparison, notes: Sequence[str], staff: Staffing | None) -> dict[str, bytes]:
    summary, tables = day_summary(found, notes), day_tables(found)
    if staff:
        summary["staffing"] = wording.staffing_sentence(staff)
        tables |= {"truck_hours": staff.curve, "shifts": staff.starts}
    return {"day.json": json_bytes(summary)} | csv_files(tables, found.trial.case.estimated)
