import pytest
import streamlit as st

from tests.ui.planner import Planner
from ui.session import browsers, waiting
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
    return lambda **query: Planner(downloads, query)
