"""Puts the wheel's modules under `dockplan.`, so that they leave a user's own `core` or `cli` alone."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_SOURCES = (
    "dockplan.py",
    "app.py",
    "pages/*.py",
    "ui/**/*.py",
    "cli/**/*.py",
    "core/**/*.py",
    "drivers/*.py",
)
_OWN_IMPORT = re.compile(r"^(\s*from )((?:core|ui|cli|drivers)[\w.]* import )", re.MULTILINE)
_PLAIN_IMPORT = re.compile(r"^\s*import (?:core|ui|cli|drivers)\b.*", re.MULTILINE)


class PrefixImports(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root, self._copies = Path(self.root), TemporaryDirectory()
        for source in (path for pattern in _SOURCES for path in root.glob(pattern)):
            name, text = source.relative_to(root).as_posix(), source.read_text("utf-8")
            if plain := _PLAIN_IMPORT.search(text):
                raise ValueError(f"{name}: write “{plain[0].strip()}” as “from … import …”.")
            copy = Path(self._copies.name, name)
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_text(_OWN_IMPORT.sub(r"\1dockplan.\2", text), "utf-8")
            build_data["force_include"][str(copy)] = "__init__.py" if name == "dockplan.py" else name

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._copies.cleanup()
