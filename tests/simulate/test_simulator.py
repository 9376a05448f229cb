from datetime import date

import numpy as np
import pytest

from benchmarks.day_rows import TESTED
from core.analysis.whole_day.playback import playback
from core.errors import Stopped
from core.simulate.day.engine import run, simulate
from core.simulate.day.trial import Trial
from tests.city import city, random_city

TUESDAY = date(2025, 6, 3)
LEARNT = ["A 07:00 B 07:10", "B 08:00 A 08:10"]


def on_tuesday(*rows):
    return [row.replace(" 0", f" {TUESDAY}T0") for row in rows]


def by_hand(*rows):
    """A is empty and B full, 1 km apart, with the depot at A: 5 minutes' drive."""
    case = city([10, 10], *LEARNT, *on_tuesday(*rows), window=(360, 480), depot=(0.0, 0.0))
    return Trial(case, TUESDAY, np.array([0, 10]))


def test_the_threshold_rule_by_hand():
    """It reaches B at 06:05, takes 5 in 4.5 minutes, and is at A at 06:14:30: just after the first rider there."""
    found = simulate(by_hand("A 06:14:30 ? 06:30", "A 06:14:31 ? 06:30"), "threshold", 0.0)
    assert found.moves[["arrival", "station_id", "pick_up", "drop_off"]].to_numpy().tolist() == [
        ["2025-06-03T06:05:00", "B", 5, 0],
        ["2025-06-03T06:14:30", "A", 0, 5],
        ["2025-06-03T07:54:00", "depot", 0, 0],
    ]
    figures = {"starved": 1, "km": 2, "hours_empty": 14.5 / 60, "hours_full": 5 / 60, "overnight_moves": 5}
    assert {name: found.per_day[name] for name in figures} == pytest.approx(figures)
    frames = playback(found, 0)
    assert frames.stock[:2].tolist() == [[0, 10], [4, 5]] and frames.lost[:2].tolist() == [[0, 0], [1, 0]]


def test_hours_empty_and_full_follow_the_riders():
    found = run(by_hand("B 06:30 A 07:00", "A 07:45 B 07:50"), "none").per_day
    assert (found["hours_empty"], found["hours_full"]) == pytest.approx((1 + 0.25, 0.5 + 1 / 6))


@pytest.mark.parametrize("seed", range(6))
def test_a_carried_fleet_is_conserved(seed):
    """Crowded, with equal times and rides of no length. Every ride here ends by 13:00."""
    found = run(
        Trial(random_city(seed, overnight="carry", vehicle_capacity=3, trucks=2), date(2025, 6, 5)),
        "look-ahead",
    )
    opening, closing = found.riders.opening, found.riders.closing
    assert (opening[1:] == closing[:-1]).all()
    gone = found.riders.history.rides.return_day == -1
    riding = (found.riders.moved_at != -1) & found.riders.events.is_rental & gone[found.riders.events.ride]
    assert opening[0].sum() == closing[-1].sum() + found.stops.bikes.sum() + riding.sum()


@pytest.mark.parametrize("first", ["A 07:00 B 07:10", "? 07:00 ? 07:10"])
def test_a_thin_first_day_does_not_stop_the_threshold_rule(first):
    """Its share is chosen on Tuesday from Monday alone, which has one station or none."""
    later = [row.replace(" 0", f" 2025-06-0{day}T0") for day in (3, 4) for row in LEARNT]
    case = city([10, 10], first, *later, fleet=15, exact_fleet=True)
    assert run(Trial(case, date(2025, 6, 4)), "threshold").riders.opening.sum() == 15


def test_a_run_can_be_stopped():
    def progress(share, label):
        if share > 0:
            raise Stopped

    with pytest.raises(Stopped):
        run(Trial(random_city(0), date(2025, 6, 4)), "look-ahead", progress)


def test_san_francisco_beats_an_independent_look_ahead(shared):
    """That one loses 29.4 riders a day with 200 moves, and 180.4 with no truck, of 1,099."""
    trial = TESTED[0].trial
    ours, without = run(trial, "look-ahead").per_day, run(trial, "none").per_day
    assert round(ours["rentals"]) == 1099 and without["lost"] == pytest.approx(180.4, rel=0.02)
    assert ours["lost"] <= 29.4 and ours["bikes_moved"] <= 1.3 * 200
