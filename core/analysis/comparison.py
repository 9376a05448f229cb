"""Several plans' replays, side by side."""

from collections.abc import Callable, Mapping

import pandas as pd

from core.planning.names import the_plan
from core.simulate.replay import Replay
from core.words import count, riders


def under(column: str, tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """One table below the other, with each one's key in a first `column`."""
    return pd.concat(tables, names=[column, None]).reset_index(level=0).reset_index(drop=True)


def stacked(replays: Mapping[str, Replay], table: Callable[[Replay], pd.DataFrame]) -> pd.DataFrame:
    """Each plan's table below the last, under a `plan` column."""
    return under("plan", {plan: table(replay) for plan, replay in replays.items()})


def totals(replays: Mapping[str, Replay]) -> pd.DataFrame:
    return stacked(replays, lambda replay: pd.DataFrame([replay.totals]))


def paper_table(replays: Mapping[str, Replay]) -> pd.DataFrame:
    """The averages of the paper's Tables 2 to 4, whose rates are means of daily rates."""
    rates = ["mean_daily_congestion_percent", "mean_daily_starvation_percent"]
    return totals(replays)[["plan", "bikes", *rates, "bike_miles", "bike_km", "fill_rate", "extra_inventory"]]


def losses_sentence(replays: Mapping[str, Replay]) -> str:
    ranked = sorted(replays.items(), key=lambda item: item[1].totals["lost"])
    parts = [
        f"{riders(run.totals['lost'])} with {the_plan(plan)} ({count(run.totals['bikes'], 'bike')})"
        for plan, run in ranked
    ]
    return f"Riders lost on an average morning: {', '.join(parts)}."
