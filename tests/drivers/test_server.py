"""The real routes, on a port of this machine."""

import json
import logging
import socket
import subprocess
import sys
import time
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import pytest
import urllib3

from benchmarks.browser import ROOT, free_port, wait_for_port
from cli.main import main
from core.errors import InputError
from core.shift import changes
from core.shift.events import Linked
from drivers.limits import RateLimit
from drivers.server import Door, DriverServer
from tests.city import rows_of
from tests.feed_server import operator
from tests.files import NORTH, SOUTH, write_city
from tests.shift.town import Town


def ask(url, tick=None, **more):
    return urllib3.request("POST" if tick or more else "GET", url, json=tick, retries=False, **more)


def done(stop, **more):
    return {"tick": "one", "stop": stop["id"], "outcome": "done", "pick_up": 3, "drop_off": 0} | more


@pytest.fixture
def served(tmp_path):
    town = Town(tmp_path)
    with closing(DriverServer(town.shifts, Door(port=free_port()))) as server:
        town.root = server.door.address
        town.link = f"{town.root}/drive/{town.state.trucks[0].token}"
        yield town


def test_stops_ticks_and_undoing(served):
    view = ask(f"{served.link}/stops").json()
    assert (view["truck"], view["load"], view["reading_time"], view["stale"]) == (
        "1",
        0,
        "2025-06-06T08:00:00",
        False,
    )
    tick = done(view["stops"][0])
    for _ in range(2):
        answer = ask(f"{served.link}/ticks", tick)
        assert (answer.status, answer.json()["load"]) == (200, 3)
        assert [stop["id"] for stop in answer.json()["stops"]].count(tick["stop"]) == 0
    refused = ask(f"{served.link}/ticks", done(answer.json()["stops"][0], tick="two", drop_off=4))
    assert refused.status == 422 and "carries 3 bikes" in refused.json()["error"]
    assert ask(f"{served.link}/undo", {"tick": "one"}).json() == view


def test_a_link_works_for_one_truck_until_it_is_replaced_or_the_shift_ends(served):
    root, state = served.root, served.state
    others = ["/", "/drive", f"/drive/{state.board_token}", f"/drive/{served.shift.id}", "/drive/æ/stops"]
    assert {ask(root + path).status for path in others} == {404} and ask(served.link).status == 200
    served.change(changes.joined, "2", 25, 0, second := changes.new_token(served.shift.id))
    stop = ask(f"{served.link}/stops").json()["stops"][0]
    assert ask(f"{root}/drive/{second}/ticks", done(stop)).status == 422
    served.shift.record(lambda _, now: Linked(now, 0, changes.new_token(served.shift.id)))
    assert [ask(f"{served.link}/ticks", done(stop)).status, ask(f"{root}/drive/{second}").status] == [
        404,
        200,
    ]
    served.shift.end()
    assert ask(f"{root}/drive/{second}/stops").status == 404


def test_a_link_leaks_in_no_referrer_and_no_log(served, caplog):
    caplog.set_level(logging.DEBUG)
    headers = ask(served.link).headers
    assert (
        headers["Referrer-Policy"] == "no-referrer"
        and "default-src 'none'" in headers["Content-Security-Policy"]
    )
    ask(f"{served.link}/ticks", body=b"{")
    logged = [record.getMessage() for record in caplog.records if not record.name.startswith("urllib3")]
    assert served.state.trucks[0].token not in str(logged)


@pytest.mark.parametrize(
    ("body", "status"),
    [(b"[1]", 422), (b"\xff", 422), (b"[" * 4000, 422), (b" " * 4097, 413), (iter([b" " * 4000] * 2), 413)],
    ids=["a list", "no text", "nested", "large", "large in chunks"],
)
def test_bad_bodies(served, body, status):
    assert ask(f"{served.link}/ticks", body=body).status == status


def test_a_ticks_id_is_any_text_that_fits_the_body(served):
    tick = done(ask(f"{served.link}/stops").json()["stops"][0], tick="x" * 3000)
    assert [ask(f"{served.link}/ticks", tick).json()["load"] for _ in range(2)] == [3, 3]


