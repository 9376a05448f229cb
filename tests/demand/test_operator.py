"""The operator's own effort, from bike ids."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from benchmarks.systems import load
from core.demand.operator import OperatorEffort, operator_effort
from core.planning import Case
from core.settings import Settings
from tests.city import trips

DAYS = np.array(["2025-06-02", "2025-06-03"], "datetime64[D]")
RIDES = {
    "A 07:00 B 07:10": 0,
    "B 08:00 C 08:10": 0,
    "A 2025-06-03T07:00 ? 2025-06-03T07:10": 0,  # moved overnight
    "B 2025-06-03T09:00 A 2025-06-03T09:10": 0,  # left at an unlisted station, so moved again
    "C 2025-05-20T07:00 B 2025-05-20T07:10": 1,
    "C 09:00 B 09:10": 1,  # moved, some day before
    "A 2025-05-30T07:00 B 2025-05-30T07:10": 2,  # in service, but not ridden on these days
    "A 2025-05-01T07:00 B 2025-05-01T07:10": 3,  # long gone
    "C 10:00 A 10:10": -1,
}


def test_moves_and_bikes_by_hand():
    ridden = replace(trips(*RIDES), bike=np.array(list(RIDES.values()), np.int32)).take(np.arange(9)[::-1])
    assert operator_effort(ridden, DAYS) == OperatorEffort(moved_per_day=1.5, bikes_in_use=1.5, fleet=3)
    assert operator_effort(ridden, DAYS, np.array([0])).moved_per_day == 0.5


def test_without_bike_ids_there_is_no_figure():
    assert operator_effort(trips(*RIDES), DAYS) is None


@pytest.mark.parametrize(
    ("system", "first", "last", "moved"),
    [
        ("San Francisco", date(2015, 6, 22), date(2015, 8, 31), 202),
        ("Boston", date(2016, 8, 1), date(2016, 8, 31), 438),
    ],
)
def test_real_operators(shared, system, first, last, moved):
    case = Case(load(system), Settings(first, last, days="weekdays"))
    effort = operator_effort(case.dataset.trips, case.history.days, case.selection.rows)
    assert effort.moved_per_day == pytest.approx(moved, abs=0.5)
