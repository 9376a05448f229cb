"""What both kinds of dispatch ask for."""

from dataclasses import dataclass

import streamlit as st

from core.ingest.plans.drive_times import read_drive_times
from core.planning import Case
from core.system import Status
from core.system.trucks import DriveTimes
from ui.widgets.controls import control
from ui.widgets.pickers import pick_file


@dataclass(frozen=True, eq=False)
class Given:
    status: Status
    drive_times: DriveTimes | None

    @property
    def key(self) -> tuple[str, str]:
        return self.status.digest, "" if self.drive_times is None else self.drive_times.digest


def pick_times(case: Case) -> DriveTimes | None:
    names = ("depot_bikes", "truck_speed", "stop_minutes", "minutes_per_bike")
    for column, name in zip(st.columns(len(names), vertical_alignment="bottom"), names, strict=True):
        with column:
            control(name)
    about = "A table of from, to, minutes. Pairs that it lacks go by distance."
    source = pick_file("drive-times", "Your own driving times", about)
    return read_drive_times(source, case.dataset.stations) if source else None
