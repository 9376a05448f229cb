import json
from datetime import date

import pytest

from core.errors import InputError
from core.settings import DEFAULTS, Settings
from core.settings.roster import RosterRow
from core.settings.text import NAMES, from_json, from_text, parse, to_json, to_text
from ui.widgets.labels import SETTING_NAMES

UNUSUAL = Settings(
    date_from=date(2020, 1, 2),
    date_to=date(2021, 3, 4),
    months=(1, 11, 12),
    days="weekends",
    holidays="US-CA",
    window=(450, 1440),
    model="trip-order",
    kappa=0.5,
    vehicle_capacity=0,
    trucks=3,
    depot=(59.0, 10.0),
    fleet=7,
    exact_fleet=True,
    min_bikes="none",
    delivery_cost=0,
    rebalancing_cost=2.5,
    smoothing=False,
    running_days=False,
    scenarios=9,
    sampling="days",
    seed=0,
    solver="pyomo",
    time_limit=1.5,
    gap=0,
    upgrade=True,
    demand_scale=1.25,
    closed=("a,b", "é"),
    fixed=(("5379.10", 0),),
    distance_unit="km",
    half_life=7,
    hidden_demand=True,
    day_window=(1320, 1680),
    shift=(240, 1680),
    truck_speed=20,
    stop_minutes=1,
    minutes_per_bike=0.25,
    depot_bikes=40,
    policy="none",
    overnight="carry",
    whole_day=True,
    morning_stock="plan",
    stop_cost=0,
    min_stop_bikes=5,
    outage_minutes=45,
    outage_nearest=True,
    crew=(RosterRow("=Nord", 12, (1320, 360), ((120, 150),), (59.5, 10.5), "all"), RosterRow("2")),
    dock_plan=(("5379.10", 23),),
    move_docks=0,
    add_docks=8,
    add_bikes=3,
    locked=("é",),
    truck_price=90_000,
    bike_price=1250.5,
    moved_dock_price=40,
    new_dock_price=120,
    system_name="Vélo & Co",
)


def test_every_setting_survives_a_link_and_a_file():
    assert set(to_text(UNUSUAL)) == set(NAMES) == set(SETTING_NAMES)
    assert from_text(to_text(UNUSUAL)) == UNUSUAL
    assert from_text(to_text(DEFAULTS, UNUSUAL), UNUSUAL) == DEFAULTS
    assert from_json(json.loads(json.dumps(to_json(UNUSUAL)))) == UNUSUAL


def test_months_run_over_the_new_year():
    assert parse("months", "11-2,6") == (1, 2, 6, 11, 12)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("kappa", "nan"),
        ("kappa", "-1"),
        ("scenarios", "0"),
        ("fleet", "1.5"),
        ("window", "12:00-12:00"),
        ("window", "morning"),
        ("months", "13"),
        ("date_from", "1/2/2020"),
        ("model", "finest"),
        ("depot", "95,0"),
        ("exact_fleet", "true"),
        ("fixed", '[["a", -1]]'),
        ("closed", "a"),
        ("colour", "red"),
    ],
)
def test_bad_settings_are_refused(name, text):
    with pytest.raises(InputError):
        from_text({name: text})


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("fleet", "3,000", 3000),
        ("fleet", " 3 000 ", 3000),
        ("fleet", "3.000", 3000),
        ("fleet", "3’000", 3000),
        ("fleet", "3000.0", 3000),
        ("fleet", "1,234,567", 1234567),
        ("kappa", "2,5", 2.5),
        ("kappa", "1.125", 1.125),
        ("kappa", "1,200.5", 1200.5),
        ("gap", "0,001", 0.001),
        ("window", "22:00-04:30", (1320, 1710)),
        ("shift", "18-0", (1080, 1440)),
    ],
)
def test_values_are_read_as_people_type_them(name, text, value):
    assert getattr(from_text({name: text}), name) == value
