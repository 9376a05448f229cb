"""What part of the city a map opens on, and how large its marks may be."""

from dataclasses import dataclass

import numpy as np
import streamlit as st

from core.arrays import Floats
from core.network.distances import km_to_neighbour, on_sphere

HEIGHT, _WIDTH, _PHONE_WIDTH = 440, 420, 330  # pixels that the view is fitted to


@dataclass(frozen=True)
class View:
    latitude: float
    longitude: float
    zoom: float


def fitted(lat: Floats, lon: Floats) -> View:
    """The closest view that holds every position. At zoom 0 the world is 512 pixels wide."""
    middle = float(lat.min() + lat.max()) / 2
    across, up = max(np.ptp(lon), 0.004), max(np.ptp(lat), 0.003) / np.cos(np.radians(middle))
    width = _PHONE_WIDTH if "Mobi" in st.context.headers.get("User-Agent", "") else _WIDTH
    zoom = np.log2(min(width / across, (HEIGHT - 50) / up) * 360 / 512)
    return View(middle, float(lon.min() + lon.max()) / 2, round(float(zoom), 2))


def spacing_km(lat: Floats, lon: Floats) -> float:
    """The usual distance from a station to its nearest neighbour."""
    return max(float(np.median(km_to_neighbour(on_sphere(lat, lon)))), 0.05)
