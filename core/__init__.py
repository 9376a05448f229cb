"""Dockplan's backend. Only the names exported here are promised to stay."""

from dockplan.core.api import backtest, estimate_demand, plan, simulate_days
from dockplan.core.errors import InputError
from dockplan.core.settings import Settings

__all__ = ["InputError", "Settings", "backtest", "estimate_demand", "plan", "simulate_days"]
