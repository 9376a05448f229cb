"""Every run of a page is a new thread, and allocators hoard what each thread has freed."""

import ctypes
import sys

import pyarrow as pa


def give_back() -> None:
    """Return freed memory to the system."""
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
