"""The planner's choices: one frozen object, built alike by the sidebar, the command line and saved studies."""

from dockplan.core.settings.model import DEFAULTS, MODELS, Model, Settings

__all__ = ["DEFAULTS", "MODELS", "Model", "Settings"]
