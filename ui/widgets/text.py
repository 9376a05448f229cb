"""Sentences on the page. They may hold users' text, so none goes through Markdown."""

import re
from collections.abc import Iterable, Mapping
from html import escape
from typing import Literal

import streamlit as st

Kind = Literal["text", "answer", "finding", "heading", "note", "info", "warning", "error"]

DISC, UP, DOWN, SQUARE, LINE = "●▲▼■━"

# Not after the St. or Ave. of a name.
_SENTENCE_END = re.compile(r"(?:(?<=[a-z]{4}\.)|(?<=[\d%)]\.)|(?<= day\.)) (?=[A-Z])")


def say(text: str, kind: Kind = "text", width: Literal["stretch", "content"] = "stretch") -> None:
    """A page has one `answer`, and a fold one `finding`."""
    role = ' role="alert"' if kind in ("warning", "error") else ""
    body = escape(text)
    if kind in ("answer", "finding"):  # the first sentence stands out
        first, *rest = _SENTENCE_END.split(body, maxsplit=1)
        body = " ".join([f"<b>{first}</b>", *rest])
    st.html(f'<div class="dp-text dp-{kind}"{role}>{body}</div>', width=width)


def say_each(texts: Iterable[str], kind: Kind = "note") -> None:
    if joined := " ".join(texts):
        say(joined, kind)


def legend(keys: Mapping[str, tuple[str, str]], note: str = "") -> None:
    """`keys` are meaning → colour and shape."""
    marks = "".join(
        f'<span class="dp-key"><span style="color:{colour}">{shape}</span> {escape(name)}</span> '
        for name, (colour, shape) in keys.items()
    )
    st.html(f'<div class="dp-legend">{marks}<span class="dp-note">{escape(note)}</span></div>')
