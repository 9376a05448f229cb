"""Whole days of riders and trucks."""
