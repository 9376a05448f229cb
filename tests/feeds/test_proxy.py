"""A made-up proxy on 127.0.0.1, which answers every request itself and passes none on."""

import base64
import shutil
import ssl
import subprocess

import pytest

from core.feeds import client, guard, sources
from core.feeds.errors import FeedError, Refused
from core.feeds.feed import Feed
from tests.feed_server import operator, reply

PUBLIC = "93.184.216.34"
LOGIN = f"Basic {base64.b64encode('me:hush€'.encode()).decode()}"


@pytest.fixture
def names(monkeypatch):
    """All that this machine can look up."""
    known = {"127.0.0.1": "127.0.0.1"}

    def resolve(host, port):
        if host not in known:
            raise OSError
        return [known[host]]

    monkeypatch.setattr(guard, "resolve", resolve)
    return known


@pytest.fixture
def proxy(feed, names, monkeypatch):
    """The operator plays the proxy too, and answers in the place of feed.example."""
    for variable in ("HTTP_PROXY", "https_proxy"):
        monkeypatch.setenv(variable, feed.root.replace("//", "//me:hush€@"))
    feed.root = "http://feed.example"
    return feed


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    if not shutil.which("openssl"):
        pytest.skip("needs openssl on the PATH")
    file = tmp_path_factory.mktemp("tls") / "feed.pem"
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=feed.example"
    options = ["-addext", "subjectAltName=DNS:feed.example", "-keyout", "-", "-out", "-"]
    file.write_bytes(subprocess.run([*command.split(), *options], capture_output=True, check=True).stdout)
    return file


@pytest.fixture
def tunnel(proxy, certificate, monkeypatch):
    server = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    server.load_cert_chain(certificate)
    monkeypatch.setattr(client, "_tls", lambda: ssl.create_default_context(cafile=certificate))

    def connect(request):
        reply()(request)
        with server.wrap_socket(request.connection.dup(), server_side=True) as inside:
            type(request)(inside, request.client_address, request.server)

    proxy.root = "https://feed.example"
    proxy.replies |= {"feed.example:443": connect, "other.example:443": connect}
    return proxy


@pytest.mark.parametrize("known", [{}, {"feed.example": PUBLIC}])
def test_ones_own_address_goes_to_the_proxy_by_name(proxy, names, known):
    names |= known
    assert sources("http://feed.example/gbfs.json", "status")[0].content == proxy.document("station_status")
    assert {(r.path.rpartition("/")[0], r.headers["Proxy-Authorization"]) for r in proxy.requests} == {
        ("http://feed.example", LOGIN)
    }


def test_https_goes_through_a_tunnel_and_neither_end_sees_the_others_key(tunnel):
    found = Feed("https://feed.example/gbfs.json#X-Key=abc", allow_private=False).read("station_status")
    assert found.source.content == tunnel.document("station_status")
    assert {(r.command, r.headers["Proxy-Authorization"], r.headers["X-Key"]) for r in tunnel.requests} == {
        ("CONNECT", LOGIN, None),
        ("GET", None, "abc"),
    }
    with pytest.raises(FeedError, match="certificate is not valid"):
        Feed("https://other.example/gbfs.json", allow_private=False)


def test_a_visitors_plain_address_goes_to_the_proxy_as_the_number_that_was_checked(proxy, names):
    names["feed.example"] = PUBLIC
    Feed("http://feed.example/gbfs.json", allow_private=False)
    assert (proxy.requests[0].path, proxy.requests[0].headers["Host"]) == (
        f"http://{PUBLIC}/gbfs.json",
        "feed.example",
    )


@pytest.mark.parametrize(
    "root", ["https://inside.example", "https://intranet", "https://wiki.internal.", "http://unknown.example"]
)
def test_the_proxy_is_no_way_into_a_private_network(proxy, names, root):
    names["inside.example"] = "127.0.0.1"
    with pytest.raises(Refused, match="private network"):
        Feed(f"{root}/gbfs.json", allow_private=False)
    assert not proxy.requests


def test_a_feed_behind_the_proxy_may_not_lead_to_a_private_one(proxy):
    with operator() as inner:
        proxy.replies["http://feed.example/gbfs.json"] = reply(status=302, Location=inner.url)
        with pytest.raises(Refused, match="private network"):
            sources("http://feed.example/gbfs.json", "status")
    assert not inner.requests


def test_private_addresses_and_those_in_no_proxy_are_asked_directly(proxy, monkeypatch):
    with operator() as near:
        assert sources(near.url, "status")
    monkeypatch.setenv("NO_PROXY", "other.example, .feed.example")
    with pytest.raises(FeedError, match="was not found"):
        sources("http://feed.example/gbfs.json", "status")
    assert not proxy.requests


@pytest.mark.parametrize(
    ("scheme", "status", "message"),
    [("http", 407, "wants a login"), ("https", 407, "wants a login"), ("https", 403, "proxy gives no .*403")],
)
def test_a_proxy_that_refuses_is_named_as_the_cause(proxy, scheme, status, message):
    proxy.replies = dict.fromkeys(["http://feed.example/", "feed.example:443"], reply(status=status))
    with pytest.raises(FeedError, match=message) as caught:
        sources(f"{scheme}://feed.example/", "status")
    assert "hush" not in str(caught.value)


def test_a_proxy_that_is_gone_or_of_another_kind(names, monkeypatch):
    with operator() as gone:
        pass
    for variable, value, message in (
        ("ALL_PROXY", "socks5://127.0.0.1:1", "was not found"),
        ("HTTPS_PROXY", gone.root.removeprefix("http://"), "proxy gives no connection.*HTTPS_PROXY"),
        ("HTTPS_PROXY", "socks5://127.0.0.1:1", "HTTPS_PROXY cannot be used"),
    ):
        monkeypatch.setenv(variable, value)
        with pytest.raises(FeedError, match=message):
            sources("https://feed.example/gbfs.json", "status")
