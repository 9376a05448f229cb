"""Patterns such as trips/*.csv, which Windows shells and notebooks pass on as they are."""

import glob
import os.path
from pathlib import Path

from core.errors import InputError


def matching_paths(pattern: str) -> list[str]:
    """In order. A plain name, or one that exists as it is written, stands for itself."""
    if os.path.lexists(pattern):
        return [pattern]
    pattern = os.path.expanduser(pattern)  # noqa: PTH111 (`Path` raises where the home is unknown)
    if not set(pattern) & set("*?["):
        return [pattern]
    for reading in (pattern.replace("[", "[[]"), pattern):  # brackets are more often part of a folder's name
        found = glob.glob(reading, recursive=True)  # noqa: PTH207 (`Path` takes no absolute pattern)
        if paths := sorted(path for path in found if not Path(path).name.startswith("~$")):  # Excel's locks
            return [path for path in paths if not Path(path).is_dir()] or paths
    raise InputError(f"No file matches {pattern}. Check the name and the folder.")
