"""The audit of today's service, against hand calculations and a count minute by minute."""

from dataclasses import replace
from datetime import date
from itertools import groupby

import numpy as np
import pytest

from core.analysis.service import breakdowns, wording
from core.analysis.service.today import todays_service, why_unknown
from core.planning import Case
from core.settings import Settings
from core.simulate.example import example
from core.system import UNKNOWN, Dataset, Status
from core.system.status import NOT_RENTING, NOT_RETURNING
from tests.city import MONDAY, city, moment, stations, status, trips

RENTALS = ("A 05:00 ? 05:10", "B 05:00 ? 05:10", "C 05:00 ? 05:10")  # before any reading


def measured(readings, *rides, listed=(5, 5, 5), hours=(6, 9), **settings):
    case = city(
        listed, *RENTALS, *rides, readings=readings, day_window=(60 * hours[0], 60 * hours[1]), **settings
    )
    return todays_service(case, estimate=False)


def counted(readings, **columns):
    return replace(readings, **{name: np.array(values) for name, values in columns.items()})


def test_a_reading_stands_for_an_hour_at_most():
    # Known: 06:00-06:30 with bikes, 06:30-07:30 without, and 08:30-09:00 full. The rest is unknown.
    service = measured(status("A 05:50 2 3", "A 06:30 0 5", "A 08:30 5 0"))
    figures = service.audit.figures
    assert (figures["no_bike_percent"], figures["no_dock_percent"]) == (50, 25)
    assert (service.audit.days_covered, figures["outages_per_day"]) == pytest.approx((2 / 3, 1.5))
    assert service.audit.outages[["station_id", "kind", "minutes"]].values.tolist() == [["A", "no_bike", 60]]
    assert service.sentence == (
        "A lack of bikes is the largest problem: the 1 of 3 stations with readings had no bike 50% of the time and "
        "no dock 25%."
    )
    short, unseen, gaps, *_ = service.limits
    assert (
        "less than a day" in short and "2 stations of 3" in unseen and "For 33% of the stations' time" in gaps
    )


@pytest.mark.parametrize(
    ("disabled", "cause", "spells"),
    [
        ([0, 0, 0], "no_docks", (0, 0)),
        ([1, 0, 0], "no_docks", (100, 0)),
        ([1, 1, 0], "broken_bikes", (100, 100)),
    ],
)
def test_broken_bikes_are_blamed_if_one_stood_there_most_of_the_time(disabled, cause, spells):
    audit = measured(counted(status("A 06:00 0 4", "A 07:00 4 0", "A 08:00 4 0"), disabled=disabled)).audit
    assert audit.largest_cause == cause
    assert (
        tuple(audit.figures[f"{state}_spells_with_disabled_percent"] for state in ("empty", "full")) == spells
    )
    assert audit.figures["disabled_percent"] == pytest.approx(100 * sum(disabled) / (8 + sum(disabled)))


def test_an_outage_may_count_only_while_the_nearest_station_is_out_too():
    # B is nearest to both others. A is empty throughout, B from 07:00 and closed from 08:00, C never.
    rows = [f"{at} 0{hour}:00 {stock}" for at, stock in (("A", "0 5"), ("C", "2 3")) for hour in (6, 7, 8)]
    readings = status(*rows, "B 06:00 1 4", "B 07:00 0 5", "B 08:00 1 4 closed")

    def outages(**settings):
        audit = measured(readings, listed=stations([5] * 3, [0, 1, 3]), **settings).audit
        return audit.outages[["station_id", "minutes"]].values.tolist()

    assert outages() == [["A", 180], ["B", 60]]
    assert outages(outage_minutes=61) == [["A", 180]]
    assert outages(outage_nearest=True) == [["A", 120], ["B", 60]]


def test_the_operators_moves_are_what_trips_and_breakdowns_leave_over():
    # Three riders leave; three bikes break; a truck takes four; two vanish; a truck leaves three.
    times = ("06:00", "06:20", "06:40", "07:00", "07:20", "07:40")
    readings = status(
        *(f"A {time} {bikes} 9" for time, bikes in zip(times, (12, 9, 6, 2, 0, 3), strict=True))
    )
    readings = counted(readings, disabled=[0, 0, 3, 3, 3, 3])
    audit = measured(readings, *["A 06:10 ? 06:15"] * 3, hours=(6, 8)).audit
    visits = breakdowns.every_visit(audit)
    assert [(f"{row.time:%H:%M}", row.pick_up, row.drop_off) for row in visits.itertuples()] == [
        ("06:50", 4, 0),
        ("07:30", 0, 3),
    ]
    assert (audit.figures["operator_moved_per_day"], audit.figures["operator_visits_per_day"]) == (4, 2)
    assert breakdowns.visits_by_hour(audit).values.tolist() == [["06:00", 1, 4, 0], ["07:00", 1, 0, 3]]


def test_a_bare_status_gives_what_it_can_and_says_what_it_cannot():
    later = "2025-07-01T"  # than any trip
    service = measured(status(f"A {later}06:00 0 -1", f"A {later}07:00 5 -1", f"A {later}08:00 1 -1"))
    known = {name for name, figure in service.audit.figures.items() if not np.isnan(figure)}
    assert known == {"no_bike_percent", "outages_per_day"}
    assert service.headline_figures.keys() == {"No bike", "Outages a day"}
    for lack in (
        "free docks",
        "filled the listed docks 33%",
        "e-bikes",
        "broken bikes",
        "trip files lack 1 day",
        "so they are not known",
        "saved by an earlier Dockplan",
    ):
        assert lack in " ".join(service.limits)


