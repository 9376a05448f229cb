import pytest

from core.analysis.uncertainty.practice import practice
from core.analysis.uncertainty.readings import empty_and_full
from tests.city import city, stations, status

RENTALS = [f"A 07:0{n} ? 08:00" for n in range(3)]


def by_plan(found, column):
    return dict(zip(found.table["plan"], found.table[column], strict=True))


def test_practice_starts_from_the_last_reading_before_the_window_opens():
    readings = status("A 04:00 5 0", "A 06:00 1 4", "A 06:01 5 0", "B 05:00 3 2")
    case = city([5, 5], *RENTALS, readings=readings)
    found = practice(case, case.history)
    assert by_plan(found, "bikes") == {"actual": 4, "sp": 3, "sp-same-fleet": 4}
    assert by_plan(found, "lost") == {"actual": 2, "sp": 0, "sp-same-fleet": 0}
    assert by_plan(found, "stock_std")["actual"] == pytest.approx(2**0.5)
    assert "cannot tell" in found.sentence  # one day


def test_only_days_with_status_are_compared():
    other_days = [f"A 2025-06-0{day}T07:00 ? 2025-06-0{day}T08:00" for day in (1, 5)]
    case = city([5], *RENTALS, *other_days, readings=status("A 05:00 2 3"))
    assert set(practice(case, case.history).table["date"]) == {"2025-06-02"}


def test_a_snapshot_from_another_day_is_used_and_said_to_be():
    case = city(stations([5, 5], min_bikes=[3, 3]), *RENTALS, readings=status("A 2026-01-01T12:00 2 3"))
    found = practice(case, case.history)
    assert by_plan(found, "bikes") == {"actual": 2, "sp": 6, "sp-same-fleet": 2}  # the minimums give way
    assert "covers none of these days" in found.notes[0] and "lacks 1 planned station" in found.notes[1]


def test_readings_weigh_by_the_time_they_cover():
    # Friday: half full for 1 h, closed for 1 h, empty for 3 h. Saturday: still empty for 1 h, then full for 4 h.
    rows = ("06T19:00 2 2", "06T20:00 0 0 closed", "06T21:00 0 4", "07T01:00 4 0", "07T05:00 2 2")
    case = city([4], *RENTALS, readings=status(*(f"A 2025-06-{row}" for row in rows)))
    assert empty_and_full(case).table.iloc[0, 2:].tolist() == pytest.approx([75, 0, 20, 80])
