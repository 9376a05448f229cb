"""Tabs, links and background reading, on a page that has only the parts under test."""

import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from streamlit.runtime import scriptrunner
from streamlit.testing.v1 import AppTest

from core.errors import InputError
from core.feeds import live, visitors
from core.ingest import Source, read_dataset
from core.storage.kept.folder import KeptFolder
from tests.feed_server import operator, reply
from tests.files import write_city
from ui.data import uploads
from ui.data.attempt import Attempt, no_files
from ui.session import browsers, memory


def script():
    import streamlit as st

    from ui.data.kept import show_kept_work
    from ui.data.uploads import show_uploads
    from ui.session import state
    from ui.session.notices import show_kept_notices
    from ui.widgets.stock import pick_stock

    name = st.session_state.get("page", "Data")
    state.turn_to(name)
    st.query_params.from_dict(state.address())
    show_kept_notices(name)
    if name == "Data":
        show_uploads()
        show_kept_work()
    if name == "Dispatch":
        st.session_state["stock"] = pick_stock(state.this_tab().dataset)
    state.keep()


class Tab:
    def __init__(self, query):
        self.app = AppTest.from_function(script, default_timeout=30)
        self.app.query_params.update(query)
        self.visit("Data")

    @property
    def state(self):
        return self.app.session_state["tab"]

    @property
    def text(self):
        assert not self.app.exception
        return " ".join(element.proto.body for element in self.app.get("html"))

    def visit(self, page):
        self.app.session_state["page"] = page
        self.app.run()
        return self

    def press(self, label):
        next(button for button in self.app.button if button.label == label).click().run()

    def read(self, trips, stations=None, address=""):
        self.app.file_uploader[0].set_value([(trips.name, trips.read_bytes(), "text/csv")])
        if stations:
            self.app.file_uploader[1].set_value((stations.name, stations.read_bytes(), "text/csv"))
        self.app.text_input[0].set_value(address)
        self.press("Read the files")

    def settle(self):
        if task := self.state.browser.attempt.task:
            task.ended.wait(30)
        self.app.run()
        return self


@pytest.fixture
def open_tab(monkeypatch):
    monkeypatch.setattr(browsers, "_OPEN", {})

    def open_tab(cookie="a" * 32, **query):
        monkeypatch.setattr(browsers, "_cookie", lambda: cookie)
        return Tab(query)

    return open_tab


@pytest.fixture
def loaded(open_tab, tmp_path):
    tab = open_tab(kappa="30")
    tab.read(*write_city(tmp_path))
    return tab.settle()


def test_tabs_share_data_and_deleting_it_empties_the_disk(open_tab, loaded, data_folder):
    second = open_tab()
    assert (second.state.dataset, second.state.settings.kappa) == (loaded.state.dataset, 30)
    assert len(list(data_folder.rglob("*.dockplan"))) == 1
    second.press("Delete everything")
    assert "The data has changed" in loaded.visit("Plan").text
    assert (loaded.state.dataset.simulated, loaded.state.settings.kappa) == (True, 46)
    loaded.state.browser.work.wait()
    assert not list((data_folder / "kept").iterdir())


def test_a_link_says_that_its_data_is_missing_until_it_comes(open_tab, loaded, tmp_path):
    link = {
        name: value if isinstance(value, str) else value[0] for name, value in loaded.app.query_params.items()
    }
    colleague = open_tab("b" * 32, **link)
    assert (colleague.state.dataset.simulated, colleague.state.settings.kappa) == (True, 30)
    assert "never data" in colleague.text
    assert link["data"] in colleague.app.query_params["data"]  # so that a refresh says it again
    colleague.read(*write_city(tmp_path))
    assert "never data" not in colleague.settle().text
    assert colleague.state.settings == loaded.state.settings


