"""Sentences on the page. They may hold users' text, so none goes through Markdown."""

import re
from collections.abc import Iterable, Mapping
from html import escape
from typing import Literal

import streamlit as st

Kind = Literal["text", "answer", "note", "info", "warning", "error"]

_SENTENCE_END = re.compile(r"(?:(?<=[a-z]{4}\.)|(?<=\d\.)) (?=[A-Z])")  # not after the St. or Ave. of a name


def say(text: str, kind: Kind = "text") -> None:
    role = ' role="alert"' if kind in ("warning", "error") else ""
    body = escape(text)
    if kind == "answer":  # the first sentence stands out
        first, *rest = _SENTENCE_END.split(body, maxsplit=1)
        body = " ".join([f"<b>{first}</b>", *rest])
    st.html(f'<div class="dp-text dp-{kind}"{role}>{body}</div>')


def say_each(texts: Iterable[str], kind: Kind = "note") -> None:
    if joined := " ".join(texts):
        say(joined, kind)


def legend(colours: Mapping[str, str], note: str = "") -> None:
    keys = "".join(
        f'<span class="dp-key"><span class="dp-dot" style="background:{colour}"></span>{escape(name)}</span> '
        for name, colour in colours.items()
    )
    st.html(f'<div style="font-size:.9rem">{keys}<span class="dp-note">{escape(note)}</span></div>')
