"""A web address, and whether it may lead into a private network."""

import re
from dataclasses import dataclass, field, replace
from urllib.parse import urljoin

from urllib3.exceptions import LocationParseError
from urllib3.util import Url, parse_url

from core.feeds.errors import Refused

_PORTS = {"http": 80, "https": 443}


def is_address(text: str) -> bool:
    """A scheme has two letters or more, unlike a Windows drive. `Path` leaves one slash of the two."""
    return bool(re.match(r"\s*([a-z][a-z0-9+.-]+://|https?:[/\\])", text, re.IGNORECASE))


@dataclass(frozen=True)
class Address:
    url: Url = field(repr=False)
    may_be_private: bool

    @classmethod
    def parse(cls, text: str, may_be_private: bool) -> "Address":
        try:
            url = parse_url(re.sub(r"(?i)^(https?):/(?!/)", r"\1://", text.strip()))
        except LocationParseError:
            url = Url()
        if url.scheme not in _PORTS or not url.host:
            raise Refused("A feed's address must start with http:// or https://, followed by a host's name.")
        return cls(url._replace(fragment=None), may_be_private)

    def __str__(self) -> str:
        """All that is ever shown or stored. Keys turn up in the user name, the path and the query."""
        return str(self.url.netloc)

    @property
    def host(self) -> str:
        return str(self.url.host).strip("[]")

    @property
    def port(self) -> int:
        return self.url.port or _PORTS[str(self.url.scheme)]

    def follow(self, link: str, keep_query: bool = False) -> "Address":
        """Where a link leads from here. Our keys go along only to the very same server."""
        try:
            whole = urljoin(self.url._replace(auth=None).url, link.strip())
        except ValueError:
            whole = ""
        try:
            other = Address.parse(whole, self.may_be_private)
        except Refused:
            raise Refused(
                f"{self} leads to an address that is not http or https. Tell the operator."
            ) from None
        if (other.url.scheme, other.host, other.port) != (self.url.scheme, self.host, self.port):
            return other
        query = other.url.query or (self.url.query if keep_query else None)
        return replace(other, url=other.url._replace(auth=other.url.auth or self.url.auth, query=query))
