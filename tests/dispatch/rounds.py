"""Night rounds in tiny cities."""

import numpy as np

from core.dispatch.rounds import allocation_goal, night_round
from core.settings import Settings
from core.system import UNKNOWN, Allocation
from core.system.stock import latest_stock
from tests.city import status


def round_for(
    listed, target, readings, minutes=360, case=None, table=None, progress=lambda *_: 0, **settings
):
    """The depot is at km 0, and a km takes five minutes. `readings` are rows of `status`, or bikes by station."""
    if not isinstance(readings[0], str):
        readings = [f"{chr(65 + n)} 05:00 {b} {listed.docks[n] - b}" for n, b in enumerate(readings)]
    blank = np.full(len(listed), UNKNOWN)
    allocation = Allocation(np.array(target), blank, np.full(len(listed), "", object), blank, False)
    settings = Settings(**{"depot": (0.0, 0.0), "shift": (300, 300 + minutes)} | settings)
    goal = allocation_goal(listed, allocation, "plan.csv", case)
    return night_round(goal, latest_stock(listed, status(*readings)), settings, table, progress)
