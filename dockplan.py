"""Dockplan: where a bike-share system's bikes and trucks should go. The wheel's `dockplan/__init__.py`."""

from core import InputError, Settings, backtest, estimate_demand, plan, simulate_days

__all__ = ["InputError", "Settings", "backtest", "estimate_demand", "plan", "simulate_days"]
