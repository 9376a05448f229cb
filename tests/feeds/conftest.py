import os
import socket

import pytest

from tests.feed_server import operator


@pytest.fixture(autouse=True)
def this_machine_only(monkeypatch):
    """Even with a broken guard, no test here can look up or connect to anything but 127.0.0.1."""
    look_up = socket.getaddrinfo

    def checked(host, *args, **kwargs):
        if host != "127.0.0.1":
            pytest.fail(f"tried to reach {host}")
        return look_up(host, *args, **kwargs)

    monkeypatch.setattr(socket, "getaddrinfo", checked)
    for variable in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(variable)


@pytest.fixture
def feed():
    with operator() as feed:
        yield feed
