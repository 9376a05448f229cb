"""From the roster, or the number of trucks, to a crew in which each truck has its hours, its depot and its zone."""

from collections.abc import Callable, Sequence

import numpy as np

from core.arrays import Floats
from core.dispatch.crew import Crew
from core.dispatch.truck import ROVING, Truck
from core.errors import InputError
from core.network.distances import km_between, nearest, on_sphere
from core.network.driving import Driving, driving
from core.network.routes import default_trucks
from core.network.zones import Zones, find_zones
from core.settings import Settings
from core.settings.forms import DAY_MINUTES
from core.settings.roster import EVERY_ZONE, RosterRow, Span, on_or_after
from core.system import Stations
from core.system.trucks import DriveTimes
from core.words import count, listing, quoted

Worth = Callable[[Crew], Floats]
"""What a first, a second and each further truck of that crew would save in each zone (zones × trucks)."""

_FURTHEST_DEPOT_KM = 100


def roster_of(settings: Settings, stations: int) -> tuple[RosterRow, ...]:
    """The planner's, or else the trucks numbered from 1."""
    numbers = range(1, 1 + (settings.trucks or default_trucks(stations)))
    return settings.crew or tuple(RosterRow(str(number)) for number in numbers)


def muster(
    stations: Stations,
    settings: Settings,
    shifts: Sequence[tuple[RosterRow, Span]],
    table: DriveTimes | None,
    worth: Worth,
) -> Crew:
    """`shifts` has each truck with its shift, placed on the day's clock. `worth` is asked only if zones compete."""
    rows, zones = [row for row, _ in shifts], find_zones(stations, settings.depot, table)
    depots = list(dict.fromkeys([*zones.depots, *(row.depot for row in rows if row.depot)]))
    if len({row.depot for row in rows}) == 1 and rows[0].depot:  # then it is the table's depot too
        depots = [rows[0].depot]
    roads = driving(stations, settings, table, depots)

    def crew_in(chosen: Sequence[int]) -> Crew:
        trucks = tuple(
            Truck(
                name=row.name,
                capacity=settings.vehicle_capacity if row.capacity is None else row.capacity,
                shift=shift,
                breaks=_within(row.breaks, shift),
                depot=len(stations) + depots.index(row.depot or zones.depots[max(zone, 0)]),
                zone=zone,
            )
            for (row, shift), zone in zip(shifts, chosen, strict=True)
        )
        docks = np.append(stations.docks, np.zeros(len(depots))).astype(np.int64)
        used = sorted({truck.depot for truck in trucks})
        docks[used] = (settings.depot_bikes + np.arange(len(used))[::-1]) // len(used)
        return Crew(trucks, roads, zones, docks, settings)

    given, spans = [_zone(row, zones, roads) for row in rows], [shift for _, shift in shifts]
    crew = crew_in(_shared_out(given, spans, zones, lambda: worth(crew_in([ROVING] * len(rows)))))
    for truck in range(crew.trucks):
        _check_shift(crew, truck, rows[truck])
    return crew


def _check_shift(crew: Crew, number: int, row: RosterRow) -> None:
    """A shift that the planner set must allow one stop."""
    truck, minutes = crew.roster[number], crew.roads.minutes
    own = np.flatnonzero(crew.may_call[number, : crew.stations])
    least = (minutes[truck.depot, own] + minutes[own, truck.depot]).min() + crew.settings.stop_minutes
    if (row.shift or crew.settings.shift) and truck.working_minutes < least:
        whose = f" for truck {quoted(truck.name)}" * bool(crew.settings.crew)
        raise InputError(
            f"A shift of {count(truck.working_minutes, 'minute')} is too short{whose} to leave the depot: one stop "
            f"at the nearest station and the way back take {np.ceil(least):,.0f}. Lengthen the shift, or check "
            "the depot's position."
        )


def zone_notes(crew: Crew, stations: Stations) -> list[str]:
    """Says how the trucks are spread over the zones, and which get none. Empty for a system of one zone."""
    zones, own = crew.zones, [truck.zone for truck in crew.roster]
    if len(zones) == 1:
        return []
    served = [f"{own.count(zone):,} in {zones.label(zone, stations)}" for zone in sorted(set(own) - {ROVING})]
    served += [f"{own.count(ROVING):,} anywhere"] * (ROVING in own)
    note = f"The stations form {count(len(zones), 'zone')}, and a truck stays in its own. Trucks: {listing(served, 9)}."
    left = [
        zones.label(zone, stations) for zone in range(len(zones)) if zone not in own and ROVING not in own
    ]
    return [f"{note} No truck serves {listing(left, 9)}." if left else note]


def _zone(row: RosterRow, zones: Zones, roads: Driving) -> int | None:
    """The one that the roster names, or else that of the truck's depot; None if it is free to be sent to any."""
    points, at_depot = roads.points[: len(zones.of)], None
    if row.depot:
        closest = int(nearest(on_sphere(*row.depot), points))
        if (km := km_between(on_sphere(*row.depot), points[closest])) > _FURTHEST_DEPOT_KM:
            raise InputError(
                f"The depot of truck {quoted(row.name)} lies {km:,.0f} km from the nearest station. Check that the "
                "roster gives its latitude and longitude the right way round."
            )
        at_depot = int(zones.of[closest])
    if not row.zone:
        return 0 if len(zones) == 1 else at_depot
    known = {EVERY_ZONE: ROVING} | {name.casefold(): zone for zone, name in enumerate(zones.names)}
    wanted = row.zone.casefold()
    if (zone := known.get(wanted, known.get(wanted.removeprefix("zone").strip()))) is None:
        raise InputError(
            f"The roster puts truck {quoted(row.name)} in the zone {quoted(row.zone)}, which does not exist. Use "
            f"{listing([*map(quoted, zones.names), EVERY_ZONE], 12)}, or leave it blank. A zone column in the "
            "station list names zones of your own."
        )
    return zone


def _shared_out(
    given: list[int | None], shifts: list[Span], zones: Zones, worth: Callable[[], Floats]
) -> list[int]:
    """Each truck without a zone goes where it saves most, beside the trucks that work there at the same time."""
    saves = worth() if None in given else np.zeros((len(zones), 1))
    minutes = [np.arange(*shift) % DAY_MINUTES for shift in shifts]
    at_work, chosen = np.zeros((len(zones), DAY_MINUTES), np.int64), []
    for zone, own in zip(given, minutes, strict=True):
        if zone is not None and zone != ROVING:
            at_work[zone, own] += 1
    for zone, own in zip(given, minutes, strict=True):
        if zone is None:
            others = at_work[:, own]
            # Where none would save a rider, the zone with the most stations for each truck.
            need = 1e-9 * np.bincount(zones.of)[:, None] / (others + 1)
            zone = int((np.take_along_axis(saves, others, axis=1) + need).sum(axis=1).argmax())
            at_work[zone, own] += 1
        chosen.append(zone)
    return chosen


def _within(breaks: Sequence[Span], shift: Span) -> tuple[Span, ...]:
    """The parts of the daily breaks that fall in the shift."""
    placed = [on_or_after(rest, shift[0] - days * DAY_MINUTES) for rest in breaks for days in (1, 0, -1)]
    cut = ((max(start, shift[0]), min(end, shift[1])) for start, end in placed)
    return tuple(sorted((start, end) for start, end in cut if start < end))
