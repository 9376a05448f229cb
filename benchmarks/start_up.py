"""The first plan after installing, against a later one: `python -m benchmarks.start_up`.

Each is a fresh process that plans the example. The first of each pair starts with no compiled code.
"""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.timing import hardware, timed


def main() -> None:
    print(hardware())
    for model in ("sp", "best"):
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, "-m", "cli", "plan", "--model", model, "--out", f"{folder}/out"]
            environment = os.environ | {"NUMBA_CACHE_DIR": folder}
            plan = partial(subprocess.run, command, cwd=Path(__file__).parents[1], env=environment)
            for name in ("first", "later"):
                before = os.times().children_user
                _, seconds = timed(partial(plan, check=True, capture_output=True))
                busy = os.times().children_user - before
                print(f"--model {model}, {name}: {seconds:.1f} s; processor {busy:.1f} s")


if __name__ == "__main__":
    main()
