"""The files of `dockplan service`."""

from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd

from core.analysis.service import breakdowns, verdicts
from core.analysis.service.audit import Audit
from core.analysis.service.like_for_like import OURS, SAME_EFFORT, LikeForLike
from core.analysis.service.today import Service
from core.export.files import csv_files, json_bytes
from core.settings.text import to_json

AUDIT_TABLES: dict[str, Callable[[Audit], pd.DataFrame]] = {
    "service_stations": lambda audit: audit.by_station,
    "service_zones": breakdowns.by_zone,
    "service_week": breakdowns.by_hour_of_week,
    "service_hours": breakdowns.over_time,
    "outages": lambda audit: audit.outages,
    "operator_visits": breakdowns.every_visit,
    "operator_hours": breakdowns.visits_by_hour,
}
"""All measured, so none holds an estimated rider."""


def service_summary(
    service: Service, compared: LikeForLike | None = None, notes: Sequence[str] = ()
) -> dict[str, Any]:
    audit, (no_bike, no_dock) = service.audit, service.turned_away
    coverage = service.demand and service.demand.case.estimate_keys["hidden_demand_coverage"]
    return {
        "verdict": service.sentence,
        "largest_cause": audit.largest_cause,
        **audit.figures,
        "estimated_no_bike_per_day": no_bike,
        "estimated_no_dock_per_day": no_dock,
        "days": len(audit.days),
        "days_covered": audit.days_covered,
        "first_day": str(audit.days[0]),
        "last_day": str(audit.days[-1]),
        "stations": int(audit.shown.sum()),
        "worst_stations": breakdowns.worst_stations(audit)["station_id"].tolist(),
        "comparison": compared and _comparison(compared),
        "notes": list(filter(None, [service.alert, *service.limits, *notes])),
        "warnings": service.warnings,
        "simulated": service.simulated,
        "includes_estimated_riders": service.estimated,
        "hidden_demand_coverage": coverage,
        "settings": to_json(audit.case.settings),
    }


def _comparison(found: LikeForLike) -> dict[str, Any]:
    return {
        "verdict": verdicts.headline(found),
        "outcome": found.verdict(OURS),
        "same_effort_outcome": found.verdict(SAME_EFFORT) if SAME_EFFORT in found.replays else None,
        "same_effort_stop_cost": found.same_effort_stop_cost,
        "simulator_error_per_day": found.own_error,
        "recorded_no_bike_percent": found.check.no_bike_percent,
        "recorded_no_dock_percent": found.check.no_dock_percent,
        "days": len(found.check.days),
        "stations": len(found.stage.trial.stations),
        "trucks": found.stage.trial.crew.trucks,
    }


def service_files(service: Service, compared: LikeForLike | None, notes: Sequence[str]) -> dict[str, bytes]:
    measured = {name: table(service.audit) for name, table in AUDIT_TABLES.items()}
    if service.demand:
        measured["turned_away"] = service.demand.by_station  # whose headings say what is estimated
    files = {"service.json": json_bytes(service_summary(service, compared, notes))} | csv_files(
        measured, False
    )
    if compared:
        files |= csv_files(
            {"comparison": compared.table, "comparison_days": compared.by_day}, service.estimated
        )
    return files
