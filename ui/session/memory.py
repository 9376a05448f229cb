"""Every run of a page is a new thread, and allocators hoard what each thread has freed."""

import ctypes
import logging
import sys

import pyarrow as pa


def give_back() -> None:
    """Return freed memory to the system."""
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def release_uploads() -> None:
    """Upload boxes empty when the page changes, but Streamlit would keep their files until the session ends.

    It has no public way to drop them. If its private one changes, they are merely held for that long again.
    """
    try:
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        if run := get_script_run_ctx():
            run.uploaded_file_mgr.remove_session_files(run.session_id)
    except Exception:
        logging.getLogger(__name__).debug("Uploads stay in memory until their session ends", exc_info=True)
    give_back()
