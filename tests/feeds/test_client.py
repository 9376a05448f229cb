import base64
import gzip
import logging
import time
import traceback
import tracemalloc
from email.utils import formatdate

import pytest

from core.feeds import client, sources
from core.feeds.errors import FeedError, Refused, Unavailable
from tests.feed_server import operator, reply


def drip(start):
    def send(request):
        request.wfile.write(start)
        for _ in range(500):
            request.wfile.write(b" ")
            time.sleep(0.02)

    return send


FAULTS = {
    "sent a web page": reply(b"\n<!DOCTYPE html><title>Sign in</title>"),
    "is not a GBFS feed": reply(b'{"error": "no such city"}'),
    "cut short": reply(b'{"data": {"en"', Content_Length=900),
    "cut short or garbled": reply(b'{"data": {"en"'),
    "garbled": reply(b"not gzip", Content_Encoding="gzip"),
    "or garbled": lambda request: request.wfile.write(b"SSH-2.0\r\n"),
    "no feed at this address": reply(status=404),
    "Check the key.*gbfs.json#X-API-Key=": reply(status=403),
    "out of order": reply(status=502),
    "redirects more than 5": lambda request: reply(status=307, Location=request.path)(request),
    "took more than": drip(b"HTTP/1.0 200 OK\r\n\r\n{"),
    "took more than 0.3": drip(b"HTTP/1.0 200 OK\r\nServer: "),
    "not a GBFS": lambda request: request.wfile.write(b"HTTP/1.0 200 OK\r\nno colon\r\n\r\nhello"),
}


@pytest.mark.parametrize("message", FAULTS)
def test_each_fault_is_named_and_no_key_shows(feed, monkeypatch, caplog, message):
    caplog.set_level(logging.DEBUG)
    if "took" in message:
        monkeypatch.setattr(client, "MAX_SECONDS", 0.3)
    feed.replies["/hush/gbfs.json"] = FAULTS[message]
    url = feed.root.replace("//", "//me:hush@") + "/hush/gbfs.json?key=hush#X-Key=hush"
    with pytest.raises(FeedError, match=message) as caught:
        sources(url, "status")
    assert "127.0.0.1" in str(caught.value)
    assert "hush" not in "".join(traceback.format_exception(caught.value)) + caplog.text


def test_a_dead_server_and_one_without_https(feed):
    with pytest.raises(FeedError, match="No secure connection"):
        sources(feed.url.replace("http:", "https:"), "status")
    with operator() as gone:
        pass
    with pytest.raises(FeedError, match="does not answer"):
        sources(gone.url, "status")


def test_size_is_limited_after_unpacking_without_unpacking_it_all(feed, monkeypatch):
    monkeypatch.setattr(client, "MAX_BYTES", 10**6)
    feed.replies["/gbfs.json"] = reply(gzip.compress(b" " * 30 * 10**6), Content_Encoding="gzip")
    tracemalloc.start()
    try:
        with pytest.raises(FeedError, match="more than 1 MB"):
            sources(feed.url, "status")
        assert tracemalloc.get_traced_memory()[1] < 10 * 10**6
    finally:
        tracemalloc.stop()


def test_a_packed_reply_behind_a_redirect(feed):
    feed.replies["/station_status.json"] = reply(status=301, Location="moved")
    feed.replies["/moved"] = reply(gzip.compress(feed.document("station_status")), Content_Encoding="gzip")
    assert sources(feed.url, "status")[0].content == feed.document("station_status")


def test_retry_after_as_seconds_as_a_date_or_as_nonsense(feed):
    for header, seconds in (("120", 120), (formatdate(time.time() + 600, usegmt=True), 600), ("soon", 0)):
        feed.replies["/gbfs.json"] = reply(status=429, Retry_After=header)
        with pytest.raises(Unavailable) as caught:
            sources(feed.url, "status")
        assert caught.value.retry_after == pytest.approx(seconds, abs=30)


def test_keys_go_to_the_same_server_and_no_other(feed):
    def keys(request):
        headers = ("Authorization", "X-API-Key", "User-Agent")
        return request.path.partition("?")[2], *map(request.headers.get, headers)

    with operator() as other:
        feed.replies["/station_status.json"] = reply(
            status=302, Location=f"{other.root}/station_status#X-API-Key=a"
        )
        url = feed.url.replace("//", "//me:hush@") + "?key=hush#X-API-Key=hush+/==#user-agent: my app %231"
        (source,) = sources(url, "status")
    login = f"Basic {base64.b64encode(b'me:hush').decode()}"
    assert set(map(keys, feed.requests)) == {("key=hush", login, "hush+/==", "my app #1")}
    assert list(map(keys, other.requests)) == [("", None, None, "Dockplan")]
    assert "hush" not in repr(source)


@pytest.mark.parametrize("header", ["Host=hush", "Proxy-Authorization=hush", "X-Key=hush%0D%0AHost: a"])
def test_a_header_cannot_change_where_a_request_goes(feed, header):
    with pytest.raises(Refused, match="header") as caught:
        sources(f"{feed.url}#{header}", "status")
    assert "hush" not in str(caught.value)
    assert not feed.requests


@pytest.mark.parametrize(
    ("password", "sent"), [("żółw", "żółw".encode()), ("%E2%82%AC", b"\xe2\x82\xac"), ("blå", b"bl\xe5")]
)
def test_a_password_in_any_alphabet(feed, password, sent):
    sources(feed.url.replace("//", f"//me:{password}@"), "status")
    assert (
        base64.b64decode(feed.requests[-1].headers["Authorization"].removeprefix("Basic ")) == b"me:" + sent
    )
