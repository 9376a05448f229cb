import gc
import os
import uuid
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared" / "data"
QUICK_SEEDS = 10

os.environ["DOCKPLAN_WARM_UP"] = "0"  # each test compiles what it needs


@pytest.fixture(scope="session")
def shared():
    """The folder of real operators' files, which is not part of the project."""
    if not SHARED.is_dir():
        pytest.skip("needs the real data in ../shared/data")
    return SHARED


@pytest.fixture(autouse=True)
def data_folder(tmp_path_factory, monkeypatch):
    """No test keeps work in the user's own data folder, nor sees another test's."""
    folder = tmp_path_factory.getbasetemp() / f"data-{uuid.uuid4().hex}"
    monkeypatch.setenv("DOCKPLAN_DATA_DIR", str(folder))
    return folder


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """`make quick` leaves out what is marked slow, and so these too."""
    for item in items:
        seed = item.callspec.params.get("seed", 0) if hasattr(item, "callspec") else 0
        if {"shared", "browser"} & set(item.fixturenames) or seed >= QUICK_SEEDS:
            item.add_marker("slow")


def pytest_collection_finish():
    """Streamlit and Pyomo collect garbage all the time; spare them the walk through every imported module."""
    gc.freeze()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """Under CI nothing may be skipped."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"skipped under CI: {report.longrepr[-1]}"
    return report
