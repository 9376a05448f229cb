"""A web address with its keys, and whether it may lead into a private network."""

import re
from base64 import b64encode
from contextlib import suppress
from dataclasses import dataclass, field, replace
from urllib.parse import unquote_to_bytes, urljoin

from urllib3.exceptions import LocationParseError
from urllib3.util import Url, parse_url

from core.feeds.errors import Refused

_PORTS = {"http": 80, "https": 443}
_HEADER = re.compile(r"\s*([\w.-]+)\s*[=:](.*)", re.ASCII | re.DOTALL)
_OUR_HEADERS = re.compile(r"(?i)host|connection|upgrade|content-length|(transfer|accept)-encoding|proxy-.*")

HEADER_HINT = "A key or client name for a header goes after the address, as in gbfs.json#X-API-Key=abc."


def is_address(text: str) -> bool:
    """A scheme has two letters or more, unlike a Windows drive. `Path` leaves one slash of the two."""
    return bool(re.match(r"\s*([a-z][a-z0-9+.-]+://|https?:[/\\])", text, re.IGNORECASE))


@dataclass(frozen=True)
class Address:
    url: Url = field(repr=False)
    may_be_private: bool
    is_trusted: bool  # given by whoever owns the machine, or reached from such an address
    headers: tuple[tuple[str, bytes], ...] = field(default=(), repr=False)

    @classmethod
    def parse(cls, text: str, may_be_private: bool) -> "Address":
        """Each `#Name=value` at the end is a header to send."""
        text, *fragments = text.strip().split("#")
        try:
            url = parse_url(re.sub(r"(?i)^(https?):/(?!/)", r"\1://", text.strip()))
        except LocationParseError:
            url = Url()
        if url.scheme not in _PORTS or not url.host:
            raise Refused("A feed's address must start with http:// or https://, followed by a host's name.")
        return cls(url, may_be_private, may_be_private, _headers(fragments))

    def __str__(self) -> str:
        """All that is ever shown or stored. Keys turn up in the user name, the path and the query."""
        return str(self.url.netloc)

    @property
    def host(self) -> str:
        return str(self.url.host).strip("[]")

    @property
    def port(self) -> int:
        return self.url.port or _PORTS[str(self.url.scheme)]

    @property
    def login(self) -> str | None:
        """`user:password@` as Basic authorisation: in Latin-1 where that has the letters, else in UTF-8."""
        if not self.url.auth:
            return None
        letters = unquote_to_bytes(self.url.auth)
        with suppress(UnicodeError):
            letters = letters.decode().encode("latin-1")
        return f"Basic {b64encode(letters).decode()}"

    def follow(self, link: str, keep_query: bool = False) -> "Address":
        """Where a link leads from here. Our keys go along only to the very same server."""
        try:
            whole = urljoin(self.url._replace(auth=None).url, link.strip())
        except ValueError:
            whole = ""
        try:
            other = replace(
                Address.parse(whole.partition("#")[0], self.may_be_private), is_trusted=self.is_trusted
            )
        except Refused:
            raise Refused(
                f"{self} leads to an address that is not http or https. Tell the operator."
            ) from None
        if (other.url.scheme, other.host, other.port) != (self.url.scheme, self.host, self.port):
            return other
        query = other.url.query or (self.url.query if keep_query else None)
        return replace(self, url=other.url._replace(auth=other.url.auth or self.url.auth, query=query))


def _headers(fragments: list[str]) -> tuple[tuple[str, bytes], ...]:
    headers = []
    for found in filter(None, map(_HEADER.fullmatch, fragments)):
        name, value = found[1], unquote_to_bytes(found[2].encode(errors="replace")).strip()
        if _OUR_HEADERS.fullmatch(name):
            raise Refused(f"The header {name} cannot be chosen. Remove it from the address.")
        if re.search(rb"[\x00-\x1f\x7f]", value):
            raise Refused("A header after the address holds a line break or the like. Write it on one line.")
        headers.append((name, value))
    return tuple(headers)
