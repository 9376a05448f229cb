import json
from datetime import date

import pytest

from core.errors import InputError
from core.settings import DEFAULTS, Settings
from core.settings.text import NAMES, from_json, from_text, parse, to_json, to_text
from ui.widgets.labels import SETTING_NAMES

UNUSUAL = Settings(
    date(2020, 1, 2), date(2021, 3, 4), (1, 11, 12), "weekends", "US-CA", (450, 1440), "trip-order", 0.5, 0, 3,
    (59.0, 10.0), 7, True, "none", 0, 2.5, False, False, 9, "days", 0, "pyomo", 1.5, 0, True, 1.25,
    ("a,b", "é"), (("5379.10", 0),), "km", 7, True, (1320, 1680), (240, 1680), 20, 1, 0.25, 40, "none", "carry",
)  # fmt: skip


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
        ("kappa", "nan"), ("kappa", "-1"), ("scenarios", "0"), ("fleet", "1.5"), ("window", "12:00-12:00"),
        ("window", "morning"), ("months", "13"), ("date_from", "1/2/2020"), ("model", "finest"), ("depot", "95,0"),
        ("exact_fleet", "true"), ("fixed", '[["a", -1]]'), ("closed", "a"), ("colour", "red"),
    ],
)  # fmt: skip
def test_bad_settings_are_refused(name, text):
    with pytest.raises(InputError):
        from_text({name: text})


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("fleet", "3,000", 3000), ("fleet", " 3 000 ", 3000), ("fleet", "3.000", 3000), ("fleet", "3’000", 3000),
        ("fleet", "3000.0", 3000), ("fleet", "1,234,567", 1234567), ("kappa", "2,5", 2.5), ("kappa", "1.125", 1.125),
        ("kappa", "1,200.5", 1200.5), ("gap", "0,001", 0.001), ("window", "22:00-04:30", (1320, 1710)),
        ("shift", "18-0", (1080, 1440)),
    ],
)  # fmt: skip
def test_values_are_read_as_people_type_them(name, text, value):
    assert getattr(from_text({name: text}), name) == value
