"""Dockplan's backend. Only the names exported here are promised to stay."""

from core.api import backtest, estimate_demand, plan, simulate_days
from core.errors import InputError
from core.settings import Settings

__all__ = ["InputError", "Settings", "backtest", "estimate_demand", "plan", "simulate_days"]
