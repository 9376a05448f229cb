"""The planner's choices: one frozen object, built alike by the sidebar, the command line and saved studies."""

from core.settings.model import ABOUT, DEFAULTS, Model, Settings

__all__ = ["ABOUT", "DEFAULTS", "Model", "Settings"]
