"""How figures that include estimated riders are labelled."""

from dataclasses import dataclass

from core.arrays import Ints
from core.demand.hidden.findings import Coverage, Hidden
from core.settings import Settings
from core.system import Dataset
from core.system.calendar import history_days

NO_HISTORY = "No status history overlaps the trips on the chosen days, so hidden demand cannot be estimated."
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


def label_for(hidden: Hidden | None, dataset: Dataset, settings: Settings, rows: Ints) -> EstimateLabel:
    """Where hidden demand is asked for. `rows` are the planned stations."""
    if hidden is None:
        return EstimateLabel(note=_EXAMPLE if dataset.simulated else NO_HISTORY)
    coverage = hidden.coverage(rows, history_days(dataset.trips, settings), settings.window)
    if not coverage.days:
        return EstimateLabel(False, NO_HISTORY, coverage)
    caveats = f"{coverage}" if hidden.clocks_agree else f"{coverage} {DISAGREEMENT}"
    if not len(hidden.riders.added) and not len(hidden.riders.diverted):
        return EstimateLabel(False, f"No hidden demand was found, so none is added. {caveats}", coverage)
    lead = "These figures include estimated riders, whom empty, full or closed stations turned away."
    return EstimateLabel(True, f"{lead} {caveats}", coverage)
