"""Compiled kernels for one truck's second stage, over many scenarios at once.

They solve the dual that docs/solver.md states. A station that faces the price π closes with:

    above p           below zero, without limit
    from 0 to p       0
    from −c/Q to 0    T, its opening stock
    from −c to −c/Q   Q
    below −c          above Q, without limit

Some optimal λ[i] = π[i] − t·i is one of the `levels`: those breakpoints, shifted, or the depot's price. Every
stop bisects its own range of ranks in the same pass. A neighbour that is known to lie in a higher or lower
range fixes the leg between them as full or empty. A pass has no branches, so scenarios run in SIMD lanes.

Bike counts are int32 multiples of 1/GRID, which keeps comparisons exact at fractional plans. Three things keep
the loops in 32-bit lanes: int32 arguments and casts, a constant number of lanes, and one flat work array with
unsigned indices, whose rows LLVM can tell apart. One int64 in an inner loop halves the speed without a
warning, so run `python -m benchmarks.solver scale` after an edit.
"""

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import inner, kernel

GRID = 1024
LANES = 64
ENDLESS = 1 << 30
i32, at = np.int32, np.uint64

# Columns of `breaks`: the rank of the price at which a station's closing stock moves on.
OVERFULL, FULL, UNCHANGED, EMPTY = range(4)

# The work array has a row for the route's start, for each stop and for the depot, each in three parts.
RANK, LOAD, DEMAND, ROW = (part * LANES for part in range(4))


class Blocks(NamedTuple):
    """A route's scenarios, as blocks × stops × LANES. Only the trip-order model fills `needed` and `allowed`."""

    demand: Ints
    needed: Ints  # the opening stock below which riders starve
    allowed: Ints  # and above which they find no dock
    weight: Floats  # blocks × LANES; 0 where the last block is padded


class Stops(NamedTuple):
    """A route under one plan."""

    stock: Ints  # at opening
    docks: Ints
    limit: Ints  # of the load on the leg to each stop, and then to the depot
    breaks: Ints  # stops × 4 ranks in `levels`
    levels: Floats  # sorted
    depot: int  # the rank of its price


def new_work(route: Stops) -> Ints:
    """The kernels' work array, with the price ranks at the route's two ends filled in."""
    work = np.zeros((len(route.stock) + 2) * ROW, i32)
    work[:LANES] = ENDLESS
    work[-ROW:] = route.depot
    return work


@inner
def _start_block(work: Ints, block: int, blocks: Blocks, stock: Ints) -> None:
    """Copy in the demand that the truck sees; in the trip-order model, less the riders turned away."""
    demand, needed, allowed, _ = blocks
    for i in range(len(stock)):
        row, opening = (i + 1) * ROW, stock[i]
        for s in range(LANES):
            work[at(row + RANK + s)], work[at(row + DEMAND + s)] = 0, demand[block, i, s]
        if len(needed):
            for s in range(LANES):
                starved = max(i32(needed[block, i, s] - opening), i32(0))
                congested = max(i32(opening - allowed[block, i, s]), i32(0))
                work[at(row + DEMAND + s)] += i32(congested - starved)


@inner
def _find_ranks(work: Ints, route: Stops) -> None:
    """Find each stop's optimal price rank, one bit at a time from the highest."""
    stock, docks, limit, breaks, levels, _ = route
    for bit in range(int(math.log2(len(levels))), -1, -1):
        half = i32(1 << bit)
        # Forward: the load the truck would leave each stop with, were the price just below the middle rank.
        for i in range(len(stock)):
            overfull, full = breaks[i, OVERFULL], breaks[i, FULL]
            unchanged, empty = breaks[i, UNCHANGED], breaks[i, EMPTY]
            when_empty, when_full, room = stock[i], i32(stock[i] - docks[i]), limit[i]
            for s in range(LANES):
                last = i * ROW + s
                behind, here = work[at(last + RANK)], work[at(last + ROW + RANK)]
                middle = i32(here + half)
                given = when_full if middle > overfull else i32(-ENDLESS)
                given = i32(0) if middle > full else given
                given = when_empty if middle > unchanged else given
                given = i32(ENDLESS) if middle > empty else given
                carried = min(max(work[at(last + LOAD)], i32(0)), room)
                carried = i32(0) if behind > here else carried
                carried = room if behind < here else carried
                work[at(last + ROW + LOAD)] = i32(i32(carried + given) - work[at(last + ROW + DEMAND)])
        # Backward: the price is at least the middle rank where that load is less than the next stop takes.
        for i in range(len(stock), 0, -1):
            room = limit[i]
            for s in range(LANES):
                cell = i * ROW + s
                here = work[at(cell + RANK)]
                middle = i32(here + half)
                taken = room if work[at(cell + ROW + RANK)] >= middle else i32(0)
                # Adding, since a store that may change nothing becomes a masked one, which AMD chips run slowly.
                work[at(cell + RANK)] = i32(here + (half if work[at(cell + LOAD)] < taken else i32(0)))


