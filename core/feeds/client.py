"""Fetches one address, within limits on time, size and redirects. Nothing else in Dockplan opens a connection."""

import logging
import re
import socket
import ssl
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cache
from http.client import HTTPException

import certifi
from urllib3 import BaseHTTPResponse, HTTPHeaderDict, Retry, make_headers
from urllib3.connection import HTTPConnection, HTTPSConnection
from urllib3.exceptions import HTTPError, InvalidHeader

from core.feeds import guard
from core.feeds.address import HEADER_HINT, Address
from core.feeds.errors import FeedError, NotFound, Unavailable
from core.feeds.proxy import proxy_for

MAX_SECONDS = 20.0  # for one file, from the name's look-up to the last byte of the last redirect
MAX_BYTES = 32 * 10**6  # unpacked; New York's station list is about 1 MB
MAX_REDIRECTS = 5
_LOOK_UP_SECONDS = 3.0  # behind a proxy, where outside names often get no answer at all

# This warning of urllib3's quotes the whole address.
logging.getLogger("urllib3.connection").addFilter(lambda record: "url=" not in str(record.msg))


@dataclass(frozen=True)
class Reply:
    content: bytes
    origin: Address  # after redirects; what the content links to is followed from here


@dataclass(frozen=True)
class _Route:
    """One way to a server."""

    host: str  # a checked IP address, or the name if the proxy is to look it up
    is_private: bool
    proxy: Address | None = None


def fetch(address: Address) -> Reply:
    """The unpacked content at an address. Raises `FeedError`."""
    deadline = time.monotonic() + MAX_SECONDS
    asked = address
    for _ in range(MAX_REDIRECTS + 1):
        with _errors(address, deadline):
            connection, route = _connect(address, deadline)
            with (
                closing(connection),
                _cut_off(connection.sock, deadline),
                closing(_get(connection, address, route)) as response,
            ):
                if not route.is_private:  # from here on, a stranger says where to go
                    address = replace(address, may_be_private=False)
                if not (location := response.get_redirect_location()):
                    _check_status(address, response)
                    return Reply(_body(address, response), address)
        address = address.follow(location)
    raise FeedError(f"{asked} redirects more than {MAX_REDIRECTS} times. Check the address.")


def _routes(address: Address, deadline: float) -> list[_Route]:
    """A name could resolve to something else a second time, so only a proxy is ever given one."""
    proxy = proxy_for(address)
    seconds = min(_left(deadline), _LOOK_UP_SECONDS) if proxy else _left(deadline)
    try:
        numbers = guard.allowed_numbers(address, seconds)
    except NotFound:
        if not proxy:
            raise
        guard.check_unresolved(address)
        return [_Route(address.host, guard.is_local_name(address.host), proxy)]
    if not proxy or not all(map(guard.is_public, numbers)):
        return [_Route(number, not guard.is_public(number)) for number in numbers]
    is_safe_by_name = address.is_trusted or address.url.scheme == "https"
    return [_Route(address.host if is_safe_by_name else numbers[0], False, proxy)]


def _connect(address: Address, deadline: float) -> tuple[HTTPConnection, _Route]:
    routes = _routes(address, deadline)
    for tried, route in enumerate(routes):
        seconds = _left(deadline) / min(len(routes) - tried, 3)  # leaves time to try the next
        connection = _connection(address, route, seconds)
        try:
            connection.connect()
        except ssl.SSLError:
            connection.close()
            raise FeedError(
                f"No secure connection to {address} could be made: its certificate is not valid for that name, "
                "or it does not offer https. Check the address."
            ) from None
        except (HTTPError, OSError) as error:
            connection.close()
            if route.proxy:
                status = re.match(r"Tunnel connection failed: (\d+)", str(error))
                raise _proxy_error(address, int(status[1]) if status else None) from None
        else:
            connection.timeout = _left(deadline)
            return connection, route
    raise FeedError(f"{address} does not answer. Check the address and the internet connection.")


def _connection(address: Address, route: _Route, seconds: float) -> HTTPConnection:
    host, port = (route.proxy.host, route.proxy.port) if route.proxy else (route.host, address.port)
    if address.url.scheme == "http":
        return HTTPConnection(host, port, timeout=seconds)
    connection = HTTPSConnection(
        host, port, timeout=seconds, server_hostname=address.host, ssl_context=_tls()
    )
    if route.proxy:
        connection.set_tunnel(_bracketed(route.host), address.port, _proxy_login(route.proxy))
    return connection


