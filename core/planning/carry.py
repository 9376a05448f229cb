"""Settings made for one set of data, fitted to another."""

from dataclasses import replace

from core.settings import Settings
from core.settings.text import from_text, to_text
from core.system import Dataset
from core.system.calendar import distinct_days, passes_filters


def carried_over(
    settings: Settings, old_defaults: Settings, defaults: Settings, dataset: Dataset
) -> Settings:
    """The planner's own choices on top of the new data's defaults, less dates that would leave no day."""
    chosen = to_text(settings, old_defaults)
    if "fleet" not in chosen and defaults.fleet is None:
        chosen.pop("exact_fleet", None)
    settings = from_text(chosen, defaults)
    if not passes_filters(distinct_days(dataset.trips.start_day), replace(settings, holidays=None)).any():
        settings = replace(settings, date_from=None, date_to=None, months=(), days=defaults.days)
    return settings


def for_listed_stations(settings: Settings, dataset: Dataset) -> Settings:
    """Without what-ifs about stations that the data does not have."""
    if not (settings.closed or settings.locked or settings.fixed or settings.dock_plan):
        return settings
    listed = dataset.stations.index()
    return replace(
        settings,
        closed=tuple(station for station in settings.closed if station in listed),
        locked=tuple(station for station in settings.locked if station in listed),
        fixed=tuple(pair for pair in settings.fixed if pair[0] in listed),
        dock_plan=tuple(pair for pair in settings.dock_plan if pair[0] in listed),
    )
