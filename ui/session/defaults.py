"""The settings that the app opens on."""

from dataclasses import replace

from dockplan.core.example import defaults_for
from dockplan.core.ingest import Dataset
from dockplan.core.kinds import RECOMMENDED
from dockplan.core.settings import Settings


def app_defaults(dataset: Dataset) -> Settings:
    return replace(defaults_for(dataset), model=RECOMMENDED)
