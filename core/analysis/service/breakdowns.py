"""An audit by zone, by hour of the week and over time."""

import calendar

import numpy as np
import pandas as pd

from core.analysis.service.audit import Audit, ratio
from core.demand.hidden.axis import HOUR

WORST = 10


def worst_stations(audit: Audit) -> pd.DataFrame:
    """By their hours of outage, worst first."""
    table = audit.by_station[audit.by_station["outages_per_day"] > 0]
    return table.sort_values("outage_hours_per_day", ascending=False, kind="stable").head(WORST)


def by_zone(audit: Audit) -> pd.DataFrame:
    zone = audit.by_station["zone"]
    table = {
        "stations": (audit.by_station["hours_seen"] > 0).groupby(zone).sum(),
        **audit.shares(audit.tally.by_station.groupby(zone).sum()),
        "outages_per_day": audit.by_station["outages_per_day"].groupby(zone).sum(min_count=1),
    }
    return pd.DataFrame(table).reset_index()


def by_hour_of_week(audit: Audit) -> pd.DataFrame:
    """A row for each hour of the window, on each day of the week that is covered."""
    weekday = pd.DatetimeIndex(audit.tally.days).day_of_week.to_numpy()
    shown = np.unique(weekday[audit.covered > 0])
    minutes = {name: (shown[:, None] == weekday) @ table for name, table in audit.tally.by_hour.items()}
    keys = {
        "weekday": np.repeat(np.array(calendar.day_name)[shown], len(audit.hours)),
        "hour": audit.hours * len(shown),
    }
    return pd.DataFrame(keys | {name: share.ravel() for name, share in audit.shares(minutes).items()})


def over_time(audit: Audit) -> pd.DataFrame:
    """A row for each hour of the covered days. Its bikes are means, summed over the stations then seen."""
    tally, kept = audit.tally, audit.covered > 0
    starts = np.arange(*audit.case.settings.window, HOUR).astype("timedelta64[m]")
    has_ebikes = (tally.by_hour["ebikes_told"] > 0) & (audit.minutes["ebikes"] > 0)
    columns = {
        "time": (tally.days[:, None] + starts).astype("datetime64[s]"),
        **audit.shares(tally.by_hour),
        "disabled_bikes": np.where(tally.by_hour["disabled_told"] > 0, tally.stocks["disabled"], np.nan),
        "usable_ebikes": np.where(has_ebikes, tally.stocks["ebikes"], np.nan),
    }
    return pd.DataFrame({name: table[kept].ravel() for name, table in columns.items()})


def bikes_by_day(audit: Audit) -> pd.DataFrame:
    """Means of `disabled_bikes` and `usable_ebikes`, under the covered days."""
    hourly = over_time(audit)[["disabled_bikes", "usable_ebikes"]]
    return hourly.groupby(np.repeat(audit.days, len(audit.hours))).mean()


def visits_by_hour(audit: Audit) -> pd.DataFrame:
    """Means per covered day that has trips."""
    visits, size = audit.tally.visits, len(audit.hours)
    sums = {"visits": None, "bikes_taken": visits.taken.clip(0), "bikes_left": (-visits.taken).clip(0)}
    means = {
        name: ratio(np.bincount(visits.hour, of, size), audit.days_with_trips) for name, of in sums.items()
    }
    return pd.DataFrame({"hour": audit.hours} | means)


def every_visit(audit: Audit) -> pd.DataFrame:
    """In the order of time, which is halfway between the two readings that show each."""
    visits = audit.tally.visits.take(np.argsort(audit.tally.visits.minute, kind="stable"))
    columns = {
        "station_id": audit.stations.ids[visits.station],
        "name": audit.stations.names[visits.station],
        "time": pd.DatetimeIndex(audit.tally.axis.time(visits.minute)).round("s"),
        "pick_up": visits.taken.clip(0),
        "drop_off": (-visits.taken).clip(0),
    }
    return pd.DataFrame(columns)
