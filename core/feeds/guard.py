"""Decides which machines an address may reach. A direct connection goes to the very numbers checked here."""

import re
import socket
import threading
from concurrent.futures import Future
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

from core.feeds.address import Address
from core.feeds.errors import NotFound, Refused

_INTERNET_6 = ip_network("2000::/3")
_NAT64 = ip_network("64:ff9b::/96")
_NOT_PUBLIC = (
    ip_network("192.0.0.0/24"),  # protocol assignments, which older Pythons count as global
    ip_network("168.63.129.16/32"),  # Azure's own services, inside each virtual network
)
_LOCAL_NAME = re.compile(r"[^.]+|.*\.(localhost|localdomain|local|internal|intranet|corp|lan|home|arpa)")


def is_public(number: str) -> bool:
    """Whether an IP address is on the open internet, also where IPv6 wraps an IPv4 one."""
    ip = ip_address(number)
    if isinstance(ip, IPv6Address):
        carried = IPv4Address(ip.packed[-4:]) if ip in _NAT64 else ip.ipv4_mapped or ip.sixtofour
        return is_public(str(carried)) if carried else ip in _INTERNET_6 and ip.is_global
    return ip.is_global and not ip.is_multicast and not any(ip in network for network in _NOT_PUBLIC)


def is_local_name(host: str) -> bool:
    """Whether a name has no dot, or an ending that the internet does not have."""
    return bool(_LOCAL_NAME.fullmatch(host.rstrip(".")))


def resolve(host: str, port: int) -> list[str]:
    """A name's IP addresses."""
    return [str(found[4][0]) for found in socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)]


def allowed_numbers(address: Address, seconds: float) -> list[str]:
    """The IP addresses to try. One private answer among public ones refuses them all."""
    numbers = list(dict.fromkeys(_resolve_within(address, seconds)))
    if not address.may_be_private and not all(map(is_public, numbers)):
        raise _private(address)
    return numbers


def check_unresolved(address: Address) -> None:
    """For a name that only the proxy can look up. With https, the certificate shows who has answered."""
    if address.may_be_private:
        return
    if is_local_name(address.host):
        raise _private(address)
    if address.url.scheme != "https" and not address.is_trusted:
        raise Refused(
            f"{address} cannot be looked up here, so it may be in a private network. Use the feed's https "
            "address, or ask whoever runs Dockplan to allow private feeds."
        )


def _private(address: Address) -> Refused:
    return Refused(
        f"{address} is in a private network. Neither an address typed into the app nor a public feed may "
        "lead there. Use the operator's public address, or ask whoever runs Dockplan to allow private feeds."
    )


def _resolve_within(address: Address, seconds: float) -> list[str]:
    """The system's resolver takes no time limit, so it gets a thread that can be left behind."""
    answer: Future[list[str]] = Future()

    def look_up() -> None:
        try:
            answer.set_result(resolve(address.host, address.port))
        except (OSError, ValueError) as error:
            answer.set_exception(error)

    threading.Thread(target=look_up, daemon=True).start()
    try:
        return answer.result(seconds)
    except (OSError, ValueError):
        raise NotFound(f"{address} was not found. Check the address and the internet connection.") from None
