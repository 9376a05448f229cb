"""Today's service as sentences."""

import math

import numpy as np

from core.analysis.service.audit import Audit
from core.analysis.service.breakdowns import bikes_by_day, visits_by_hour, worst_stations
from core.system.calendar import day_noun, hours, span
from core.words import count, listing, riders

RECORD_COMMAND = "dockplan record https://your-system/gbfs.json --out history"
_SURGE = 0.05  # of the docked bikes; a smaller rise of the disabled ones is everyday wear
_FEWEST_IN_SURGE = 10
_WELL_SEEN = 0.95
_MOST = 0.75  # of the stations


def share(percent: float) -> str:
    return "–" if math.isnan(percent) else f"{percent:.{1 if percent < 9.95 else 0}f}%"


def lead(audit: Audit) -> str:
    """One sentence, which names the largest cause."""
    no_bike, no_dock = (audit.figures[f"{kind}_percent"] for kind in ("no_bike", "no_dock"))
    knows_docks = not math.isnan(no_dock)
    if math.isnan(no_bike) and not knows_docks:
        return "No station was open while the status history was watching."
    if audit.largest_cause is None:
        return (
            f"No station ran out of bikes{' or docks' * knows_docks} while the status history was watching."
        )
    times = f"{_those_seen(audit)} had no bike {share(no_bike)} of the time"
    times += f" and no dock {share(no_dock)}" * knows_docks
    if audit.largest_cause == "broken_bikes":
        broken = audit.broken_share
        return f"Broken bikes are the largest problem: {times}, and for {broken:.0%} of that a broken bike stood there."
    lacking = {"no_bikes": "bikes", "no_docks": "docks"}[audit.largest_cause]
    return f"A lack of {lacking} is the largest problem{' in view' * (not knows_docks)}: {times}."


def _those_seen(audit: Audit) -> str:
    """So that a few stations do not pass for the whole system."""
    shown, listed = int(audit.shown.sum()), len(audit.shown)
    return "stations" if shown > _MOST * listed else f"the {shown:,} of {listed:,} stations with readings"


def basis(audit: Audit) -> str:
    settings, days = audit.case.settings, audit.days
    stations = count(int(audit.shown.sum()), "station")
    whole = f"{audit.days_covered:,.1f}"
    gaps = f" Without its gaps that is {whole} days."
    others = f" The choice of days leaves out {count(audit.days_left_out, 'more day')} of it."
    return (
        f"From the status history of {stations}, {hours(settings.window)} on "
        f"{count(len(days), day_noun(settings.days))} {span(days)}."
        + gaps * (whole != f"{len(days):,.1f}")
        + others * bool(audit.days_left_out)
    )


def longest(audit: Audit, column: str) -> str:
    """The stations with the largest of one of the four shares."""
    table = audit.by_station[audit.by_station[column] > 0].nlargest(3, column)
    worst = [f"{name} ({share(percent)})" for name, percent in zip(table["name"], table[column], strict=True)]
    return f"Longest at {listing(worst)}." if worst else "At no station."


def outages(audit: Audit) -> str:
    settings, worst = audit.case.settings, worst_stations(audit)
    lacking = "no bike" + " or no dock" * bool(audit.minutes["docks_told"])
    rule = f"{count(settings.outage_minutes, 'minute')} or more with {lacking}"
    rule += ", while the nearest station is out too" * settings.outage_nearest
    if worst.empty:
        return f"There was no outage. That is a spell of {rule}."
    return (
        f"There are {riders(audit.figures['outages_per_day'])} outages a day. Each is a spell of {rule}. The worst "
        f"station is {worst['name'].iloc[0]}, out for {worst['outage_hours_per_day'].iloc[0]:.1f} hours a day."
    )


def no_ebike(audit: Audit) -> str:
    """Empty if the status shows no e-bikes."""
    percent = audit.figures["no_ebike_percent"]
    return "" if math.isnan(percent) else f"Stations had no e-bike {share(percent)} of the time."


def broken_bikes(audit: Audit) -> str:
    """Empty if the status does not count them."""
    figures = audit.figures
    if math.isnan(figures["disabled_percent"]):
        return ""
    spells = [
        f"{share(percent)} of the spells with no {lacking}"
        for state, lacking in (("empty", "bike"), ("full", "dock"))
        if (percent := figures[f"{state}_spells_with_disabled_percent"]) > 0
    ]
    stood = f" One stood at the station in {' and '.join(spells)}." * bool(spells)
    return (
        f"{share(figures['disabled_percent'])} of the docked bikes were broken or otherwise disabled.{stood}"
    )


