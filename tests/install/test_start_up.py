"""Compiling: it is announced, kept off the clock, done ahead for the app, and needs no writable installation."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from unittest.mock import Mock

import pytest

import dockplan
from dockplan.cli import console
from dockplan.core import compiled, warm_up
from dockplan.core.errors import Stopped

CORE = Path(dockplan.core.__file__).parent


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
import pkgutil, sys, numba, dockplan.core.warm_up
dockplan.core.warm_up.warm_up()
for found in pkgutil.walk_packages(dockplan.core.__path__, "dockplan.core."):
    if "@kernel" in open(found.module_finder.find_spec(found.name).origin, encoding="utf-8").read():
        own = [k for k in vars(__import__(found.name, fromlist="*")).values() if numba.extending.is_jitted(k)]
        print(found.name, any(kernel.signatures for kernel in own if kernel.__module__ == found.name))
"""
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=CORE.parent, stdout=subprocess.PIPE, text=True, check=True
    )
    files = dict(line.split() for line in run.stdout.splitlines())
    assert "dockplan.core.optimize.chain" in files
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
    shutil.copy(dockplan.__file__, tmp_path)
    for package in (tmp_path / "core").rglob("__init__.py"):
        (package.parent / "__pycache__").touch()
    (tmp_path / "home").mkdir() if home == "writable" else (tmp_path / "home").touch()
    script = """
import numpy as np
from dockplan.core.compiled import can_cache
from dockplan.core.optimize.problem import Problem
from dockplan.core.optimize.solve import cost_of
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
