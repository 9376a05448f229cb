"""Split stations between trucks: first by town, then into compact districts of equal size."""

import numpy as np
from scipy.cluster.hierarchy import ClusterNode, linkage, to_tree
from scipy.spatial import KDTree

from core.arrays import Floats, Ints

# A group of stations is a town, and earns a truck, if it lies this many km from the rest and holds this
# share of an average route: a village far out, a suburb, or a whole district across a river.
_TOWNS = ((10.0, 0.0), (2.5, 0.2), (1.0, 1.0))
_USUAL_GAPS = 4  # and never nearer than this many times the usual distance between neighbours
_ROUNDS = 12


def districts(points: Floats, trucks: int) -> list[Ints]:
    """Rows of `points` for each truck."""
    if trucks == 1:
        return [np.arange(len(points))]
    towns = _towns(points, trucks)
    sizes, share = np.array([len(town) for town in towns]), np.ones(len(towns), int)
    for _ in range(trucks - len(towns)):
        share[np.argmax(sizes / share)] += 1
    return [
        town[district]
        for town, count in zip(towns, share, strict=True)
        for district in _tighten(points[town], _halve(points[town], np.arange(len(town)), count))
    ]


def _towns(points: Floats, trucks: int) -> list[Ints]:
    """Cut the single-linkage tree at its widest gaps while trucks last; strays join the closest town."""
    links = linkage(points, "single")
    gap = max(_TOWNS[-1][0], _USUAL_GAPS * float(np.median(links[:, 2])))
    towns, strays = [to_tree(links)], list[ClusterNode]()
    while len(towns) < trucks:
        widest = max(towns, key=lambda town: town.dist)
        parts = sorted([widest.left, widest.right], key=lambda part: -part.count) if widest.dist > gap else []
        if not parts:
            break
        towns = [town for town in towns if town is not widest] + parts[:1]
        smallest = max(2, len(points) / trucks * min(share for km, share in _TOWNS if widest.dist > km))
        (towns if parts[1].count >= smallest else strays).append(parts[1])
    members = [town.pre_order() for town in towns]
    for stray in (stray.pre_order() for stray in strays):
        reach = KDTree(points[stray])
        members[np.argmin([reach.query(points[town])[0].min() for town in members])].extend(stray)
    return sorted((np.sort(town) for town in members), key=lambda town: (-len(town), town[0]))


def _halve(points: Floats, rows: Ints, count: int) -> list[Ints]:
    """Cut across the longest axis, again and again, into `count` parts of equal size."""
    if count == 1:
        return [rows]
    centred = points[rows] - points[rows].mean(axis=0)
    axis = np.linalg.eigh(centred.T @ centred)[1][:, -1]
    along = np.round(centred @ axis * np.sign(axis[np.argmax(np.abs(axis))]), 6)
    rows, cut = rows[np.argsort(along, kind="stable")], len(rows) * (count // 2) // count
    return _halve(points, rows[:cut], count // 2) + _halve(points, rows[cut:], count - count // 2)


def _tighten(points: Floats, parts: list[Ints]) -> list[Ints]:
    """k-means with sizes held: neighbouring districts trade the stations that lie closer to the other."""
    for _ in range(_ROUNDS):
        centres = np.array([points[part].mean(axis=0) for part in parts])
        traded = False
        for one in range(len(parts)):
            closest = np.argsort(np.square(centres - centres[one]).sum(axis=1), kind="stable")
            for other in closest[1:7]:
                both, size = np.concatenate([parts[one], parts[other]]), len(parts[one])
                along = np.round((points[both] - centres[one]) @ (centres[other] - centres[one]), 6)
                order = np.argsort(along, kind="stable")
                traded |= bool(order[:size].max() >= size)
                parts[one], parts[other] = both[order[:size]], both[order[size:]]
        if not traded:
            break
    return [np.sort(part) for part in parts]
