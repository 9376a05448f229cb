"""Where names go on a drawn map, so that they cover neither each other nor the stations."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from core.arrays import Floats

FONT = 11  # pixels
_LETTER, _LINE = 0.58 * FONT, FONT + 3
_GAPS = np.array([2, 12, 26, 44, 68, 100, 140])  # from the edge of a station's mark
_ANGLES = np.radians([0, 180, 20, 160, -20, -160, 45, 135, -45, -135, 70, 110, -70, -110])


class Label(NamedTuple):
    text: str
    x: float  # of the end that is nearest to the station
    y: float
    to_the_right: bool
    leader: tuple[float, float]  # where its line meets the station's mark


def place_labels(
    points: Floats, radii: Floats, texts: Mapping[int, str], size: tuple[int, int]
) -> list[Label]:
    """Each of the `texts`, by row and in their order, takes the nearest free place. One that finds none is left out."""
    gap, angle = (grid.ravel() for grid in np.meshgrid(_GAPS, _ANGLES, indexing="ij"))
    way, labels = np.column_stack([np.cos(angle), np.sin(angle)]), []
    marks = np.hstack([points - radii[:, None], points + radii[:, None]])
    taken = np.zeros((0, 4))
    for row, text in texts.items():
        edge, width = points[row] + radii[row] * way, _LETTER * len(text)
        end = edge + gap[:, None] * way
        left = end[:, 0] - width * (way[:, 0] < 0)
        boxes = np.column_stack([left, end[:, 1] - _LINE / 2, left + width, end[:, 1] + _LINE / 2])
        lines = _along(edge, end)
        is_inside = (boxes[:, :2] > 0).all(axis=1) & (boxes[:, 2:] < size).all(axis=1)
        others = marks[[other for other in texts if other != row]]
        is_free = is_inside & (_overlaps(boxes, np.vstack([taken, others])) == 0)
        crossed = (
            _overlaps(lines.reshape(-1, 4), np.vstack([taken, others])).reshape(len(gap), -1).any(axis=1)
        )
        if is_free.any():
            best = np.where(is_free, gap + 8 * _overlaps(boxes, marks) + 200 * crossed, np.inf).argmin()
            taken = np.vstack([taken, boxes[best], lines[best]])
            (x, y), (from_x, from_y) = end[best].round(1).tolist(), edge[best].round(1).tolist()
            labels.append(Label(text, x, y, bool(way[best, 0] > 0), (from_x, from_y)))
    return labels


def _along(start: Floats, end: Floats) -> Floats:
    """Lines × points on each, as boxes of no size."""
    points = start[:, None] + np.linspace(0.1, 0.9, 12)[:, None] * (end - start)[:, None]
    return np.concatenate([points, points], axis=2)


def _overlaps(boxes: Floats, others: Floats) -> Floats:
    """For each box (left, top, right, bottom), how many of the others it overlaps."""
    apart = (boxes[:, None, 2:] <= others[:, :2]) | (boxes[:, None, :2] >= others[:, 2:])
    return np.asarray((~apart.any(axis=2)).sum(axis=1))
