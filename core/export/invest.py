"""The files of what to buy."""

from core.analysis.explanation.assumptions import serious_warnings
from core.analysis.invest import wording
from core.analysis.invest.options import Investment
from core.export.files import csv_files, json_bytes
from core.settings.text import to_json


def invest_files(found: Investment) -> dict[str, bytes]:
    trial, best, case = found.trial, found.ranked[0], found.trial.case
    summary = {
        "verdict": wording.headline(found),
        "best": best.purchase.option if best.helps else None,
        "ranked_by": "money" if found.by_money else "riders",
        "docks_moved": found.dock_plan.moved,
        "docks_added": found.dock_plan.added,
        "training_days": len(trial.days.training.history.days),
        "test_days": len(trial.test.days),
        "notes": list(filter(None, [*found.notes, *trial.notes, wording.who_rides(found)])),
        "warnings": list(filter(None, [*serious_warnings(case), wording.doubts(found)])),
        "simulated": case.dataset.simulated,
        **case.estimate_keys,
        "settings": to_json(trial.settings),
    }
    tables = {"options": found.table, "docks": found.dock_plan.table}
    return csv_files(tables, case.estimated) | {"invest.json": json_bytes(summary)}
