"""Compiling: it is announced, kept off the clock, done ahead for the app, and needs no writable installation."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from unittest.mock import Mock

import pytest

import core
from cli import console
from core import compiled
from core.errors import Stopped
from ui import warm_up

CORE = Path(core.__file__).parent


def fresh_kernel():
    """It has no source file, so it is never cached."""
    return compiled.kernel(eval("lambda number: 2 * number"))


def test_compiling_is_announced_once_and_kept_off_the_clock():
    double, heard = fresh_kernel(), []
    wall, clock = time.perf_counter(), compiled.clock()
    with compiled.announced(lambda share, label: (heard.append(label), time.sleep(0.2))):
        assert [double(2), double(3)] == [4, 6]
    assert heard == [compiled.COMPILING]
    assert compiled.clock() - clock <= time.perf_counter() - wall - 0.2
    assert fresh_kernel()(1) == 2 and len(heard) == 1


def test_work_can_be_stopped_before_it_compiles():
    def stop(share, label):
        raise Stopped

    double = fresh_kernel()
    with pytest.raises(Stopped), compiled.announced(stop):
        double(2)
    assert not double.signatures and double(2) == 4


@pytest.mark.parametrize(
    ("share", "printed"), [(-0.0, "0%"), (-1e-9, "0%"), (float("nan"), "0%"), (0.5, "50%"), (1.2, "100%")]
)
def test_progress_prints_a_share_from_0_to_100(share, printed, monkeypatch, capsys):
    monkeypatch.setattr(console, "_SECONDS_BETWEEN_LINES", 0)
    console.progress()(share, "Working")
    assert capsys.readouterr().err.split() == [printed, "Working"]


@pytest.mark.slow
def test_the_warm_ups_leave_no_kernel_out():
    """A process of its own, since other tests have run the kernels in this one."""
    script = """
import pkgutil, sys, numba, core, ui.warm_up
ui.warm_up.warm_up()
for found in pkgutil.walk_packages(core.__path__, "core."):
    if "@kernel" in open(found.module_finder.find_spec(found.name).origin, encoding="utf-8").read():
        own = [k for k in vars(__import__(found.name, fromlist="*")).values() if numba.extending.is_jitted(k)]
        print(found.name, any(kernel.signatures for kernel in own if kernel.__module__ == found.name))
"""
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=CORE.parent, stdout=subprocess.PIPE, text=True, check=True
    )
    files = dict(line.split() for line in run.stdout.splitlines())
    assert "core.optimize.chain" in files
    assert [name for name, ran in files.items() if ran != "True"] == []


def test_the_app_warms_up_in_one_process_that_can_be_turned_off(monkeypatch):
    started = []
    monkeypatch.setattr(subprocess, "Popen", lambda command, **_: started.append(command) or Mock())
    warm_up.in_background()
    assert started == []
    monkeypatch.delenv("DOCKPLAN_WARM_UP")
    warm_up.in_background()
    warm_up.in_background()
    assert len(started) == 1


@pytest.mark.slow
@pytest.mark.parametrize("home", ["writable", "read-only"])
def test_a_read_only_installation_compiles_into_the_users_folder_or_else_memory(home, tmp_path):
    """Plain files stand where the cache folders would go, which stops even the root user."""
    shutil.copytree(CORE, tmp_path / "core", ignore=shutil.ignore_patterns("__pycache__"))
    for package in (tmp_path / "core").rglob("__init__.py"):
        (package.parent / "__pycache__").touch()
    (tmp_path / "home").mkdir() if home == "writable" else (tmp_path / "home").touch()
    script = """
import numpy as np
from core.compiled import can_cache
from core.optimize.problem import Problem
from core.optimize.solve import cost_of
docks, none = np.array([5]), np.array([0])
print(cost_of(Problem(docks, none, none, docks, docks * 2.0, (none,), np.array([[3]]), 25, 1, 2), none + 1))
print(can_cache())
"""
    environment = os.environ | dict.fromkeys(("HOME", "XDG_CACHE_HOME"), str(tmp_path / "home" / "x"))
    environment |= {"PYTHONPATH": "", "NUMBA_CACHE_DIR": ""}
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    cost, cached = run.stdout.split()
    assert float(cost) == pytest.approx(1 + 2 * 10)
    kept = {file.relative_to(tmp_path).parts[0] for file in tmp_path.rglob("*.nbi")}
    assert (cached, kept) == (("True", {"home"}) if home == "writable" else ("False", set()))


@pytest.mark.slow
def test_a_change_in_another_file_is_compiled_anew(tmp_path):
    """`total` is cached, and its own file never changes. It is the step's size, times the constant."""
    (tmp_path / "outer.py").write_text(
        "from core.compiled import kernel\nfrom steps import step\n@kernel\ndef total(): return step()\n"
    )
    script = "from outer import total; print(total(), len(total.stats.cache_hits))"

    def result(size, constant):
        (tmp_path / "constants.py").write_text(f"TIMES = {constant}")
        (tmp_path / "steps.py").write_text(
            f"from core.compiled import inner\nfrom constants import TIMES\n@inner\ndef step(): return {size} * TIMES"
        )
        environment = os.environ | {"PYTHONPATH": str(CORE.parent), "NUMBA_CACHE_DIR": ""}
        command = [sys.executable, "-B", "-c", script]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    runs = [result(1, 10), result(1, 10), result(2, 10), result(2, 30)]
    assert runs == [["10", "0"], ["10", "1"], ["20", "0"], ["60", "0"]]
    assert len(list(tmp_path.rglob("*.nbi"))) == 1
