"""From data and settings to problems and plans."""

from core.planning.case import Case
from core.planning.plan import Plan

__all__ = ["Case", "Plan"]
