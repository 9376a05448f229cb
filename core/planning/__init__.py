"""From data and settings to problems and plans."""

from dockplan.core.planning.case import Case
from dockplan.core.planning.plan import Plan

__all__ = ["Case", "Plan"]
