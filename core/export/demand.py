"""The files of `dockplan demand`."""

from dataclasses import asdict
from typing import Any

from core.analysis.demand.turned_away import Demand
from core.analysis.explanation.assumptions import serious_warnings
from core.export.files import csv_bytes, json_bytes
from core.settings.text import to_json


def demand_summary(demand: Demand) -> dict[str, Any]:
    covered = demand.is_covered
    return {
        "days": len(demand.days),
        "stations": len(demand.case.stations),
        "simulated": demand.case.dataset.simulated or demand.really_starved is not None,
        "rentals_per_day": float(demand.rentals.sum()),
        "returns_per_day": float(demand.returns.sum()),
        "no_bike_per_covered_day": float(demand.no_bike.sum()) if covered else None,
        "no_dock_per_covered_day": float(demand.no_dock.sum()) if covered else None,
        "hidden_rentals_per_day": float(demand.hidden_rentals.sum()),
        "hidden_returns_per_day": float(demand.hidden_returns.sum()),
        "worst_stations": demand.worst["station_id"].tolist(),
        "operator": demand.effort and asdict(demand.effort),
        "warnings": serious_warnings(demand.case),
        **demand.case.estimate_keys,
        "settings": to_json(demand.case.settings),
    }


def demand_files(demand: Demand) -> dict[str, bytes]:
    return {
        "demand.csv": csv_bytes(demand.table),
        "turned_away.csv": csv_bytes(demand.by_station),
        "demand.json": json_bytes(demand_summary(demand)),
    }
