"""Installs Dockplan as a user would, and uses it from another folder. Slow, so only `make wheel-check` runs it."""

import json
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks.browser import PAGES, chromium, new_page, serving, settle, visit

ROOT = Path(__file__).resolve().parents[2]


def call(*command, cwd):
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


def uv(*command, cwd):
    call(sys.executable, "-m", "uv", "-q", *command, cwd=cwd)


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    uv("build", "--wheel", "--out-dir", folder, cwd=ROOT)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def scripts(tmp_path_factory, wheel):
    """A fresh environment that has only the wheel and what it declares."""
    folder = tmp_path_factory.mktemp("environment")
    uv("venv", "--python", sys.executable, folder, cwd=folder)
    uv("pip", "install", "--python", folder, "-c", ROOT / "requirements.txt", wheel, cwd=folder)
    return folder / "bin"


def test_everything_lands_under_one_name(wheel):
    assert {name.split("/")[0].split("-")[0] for name in zipfile.ZipFile(wheel).namelist()} == {"dockplan"}


def test_it_lives_beside_a_users_own_core_and_cli(scripts, tmp_path):
    for name in ("core", "cli", "ui", "drivers"):
        (tmp_path / f"{name}.py").write_text("MINE = True")
    script = """
import importlib.resources, sys
before = list(sys.path)
import dockplan, dockplan.cli.main, dockplan.drivers.routes
assert sys.path == before and not {"core", "cli", "ui", "drivers"} & set(sys.modules)
import core, cli
print(core.MINE and cli.MINE and importlib.resources.files("dockplan").joinpath("py.typed").is_file())
"""
    assert call(scripts / "python", "-c", script, cwd=tmp_path) == "True\n"


def test_the_command_and_a_notebook_give_the_same_plan(scripts, tmp_path):
    call(scripts / "dockplan", "plan", "--out", "out", "--report", cwd=tmp_path)
    printed = call(
        scripts / "python", "-c", "import dockplan; print(dockplan.plan().summary['bikes'])", cwd=tmp_path
    )
    assert int(printed) == json.loads((tmp_path / "out" / "summary.json").read_text())["bikes"] > 0


def test_the_app_opens_with_its_theme_and_example(scripts, tmp_path):
    with (
        serving(tmp_path / "log.txt", [str(scripts / "dockplan")], tmp_path) as server,
        chromium() as browser,
    ):
        page = new_page(browser)
        page.goto(server.url)
        settle(page)
        expect(page.get_by_role("button", name="Download the plan")).to_have_css(
            "background-color", "rgb(23, 103, 159)"
        )
        for name in PAGES:
            visit(page, name)
            expect(page.get_by_text("trips are simulated").first).to_be_visible()
    assert "Traceback" not in (tmp_path / "log.txt").read_text()


def test_installing_from_git(scripts, tmp_path):
    source = f"git+{ROOT.as_uri()}"
    uv("pip", "install", "--python", scripts.parent, "--reinstall", "--no-deps", source, cwd=tmp_path)
    assert "Proven optimal" in call(scripts / "dockplan", "plan", "--out", "out", cwd=tmp_path)
