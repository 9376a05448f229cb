"""Seeded random problems, and small ones written out."""

from dataclasses import replace

import numpy as np

from core.demand.losses import Losses
from core.optimize.problem import Problem, TripOrder


def plain(docks, demand, **changes):
    """One truck in the order given, empty stations, p = 10, C = 25, f = 1 and t = 2."""
    docks = np.array(docks)
    empty, penalty, route = 0 * docks, np.full(len(docks), 10.0), np.arange(len(docks))
    problem = Problem(docks, empty, empty, docks, penalty, (route,), np.array(demand), 25, 1.0, 2.0)
    return replace(problem, **changes)


def town(seed, stations=40, scenarios=100, trucks=2, **changes):
    """A problem with the paper's costs, large enough to need every stage of the fast solver."""
    rng = np.random.default_rng(seed)
    demand = np.round(rng.normal(rng.normal(0, 4, stations), 4, (scenarios, stations))).astype(int)
    routes = tuple(np.array_split(rng.permutation(stations), trucks))
    penalty = 46 * rng.uniform(1.1, 1.6, stations)
    return plain(rng.integers(11, 28, stations), demand, penalty=penalty, routes=routes, **changes)


def random_problem(seed, stations=9, scenarios=12, docks=12, trip_order=False):
    """Up to the sizes given. Every setting is at a degenerate value in a fair share of the seeds."""
    rng = np.random.default_rng([seed, stations, scenarios])
    size, count = int(rng.integers(1, stations + 1)), int(rng.integers(1, scenarios + 1))
    spread, docks = int(rng.choice([1, docks // 2, docks, 2 * docks])), rng.integers(1, docks + 1, size)
    initial = rng.integers(0, docks + 1) * (rng.random(size) < rng.choice([0, 0.6]))
    lower = rng.integers(0, docks - initial + 1) * (rng.random(size) < rng.choice([0, 0.5]))
    upper = np.where(rng.random(size) < rng.choice([0, 0.4]), rng.integers(lower, docks - initial + 1), -1)
    upper = np.where(upper < 0, docks - initial, upper)
    walk = rng.choice([0, 1]) * rng.uniform(0, 2, size)  # equal penalties make for ties
    trucks = min(size, int(rng.choice([1, 1, 2, 3])))
    cuts = np.sort(rng.choice(np.arange(1, size), trucks - 1, replace=False))
    fleet = rng.choice(["free", "at most", "exact"])
    demand, order = rng.integers(-spread, spread + 1, (count, size)) + rng.integers(-2, 3, size), None
    if trip_order:
        demand, order = random_mornings(rng, count, docks, spread)
    return Problem(
        docks,
        initial,
        lower,
        upper,
        penalty=rng.choice([0, 1, 4, 12, 46, 46, 1000]) * (1 + walk),
        routes=tuple(np.split(rng.permutation(size), cuts)),
        demand=demand,
        truck_capacity=int(rng.choice([0, 1, 3, 8, 25])),
        delivery_cost=float(rng.choice([0, 0.3, 1, 1, 7])),
        rebalancing_cost=float(rng.choice([0, 0.5, 2, 2, 9])),
        fleet=None if fleet == "free" else int(rng.integers(lower.sum(), upper.sum() + 1)),
        exact_fleet=bool(fleet == "exact"),
        order=order,
    )


def replay(events, docks, stock):
    """Starved and congested riders; an event is +1 for a return and −1 for a rental."""
    starved = congested = 0
    for event in events:
        starved, congested = starved + (stock + event < 0), congested + (stock + event > docks)
        stock = min(max(stock + event, 0), docks)
    return starved, congested


def mornings(events, docks):
    """Net demand and `Losses` from `events[scenario][station]`."""
    empty, full = (
        np.array([[replay(e, q, q * level) for e, q in zip(day, docks, strict=True)] for day in events], int)
        for level in (0, 1)
    )
    needed, allowed = empty[..., 0] - full[..., 0], docks - (full[..., 1] - empty[..., 1])
    demand = np.array([[-sum(station) for station in day] for day in events], int)
    return demand, Losses(full[..., 0], empty[..., 1], needed, allowed, docks)


def random_mornings(rng, count, docks, spread):
    """Half of them blended with a convex curve, at the least share that keeps the model convex or more."""
    returns = rng.uniform(0.15, 0.85, len(docks))
    events = [
        [np.where(rng.random(rng.integers(0, 3 * spread + 1)) < chance, 1, -1).tolist() for chance in returns]
        for _ in range(count)
    ]
    demand, losses = mornings(events, docks)
    stocks = np.arange(docks.max() + 1)
    share = np.maximum(1 / docks, rng.choice([0, 0.5])) if rng.random() < 0.5 else np.ones(len(docks))
    curves = rng.uniform(0, 3, (len(docks), 1)) * (stocks / docks[:, None] - 1 + returns[:, None]) ** 2
    return demand, TripOrder(losses, share, (1 - share[:, None]) * curves)
