"""Tables and figures as the bytes of files, and a folder that gets all of them or none."""

import json
import math
import os
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from dockplan.core.errors import InputError
from dockplan.core.spreadsheet import protect


def csv_bytes(table: pd.DataFrame) -> bytes:
    """UTF-8. Excel needs a byte-order mark to read accents, so a file that has any starts with one."""
    safe = table.rename(columns=lambda name: protect(str(name)))
    for column, kind in enumerate(safe.dtypes):
        if not pd.api.types.is_numeric_dtype(kind):
            safe.isetitem(column, safe.iloc[:, column].map(_protected).array)
    text = safe.to_csv(index=False, lineterminator="\r\n", float_format="%.12g")
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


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
    """Earlier files are replaced only once every new one has been written."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if taken := [name for name in files if (folder / name).is_dir()]:
            raise InputError(f"{folder / taken[0]} is a folder. Move it, or write somewhere else.")
        with TemporaryDirectory(dir=folder, prefix=".dockplan-") as staging:
            for name, content in files.items():
                Path(staging, name).write_bytes(content)
            for name in files:
                Path(staging, name).replace(folder / name)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise InputError(f"Cannot write to the folder {folder} ({cause}). Choose another one.") from None
