"""How many riders come while a station is empty, which is not the usual rate × the time.

A station runs empty at the end of a rush, when its regulars have gone, or halfway through a group. To learn
by how much that matters here, every rental is treated as if it had taken the last bike. Such a trial spell
lasts until the next return, as a real one would, but its riders are in the log. A Poisson regression of
those riders on what was known when the trial began then corrects the usual rate in the real spells.
"""

from dataclasses import dataclass

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.compiled import kernel
from core.demand.hidden.axis import HOUR, Spans
from core.demand.hidden.intensity import Intensity
from core.demand.hidden.log import Log
from core.demand.hidden.stock import RUN_OUT, SERVING

_AGES = np.array([0, 2, 6, 20, 60, 180, np.inf])  # minutes into a spell; each stretch has its own factor
_MEMORY = 12.0 * HOUR  # how far back a station's ebb and flow is looked at
_MOST_TRIALS = 60_000
_RIDGE = 10.0  # holds the factors near 1 where trials are few
_OWN_RIDERS = 60.0  # in a station's trials, at which what is left unexplained there counts half
_STEPS = 20


@dataclass(frozen=True, eq=False)
class _Stretches:
    """Spells, cut by age and at full hours."""

    pieces: Spans
    usual: Floats  # riders at the usual rate
    traits: Floats  # pieces × the regression's terms
    group: Bools  # just after the rental that began the spell


def riders_while_empty(log: Log, rate: Intensity, docks: Ints) -> tuple[Spans, Floats]:
    """Pieces of the empty spells, and the riders expected in each. `docks` is per station of the axis."""
    real, trial = (
        _stretches(log, rate, docks, spells) for spells in (log.rentals.spells(RUN_OUT), _trials(log))
    )
    return real.pieces, _corrected(log, real, trial) if len(real.pieces) and len(trial.pieces) else real.usual


def _corrected(log: Log, real: _Stretches, trial: _Stretches) -> Floats:
    known = np.clip(real.traits, trial.traits.min(axis=0), trial.traits.max(axis=0))

    # A trial that ends because the station really ran empty would cut a group short, so it gets the rest.
    first = np.flatnonzero(real.group)
    cut_short = np.flatnonzero(np.isin(trial.pieces.end, real.pieces.start[first]))
    rest = first[np.searchsorted(real.pieces.start[first], trial.pieces.end[cut_short])]
    seen, usual = trial.pieces.count(log.rentals.place), trial.usual.copy()
    usual[cut_short] += real.usual[rest]

    effects = np.zeros(known.shape[1])
    for _ in range(_STEPS):  # Newton's, each with the latest estimate of that rest
        riders, fitted = seen.astype(np.float64), usual * np.exp(trial.traits @ effects)
        riders[cut_short] += real.usual[rest] * np.exp(known[rest] @ effects)
        curvature = (trial.traits.T * fitted) @ trial.traits + _RIDGE * np.eye(len(effects))
        step = np.linalg.solve(curvature, trial.traits.T @ (riders - fitted) - _RIDGE * effects)
        effects += step / max(1, np.abs(step).max())
        if np.abs(step).max() < 3e-3:
            break
    station, size = log.axis.station(trial.pieces.start), len(log.axis.rows)
    own = (np.bincount(station, riders, size) + _OWN_RIDERS) / (
        np.bincount(station, fitted, size) + _OWN_RIDERS
    )
    return np.asarray(real.usual * np.exp(known @ effects) * own[log.axis.station(real.pieces.start)])


def _trials(log: Log) -> Spans:
    """From rentals that left a bike, and from fixed hours, which stand for spells that a crew began."""
    side = log.rentals
    serving = side.spells(SERVING).by_hour()[0].start
    start = np.concatenate([side.place, serving[serving % (3 * HOUR) == 0]])
    start = np.sort(start[:: len(start) // _MOST_TRIALS + 1])
    start = start[side.state_after(start) == SERVING]
    refilled = np.append(log.returns.place, np.inf)[np.searchsorted(log.returns.place, start, "right")]
    over = side.since[np.searchsorted(side.since, start, "right")]
    return Spans(start, np.minimum(np.minimum(refilled, over), start + _MEMORY))


def _stretches(log: Log, rate: Intensity, docks: Ints, spells: Spans) -> _Stretches:
    spell, age = np.nonzero(spells.length[:, None] > _AGES[:-1])
    start = spells.start[spell]
    pieces, stretch = Spans(
        start + _AGES[age], np.minimum(start + _AGES[age + 1], spells.end[spell])
    ).by_hour()
    spell, age, usual = spell[stretch], age[stretch], rate.over(pieces)
    rented = Spans(np.nextafter(spells.start, -1), spells.start).count(log.rentals.place)[spell] > 0
    fallen, risen = (
        moved[spell] for moved in _ebb_and_flow(spells.start, log.rentals.place, log.returns.place)
    )
    drained = fallen / docks[log.axis.station(pieces.start)]
    pace = np.log(usual / pieces.length * HOUR + 0.01)
    by_age = [rented & (age == stretch) for stretch in range(len(_AGES) - 1)]
    by_pace = [pace, pace * by_age[0], pace * by_age[1]]  # a group is no larger where the rate is higher
    by_flow = [np.minimum(drained, 0.5), np.minimum(drained, 1.5), np.log1p(risen)]
    terms = [*by_age, ~rented, *by_pace, *by_flow]
    return _Stretches(pieces, usual, np.stack(terms, axis=1, dtype=np.float64), by_age[0])


@kernel
def _ebb_and_flow(moments: Floats, rentals: Floats, returns: Floats) -> tuple[Floats, Floats]:
    """By each moment, how many bikes riders have taken since the recent high, and brought since the recent low."""
    fallen, risen = np.zeros(len(moments)), np.zeros(len(moments))
    last_out = np.searchsorted(rentals, moments, "right")
    last_back = np.searchsorted(returns, moments, "right")
    for at in range(len(moments)):
        out, back, higher = last_out[at] - 1, last_back[at] - 1, 0
        while True:
            rented, returned = rentals[out] if out >= 0 else -np.inf, returns[back] if back >= 0 else -np.inf
            if max(rented, returned) < moments[at] - _MEMORY:
                break
            if rented >= returned:
                out, higher = out - 1, higher + 1
            else:
                back, higher = back - 1, higher - 1
            fallen[at], risen[at] = max(fallen[at], higher), max(risen[at], -higher)
    return fallen, risen