def _bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def _proxy_login(proxy: Address) -> dict[str, str]:
    return {"Proxy-Authorization": proxy.login} if proxy.login else {}


def _proxy_error(address: Address, status: int | None) -> FeedError:
    """It names no proxy, which visitors to a server have no business knowing."""
    variable = f"{str(address.url.scheme).upper()}_PROXY"
    if status is None:
        return FeedError(f"The proxy gives no connection to {address}. Check {variable}.")
    if status == 407:
        return FeedError(
            f"The proxy wants a login (HTTP 407). Set {variable} to http://user:password@host:port."
        )
    kind = Unavailable if status >= 500 else FeedError
    return kind(
        f"The proxy gives no connection to {address} (HTTP {status}). Check the address, or ask who runs it."
    )


@cache
def _tls() -> ssl.SSLContext:
    """The system's authorities, and certifi's for the Pythons that come without any."""
    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())
    return context


def _get(connection: HTTPConnection, address: Address, route: _Route) -> BaseHTTPResponse:
    headers = HTTPHeaderDict(make_headers(accept_encoding="gzip", user_agent="Dockplan"))
    headers.update({"Host": str(address), "Accept": "application/json, */*;q=0.5"})
    if address.login:
        headers["Authorization"] = address.login
    headers.update({name: value.decode("latin-1") for name, value in address.headers})  # sent byte for byte
    target = address.url.request_uri
    if route.proxy and address.url.scheme == "http":
        target = address.url._replace(auth=None, host=_bracketed(route.host)).url
        headers.update(_proxy_login(route.proxy))
    connection.request("GET", target, headers=headers, preload_content=False)
    return connection.getresponse()


def _check_status(address: Address, response: BaseHTTPResponse) -> None:
    status = response.status
    if status in (408, 429) or status >= 500:
        problem = "asks for fewer requests" if status == 429 else "is out of order"
        raise Unavailable(f"{address} {problem} (HTTP {status}). Try again later.", _retry_after(response))
    if status in (401, 403):
        raise FeedError(
            f"{address} refuses access (HTTP {status}). Check the key in the address. {HEADER_HINT}"
        )
    if status == 407:
        raise _proxy_error(address, status)
    if status != 200:
        raise FeedError(f"{address} has no feed at this address (HTTP {status}). Check the address.")


def _retry_after(response: BaseHTTPResponse) -> float:
    try:
        return Retry(retry_after_max=24 * 3600).get_retry_after(response) or 0.0
    except (InvalidHeader, ValueError, OverflowError):
        return 0.0


def _body(address: Address, response: BaseHTTPResponse) -> bytes:
    content = bytearray()
    while piece := response.read(2**16):  # urllib3 unpacks no more than is asked for
        content += piece
        if len(content) > MAX_BYTES:
            raise FeedError(
                f"{address} sent more than {MAX_BYTES / 10**6:g} MB, which no station feed needs. Check the address."
            )
    return bytes(content)


def _left(deadline: float) -> float:
    if (seconds := deadline - time.monotonic()) <= 0:
        raise TimeoutError
    return seconds


@contextmanager
def _cut_off(sock: socket.socket, deadline: float) -> Iterator[None]:
    """A socket's own timeout starts again with every byte, so a server could drip for ever."""

    def cut() -> None:
        with suppress(OSError):
            sock.shutdown(socket.SHUT_RDWR)

    timer = threading.Timer(_left(deadline), cut)
    timer.daemon = True
    timer.start()
    try:
        yield
        _left(deadline)  # a reply without a stated length seems whole when it is cut
    finally:
        timer.cancel()


@contextmanager
def _errors(address: Address, deadline: float) -> Iterator[None]:
    """The library's own messages may quote the address, so none is passed on."""
    try:
        yield
    except FeedError:
        raise
    except (HTTPError, HTTPException, OSError, ValueError):
        if time.monotonic() >= deadline:
            raise Unavailable(f"{address} took more than {MAX_SECONDS:g} seconds. Try again later.") from None
        raise Unavailable(f"The reply from {address} was cut short or garbled. Try again later.") from None
