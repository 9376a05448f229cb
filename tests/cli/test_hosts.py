"""The real server, which binds to 127.0.0.1 whatever it is told, and only notes whom it would have asked."""

import os
import socket
import subprocess
import sys
from contextlib import contextmanager

import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from benchmarks.browser import ROOT
from cli.main import main

pytestmark = pytest.mark.slow

STAND_IN = """
import runpy, socket, sys
from streamlit import net_util

def note(address, *_, **__):
    print("would ask", address, flush=True)

def refuse(self, address):
    note(address)
    raise OSError

bind = socket.socket.bind
socket.socket.bind = lambda self, address: bind(self, ("127.0.0.1", address[1]))
socket.socket.connect = refuse
net_util._make_blocking_http_get = note
runpy.run_module(sys.argv.pop(1), run_name="__main__")
"""


class Server:
    def __init__(self, port):
        self.port = port
        self.output = ""

    def accepts(self, host, origin=None):
        """Whether a page at this origin may talk to the app under this name."""
        with socket.create_connection(("127.0.0.1", self.port)) as line:
            try:
                with connect(f"ws://{host}/_stcore/stream", sock=line, origin=origin or f"http://{host}"):
                    return True
            except InvalidStatus:
                return False


@contextmanager
def serving(command):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        server = Server(probe.getsockname()[1])
    arguments = [sys.executable, "-u", "-c", STAND_IN, *command.split(), str(server.port)]
    environment = {name: value for name, value in os.environ.items() if not name.startswith("STREAMLIT_")}
    with subprocess.Popen(
        arguments, cwd=ROOT, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as process:
        try:
            while "URL" not in server.output and process.poll() is None:
                server.output += process.stdout.readline()
            assert "URL" in server.output
            yield server
        finally:
            process.kill()
        server.output += process.stdout.read()


def test_on_every_interface_it_asks_nobody_and_answers_only_to_safe_names():
    with serving("cli app --no-browser --host 0.0.0.0 --port") as server:
        for host in ("localhost:8501", "192.0.2.7:8501", "[2001:db8::7]:8501", socket.gethostname()):
            assert server.accepts(host)
        assert server.accepts("dockplan.example.org", "https://dockplan.example.org")  # the manual's proxy
        assert not server.accepts("stranger.example:8501")
        assert not server.accepts("127.0.0.1:8501", "https://stranger.example")
    assert "would ask" not in server.output


def test_given_names_are_the_only_ones_also_over_https():
    with serving("cli app --no-browser --allow-host dockplan.example.org --port") as server:
        assert server.accepts("dockplan.example.org", "https://dockplan.example.org")
        assert server.accepts("dockplan.example.org")
        assert not server.accepts("stranger.example", "https://stranger.example")
    assert main(["app", "--allow-host", "https://dockplan.example.org"]) == 2


def test_streamlit_run_starts_without_asking_and_answers_only_to_this_machines_names():
    with serving(
        "streamlit run app.py --server.headless true --server.address 0.0.0.0 --server.port"
    ) as server:
        assert server.accepts("127.0.0.1:8501")
        assert not server.accepts("stranger.example:8501")
    assert "would ask" not in server.output
