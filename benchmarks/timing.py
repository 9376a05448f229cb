"""What the benchmarks share: a stopwatch, the machine's description, and where the real data lies."""

import os
import platform
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

Value = TypeVar("Value")

SHARED = Path(__file__).resolve().parents[2] / "shared" / "data"
"""Real operators' files, in `../shared/data` beside the checkout. They are not part of the project."""


def shared_data() -> Path:
    """`SHARED`, or an exit that says what is missing."""
    if not SHARED.is_dir():
        sys.exit(f"This benchmark needs the real data in {SHARED}.")
    return SHARED


def timed(work: Callable[[], Value]) -> tuple[Value, float]:
    """The result of one run, and its seconds."""
    started = time.perf_counter()
    value = work()
    return value, time.perf_counter() - started


def median_time(work: Callable[[], Value], runs: int = 5) -> tuple[Value, float]:
    """The last result, and the median seconds of `runs` runs. Load compiled code before calling this."""
    results = [timed(work) for _ in range(runs)]
    return results[-1][0], statistics.median(seconds for _, seconds in results)


def peak_megabytes() -> float:
    """The most memory that this process has held so far (Linux and macOS)."""
    import resource  # not on Windows, where the other helpers still work

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def megabytes(pid: int) -> float:
    """The memory that a process holds now (Linux)."""
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def hardware() -> str:
    """One line on the machine, to print above any figures."""
    processor, listing = platform.processor() or platform.machine(), Path("/proc/cpuinfo")
    if listing.exists():
        names = [line for line in listing.read_text().splitlines() if line.startswith("model name")]
        processor = names[0].partition(":")[2].strip() if names else processor
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}"
