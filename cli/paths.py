"""What every command does with the paths that it is given: wildcards going in, older files coming out."""

import argparse
import os.path
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import takewhile
from pathlib import Path

from cli.console import warn
from core.errors import InputError
from core.ingest import Source
from core.ingest.columns.kinds import holds_status
from core.ingest.files.wildcards import matching_paths
from core.words import listing

_TEXT_INPUTS = ("trips", "stations", "status")  # may be addresses, so they are not always parsed as paths
_ADDRESS = re.compile(r"[a-z][a-z0-9+.-]+:[/\\]", re.IGNORECASE)
_RESULT_SUFFIXES = (".csv", ".json", ".geojson", ".html", ".dockplan")


def with_status_repeated(words: list[str]) -> list[str]:
    """The command line with --status before each file that a shell has made of `--status *.json`.

    Trip files may follow --status too, so the files' content tells where the status ends.
    """
    result, rest = [], list(words)
    while rest:
        result.append(word := rest.pop(0))
        if word == "--status":
            names = list(takewhile(lambda name: not name.startswith("-"), rest))
            while len(names) > 1 and not _is_more_status(Path(names[-1]), Path(names[0])):
                names.pop()
            result += [part for name in names for part in ("--status", name)][1:]
            del rest[: len(names)]
    return result


def _is_more_status(path: Path, first: Path) -> bool:
    """A snapshot that is empty or damaged goes by its name."""
    if not os.path.exists(first) or not os.path.isfile(path):  # noqa: PTH110, PTH113 (`Path` raises on odd names)
        return os.path.isdir(path)  # noqa: PTH112
    verdict = holds_status(Source(path.name, path), Source(first.name, first))
    return path.parent == first.parent and path.suffix == first.suffix if verdict is None else verdict


def expand_wildcards(args: argparse.Namespace) -> None:
    """Replace each pattern in `args` by the paths that it matches."""
    for name, values in _inputs(args).items():
        paths = [
            type(value)(path)
            for value in values
            for path in (
                [str(value)] if _ADDRESS.match(str(value)) else matching_paths(str(value), name == "status")
            )
        ]
        is_many = isinstance(getattr(args, name), list)
        if not is_many and len(paths) > 1:
            option = name.replace("_", "-")
            raise InputError(
                f"--{option} takes one file, but {values[0]} matches {listing(map(str, paths))}."
            )
        setattr(args, name, paths if is_many else paths[0])


@contextmanager
def older_results_named(args: argparse.Namespace) -> Iterator[None]:
    """Nothing is ever removed from `--out`, so say what is there that could pass for this run's results."""
    folder = getattr(args, "out", None)
    before = _results_in(Path(folder)) if folder else {}
    yield
    if not folder or not before or (after := _results_in(Path(folder))) == before:
        return
    given = {Path(value).resolve() for values in _inputs(args).values() for value in values}
    older = [path for path in before if after.get(path) == before[path] and path.resolve() not in given]
    if older:
        names = listing((path.name for path in sorted(older, key=before.__getitem__, reverse=True)), 40)
        warn(f"Warning: {folder} also holds {names}, from before this run. Nothing was removed.")


def _inputs(args: argparse.Namespace) -> dict[str, list[str | Path]]:
    found = {name: value if isinstance(value, list) else [value] for name, value in vars(args).items()}
    return {
        name: values
        for name, values in found.items()
        if name != "out"
        and values
        and all(isinstance(v, Path) or (isinstance(v, str) and name in _TEXT_INPUTS) for v in values)
    }


def _results_in(folder: Path) -> dict[Path, tuple[int, int]]:
    """Each file's age and identity. A folder that cannot be listed is for the writing to complain of."""
    found = {}
    with suppress(OSError):
        for path in sorted(folder.iterdir()):
            if path.suffix in _RESULT_SUFFIXES and not path.name.startswith((".", "~$")) and path.is_file():
                found[path] = (path.stat().st_mtime_ns, path.stat().st_ino)
    return found
