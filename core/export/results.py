"""The files of a study and a backtest."""

from typing import Any

from core.analysis.evidence.backtest import Backtest
from core.analysis.evidence.capacity import FleetSize
from core.analysis.explanation.assumptions import serious_warnings
from core.analysis.finding import Finding
from core.analysis.uncertainty.study import Study
from core.export.files import csv_files, json_bytes
from core.planning import Case
from core.settings.text import to_json


def study_files(case: Case, study: Study) -> dict[str, bytes]:
    vss, gap = study.confidence.table.to_dict("records")
    figures = {
        **study.worth.figures,
        "rp_lower_bound": study.worth.value.sp.solution.lower_bound,
        "vss_at_most": study.worth.value.vss_at_most,
        "vss_interval": [vss["low"], vss["high"]],
        "optimality_gap_at_most": gap["high"],
        "recommended_scenarios": study.stability.recommended,
        "findings": {name: found.sentence for name, found in study.findings.items() if found.sentence},
        "skipped": study.skipped,
        "warnings": serious_warnings(case),
        "simulated": case.dataset.simulated,
        **case.estimate_keys,
        "settings": to_json(case.settings),
    }
    tables = csv_files({name: found.table for name, found in study.findings.items()}, case.estimated)
    return {"study.json": json_bytes(figures), **tables}


def backtest_summary(case: Case, test: Backtest, fleet: FleetSize) -> dict[str, Any]:
    return {
        "verdict": test.sentence,
        "recommended": test.recommended,
        "bikes": test.bikes,
        "training_days": len(test.days.training.history.days),
        "test_days": len(test.days.test.days),
        "plans": test.summary.to_dict("records"),
        "fleet_needed": fleet.needed,
        "notes": test.notes,
        "warnings": serious_warnings(case),
        "simulated": case.dataset.simulated,
        **case.estimate_keys,
        "settings": to_json(case.settings),
    }


def backtest_files(case: Case, test: Backtest, fleet: FleetSize, docks: Finding) -> dict[str, bytes]:
    figures = backtest_summary(case, test, fleet)
    tables = {
        "backtest": test.summary,
        "differences": test.differences,
        "backtest_days": test.by_day,
        "allocations": test.allocations,
        "fleet_size": fleet.table,
        "more_docks": docks.table,
    }
    return {"backtest.json": json_bytes(figures)} | csv_files(tables, case.estimated)
