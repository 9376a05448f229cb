"""Shifts on disk, each in an SQLite file of its own. docs/serving.md gives the format."""
