"""The guard's decisions, with a made-up resolver. Nothing here connects to the addresses that it names."""

import socket
import threading

import pytest

from core.feeds import client, guard
from core.feeds.address import Address
from core.feeds.errors import FeedError, Refused
from core.feeds.feed import Feed
from tests.feed_server import operator, reply

PUBLIC = ["93.184.216.34", "2606:2800:220:1::1", "::ffff:93.184.216.34", "64:ff9b::5db8:d822"]
PRIVATE = [
    *("127.0.0.1", "127.8.9.1", "0.0.0.0", "10.1.2.3", "172.16.0.1", "192.168.1.1", "169.254.1.1"),
    *("100.64.0.1", "192.0.0.9", "224.0.0.1", "255.255.255.255"),
    *("::1", "::", "fe80::1%eth0", "fd12::1", "fec0::1", "ff0e::1"),
    *("::ffff:10.0.0.1", "::10.0.0.1", "64:ff9b::a00:1", "2002:a00:1::"),  # 10.0.0.1 inside IPv6
]


def decide(monkeypatch, numbers, may_be_private=False):
    monkeypatch.setattr(guard, "resolve", lambda host, port: numbers)
    return guard.allowed_numbers(Address.parse("https://feed.example/gbfs.json", may_be_private), 1)


def test_public_numbers_pass(monkeypatch):
    assert decide(monkeypatch, PUBLIC) == PUBLIC


@pytest.mark.parametrize("number", PRIVATE)
def test_a_name_with_any_private_number_is_refused_unless_it_is_the_users_own(monkeypatch, number):
    with pytest.raises(Refused, match=r"feed\.example is in a private network"):
        decide(monkeypatch, [PUBLIC[0], number])
    assert decide(monkeypatch, [number], may_be_private=True) == [number]


@pytest.mark.parametrize(
    "text", ["file:///tmp/feed.json", "ftp://feed.example/a", "feed.example/a", "http://", ""]
)
def test_only_http_and_https(text):
    with pytest.raises(Refused, match="http:// or https://"):
        Address.parse(text, may_be_private=True)


def test_the_connection_goes_to_the_number_that_was_checked(feed, monkeypatch):
    """The name is looked up once, so a second answer cannot differ. The server still hears the name."""
    asked = []
    monkeypatch.setattr(guard, "resolve", lambda host, port: asked.append(host) or ["127.0.0.1"])
    url = feed.url.replace("127.0.0.1", "feed.example")
    assert client.fetch(Address.parse(url, may_be_private=True)).content == feed.document("gbfs")
    assert asked == ["feed.example"]
    assert feed.requests[0].headers["Host"] == url.split("/")[2]


@pytest.mark.parametrize("way", ["redirect", "discovery"])
@pytest.mark.parametrize("allow_private", [False, True])
def test_a_public_feed_may_not_lead_to_a_private_one(feed, monkeypatch, way, allow_private):
    """Both servers are ours. Only the first look-up counts as public."""
    looked_up = []
    monkeypatch.setattr(guard, "resolve", lambda host, port: looked_up.append(port) or ["127.0.0.1"])
    monkeypatch.setattr(guard, "is_public", lambda number: len(looked_up) == 1)
    with operator() as inner:
        leads = {
            "redirect": reply(status=302, Location=inner.url),
            "discovery": reply(inner.document("gbfs")),
        }
        feed.replies["/gbfs.json"] = leads[way]
        with pytest.raises(Refused, match="private network"):
            Feed(feed.url, allow_private=allow_private)
    assert len(feed.requests) == 1
    assert not inner.requests


def test_a_redirect_may_not_leave_http(feed):
    feed.replies["/gbfs.json"] = reply(status=302, Location="ftp://feed.example/gbfs.json")
    with pytest.raises(Refused, match="not http or https"):
        Feed(feed.url, allow_private=True)


def test_a_name_that_is_unknown_or_never_resolves(monkeypatch):
    def unknown(host, port):
        raise socket.gaierror

    for resolver in (unknown, lambda host, port: threading.Event().wait(1)):
        monkeypatch.setattr(guard, "resolve", resolver)
        with pytest.raises(FeedError, match=r"feed\.example was not found"):
            guard.allowed_numbers(Address.parse("http://feed.example/", False), 0.05)
