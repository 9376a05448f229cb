"""Hidden demand as every plan and backtest gets it."""

from dataclasses import replace

import numpy as np
import pytest

from core.planning.split import split
from core.simulate.day.engine import run
from core.simulate.day.trial import Trial
from core.simulate.example import example
from core.simulate.replay import replay
from core.system.columns import joined
from tests.demand.hidden.towns import DAYS, asking, at, thinned, town


def test_it_is_off_unless_asked_for():
    case = asking(thinned().dataset, hidden_demand=False)
    assert case.trips is case.dataset.trips
    assert case.estimate_note == ""
    assert case.estimate_keys == {"includes_estimated_riders": False, "hidden_demand_coverage": None}


def test_the_completed_history_is_nearer_the_true_one():
    true, completed, logged = (
        asking(dataset, hidden_demand=on, window=(360, 840))
        for dataset, on in ((town(), False), (thinned().dataset, True), (thinned().dataset, False))
    )
    off = [
        np.abs((case.history.net_demand - true.history.net_demand).mean(axis=0)).sum()
        for case in (completed, logged)
    ]
    assert off[0] < off[1] / 3
    stock = np.full(8, 5)
    lost = [replay(case, stock).totals["lost"] for case in (logged, completed, true)]
    assert abs(lost[1] - lost[2]) < (lost[2] - lost[0]) / 3


def test_coverage_counts_days_stations_and_time():
    dataset = thinned().dataset
    read = dataset.status
    kept = (
        (read.station < 2)
        & (read.time < DAYS[6])
        & (read.time - read.time.astype("datetime64[D]") <= at(0, 840) - DAYS[0])
    )
    case = asking(replace(dataset, status=read.take(kept)))
    assert case.estimated
    assert "covers 6 of 24 days (25%) and 2 of 8 stations (25%)" in case.estimate_note
    assert case.estimate_keys["hidden_demand_coverage"]["time_percent"] == pytest.approx(100 / 4 / 4 / 2)
    added = case.hidden.riders.added
    assert added.start.max() < DAYS[6] and added.origin.max() < 2


def changed_from(day):
    """The same town until that day, and another one's trips and status from then on."""
    one, other = thinned().dataset, thinned("groups").dataset
    trips = joined([one.trips.take(one.trips.start < day), other.trips.take(other.trips.start >= day)])
    status = joined([one.status.take(one.status.time < day), other.status.take(other.status.time >= day)])
    return replace(one, trips=trips, status=status)


def test_training_learns_nothing_from_the_test_days():
    dataset, changed, cut = thinned().dataset, changed_from(DAYS[16]), DAYS[16]
    one, two = (split(asking(data), cut.item()) for data in (dataset, changed))
    assert one.training.estimated
    assert one.training.dataset.status.time.max() < cut
    assert one.training.trips.digest == two.training.trips.digest
    assert one.test.rentals.sum() > (dataset.trips.start >= cut).sum()  # the test days are completed too
    until = [asking(data, date_to=(cut - 1).item()).history.rentals for data in (dataset, changed)]
    assert (until[0] == until[1]).all()


def test_a_status_of_the_test_days_alone_is_pointed_out():
    dataset = thinned().dataset
    late = replace(dataset, status=dataset.status.take(dataset.status.time >= DAYS[16]))
    assert split(asking(dataset), DAYS[16].item()).notes == []
    assert "recorded trips alone" in split(asking(late), DAYS[16].item()).notes[0]


def test_without_a_history_or_in_the_example_nothing_changes():
    dataset = thinned().dataset
    snapshot = dataset.status.take(dataset.status.time == dataset.status.time[0])
    for data, said in (
        (town(), "No status"),
        (replace(dataset, status=snapshot), "No status"),
        (example(), "example"),
    ):
        case = asking(data)
        assert case.trips is data.trips and not case.estimated
        assert said in case.estimate_note


def test_a_day_run_opens_with_a_stock_that_no_test_day_shaped():
    trials = [
        Trial(asking(data, fleet=40), DAYS[16].item()) for data in (thinned().dataset, changed_from(DAYS[16]))
    ]
    one, two = (run(trial, "none") for trial in trials)
    assert (one.riders.opening == two.riders.opening).all()
    assert (one.lost != two.lost).any()
