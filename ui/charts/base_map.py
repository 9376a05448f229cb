"""The street map behind the stations, which the server's owner may change or switch off."""

import os
from typing import Any

import streamlit as st

_OPEN_FREE_MAP = "https://tiles.openfreemap.org/styles/"  # needs no key, and allows commercial use
_CREDIT = "Street map: OpenFreeMap, © OpenMapTiles, data © OpenStreetMap contributors."


def _chosen() -> str:
    return os.environ.get("DOCKPLAN_BASE_MAP", "").strip()


def base_map() -> dict[str, Any]:
    """Arguments for a `pydeck.Deck`."""
    if _chosen().lower() == "none":
        return {"map_provider": None}
    usual = _OPEN_FREE_MAP + ("dark" if st.context.theme.type == "dark" else "positron")
    return {"map_provider": "maplibre", "map_style": _chosen() or usual}


def credit() -> str:
    """The line that the street map's licence asks for."""
    return os.environ.get("DOCKPLAN_BASE_MAP_CREDIT", "") if _chosen() else _CREDIT
