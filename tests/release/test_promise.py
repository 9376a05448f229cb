"""A program written against any recorded release still works."""

import importlib
import json
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

import dockplan
from cli import main
from core.settings.text import as_text
from tests.release import record

ROOT = Path(__file__).resolve().parents[2]

pytestmark = pytest.mark.parametrize(
    "release", sorted(path.stem for path in Path(__file__).parent.glob("*.json"))
)


def recorded(release):
    return json.loads(Path(__file__).with_name(f"{release}.json").read_bytes())


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    return record.facts(main, dockplan, ROOT, tmp_path_factory.mktemp("release"))


def test_commands_options_outputs_pages_and_names_are_all_still_there(release, today):
    assert sorted(set(recorded(release)["facts"]) - today) == []


def test_a_checkout_still_exports_the_names_from_core(release):
    core = importlib.import_module("core")
    names = [fact.split()[0] for fact in recorded(release)["facts"] if fact.endswith("is exported")]
    assert names and all(getattr(core, name) is getattr(dockplan, name) for name in names)


def test_a_link_still_sets_every_setting(release):
    link, app = recorded(release)["link"], AppTest.from_file(ROOT / "app.py", default_timeout=60)
    link |= {"closed": '["70"]', "fixed": '[["69", 3]]'}  # stations of the example, which a link opens
    app.query_params.update(link)
    settings = app.switch_page("pages/6_Data.py").run().session_state["tab"].settings
    assert not app.exception
    assert {name: as_text(settings, name) for name in link} == link