def test_stations_without_docks_or_positions_are_still_measured():
    listed = stations([UNKNOWN] * 3, lat=[np.nan] * 3)
    case = city(listed, *RENTALS, readings=status("A 06:00 0 -1", "A 07:00 5 -1"), outage_nearest=True)
    service = todays_service(case)
    assert (service.audit.figures["no_bike_percent"], service.demand) == (50, None)


def test_without_a_history_of_the_chosen_days_there_is_no_service():
    history = status("A 06:00 0 5", "A 07:00 1 4")
    for readings, settings, reason in (
        (None, {}, "record your"),
        (status("A 06:00 0 5", "B 06:00 1 4"), {}, "One snapshot"),
        (history, {"days": "weekends"}, f"was read on {MONDAY}"),
        (history, {"day_window": (720, 780)}, "12:00–13:00"),
    ):
        case = city([5] * 3, *RENTALS, readings=readings, **settings)
        assert todays_service(case) is None and reason in why_unknown(case)


def test_zones_are_measured_apart():
    readings = status(
        "A 06:00 0 5", "A 07:00 0 5", "B 06:00 0 5", "B 07:00 1 4", "C 06:00 1 4", "C 07:00 1 4"
    )
    audit = measured(readings, listed=stations([5] * 3, zone=["West", "West", "East"]), hours=(6, 8)).audit
    table = breakdowns.by_zone(audit)[["zone", "stations", "no_bike_percent", "outages_per_day"]]
    assert table.values.tolist() == [["East", 1, 0, 0], ["West", 2, 75, 2]]


def random_status(random, size=400):
    station, minute = np.divmod(np.sort(random.choice(3 * 4320, size, replace=False)), 4320)
    bikes, free, disabled = (random.choice([0, 0, 0, 1, 2], size) for _ in range(3))
    flags = random.choice([0] * 8 + [NOT_RENTING, NOT_RETURNING], size)
    time = moment("00:00") + minute.astype("timedelta64[m]")
    return Status(station, time, bikes, free, flags == 0, flags, random.binomial(bikes, 0.5), disabled)


@pytest.mark.parametrize(("seed", "window"), [(0, (360, 1320)), (1, (0, 1440)), (2, (1110, 1600))])
def test_against_a_count_minute_by_minute(seed, window):
    read = random_status(np.random.default_rng(seed))
    chosen = {"day_window": window, "date_from": date(2025, 6, 3), "date_to": date(2025, 6, 4)}
    audit = todays_service(Case(Dataset(stations([5] * 3), trips(*RENTALS), read), Settings(**chosen))).audit
    since, standing = (read.time - moment("00:00")) // np.timedelta64(1, "m"), {}
    for row in range(len(read)):
        standing |= {(read.station[row], since[row] + minute): row for minute in range(60)}
    wanted = {1440 * day + minute for day in (1, 2) for minute in range(*window)}
    standing = {key: row for key, row in standing.items() if key[1] in wanted}
    met, lengths = read.take(np.array(list(standing.values()))), []
    renting, returning = met.flags != NOT_RENTING, met.flags != NOT_RETURNING
    for out in (renting & (met.bikes == 0), returning & (met.free_docks == 0)):
        keys = {key for key, is_out in zip(standing, out, strict=True) if is_out}
        line = [(station, minute) in keys for station in range(3) for minute in range(6000)]
        lengths += [length for is_out, run in groupby(line) if is_out and (length := len(list(run))) >= 60]
    expected = {
        "no_bike_percent": 100 * np.mean(met.bikes[renting] == 0),
        "no_dock_percent": 100 * np.mean(met.free_docks[returning] == 0),
        "no_ebike_percent": 100 * np.mean(met.ebikes[renting] == 0),
        "disabled_percent": 100 * met.disabled.sum() / (met.disabled + met.bikes).sum(),
    }
    assert {name: audit.figures[name] for name in expected} == pytest.approx(expected)
    assert sorted(audit.outages["minutes"]) == sorted(lengths) and lengths
    first_hour = np.array([0 <= minute - 1440 - window[0] < 60 for _, minute in standing])
    cell = breakdowns.by_hour_of_week(audit).iloc[0]
    assert (cell["weekday"], cell["no_bike_percent"]) == (
        "Tuesday",
        pytest.approx(100 * np.mean(met.bikes[renting & first_hour] == 0)),
    )


@pytest.mark.parametrize(("ebikes", "batteries"), [(10, True), (30, False)])
def test_a_surge_of_disabled_bikes_is_told_and_blamed_on_batteries_if_ebikes_fall(ebikes, batteries):
    readings = status("A 06:00 50 9", "A 2025-06-03T06:00 30 9")
    audit = measured(counted(readings, disabled=[2, 22], ebikes=[30, ebikes])).audit
    assert "from 2 on Monday 2 June to 22 on Tuesday 3 June" in wording.surge(audit)
    assert ("flat batteries" in wording.surge(audit)) == batteries
    assert not wording.surge(measured(counted(readings, disabled=[22, 24])).audit)


def test_the_example_has_every_figure_and_no_what_if_changes_them():
    case = Case(example(), Settings(date_from=date(2025, 8, 25)))
    service = todays_service(case)
    assert service.simulated and all(figure > 0 for figure in service.audit.figures.values())
    assert not service.limits and not service.warnings
    changed = todays_service(case.with_settings(closed=("70",), demand_scale=2))
    assert (changed.audit.figures, changed.turned_away) == (service.audit.figures, service.turned_away)
