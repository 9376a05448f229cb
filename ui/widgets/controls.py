"""Widgets that show a setting and change it. The tab's settings are the truth, and the widgets follow them."""

import calendar
from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

import streamlit as st

from core.errors import InputError
from core.settings import ABOUT, DEFAULTS, forms
from core.settings.text import as_text, parse
from ui.session import state


def bound(
    name: str, shown: object, meaning: Callable[[Any], object] = lambda new: new, part: str = ""
) -> dict[str, Any]:
    """Arguments for a setting's widget, or that of one `part` of it, which must be given `shown` as its default.

    A value written to a widget's state is lost if a click interrupts that run, and the browser then reports
    the widget's default as the planner's choice. So a widget that is out of date is replaced by a new one.
    """
    session, widget = st.session_state, name + part
    edition = session.get(f"edition-{widget}", 0)
    if session.get(f"setting-{widget}-{edition}", shown) != shown:
        edition = session[f"edition-{widget}"] = edition + 1
    key = f"setting-{widget}-{edition}"

    def changed() -> None:
        # A message that was under way when it was replaced.
        if session.get(f"edition-{widget}", 0) != edition:
            return
        try:
            state.change(**{name: meaning(session[key])})
        except InputError as error:
            state.this_tab().complaint = str(error)

    return {"label": ABOUT[name].label, "help": ABOUT[name].help, "key": key, "on_change": changed}


def control(name: str) -> None:
    """The widget that suits a setting's form, with its declared label, range and help."""
    about, value = ABOUT[name], _current(name)
    form, open_ended = about.form, getattr(DEFAULTS, name) is None
    if isinstance(form, forms.Switch):
        st.checkbox(**bound(name, value), value=value)
    elif isinstance(form, forms.Choice):
        choice(name, ({None: about.blank} if open_ended else {}) | dict[Any, str](form.options))
    elif isinstance(form, forms.Months):
        several(name, {month: calendar.month_abbr[month] for month in range(1, 13)}, about.blank)
    elif isinstance(form, forms.Number) and form.slider:
        slider(name, *form.slider)
    else:
        shown = as_text(state.this_tab().settings, name)
        arguments = bound(name, shown, lambda new: parse(name, new.strip()))
        st.text_input(**arguments, value=shown, placeholder=about.blank)


def _current(name: str) -> Any:
    return getattr(state.this_tab().settings, name)


def slider(name: str, least: float, most: float, step: float, shown: str = "%g") -> None:
    """The range grows to hold a value that came from a link or a saved study."""
    value = _current(name)
    ends = {"min_value": min(least, value), "max_value": max(most, value)}
    st.slider(
        **bound(name, value),
        **ends,
        value=value,
        step=step,
        format=shown if isinstance(value, float) else "%d",
    )


def day(name: str, end: date) -> None:
    """One end of the history. At the `end` of the data it is left open."""
    shown = _current(name) or end
    limits: dict[str, Any] = {
        "min_value": min(shown, date(1990, 1, 1)),
        "max_value": max(shown, date(2100, 1, 1)),
    }
    st.date_input(**bound(name, shown, lambda new: None if new == end else new), **limits, value=shown)


def choice(name: str, options: Mapping[Any, str]) -> None:
    values, shown = {label: value for value, label in options.items()}, options[_current(name)]
    st.selectbox(**bound(name, shown, values.get), options=list(values), index=list(values).index(shown))


def several(name: str, options: Mapping[Any, str], blank: str) -> None:
    shown = [value for value in _current(name) if value in options]
    st.multiselect(
        **bound(name, shown, tuple),
        options=list(options),
        default=shown,
        format_func=options.__getitem__,
        placeholder=blank,
    )
