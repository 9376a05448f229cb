"""When a station was empty, full or closed, worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from core.demand.hidden.log import read_log
from core.demand.hidden.stock import CLOSED, RUN_OUT, SERVING
from core.system import UNKNOWN
from core.system.status import NOT_RETURNING, SILENT
from tests.city import MONDAY, stations, status, trips


def spells(readings, *rows, side="rentals", states=(RUN_OUT,)):
    """Station A's, in minutes after 07:00."""
    readings = status(*readings) if isinstance(readings, list) else readings
    log = read_log(
        stations([3, 3]), trips("B 05:00 B 05:10", *rows), readings, np.array([MONDAY], "datetime64[D]")
    )
    found = getattr(log, side).spells(*states)
    return [
        (round(start - 420, 1), round(end - 420, 1))
        for start, end in zip(found.start, found.end, strict=True)
    ]


@pytest.mark.parametrize(
    ("readings", "rows", "empty"),
    [
        # No reading saw it. A rental stamped 07:05 came, on average, half a minute later.
        (["A 07:00 1 2", "A 07:30 1 2"], ["A 07:05 ? 07:20", "? 07:00 A 07:25"], [(5.5, 25)]),
        # A crew brought bikes, at the latest for the rental at 07:19:30.
        (["A 07:00 0 3", "A 07:30 2 1"], ["A 07:19 ? 07:40"], [(0, 9.8)]),
        # A crew took them, at the earliest after the return.
        (["A 07:00 2 1", "A 07:30 0 3"], ["? 07:00 A 07:10"], [(20, 30)]),
        # A reading may or may not have seen the rental of its own minute.
        (["A 07:00 1 2", "A 07:10 0 3", "A 07:20 0 3"], ["A 07:10 ? 07:40"], [(10.5, 20)]),
        (["A 07:00 1 2", "A 07:10 1 2", "A 07:20 0 3"], ["A 07:10 ? 07:40"], [(10.5, 20)]),
        # A long gap is unknown, and so is the time after the last reading.
        (["A 07:00 0 3", "A 07:10 0 3", "A 10:00 0 3", "A 10:05 0 3"], [], [(0, 10), (180, 185)]),
        (["A 07:00 0 3"], [], []),
    ],
)
def test_empty_spells(readings, rows, empty):
    assert spells(readings, *rows) == empty


@pytest.mark.parametrize("free_known", [True, False])
def test_full_spells(free_known):
    readings = status("A 07:00 2 1", "A 07:30 2 1")
    readings = readings if free_known else replace(readings, free_docks=np.full(2, UNKNOWN))
    assert spells(readings, "? 07:00 A 07:05", "A 07:20 ? 07:40", side="returns") == [(5, 20.5)]


def test_a_station_that_only_refuses_returns_still_rents():
    readings = status("A 07:00 2 1", "A 07:10 2 1 closed", "A 07:20 2 1")
    assert spells(readings, states=[CLOSED]) == [(5, 15)]
    readings = replace(readings, flags=np.array([0, NOT_RETURNING, 0]))
    assert spells(readings, states=[CLOSED]) == []
    assert spells(readings, states=[CLOSED], side="returns") == [(5, 15)]


def test_a_silent_station_is_unknown_not_closed():
    readings = status("A 07:00 2 1", "A 07:10 2 1", "A 07:20 0 0 closed")
    readings = replace(readings, flags=np.array([0, 0, SILENT]))
    assert spells(readings, states=[SERVING, RUN_OUT, CLOSED]) == [(0, 10)]
