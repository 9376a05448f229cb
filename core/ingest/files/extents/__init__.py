"""Measures a workbook before it is opened.

The library that reads workbooks fills each sheet's whole rectangle, so one far-off cell in a tiny file could take
all memory. The sizes that a sheet states for itself are often wrong, so its cells are counted.
"""

from core.ingest.files.extents.check import check_extents

__all__ = ["check_extents"]
