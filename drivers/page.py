"""The driver's page: one file, the same for every truck, that may load nothing from anywhere."""

from base64 import b64encode
from hashlib import sha256
from html import escape
from pathlib import Path


def _read(name: str) -> str:
    return Path(__file__).with_name(name).read_text("utf-8")


def _allowed(inline: str) -> str:
    return f"'sha256-{b64encode(sha256(inline.encode()).digest()).decode()}'"


_STYLE, _SCRIPT = _read("page.css"), _read("outbox.js") + _read("page.js")
_HEAD = (
    '<!doctype html><html lang="en"><meta charset="utf-8"><title>Dockplan</title>'
    '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
    f"<style>{_STYLE}</style>"
)

HTML = f"{_HEAD}{_read('page.html')}<script>{_SCRIPT}</script></html>"
WORKER = _read("worker.js")
HEADERS = {
    "Content-Security-Policy": f"default-src 'none'; script-src {_allowed(_SCRIPT)}; style-src {_allowed(_STYLE)}; "
    "connect-src 'self'; worker-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
}


def notice(text: str) -> str:
    return f"{_HEAD}<main><h1>{escape(text)}</h1></main></html>"
