"""Dockplan: where a bike-share system's bikes and trucks should go.

This file makes its own folder the package `dockplan`, and the wheel installs it as `dockplan/__init__.py`. So
every module has one name, such as `dockplan.core.planning`, in a checkout and when installed. numba's cache
needs that, and a user's own `core` or `cli` is left alone.
"""

from pathlib import Path

__path__ = [str(Path(__file__).resolve().parent)]

from dockplan.core import InputError, Settings, backtest, estimate_demand, plan, simulate_days

__all__ = ["InputError", "Settings", "backtest", "estimate_demand", "plan", "simulate_days"]
