"""The settings that the app opens on."""

from dataclasses import replace

import numpy as np

from core.settings import Settings
from core.settings.kinds import RECOMMENDED
from core.simulate.example import defaults_for
from core.system import Dataset


def app_defaults(dataset: Dataset) -> Settings:
    """The recommended plan for whole weekdays, or for every day if the trips have no weekday."""
    days = dataset.trips.start_day
    has_weekday = np.is_busday(days[:: len(days) // 1000 + 1]).any()
    settings = replace(defaults_for(dataset), model=RECOMMENDED, whole_day=True, morning_stock="plan")
    settings = settings.with_stop_rules()  # so that they hold by night too
    return replace(settings, days="weekdays") if has_weekday else settings
