"""Tables and figures as the bytes of files, and a folder that gets all of them or none."""

import json
import math
import os
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from core.errors import InputError
from core.ingest.cells.spreadsheet import protect
from core.words import listing


def csv_bytes(table: pd.DataFrame) -> bytes:
    """UTF-8. Excel needs a byte-order mark to read accents, so a file that has any starts with one."""
    safe = table.rename(columns=lambda name: protect(str(name)))
    for column, kind in enumerate(safe.dtypes):
        if not pd.api.types.is_numeric_dtype(kind):
            safe.isetitem(column, safe.iloc[:, column].map(_protected).array)
    text = safe.to_csv(index=False, lineterminator="\r\n", float_format="%.12g")
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def labelled(table: pd.DataFrame, estimated: bool) -> pd.DataFrame:
    """With a last column that says so, if its figures include estimated riders."""
    return table.assign(includes_estimated_riders=True) if estimated else table


def csv_files(tables: Mapping[str, pd.DataFrame], estimated: bool) -> dict[str, bytes]:
    """By the tables' names, with `.csv` added."""
    return {f"{name}.csv": csv_bytes(labelled(table, estimated)) for name, table in tables.items()}


def _protected(cell: object) -> object:
    return protect(cell) if isinstance(cell, str) else cell


def json_bytes(content: object) -> bytes:
    """Strict JSON: a figure that does not exist is null."""
    return (json.dumps(_finite(content), indent=2, allow_nan=False) + "\n").encode()


def _finite(content: object) -> object:
    if isinstance(content, dict):
        return {key: _finite(item) for key, item in content.items()}
    if isinstance(content, list | tuple):
        return [_finite(item) for item in content]
    return None if isinstance(content, float) and not math.isfinite(content) else content


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """All of the files or none: if one cannot be replaced, the earlier ones are put back. Nothing is removed."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if taken := [name for name in files if (folder / name).is_dir()]:
            raise InputError(f"{folder / taken[0]} is a folder. Move it, or write somewhere else.")
        with TemporaryDirectory(dir=folder, prefix=".dockplan-") as staging:
            for name, content in files.items():
                Path(staging, name).write_bytes(content)
            _move_in(Path(staging), folder, list(files))
    except OSError as error:
        raise InputError(
            f"Cannot write to the folder {folder} ({_cause(error)}). Choose another one."
        ) from None


def _move_in(staging: Path, folder: Path, names: Sequence[str]) -> None:
    """The earlier files are copied aside, not moved, so that none is missing even if the process is killed."""
    earlier = staging / ".earlier"
    earlier.mkdir()
    moved: list[str] = []
    name = ""
    try:
        for name in names:
            if os.path.lexists(folder / name):
                shutil.copy2(folder / name, earlier / name, follow_symlinks=False)
        for name in names:
            (staging / name).replace(folder / name)
            moved.append(name)
    except BaseException as error:
        stuck = [other for other in moved if not _put_back(earlier / other, folder / other)]
        if not isinstance(error, OSError):
            raise
        state = f"Only {listing(stuck, len(stuck))} changed." if stuck else "The folder is as it was."
        raise InputError(
            f"Cannot replace {folder / name} ({_cause(error)}). If it is open in Excel or another program, "
            f"close it and try again. {state}"
        ) from None


def _put_back(earlier: Path, path: Path) -> bool:
    try:
        if os.path.lexists(earlier):
            earlier.replace(path)
        else:
            path.unlink()
    except OSError:
        return False
    return True


def _cause(error: OSError) -> str:
    return os.strerror(error.errno) if error.errno else str(error)
