"""Who is who. A cookie with a random token tells one browser from another, and is never part of a link."""

import json
import re
import secrets
import threading
from dataclasses import dataclass, field
from pathlib import Path
from weakref import WeakValueDictionary

import streamlit as st

from core import disk
from core.feeds.live import LiveStatus
from core.storage.kept.folder import KeptFolder
from core.storage.kept.store import Store
from core.storage.kept.work import BrowserWork
from ui.data.attempt import Attempt
from ui.session.defaults import app_defaults
from ui.session.shifts import resume, shifts

_COOKIE, _KEEP_NOTHING = "dockplan", "keep-nothing"
_COOKIE_SECONDS = 400 * 24 * 3600  # the most that browsers allow
_SCRIPT = Path(__file__).with_name("cookie.js").read_text()


@dataclass(eq=False)
class Browser:
    """Lives as long as one of its sessions does, or a reading of its files."""

    store: Store | None  # None where the server keeps nothing
    token: str
    work: BrowserWork
    attempt: Attempt = field(default_factory=Attempt)
    feed: LiveStatus | None = None  # on disk only while a shift runs, since its address may hold a key
    is_new: bool = False  # it came without a cookie
    earlier_tokens: list[str] = field(default_factory=list)  # from before keeping was switched on or off
    visit: str = field(default_factory=lambda: secrets.token_hex(8))  # stands for it where nothing is kept

    @property
    def owner(self) -> str:
        """Of its shifts."""
        return self.store.folder(self.token).name if self.store and self.wants_keeping else self.visit

    @property
    def wants_keeping(self) -> bool:
        return self.token != _KEEP_NOTHING

    def set_keeping(self, wanted: bool) -> None:
        if self.store and wanted != self.wants_keeping:
            trouble = self._delete_shifts()
            _OPEN.pop(self.token, None)
            self.earlier_tokens.append(self.token)
            self.token = _new_token() if wanted else _KEEP_NOTHING
            self.work.move_to(KeptFolder(self.store, self.token) if wanted else None)
            self.work.damage = self.work.damage or trouble
            if wanted:
                _OPEN[self.token] = self

    def start_afresh(self) -> None:
        self.attempt.stop()
        self.attempt = Attempt()

    def delete(self) -> None:
        self.start_afresh()
        self.feed = None
        if self.store and self.wants_keeping:  # also a folder that could not be opened
            self.work.folder = self.work.folder or KeptFolder(self.store, self.token)
        self.work.delete()
        self.work.damage = self._delete_shifts() or self.work.damage

    def _delete_shifts(self) -> str:
        """Returns what went wrong, if anything."""
        try:
            shifts().delete(self.owner)
        except OSError as error:
            return f"Your shifts could not be removed from the disk ({disk.cause(error)})."
        return ""


_OPEN: WeakValueDictionary[str, Browser] = WeakValueDictionary()
_RESTORING: WeakValueDictionary[str, threading.Lock] = WeakValueDictionary()  # by token
_OPENING = threading.Lock()


def this_browser() -> Browser:
    """For a new session."""
    store, token = Store.from_environment(), _cookie()
    if store is None or token == _KEEP_NOTHING:
        return Browser(store, _KEEP_NOTHING, BrowserWork(None, app_defaults))
    is_new = not re.fullmatch("[0-9a-f]{32}", token)
    if is_new:
        token = _new_token()
    folder = KeptFolder(store, token)
    with _OPENING:
        store.remove_expired()
        folder.touch()
        restoring = _RESTORING.setdefault(token, threading.Lock())
    resume()
    with restoring:  # only this browser's other tabs wait for its data
        browser = _OPEN.get(token) or Browser(store, token, BrowserWork(folder, app_defaults), is_new=is_new)
        _OPEN[token] = browser
    return browser


def set_cookie(browser: Browser) -> None:
    """Streamlit reads cookies, but only a script in the page can write one."""
    if browser.store:
        given = {
            "name": _COOKIE,
            "token": browser.token,
            "seconds": _COOKIE_SECONDS,
            "earlier": browser.earlier_tokens,
            "mayReload": browser.is_new and browser.work.dataset.simulated and not browser.work.runs,
        }
        st.html(
            '<span class="dp-unseen"></span><style>.stElementContainer:has(.dp-unseen) { display: none; }</style>'
            f"<script>{{ {_SCRIPT}\nkeepCookie({json.dumps(given)}); }}</script>",
            unsafe_allow_javascript=True,
        )


def _cookie() -> str:
    return str(st.context.cookies.get(_COOKIE, ""))


def _new_token() -> str:
    return secrets.token_hex(16)
