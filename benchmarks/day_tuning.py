"""What each part of the look-ahead is worth, on training days: python -m benchmarks.day_tuning [NAME=VALUE,...]..."""

import sys
from dataclasses import asdict, replace

import numpy as np

from benchmarks.day_rows import TUNED
from core.dispatch.policies.tuning import TUNING
from core.simulate.day.engine import simulate

CHANGES = (
    "call_minutes=1e9,half_life_minutes=120",
    "urgency_minutes=1e9",
    "caution=1",
    "load_weight=0",
    "candidates=32",
)


def figures(change: str) -> np.ndarray:
    """Riders lost and bikes moved a day in each row, with some of the tuning or the settings changed."""
    values = {
        name: float(text) for name, _, text in (part.partition("=") for part in change.split(",") if part)
    }
    known = asdict(TUNING)
    tuning = replace(
        TUNING, **{name: type(known[name])(value) for name, value in values.items() if name in known}
    )
    settings = {name: value for name, value in values.items() if name not in known}
    runs = (simulate(row.trial.with_settings(**settings), "look-ahead", tuning) for row in TUNED)
    return np.array([(run.lost.mean(), run.stops.bikes.clip(0).sum() / len(run.lost)) for run in runs])


def main() -> None:
    print("Riders lost (bikes moved):", ", ".join(f"{row.system} {row.bikes}/{row.trucks}" for row in TUNED))
    usual = figures("")
    for change in ("", *(sys.argv[1:] or CHANGES)):
        found = figures(change) if change else usual
        ratio = np.exp(np.log(found / usual).mean(axis=0)) - 1
        cells = " ".join(f"{lost:6.1f} ({moved:3.0f})" for lost, moved in found)
        print(f"{cells}  {ratio[0]:+4.0%} ({ratio[1]:+4.0%})  {change or 'as it is'}", flush=True)


if __name__ == "__main__":
    main()
