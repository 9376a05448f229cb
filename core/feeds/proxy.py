"""The proxy that the environment, or the system's settings, name for an address."""

from contextlib import suppress
from urllib.request import getproxies, proxy_bypass

from core.feeds.address import Address
from core.feeds.errors import Refused


def proxy_for(address: Address) -> Address | None:
    """None for a direct connection. ALL_PROXY is mostly SOCKS, and is then left to other programs."""
    scheme, proxies = str(address.url.scheme), getproxies()
    text = proxies.get(scheme) or proxies.get("all")
    if not text or proxy_bypass(str(address)):
        return None
    if "://" not in text:
        text = f"http://{text}"
    if text.lower().startswith("http://"):
        with suppress(Refused):
            return Address.parse(text, may_be_private=True)
    if scheme not in proxies:
        return None
    raise Refused(
        f"The proxy in {scheme.upper()}_PROXY cannot be used. Write it as in http://proxy.example.org:8080, "
        f"or add {address.host} to NO_PROXY."
    )
