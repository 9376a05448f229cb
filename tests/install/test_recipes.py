"""The recipes of docs/architecture.md, followed to the letter in a copy of the checkout."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.simulate.plain import DOCKS, TEST_FROM, check_files, commuter_trips, rows_in, write_city

ROOT = Path(__file__).resolve().parents[2]

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def dockplan(tmp_path_factory):
    """A block that starts with a file's name is a new file, or else the last entry of that file's table."""
    copy = tmp_path_factory.mktemp("checkout")
    for folder in ("core", "cli", "drivers", "ui", "data"):
        shutil.copytree(ROOT / folder, copy / folder)
    manual = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    for name, code in re.findall(r"```python\n# (core/\S+)\n(.*?)```", manual, re.DOTALL):
        file = copy / name
        if file.exists():
            code = file.read_text("utf-8").removesuffix("}\n") + code + "}\n"
        file.write_text(code, "utf-8")
    city = write_city(copy / "city", commuter_trips())

    def run(command, *options):
        line = [sys.executable, "-m", "cli", command, *city, "--out", command, *options]
        subprocess.run(line, cwd=copy, check=True)
        return copy / command

    return run


def test_a_new_kind_of_plan(dockplan):
    out = dockplan("plan", "--model", "even", "--fleet", "20")
    assert [row["bikes"] for row in rows_in(out / "allocation.csv")] == ["4"] * len(DOCKS)
    assert json.loads((out / "summary.json").read_text())["model"] == "even"


def test_a_new_policy(dockplan):
    out = dockplan("day", "--policy", "shuttle", "--test-from", TEST_FROM, "--fleet", "18")
    summary = check_files(out, commuter_trips(), (360, 1320), (360, 1320))
    assert [row["policy"] for row in summary["policies"]] == ["none", "threshold", "shuttle"]
    assert max(int(move["pick_up"]) for move in rows_in(out / "moves.csv")) == 3
