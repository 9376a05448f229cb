"""The `dockplan` command."""

import argparse
import io
import os
import sys
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from cli import (
    app,
    backtest,
    day,
    demand,
    dispatch,
    inspect,
    invest,
    plan,
    record,
    replay,
    service,
    shift,
    study,
)
from cli.console import compiling
from cli.paths import expand_wildcards, older_results_named, with_status_repeated
from cli.reading import with_remedy
from core.compiled import announced
from core.errors import InputError

_COMMANDS = (
    app,
    inspect,
    plan,
    replay,
    study,
    backtest,
    day,
    demand,
    service,
    invest,
    dispatch,
    shift,
    record,
)


class _ShortUsage(argparse.RawDescriptionHelpFormatter):
    """The usage line, which also heads every complaint about an option, names only what must be given."""

    def add_usage(
        self, usage: str | None, actions: Iterable[argparse.Action], groups: Any, prefix: str | None = None
    ) -> None:
        needed = [action for action in actions if action.required or not action.option_strings]
        others = argparse.Action(["options"], "", nargs=0)
        super().add_usage(usage, [*needed, others], [], prefix)


def build_parser() -> argparse.ArgumentParser:
    """A command is a module with a one-line docstring, an `EXAMPLE`, `add_arguments` and `run`."""
    parser = argparse.ArgumentParser(
        prog="dockplan",
        description="How many bikes to put at each bike-share station, and where the trucks should go.",
        epilog="With no command, it opens the app. Each command has its own --help, with an example.",
        allow_abbrev=False,
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in _COMMANDS:
        summary = str(module.__doc__).splitlines()[0]
        command = commands.add_parser(
            module.__name__.rpartition(".")[2],
            help=summary,
            description=f"{textwrap.fill(summary, 79)}\n\nexample:\n  {module.EXAMPLE}",
            formatter_class=_ShortUsage,
            allow_abbrev=False,
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line. Returns the exit code: 2 for bad input, 130 if interrupted."""
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("--") and words[0] != "--help"):
        words.insert(0, "app")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a console's code page may lack κ or a station's letters
    args = build_parser().parse_args(with_status_repeated(words))
    try:
        expand_wildcards(args)
        with older_results_named(args), announced(compiling()):
            args.run(args)
        sys.stdout.flush()
    except InputError as error:
        print(f"dockplan: {with_remedy(error, args)}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
