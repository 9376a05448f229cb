"""Today's service: what the status history measured, and the riders who were turned away meanwhile."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

from core.analysis.demand.turned_away import Demand, demand_of
from core.analysis.explanation.assumptions import serious_warnings
from core.analysis.service import wording
from core.analysis.service.audit import Audit, audit_of
from core.analysis.service.demonstration import NOTE, as_operated
from core.analysis.what_if.runs import RECORDED_CITY
from core.demand.hidden.findings import history_read_on
from core.errors import InputError
from core.planning import Case
from core.planning.estimated import DISAGREEMENT
from core.planning.period import whole_day
from core.progress import Progress, part, silent
from core.system.calendar import hours, span
from core.words import riders


@dataclass(frozen=True, eq=False)
class Service:
    audit: Audit
    demand: Demand | None  # None unless riders turned away could be estimated
    simulated: bool

    @property
    def sentence(self) -> str:
        """Names the largest cause: no bikes, no docks or broken bikes."""
        return wording.lead(self.audit)

    @property
    def basis(self) -> str:
        """The stations, hours and days."""
        return wording.basis(self.audit) + f" {NOTE}" * self.simulated

    @property
    def estimated(self) -> bool:
        """Whether any rider was estimated. The shares and the outages are always as measured."""
        return self.demand is not None and self.demand.case.estimated

    @property
    def turned_away(self) -> tuple[float, float]:
        """Estimated riders a day who found no bike, and no dock; NaN if unknown."""
        demand = self.demand
        return (float(demand.no_bike.sum()), float(demand.no_dock.sum())) if demand else (math.nan, math.nan)

    @property
    def headline_figures(self) -> dict[str, tuple[str, str]]:
        """Label → the figure and a few words below it. Those that the status cannot tell are left out."""
        figures, minutes = self.audit.figures, self.audit.case.settings.outage_minutes
        cards = {
            "No bike": (wording.share, figures["no_bike_percent"], "of the time"),
            "No dock": (wording.share, figures["no_dock_percent"], "of the time"),
            "No e-bike": (wording.share, figures["no_ebike_percent"], "of the time"),
            "Broken bikes": (wording.share, figures["disabled_percent"], "of docked bikes"),
            "Outages a day": (riders, figures["outages_per_day"], f"{minutes:,} min or more"),
            "Turned away": (riders, sum(self.turned_away), "riders a day (est.)"),
        }
        return {
            label: (written(figure), about)
            for label, (written, figure, about) in cards.items()
            if not math.isnan(figure)
        }

    @property
    def alert(self) -> str:
        """A surge of broken bikes, if there was one."""
        return wording.surge(self.audit)

    @property
    def limits(self) -> list[str]:
        """What the status cannot tell, and what the planner can do about it."""
        return list(filter(None, [*wording.limits(self.audit), wording.remedy(self.audit)]))

    @property
    def doubts(self) -> list[str]:
        """Whether the trips and the status disagree."""
        hidden = self.demand and self.demand.case.hidden
        return (
            [f"{DISAGREEMENT} The same goes for your trucks' visits."]
            if hidden and not hidden.clocks_agree
            else []
        )

    @property
    def warnings(self) -> list[str]:
        """All that puts the figures in doubt, from the reading of the files on."""
        return [*serious_warnings(self.audit.case), *self.doubts]


def todays_service(case: Case, progress: Progress = silent, estimate: bool = True) -> Service | None:
    """Over the riding hours of the chosen days, whatever what-if is in force. None if no status history shows them.

    The riders turned away take longest. Without `estimate` they are left out.
    """
    simulated, case = case.dataset.simulated, as_it_is(case).with_settings(hidden_demand=estimate)
    if (audit := audit_of(case, part(progress, 0, 0.4))) is None:
        return None
    demand = None
    if estimate and audit.days_with_trips:
        progress(0.4, "Estimating the riders who were turned away")
        with suppress(InputError):  # as when no station has the docks and the position to be planned
            demand = found if (found := demand_of(case)).is_covered else None
    return Service(audit, demand, simulated)


def as_it_is(case: Case) -> Case:
    """Over the riding hours and with no what-if. The example becomes what its operator would have recorded."""
    case = whole_day(case).with_settings(**RECORDED_CITY)
    if not case.dataset.simulated or case.dataset.status is None:
        return case
    return replace(case, dataset=case.remember("example as operated", lambda: as_operated(case.dataset), ()))


def why_unknown(case: Case) -> str:
    """For a case that has no `todays_service`."""
    days = history_read_on(case.dataset)
    if len(days):
        return (
            f"The status history was read {span(days)}, and shows no open station with rentals within "
            f"{hours(case.settings.day_window)} on the chosen days. Widen the dates, days or hours."
        )
    lack = (
        "There is no status history" if case.dataset.status is None else "One snapshot is no status history"
    )
    return f"{lack}. To get one, record your stations' GBFS feed for a week or more."