def test_each_truck_has_its_own_rate_limit(tmp_path):
    limit = RateLimit(burst=2, per_second=1)
    asked = [("a", 0), ("a", 0), ("a", 0.5), ("b", 0.5), ("a", 1), ("a", 1)]
    assert [limit.allows(*request) for request in asked] == [True, True, False, True, True, False]
    town = Town(tmp_path)
    with closing(DriverServer(town.shifts, Door(port=free_port()), limit=RateLimit(1, 0))) as server:
        link = f"{server.door.address}/drive/{town.state.trucks[0].token}"
        assert [ask(link).status for _ in range(2)] == [200, 429]


def test_one_server_for_a_folder_and_never_another_port_for_open_shifts(tmp_path):
    town, port = Town(tmp_path), free_port()
    with (
        closing(DriverServer(town.shifts, Door(port=port))),
        pytest.raises(InputError, match=f"already.*{port}"),
    ):
        DriverServer(town.store(), Door())
    with socket.create_server(("127.0.0.1", port)), pytest.raises(InputError, match=f"port {port}"):
        DriverServer(town.store(), Door())


def test_a_shift_ends_by_itself_two_hours_after_its_last_truck(served):
    served.now = 24 * 3600 + 1
    until(lambda: ask(served.link).status == 404)


def until(condition):
    for _ in range(600):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("It never happened.")


@pytest.mark.slow
def test_the_commands_and_a_kill(tmp_path, capsys):
    trips, stations = write_city(tmp_path)
    port, data = free_port(), ["--data-dir", str(tmp_path / "data")]
    zone = f"Etc/GMT{(datetime.now(UTC).hour + 3) % 24 - 12:+}"  # in which it is about nine in the morning

    def serve(*options):
        process = subprocess.Popen([sys.executable, "-m", "cli", "shift", "serve", *data, *options], cwd=ROOT)
        wait_for_port(port, process)
        return process

    with operator() as feed:
        feed.bikes, feed.updated = {"n": 0, "s": 20}, int(time.time())
        line = f"shift start {trips} --stations {stations} --status {feed.url} --timezone {zone} --policy threshold"
        assert main([*line.split(), *data, "--every", "0.1", "--json"]) == 0
        started = json.loads(capsys.readouterr().out)
        link = f"http://127.0.0.1:{port}{started['trucks']['1']}"
        with serve("--port", str(port)) as process:
            try:
                stop = ask(f"{link}/stops").json()["stops"][0]
                assert stop["name"] == SOUTH and ask(f"{link}/ticks", done(stop)).status == 200
            finally:
                process.kill()
        with serve() as process:
            try:
                view = ask(f"{link}/ticks", done(stop)).json()
                assert (view["load"], view["stops"][0]["name"], view["stops"][0]["drop_off"]) == (3, NORTH, 3)
                feed.bikes["n"], feed.updated = 11, int(time.time())
                until(lambda: ask(f"{link}/stops").json()["stops"][0]["drop_off"] == 0)
                assert main(["shift", "end", started["shift"], *data]) == 0
                assert ask(f"{link}/stops").status == 404
            finally:
                process.kill()
    assert main(["shift", "log", started["shift"], *data, "--out", str(tmp_path / "out")]) == 0
    (move,) = rows_of(Path(tmp_path / "out" / "moves.csv").read_bytes())
    assert (move["name"], move["pick_up"], move["asked_pick_up"]) == (f"'{SOUTH}", "3", "5")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("start t.csv --stations s.csv --status now.json", "must be a GBFS address"),
        ("start t.csv --stations s.csv --status http://127.0.0.1:1 --every 0", "--every must be above 0"),
        ("start --stations s.csv --status http://127.0.0.1:1", "Add trip files"),
        ("end ../x", "no shift “../x”"),
        ("serve --port 0", "from 1 to 65535"),
    ],
)
def test_bad_commands(line, cause, capsys):
    assert main(["shift", *line.split()]) == 2 and cause in capsys.readouterr().err