def test_keeping_nothing_by_the_planners_choice_or_the_servers(
    open_tab, loaded, data_folder, monkeypatch, tmp_path
):
    loaded.app.toggle[0].set_value(False).run()
    assert '"token": "keep-nothing"' in loaded.text
    assert not loaded.state.dataset.simulated
    assert open_tab("keep-nothing").state.dataset.simulated
    monkeypatch.setenv("DOCKPLAN_KEEP_DAYS", "0")
    tab = open_tab()
    tab.read(*write_city(tmp_path))
    assert "cookie" not in tab.settle().text
    assert not list((data_folder / "kept").iterdir())


def test_a_folder_that_cannot_be_written_gives_a_notice(open_tab, data_folder, tmp_path):
    data_folder.write_text("a file in the folder's place")
    tab = open_tab()
    tab.read(*write_city(tmp_path))
    assert "Your work is not being kept" in tab.settle().text
    assert len(tab.state.dataset.trips) == 40


def test_reading_goes_on_while_another_page_is_open(open_tab, tmp_path, monkeypatch):
    go = threading.Event()
    monkeypatch.setattr(uploads, "QUICK", 0)
    monkeypatch.setattr(uploads, "read_given", lambda *given: go.wait(30) and visitors.read_given(*given))
    tab = open_tab()
    tab.read(*write_city(tmp_path))
    assert tab.visit("Plan").app.get("progress")
    assert tab.state.dataset.simulated
    go.set()
    assert len(tab.settle().state.dataset.trips) == 40
    assert "The data has changed" in tab.text


def test_read_pressed_twice_reads_once(open_tab, tmp_path, monkeypatch):
    go, readings = threading.Event(), []

    def slowly(*given):
        readings.append(given)
        go.wait(30)
        return visitors.read_given(*given)

    monkeypatch.setattr(uploads, "QUICK", 0)
    monkeypatch.setattr(uploads, "read_given", slowly)
    tab = open_tab()
    tab.read(*write_city(tmp_path))
    tab.press("Read the files")
    go.set()
    assert (len(tab.settle().state.dataset.trips), len(readings)) == (40, 1)


@pytest.mark.parametrize("outcome", ["data", InputError("no trips")])
def test_a_reading_that_was_replaced_at_its_very_end_changes_nothing(outcome):
    attempt, go, used = Attempt(), threading.Event(), []

    def late(progress):
        go.wait(30)
        if isinstance(outcome, InputError):
            raise outcome
        return outcome

    first = attempt.start("first", late, used.append)
    attempt.start("second", lambda progress: "newer data", used.append).ended.wait(30)
    go.set()
    first.ended.wait(30)
    assert (used, attempt.is_read, attempt.problem) == (["newer data"], True, None)


def test_a_slow_restore_holds_up_only_that_browsers_tabs(monkeypatch):
    cookie, reading, go, read = threading.local(), threading.Event(), threading.Event(), KeptFolder.read

    def slowly(folder, blank):
        if cookie.value == "a" * 32:
            reading.set()
            go.wait()
        return read(folder, blank)

    def visit(letter):
        cookie.value = letter * 32
        return browsers.this_browser()

    monkeypatch.setattr(browsers, "_OPEN", {})
    monkeypatch.setattr(browsers, "_cookie", lambda: cookie.value)
    monkeypatch.setattr(KeptFolder, "read", slowly)
    with ThreadPoolExecutor(3) as tabs:
        try:
            slow = [tabs.submit(visit, "a") for _ in range(2)]
            assert reading.wait(30)
            assert tabs.submit(visit, "b").result(30).token == "b" * 32
        finally:
            go.set()
    assert slow[0].result() is slow[1].result()


def test_reading_starts_even_if_the_next_click_comes_before_the_page_is_drawn(open_tab, tmp_path):
    tab = open_tab()
    tab.app.session_state["page"] = "Plan"
    tab.read(*write_city(tmp_path))
    assert len(tab.settle().state.dataset.trips) == 40


def test_large_files_leave_their_boxes_at_once_and_memory_once_read(open_tab, tmp_path, monkeypatch):
    monkeypatch.setattr(uploads, "_LARGE_BYTES", 100)
    tab = open_tab()
    tab.read(*write_city(tmp_path))
    assert not tab.app.file_uploader[0].value
    tab.settle()
    assert len(tab.state.dataset.trips) == 40
    assert not any(tab.state.browser.attempt.files.values())