@kernel
def route_cut(
    blocks: Blocks, route: Stops, work: Ints, price: Floats, slope: Floats, prices: Floats
) -> tuple[float, float]:
    """The weighted second-stage cost and the price of room on the last leg; adds a subgradient to `slope`.

    `price` is for one block's prices, with the depot's in its last row. `prices` gets them all, unless it is empty.
    """
    _, needed, allowed, weight = blocks
    stock, docks, limit, breaks, levels, _ = route
    stops = len(stock)
    cost = last_leg = 0.0
    for block in range(len(blocks.demand)):
        _start_block(work, block, blocks, stock)
        _find_ranks(work, route)
        for i in range(stops - 1, -1, -1):
            row, opening = (i + 1) * ROW, stock[i]
            zero, full = levels[breaks[i, UNCHANGED]], levels[breaks[i, FULL]]
            for s in range(LANES):
                price[i, s] = levels[np.uint32(work[at(row + RANK + s)])]
            if len(prices):
                for s in range(LANES):
                    prices[block, i, s] = price[i, s]
            sold = scarce = crowded = leg = 0.0
            for s in range(LANES):
                here, w = price[i, s], weight[block, s]
                sold += w * (here - zero) * work[at(row + DEMAND + s)]
                scarce += w * max(here - zero, 0.0)
                crowded += w * max(full - here, 0.0)
                leg += w * max(price[at(i + 1), s] - here, 0.0)
            cost += sold - opening * scarce - (docks[i] - opening) * crowded - limit[i + 1] * leg
            slope[i] += crowded - scarce
            if i == stops - 1:
                last_leg += leg
            if len(needed):
                floor, refused, rise = levels[breaks[i, OVERFULL]], 0.0, 0.0
                for s in range(LANES):
                    here, w = price[i, s], weight[block, s]
                    refused += w * max(i32(opening - allowed[block, i, s]), i32(0))
                    rise += w * (here - zero if opening < needed[block, i, s] else 0.0)
                    rise += w * (here - floor if opening > allowed[block, i, s] else 0.0)
                cost += (zero - floor) * refused
                slope[i] += rise
    return cost / GRID, last_leg


@kernel
def route_loads(blocks: Blocks, route: Stops, work: Ints, least: Ints, most_given: Ints, loads: Ints) -> None:
    """Fill `loads` (scenarios × stops) with the lightest that fit the prices. Needs two rows of zeros."""
    stock, docks, limit, breaks, _, _ = route
    stops = len(stock)
    for block in range(len(blocks.demand)):
        _start_block(work, block, blocks, stock)
        _find_ranks(work, route)
        for s in range(LANES):
            for i in range(stops):
                cell = (i + 1) * ROW + s
                here, seen = work[cell + RANK], work[cell + DEMAND]
                fewest = least[i] + _given(here, stock[i], docks[i], breaks, i) - seen
                most_given[i] = _given(here + 1, stock[i], docks[i], breaks, i) - seen
                least[i + 1] = limit[i + 1] if work[cell + ROW + RANK] > here else max(fewest, 0)
            carried = least[stops]
            for i in range(stops - 1, -1, -1):
                loads[block * LANES + s, i] = carried // GRID
                carried = max(least[i], carried - most_given[i])


@inner
def _given(rank: int, stock: int, docks: int, breaks: Ints, stop: int) -> int:
    """Opening less closing stock, at a price just below `rank`."""
    if rank > breaks[stop, UNCHANGED]:
        return ENDLESS if rank > breaks[stop, EMPTY] else stock
    if rank > breaks[stop, FULL]:
        return 0
    return stock - docks if rank > breaks[stop, OVERFULL] else -ENDLESS
