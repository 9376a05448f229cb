"""One colour per plan, in the app and the report. Okabe and Ito's palette, legible on white and on black."""

from core.settings.kinds import KINDS

NEUTRAL = "#8C8C8C"
PLAN_COLOURS = dict.fromkeys(KINDS, NEUTRAL) | {
    "best": "#00906A",
    "sp": "#1F7FC2",
    "ev": "#E69F00",
    "trip-order": "#7566CC",
    "poisson": "#CC79A7",
    "docks": "#8C8C8C",
    "own": "#D55E00",
    "actual": "#D55E00",
    "sp-same-fleet": "#56B4E9",
    "hindsight": "#9E9AC8",
}
GETS_DOCKS, GIVES_DOCKS = "#0072B2", "#D55E00"

# Paul Tol's muted hues, for routes and other series that are not plans.
SERIES_COLOURS = ("#AA4499", "#44AA99", "#CC6677", "#7566CC", "#999933", "#A0613B", "#6699CC", "#B03A6E")


def series_colour(number: int) -> str:
    return SERIES_COLOURS[number % len(SERIES_COLOURS)]
