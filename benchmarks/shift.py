"""Ten real San Francisco weekdays as shifts, through a feed and the drivers' routes, beside the simulator.

    python -m benchmarks.shift [--days N] [--trucks N] [--drivers faultless faulty]

Each day opens with the simulator's morning stock, and has the same riders. The ticks that the drivers made are
compared with what `dockplan shift log` writes.
"""

import argparse
import io
import sys
from collections import Counter
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.day_rows import TESTED
from benchmarks.shift_play import Faults, Play
from benchmarks.shift_stage import Server
from cli.main import main as dockplan
from core.demand.riders import replay_riders
from core.simulate.day.engine import run
from core.simulate.day.run import SimulatedDays

DRIVERS = {
    "faultless": Faults(),
    "faulty": Faults(
        late=0.3,
        skip=0.05,
        miscount=0.1,
        repeat=0.15,
        no_signal=0.1,
        kill=0.03,
        feed_down=(17 * 60, 17 * 60 + 20),
    ),
}
MOST_MORE = 0.15  # of the riders that the simulator loses


def logged(play: Play, folder: Path) -> Counter[tuple[str, str, int]]:
    """Ends the shift. Each tick's id, outcome and bikes taken."""
    with redirect_stdout(io.StringIO()):
        for action in (["end"], ["log", "--out", str(folder / play.id)]):
            assert dockplan(["shift", *action, play.id, "--data-dir", str(folder)]) == 0
    moves, skipped = (pd.read_csv(folder / play.id / f"{name}.csv") for name in ("moves", "skipped"))
    done = zip(moves["tick"], moves["pick_up"] - moves["drop_off"], strict=True)
    return Counter(
        [(tick, "done", bikes) for tick, bikes in done] + [(t, "skipped", 0) for t in skipped["tick"]]
    )


def played(simulated: SimulatedDays, faults: Faults) -> pd.DataFrame:
    """A row for each day."""
    rows = []
    with TemporaryDirectory() as folder:
        server = Server(Path(folder))
        server.start()
        for row, stock in enumerate(simulated.riders.opening):
            play, kills = Play(simulated.trial, row, stock, server, faults), server.kills
            for _ in play.minutes():
                pass
            ticks = [tick for driver in play.drivers for tick in driver.made]
            made = Counter((t["tick"], t["outcome"], t["pick_up"] - t["drop_off"]) for t in ticks)
            kept = logged(play, Path(folder))
            rows.append(
                {
                    "riders lost": play.riding.lost.sum(),
                    "ticks": len(ticks),
                    "empty": sum(not bikes for _, outcome, bikes in made if outcome == "done"),
                    "refused": sum(len(driver.refused) for driver in play.drivers),
                    "ticks lost": (made - kept).total(),
                    "doubled": (kept - made).total(),
                    "kills": server.kills - kills,
                }
            )
        server.kill()
    return pd.DataFrame(rows, index=simulated.trial.test.days)


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--days", type=int, default=10)
    parser.add_argument("--trucks", type=int, default=1)
    parser.add_argument("--drivers", nargs="+", choices=DRIVERS, default=list(DRIVERS))
    args = parser.parse_args()
    trial = replace(TESTED[0], trucks=args.trucks).trial
    trial = trial.with_settings(date_to=trial.test.days[args.days - 1].item())
    simulated = run(trial, "look-ahead")
    alone = replay_riders(
        trial.test, trial.stations.docks, simulated.riders.opening, trial.crew.roads.points, "linked"
    )
    print(
        f"Riders lost a day: {alone.lost_by_day.mean():.1f} with no truck, {simulated.lost.mean():.1f} simulated"
    )
    failed = False
    for name in args.drivers:
        days = played(simulated, DRIVERS[name])
        days.insert(0, "simulator", simulated.lost)
        more = days["riders lost"].sum() / np.sum(simulated.lost) - 1
        print(
            f"\n{name.capitalize()} drivers: {days['riders lost'].mean():.1f} a day, {more:+.1%} on the simulator"
        )
        print(
            pd.concat([days.rename(index=lambda day: f"{day:%F}"), days.sum().to_frame("all").T]).to_string(),
            flush=True,
        )
        failed |= bool(days[["ticks lost", "doubled"]].any(axis=None)) or (
            name == "faultless" and more > MOST_MORE
        )
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