def surge(audit: Audit) -> str:
    """The largest rise in disabled bikes, if it is large. No truck mends that, so a planner must be told."""
    daily = bikes_by_day(audit).dropna(subset="disabled_bikes")
    if daily.empty or not audit.minutes["disabled"]:
        return ""
    disabled, ebikes = daily["disabled_bikes"].to_numpy(), daily["usable_ebikes"].to_numpy()
    peak = int((disabled - np.minimum.accumulate(disabled)).argmax())
    before = int(disabled[: peak + 1].argmin())
    rise, docked = (
        disabled[peak] - disabled[before],
        100 * disabled.mean() / audit.figures["disabled_percent"],
    )
    if rise < max(_SURGE * docked, _FEWEST_IN_SURGE):
        return ""
    first, last = (f"{day:%A} {day.day} {day:%B}" for day in daily.index[[before, peak]])
    text = f"Broken bikes rose from {disabled[before]:,.0f} on {first} to {disabled[peak]:,.0f} on {last}"
    if ebikes[before] - ebikes[peak] > rise / 2:
        text += (
            f", while usable e-bikes fell from {ebikes[before]:,.0f} to {ebikes[peak]:,.0f}. That looks like flat "
            "batteries"
        )
    return f"{text}. Moving bikes between stations does not mend that."


def visits(audit: Audit) -> str:
    """Empty if no covered day has trips."""
    if not audit.days_with_trips:
        return ""
    if not len(audit.tally.visits):
        return "The status shows no visit of your trucks in these hours."
    figures, busiest = audit.figures, audit.hours[int(visits_by_hour(audit)["visits"].argmax())]
    return (
        f"Your trucks make {riders(figures['operator_visits_per_day'])} visits a day, and take "
        f"{riders(figures['operator_moved_per_day'])} bikes. They are busiest in the hour from {busiest}."
    )


def limits(audit: Audit) -> list[str]:
    """What this status cannot tell."""
    unseen, without_trips = int(np.sum(~audit.shown)), int(np.sum((audit.covered > 0) & ~audit.has_trips))
    notes, day = [], day_noun(audit.case.settings.days)
    if audit.days_covered < _WELL_SEEN:
        notes.append("The status history adds up to less than a day, so figures per day are rough.")
    if unseen:
        notes.append(f"Not in the status history: {count(unseen, 'station')} of {len(audit.shown):,}.")
    if audit.unknown_share > 1 - _WELL_SEEN:
        notes.append(
            f"For {audit.unknown_share:.0%} of the stations' time there is no reading under an hour old. That time is "
            "left out. It can shorten or split an outage, and hide a truck's visit."
        )
    if without_trips:
        shared = len(audit.days) - without_trips
        notes.append(
            f"The trip files lack {count(without_trips, 'day')} of the status history. Your trucks' visits and the "
            f"riders turned away need both, so they {f'rest on {count(shared, day)}' if shared else 'are not known'}."
        )
    return notes + _missing_counts(audit)


def _missing_counts(audit: Audit) -> list[str]:
    minutes, notes = audit.minutes, []
    no_docks = ", so only outages with no bike are counted, and too few riders who found no dock"
    if filled := minutes["fills_listed_docks"]:
        no_docks += (
            f". Bikes filled the listed docks {share(100 * filled / minutes['returning'])} of the time"
        )
    for told, whole, what, effect in (
        ("docks_told", "returning", "free docks", no_docks),
        ("ebikes_told", "renting", "e-bikes", ""),
        ("disabled_told", "seen", "broken bikes", ", so one that breaks down looks like one taken away"),
    ):
        if minutes[whole] and not minutes[told]:
            notes.append(f"The status has no counts of {what}{effect}.")
        elif minutes[told] < _WELL_SEEN * minutes[whole]:
            notes.append(
                f"The status counts {what} for only {minutes[told] / minutes[whole]:.0%} of its time."
            )
    return notes


def remedy(audit: Audit) -> str:
    """For the planner who could get the counts that are missing. Empty if there are some."""
    if audit.minutes["ebikes_told"] or audit.minutes["disabled_told"]:
        return ""
    return "A study saved by an earlier Dockplan kept neither count. If this is one, read its files again."
