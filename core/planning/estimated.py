"""A case's hidden demand: whether it can be had, and how figures that include it are marked."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from core.arrays import Times
from core.demand.hidden.findings import Coverage, Hidden, days_to_use, find_hidden, shared_days
from core.errors import InputError
from core.network.distances import on_sphere
from core.system.calendar import history_days

if TYPE_CHECKING:
    from core.planning.case import Case

_NO_HISTORY = "No status history overlaps the trips on the chosen days, so hidden demand cannot be estimated."
DISAGREEMENT = (
    "The trips explain few of the changes in the status, so the estimate is doubtful. Check that both use the same "
    "time zone and station ids, and that no trip file is missing."
)
_EXAMPLE = "The example's trips already hold every simulated rider, so its plans get no hidden demand."


@dataclass(frozen=True)
class EstimateLabel:
    included: bool = False  # whether any rider was added or moved
    note: str = ""
    coverage: Coverage | None = None


def status_days(case: "Case") -> Times:
    """The days from which hidden demand can be estimated."""
    shared, settings = case.remember("shared days", lambda: shared_days(case.dataset), ()), case.settings
    return days_to_use(shared, settings.date_from, settings.date_to, settings.window)


def hidden_key(case: "Case") -> tuple[object, ...]:
    return case.key(("seed",)), status_days(case).tobytes()


def hidden_in(case: "Case") -> Hidden | None:
    """None unless it is asked for and can be had."""
    dataset = case.dataset
    if not case.settings.hidden_demand or dataset.simulated or not len(days := status_days(case)):
        return None
    points = on_sphere(dataset.stations.lat, dataset.stations.lon)
    return case.memo.get(
        ("hidden", hidden_key(case)), lambda: find_hidden(dataset, points, days, case.settings.seed)
    )


def mark(case: "Case") -> EstimateLabel:
    if not case.settings.hidden_demand:
        return EstimateLabel()
    if case.hidden is None:
        return EstimateLabel(note=_EXAMPLE if case.dataset.simulated else _NO_HISTORY)
    days = history_days(case.dataset.trips, case.settings)
    coverage, riders = (
        case.hidden.coverage(case.selection.rows, days, case.settings.window),
        case.hidden.riders,
    )
    if not coverage.days:
        return EstimateLabel(False, _NO_HISTORY, coverage)
    caveats = f"{coverage}" if case.hidden.clocks_agree else f"{coverage} {DISAGREEMENT}"
    if not len(riders.added) and not len(riders.diverted):
        return EstimateLabel(False, f"No hidden demand was found, so none is added. {caveats}", coverage)
    lead = "These figures include estimated riders, whom empty, full or closed stations turned away."
    return EstimateLabel(True, f"{lead} {caveats}", coverage)


def require_hidden(case: "Case") -> None:
    """A script that asks for hidden demand should fail rather than quietly go without. The app only says so."""
    if not case.settings.hidden_demand:
        return
    if case.scenario_table is not None:
        raise InputError(
            "Hidden demand completes recorded trips, not a scenario file. Leave one of the two out."
        )
    if case.dataset.status is None:
        raise InputError("Hidden demand needs a status history. Give one as the status.")
    if case.estimate_note == _NO_HISTORY:
        raise InputError(f"{_NO_HISTORY} Check its dates, and that its readings are at most an hour apart.")
