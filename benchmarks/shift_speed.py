"""A shift with New York's 2,212 stations and 37 trucks: how soon a tick has its next stop, and the server's memory.

    python -m benchmarks.shift_speed [--hours N]

The riders are those of `day_speed`. The clock moves on as soon as a reading is in, so the server is always busy
with a new one when a tick arrives. Meanwhile each phone asks for its stops every three real seconds, as the page does.
"""

import argparse
import sys
import threading
from itertools import cycle
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.day_speed import new_york
from benchmarks.shift_play import Faults, Play
from benchmarks.shift_stage import Server
from benchmarks.timing import hardware, megabytes, timed

_ASKING_SECONDS = 3
MOST_SECONDS, MOST_GROWTH = 1.0, 0.1  # for 95% of ticks; of the memory after the first hour


def keep_asking(play: Play, stopped: threading.Event) -> None:
    for driver in cycle(play.drivers):
        if stopped.wait(_ASKING_SECONDS / len(play.drivers)):
            return
        play.server.ask(f"{driver.link}/stops")


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--hours", type=int, default=16)
    hours, trial = parser.parse_args().hours, new_york()
    print(hardware())
    with TemporaryDirectory() as folder:
        server, stopped, memory = Server(Path(folder)), threading.Event(), []
        server.start()
        play, seconds = timed(lambda: Play(trial, 0, trial.stations.docks // 2, server, Faults()))
        print(
            f"{len(trial.stations):,} stations and {len(play.drivers)} trucks; starting took {seconds:.0f} s"
        )
        threading.Thread(target=keep_asking, args=(play, stopped), daemon=True).start()
        for minute in play.minutes(overlap=True):
            if minute % 60 == 59:
                memory.append(megabytes(server.process.pid or 0))
                print(f"{(minute + 1) // 60:02}:00 {memory[-1]:,.0f} MB", flush=True)
            if len(memory) == hours:
                break
        stopped.set()
        on_disk = sum(file.stat().st_size for file in Path(folder).rglob("*")) / 1e6
        server.kill()
        restart = timed(server.start)[1] + timed(lambda: server.ask(f"{play.drivers[0].link}/stops"))[1]
        server.kill()
    waits = [seconds for driver in play.drivers for seconds in driver.seconds]
    median, most, longest = np.percentile(waits, [50, 95, 100])
    print(f"{len(waits):,} ticks: median {median:.3f} s, 95% within {most:.3f} s, longest {longest:.3f} s")
    print(f"{on_disk:,.0f} MB on disk. After a kill, phones are answered again in {restart:.1f} s")
    sys.exit(bool(most > MOST_SECONDS or max(memory) > (1 + MOST_GROWTH) * memory[0]))


if __name__ == "__main__":
    main()
