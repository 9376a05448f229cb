"""Fetches one address, within limits on time, size and redirects. Nothing else in Dockplan opens a connection."""

import logging
import socket
import ssl
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cache
from http.client import HTTPException
from urllib.parse import unquote

import certifi
from urllib3 import BaseHTTPResponse, Retry, make_headers
from urllib3.connection import HTTPConnection, HTTPSConnection
from urllib3.exceptions import HTTPError, InvalidHeader

from core.feeds import guard
from core.feeds.address import Address
from core.feeds.errors import FeedError, Unavailable

MAX_SECONDS = 20.0  # for one file, from the name's look-up to the last byte of the last redirect
MAX_BYTES = 32 * 10**6  # unpacked; New York's station list is about 1 MB
MAX_REDIRECTS = 5

# This warning of urllib3's quotes the whole address.
logging.getLogger("urllib3.connection").addFilter(lambda record: "url=" not in str(record.msg))


@dataclass(frozen=True)
class Reply:
    content: bytes
    origin: Address  # after redirects; what the content links to is followed from here


def fetch(address: Address) -> Reply:
    """The unpacked content at an address. Raises `FeedError`."""
    deadline = time.monotonic() + MAX_SECONDS
    asked = address
    for _ in range(MAX_REDIRECTS + 1):
        with _errors(address, deadline), closing(_connect(address, deadline)) as connection:
            if guard.is_public(connection.host):  # from here on, a stranger says where to go
                address = replace(address, may_be_private=False)
            with _cut_off(connection.sock, deadline), closing(_get(connection, address)) as response:
                if not (location := response.get_redirect_location()):
                    _check_status(address, response)
                    return Reply(_body(address, response), address)
        address = address.follow(location)
    raise FeedError(f"{asked} redirects more than {MAX_REDIRECTS} times. Check the address.")


def _connect(address: Address, deadline: float) -> HTTPConnection:
    """To a number and not to the name, which could resolve to something else a second time."""
    numbers = guard.allowed_numbers(address, _left(deadline))
    for tried, number in enumerate(numbers):
        seconds = _left(deadline) / min(len(numbers) - tried, 3)  # leaves time to try the next
        connection = (
            HTTPSConnection(
                number, address.port, timeout=seconds, server_hostname=address.host, ssl_context=_tls()
            )
            if address.url.scheme == "https"
            else HTTPConnection(number, address.port, timeout=seconds)
        )
        try:
            connection.connect()
        except ssl.SSLError:
            connection.close()
            raise FeedError(
                f"No secure connection to {address} could be made: its certificate is not valid for that name, "
                "or it does not offer https. Check the address."
            ) from None
        except (HTTPError, OSError):
            connection.close()
        else:
            connection.timeout = _left(deadline)
            return connection
    raise FeedError(f"{address} does not answer. Check the address and the internet connection.")


@cache
def _tls() -> ssl.SSLContext:
    """The system's authorities, and certifi's for the Pythons that come without any."""
    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())
    return context


def _get(connection: HTTPConnection, address: Address) -> BaseHTTPResponse:
    login = unquote(address.url.auth) if address.url.auth else None
    headers = make_headers(accept_encoding="gzip", user_agent="Dockplan", basic_auth=login)
    headers |= {"Host": str(address), "Accept": "application/json, */*;q=0.5"}
    connection.request("GET", address.url.request_uri, headers=headers, preload_content=False)
    return connection.getresponse()


def _check_status(address: Address, response: BaseHTTPResponse) -> None:
    status = response.status
    if status in (408, 429) or status >= 500:
        problem = "asks for fewer requests" if status == 429 else "is out of order"
        raise Unavailable(f"{address} {problem} (HTTP {status}). Try again later.", _retry_after(response))
    if status in (401, 403):
        raise FeedError(f"{address} refuses access (HTTP {status}). Check the key in the address.")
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
