"""The settings that the app opens on."""

from dockplan.core.example import defaults_for
from dockplan.core.ingest import Dataset
from dockplan.core.settings import Settings


def app_defaults(dataset: Dataset) -> Settings:
    return defaults_for(dataset)
