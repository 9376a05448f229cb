"""The names under which the app answers, and an end to Streamlit's own look-ups of the machine's address.

Any web site can point its own name at this machine, and so talk to an app that has no login. It cannot do that
under an IP address, nor over https, for which this machine would need the site's certificate.
"""

import os
import re
import socket
from collections.abc import Sequence
from contextlib import suppress
from ipaddress import ip_address
from urllib.parse import urlsplit

from core.errors import InputError
from core.words import quoted

_ALLOWED, _SHOWN = "STREAMLIT_SERVER_ALLOWED_HOSTS", "STREAMLIT_BROWSER_SERVER_ADDRESS"
_LOCAL = ("localhost", "127.0.0.1", "::1")
_EVERY_INTERFACE = ("0.0.0.0", "::")


def limit_hosts(listening: str, names: Sequence[str]) -> None:
    """Call before Streamlit starts. Without `names`, a proxy that speaks https may have any name."""
    for name in names:
        if not re.fullmatch(r"\*|(\*\.)?[\w.-]+", name, re.ASCII):
            raise InputError(
                f"--allow-host takes a bare name, as in dockplan.example.org, not {quoted(name)}."
            )
    given = [*names, *os.environ.get(_ALLOWED, "").split()]
    machine = socket.gethostname()
    own = () if listening in _LOCAL else (listening, machine, f"{machine}.local")
    os.environ[_ALLOWED] = " ".join([*_LOCAL, *own, *given])
    os.environ.setdefault(_SHOWN, "localhost" if listening in _EVERY_INTERFACE else listening)
    _stop_look_ups()
    _accept_safe_origins(any_https=not given)


def _stop_look_ups() -> None:
    """No setting turns them off: a connection from another origin sets them going, wherever the app listens."""
    with suppress(ImportError):
        from streamlit import net_util

        vars(net_util).update(get_external_ip=lambda: None, get_internal_ip=lambda: None)


def _accept_safe_origins(any_https: bool) -> None:
    """Streamlit's list takes only names. Should its private check ever move, that list still holds."""
    with suppress(ImportError, AttributeError):
        from streamlit.web.server.starlette import starlette_websocket

        is_listed = starlette_websocket._is_origin_allowed

        def is_allowed(origin: str | None, host: str | None) -> bool:
            if origin in (None, f"http://{host}", f"https://{host}") and _is_number(host):
                return True
            return (any_https and origin == f"https://{host}") or is_listed(origin, host)

        starlette_websocket._is_origin_allowed = is_allowed


def _is_number(host: str | None) -> bool:
    try:
        ip_address(urlsplit(f"//{host}").hostname or "")
    except ValueError:
        return False
    return True