def test_files_with_a_problem_are_still_at_hand_after_another_page(open_tab, tmp_path):
    (trips, stations), wrong = write_city(tmp_path), tmp_path / "wrong.csv"
    wrong.write_text("station_id,name\nA,Elsewhere\n")
    tab = open_tab()
    tab.read(trips, wrong)
    assert "Still at hand: trips.csv and wrong.csv" in tab.settle().visit("Plan").visit("Data").text
    tab.app.file_uploader[1].set_value((stations.name, stations.read_bytes(), "text/csv"))
    tab.press("Read the files")
    assert len(tab.settle().state.dataset.trips) == 40


def test_an_address_needs_the_servers_leave_to_be_private_and_is_never_kept(
    open_tab, tmp_path, monkeypatch, data_folder
):
    tab, trips = open_tab(), write_city(tmp_path)[0]
    monkeypatch.setattr(live, "_LEAST_SECONDS", 0)
    with operator() as feed:
        feed.ttl, address = 0, f"{feed.url}?key=hush"
        tab.read(trips, address=address)
        assert "private network" in tab.settle().text
        tab.visit("Dispatch").app.text_input[0].set_value(address).run()
        assert "private network" in tab.text
        assert not feed.requests
        monkeypatch.setenv(visitors.ALLOW_PRIVATE, "1")
        tab.visit("Data").read(trips, address=address)
        assert tab.settle().state.dataset.status.bikes.tolist() == [2, 7]
        tab.visit("Dispatch")
        feed.bikes["n"] = 6
        tab.press("Refresh the stock")
        feed.replies["/station_status.json"] = reply(b"<html>")
        tab.press("Refresh the stock")
    assert tab.app.session_state["stock"].status.bikes.tolist() == [6, 7]
    assert all(
        words in tab.text for words in ("seems to have stopped", "web page", "last good reading stays")
    )
    assert "hush" not in tab.text
    assert not any(b"hush" in file.read_bytes() for file in data_folder.glob("kept/*/*"))


def test_one_reading_does_not_replace_a_history(tmp_path):
    trips, stations = map(Source.from_path, write_city(tmp_path))
    rows = [f"2025-06-13 0{hour}:00,{station},3" for hour in (6, 7) for station in "ns"]
    history = Source("status.csv", "\n".join(["time,station_id,bikes", *rows]).encode())
    dataset = read_dataset([trips], stations, status=[history])
    with operator() as feed, pytest.raises(ValueError, match="would replace your status history"):
        visitors.read_given(dataset, no_files(), feed.url, None, print)


def test_uploads_are_released_and_a_streamlit_that_cannot_does_no_harm(monkeypatch):
    def script():
        import streamlit as st
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        from ui.session.memory import release_uploads

        if upload := st.file_uploader("File"):
            run = get_script_run_ctx()
            for step in (lambda: None, release_uploads):
                step()
                st.text(len(run.uploaded_file_mgr.get_files(run.session_id, [upload.file_id])))

    app = AppTest.from_function(script).run()
    app.file_uploader[0].set_value(("a.csv", b"a", "text/csv")).run()
    assert [text.value for text in app.text] == ["1", "0"]
    freed = []
    monkeypatch.setattr(memory, "give_back", lambda: freed.append(True))
    monkeypatch.setattr(scriptrunner, "get_script_run_ctx", lambda: SimpleNamespace(session_id="a"))
    memory.release_uploads()
    monkeypatch.delattr(scriptrunner, "get_script_run_ctx")
    memory.release_uploads()
    assert freed == [True, True]


def test_a_late_message_from_a_replaced_widget_changes_nothing():
    """A progress bar's timer may send the example's fleet just after the planner's own data has come."""

    def script():
        import streamlit as st

        from ui.session import state
        from ui.widgets.controls import bound

        old = bound("fleet", 350)
        st.session_state[old["key"]] = 350
        state.change(fleet=9)
        bound("fleet", 9)
        old["on_change"]()

    assert AppTest.from_function(script).run().session_state["tab"].settings.fleet == 9
