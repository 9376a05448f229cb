"""Whose public holidays to leave out: a country's, or one of its regions'."""

from typing import Any

import streamlit as st

from core.system.holiday_places import countries, regions
from ui.widgets.controls import bound

_WHOLE = "The whole country"


def pick_holidays(place: str | None) -> None:
    """`place` is a code such as GB or GB-ENG. One from a link may be unknown, and is then shown as it is."""
    country, _, region = (place or "").upper().partition("-")
    names = {"": "No", **countries()}
    _pick("country", names.setdefault(country, country), {name: code or None for code, name in names.items()})
    if parts := regions(country):
        names = {"": _WHOLE, **parts}
        shown = names.setdefault(region, region)
        codes = {name: f"{country}-{code}".rstrip("-") for code, name in names.items()}
        _pick("region", shown, dict(codes), label="Region", help="Many holidays are a region's own.")


def _pick(part: str, shown: str, codes: dict[str, str | None], **wording: Any) -> None:
    arguments = bound("holidays", shown, codes.get, part) | wording
    st.selectbox(**arguments, options=list(codes), index=list(codes).index(shown))
