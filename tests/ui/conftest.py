import pytest
import streamlit as st

from drivers import server
from tests.ui.planner import Planner
from ui.session import browsers, shifts, waiting
from ui.shell import frame


@pytest.fixture
def planner(monkeypatch):
    downloads = {}
    monkeypatch.setattr(browsers, "_OPEN", {})
    monkeypatch.setattr(browsers, "_cookie", lambda: "a" * 32)
    monkeypatch.setattr(frame, "_HEAD_START", 0)
    monkeypatch.setattr(waiting, "QUICK", 120)  # so that a page waits for its analysis
    monkeypatch.setattr(
        st, "download_button", lambda label, content, *_, **__: downloads.update({label: content})
    )
    monkeypatch.setattr(server, "_USUAL_PORTS", [0])  # any free one
    yield lambda **query: Planner(downloads, query)
    while shifts._SERVERS:
        shifts._SERVERS.popitem()[1].close()
