"""Widgets that show a setting and change it. The desk's settings are the truth, and the widgets follow them."""

from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

import streamlit as st
from dockplan.core.errors import InputError
from dockplan.core.settings.model import RANGES
from dockplan.core.settings.text import as_text, parse
from dockplan.ui import state
from dockplan.ui.labels import SETTING_NAMES


def bound(name: str, shown: object, meaning: Callable[[Any], object] = lambda new: new) -> dict[str, Any]:
    """Arguments for a setting's widget, which must be given `shown` as its default.

    A value written to a widget's state is lost if a click interrupts that run, and the browser then reports
    the widget's default as the planner's choice. So a widget that is out of date is replaced by a new one.
    """
    session = st.session_state
    edition = session.get(f"edition-{name}", 0)
    if session.get(f"setting-{name}-{edition}", shown) != shown:
        edition = session[f"edition-{name}"] = edition + 1
    key = f"setting-{name}-{edition}"

    def changed() -> None:
        try:
            state.change(**{name: meaning(session[key])})
        except InputError as error:
            state.desk().complaint = str(error)

    return {"label": SETTING_NAMES[name], "key": key, "on_change": changed}


def _current(name: str) -> Any:
    return getattr(state.desk().settings, name)


def slider(name: str, least: float, most: float, step: float, about: str, shown: str = "%d") -> None:
    """The range grows to hold a value that came from a link or a saved study."""
    value = _current(name)
    ends = {"min_value": min(least, value), "max_value": max(most, value)}
    st.slider(**bound(name, value), **ends, value=value, step=step, format=shown, help=about)


def number(name: str, about: str) -> None:
    value = _current(name)
    least, most, step = map(type(value), (*RANGES[name][2:], 1))
    shown = "%g" if isinstance(value, float) else "%d"
    st.number_input(
        **bound(name, value),
        min_value=least,
        max_value=most,
        value=value,
        step=step,
        format=shown,
        help=about,
    )


def optional(name: str, about: str, blank: str) -> None:
    """A setting that may be left open; `blank` says what that means."""
    shown = as_text(state.desk().settings, name)
    st.text_input(
        **bound(name, shown, lambda new: parse(name, new.strip())), value=shown, placeholder=blank, help=about
    )


def day(name: str, end: date) -> None:
    """One end of the history. At the `end` of the data it is left open."""
    shown = _current(name) or end
    limits: dict[str, Any] = {
        "min_value": min(shown, date(1990, 1, 1)),
        "max_value": max(shown, date(2100, 1, 1)),
    }
    st.date_input(**bound(name, shown, lambda new: None if new == end else new), **limits, value=shown)


def switch(name: str, about: str, disabled: bool = False) -> None:
    st.checkbox(**bound(name, _current(name)), value=_current(name), help=about, disabled=disabled)


def choice(name: str, options: Mapping[Any, str], about: str | None = None) -> None:
    values, shown = {label: value for value, label in options.items()}, options[_current(name)]
    st.selectbox(
        **bound(name, shown, values.get), options=list(values), index=list(values).index(shown), help=about
    )


def several(name: str, options: Mapping[Any, str], blank: str, about: str | None = None) -> None:
    shown = [value for value in _current(name) if value in options]
    st.multiselect(
        **bound(name, shown, tuple),
        options=list(options),
        default=shown,
        format_func=options.__getitem__,
        placeholder=blank,
        help=about,
    )
