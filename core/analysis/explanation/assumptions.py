"""What a plan rests on, in a planner's words."""

import numpy as np

from core.dispatch.shifts import long_route_note
from core.planning import Case
from core.planning.selection import with_docks
from core.settings.kinds import KINDS
from core.system import UNKNOWN
from core.system.calendar import period
from core.system.trips import ONLY_SERVED
from core.words import count, listing


def basis(case: Case) -> str:
    """The data behind the plan, in one line."""
    stations = count(len(case.stations), "station")
    if case.scenario_table is not None:
        return f"{stations}, {count(len(case.scenarios), 'scenario')} from a file"
    days, settings = case.history.days, case.settings
    return f"{stations}, {period(settings, days)}"


def route_note(case: Case) -> str:
    trucks = count(len(case.network.routes), "truck")
    routes = {
        "split": f"{trucks}; the station list's truck column fixes who drives where.",
        "order": f"{trucks}; the station list fixes the order of stops.",
        "nothing": f"{trucks} on {'a fixed tour' if len(case.network.routes) == 1 else 'fixed tours'} from the depot.",
    }[case.network.listed]
    return f"{routes} {long_route_note(case.network, case.settings)}".rstrip()


def what_if_notes(case: Case) -> list[str]:
    """The ways in which the settings depart from the recorded city."""
    settings, listed = case.settings, case.dataset.stations
    names = dict(zip(listed.ids, listed.names, strict=True))
    notes = {
        f"Demand is {settings.demand_scale:.0%} of what was recorded.": settings.demand_scale != 1,
        f"Closed: {listing(names.get(key, key) for key in settings.closed)}.": settings.closed,
        f"Set by hand: {listing(f'{names.get(key, key)} ({n})' for key, n in settings.fixed)}.": settings.fixed,
    }
    return [note for note, applies in notes.items() if applies] + _dock_notes(case)


def _dock_notes(case: Case) -> list[str]:
    listed = case.dataset.stations
    change = with_docks(listed, case.settings.dock_plan).docks - listed.docks
    rows = np.argsort(-change, kind="stable")[np.sort(-change) != 0]
    changes = listing((f"{listed.names[row]} ({change[row]:+})" for row in rows), 3)
    return [f"Docks changed: {changes}."] if changes else []


def serious_warnings(case: Case) -> list[str]:
    """What was found in reading the data that could make any plan wrong."""
    return list(case.dataset.report.serious) if case.dataset.report else []


def who_is_counted(case: Case) -> str:
    return case.estimate_note or ONLY_SERVED


def assumptions(case: Case) -> dict[str, str]:
    settings, kind = case.settings, KINDS[case.settings.model]
    limit = "exactly" if settings.exact_fleet else "all that fit of" if kind.whole_fleet else "at most"
    drawn = "as whole days" if settings.sampling == "days" else "for each station separately"
    scenarios = f"{settings.scenarios:,} possible mornings, drawn {drawn} with seed {settings.seed}."
    facts = {
        "Data": f"{basis(case)}.",
        "Scenarios": scenarios if case.scenario_table is None and not kind.needs_trips else "",
        "Public holidays": f"Left out ({settings.holidays})." if settings.holidays else "",
        "Fleet": "No limit but the docks."
        if settings.fleet is None
        else f"Use {limit} {count(settings.fleet, 'bike')}.",
        "Minimum bikes": f"{case.minimums(settings.model).sum():,} in all, {_minimum_source(case)}.",
        "Trucks": f"{route_note(case)} A truck holds {count(settings.vehicle_capacity, 'bike')}.",
        "Costs": (
            f"{settings.delivery_cost:g} to deliver a bike, {settings.rebalancing_cost:g} to carry one between two "
            f"stops, and {settings.kappa:g} × (1 + km to the nearest station) for a lost rider."
        ),
        "What if": " ".join(what_if_notes(case)),
        "Left out": " ".join(case.selection.notes(case.dataset.stations)),
    }
    if kind.whole_day:  # these plans know nothing of the paper's trucks and their costs
        del facts["Trucks"], facts["Costs"]
    return {topic: fact for topic, fact in facts.items() if fact}


def _minimum_source(case: Case) -> str:
    chosen = case.settings.min_bikes
    if chosen is None and (case.stations.min_bikes != UNKNOWN).any():
        return "from the station list"
    method = chosen or case.default_minimum(case.settings.model)
    return "as no rule is used" if method == "none" else f"by Method {method}"
