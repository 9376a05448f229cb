"""Names that stand for many files: folders, and patterns such as trips/*.csv, which not every shell expands."""

import glob
import os.path
from pathlib import Path

from core.errors import InputError


def folders_in(folder: Path) -> list[Path]:
    """The folder and all below it but hidden ones, each once however it is linked."""
    found: dict[Path, Path] = {}
    for inner, below, _ in os.walk(
        folder, followlinks=True, onerror=lambda error: _add(found, error.filename)
    ):
        is_new = _add(found, inner)
        below[:] = sorted(name for name in below if is_new and not name.startswith((".", "__MACOSX")))
    return list(found.values())


def _add(found: dict[Path, Path], name: str) -> bool:
    path = Path(name)
    return found.setdefault(path.resolve(), path) is path


def matching_paths(pattern: str, with_folders: bool = False) -> list[str]:
    """In order. A plain name, or one that exists as it is written, stands for itself."""
    if os.path.lexists(pattern):
        return [pattern]
    pattern = os.path.expanduser(pattern)  # noqa: PTH111 (`Path` raises where the home is unknown)
    if not set(pattern) & set("*?["):
        return [pattern]
    for reading in (pattern.replace("[", "[[]"), pattern):  # brackets are more often part of a folder's name
        found = glob.glob(reading, recursive=True)  # noqa: PTH207 (`Path` takes no absolute pattern)
        if paths := sorted(path for path in found if not Path(path).name.startswith("~$")):  # Excel's locks
            files = [path for path in paths if not Path(path).is_dir()]
            return paths if with_folders and "**" not in pattern else files or paths
    raise InputError(f"No file matches {pattern}. Check the name and the folder.")
