"""What both kinds of dispatch ask for."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import streamlit as st

from core.dispatch.moment import dispatch_moment
from core.ingest.plans.drive_times import read_drive_times
from core.planning import Case
from core.settings.forms import DAY_MINUTES
from core.system import Status
from core.system.trucks import DriveTimes
from ui.widgets.pickers import pick_drive_times
from ui.widgets.stock import StockSource

DAY, NIGHT = "Next stops", "Night round"


@dataclass(frozen=True, eq=False)
class Given:
    status: Status
    drive_times: DriveTimes | None

    @property
    def key(self) -> tuple[str, str]:
        return self.status.digest, "" if self.drive_times is None else self.drive_times.digest


def pick_kind(case: Case, stock: StockSource | None) -> str:
    """At first, what suits the hour of the stock's reading; for the example, the hour at the planner's desk."""
    now = datetime.now(UTC) - timedelta(minutes=st.context.timezone_offset or 0)
    if stock and not (case.dataset.simulated and stock.status is case.dataset.status):
        now = dispatch_moment(case.dataset, stock.status).time.astype(datetime)
    opens, closes = case.settings.day_window
    usual = DAY if (60 * now.hour + now.minute - opens) % DAY_MINUTES < closes - opens else NIGHT
    chosen = st.session_state.get("shift-kind", usual)

    def keep() -> None:
        st.session_state["shift-kind"] = st.session_state[f"shift-kind-{chosen}"]

    kind: str = st.pills(
        "Stops for", (DAY, NIGHT), default=chosen, required=True, key=f"shift-kind-{chosen}", on_change=keep
    )
    return kind


def pick_times(case: Case) -> DriveTimes | None:
    with st.expander("Use your own driving times"):
        source = pick_drive_times()
    return read_drive_times(source, case.dataset.stations) if source else None
