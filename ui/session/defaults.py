"""The settings that the app opens on."""

from dataclasses import replace

from core.settings import Settings
from core.settings.kinds import RECOMMENDED
from core.simulate.example import defaults_for
from core.system import Dataset


def app_defaults(dataset: Dataset) -> Settings:
    return replace(defaults_for(dataset), model=RECOMMENDED)
