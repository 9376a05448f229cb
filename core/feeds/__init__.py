"""GBFS addresses and recordings, as sources for core/ingest. The only code that opens a connection."""

from core.feeds.inputs import sources

__all__ = ["sources"]
