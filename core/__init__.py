"""Dockplan's backend. Only the names exported here are promised to stay."""

from dockplan.core.api import plan
from dockplan.core.errors import InputError
from dockplan.core.settings import Settings

__all__ = ["InputError", "Settings", "plan"]
