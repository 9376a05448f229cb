"""The `dockplan` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from cli import app, backtest, day, demand, dispatch, inspect, plan, record, replay, study
from cli.console import compiling
from cli.paths import expand_wildcards, older_results_named
from cli.reading import with_remedy
from core.compiled import announced
from core.errors import InputError

_COMMANDS = (app, inspect, plan, replay, study, backtest, day, demand, dispatch, record)


def build_parser() -> argparse.ArgumentParser:
    about = "How many bikes to put at each bike-share station in the morning. With no command, opens the app."
    parser = argparse.ArgumentParser(prog="dockplan", description=about, allow_abbrev=False)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in _COMMANDS:
        summary = str(module.__doc__).splitlines()[0]
        name = module.__name__.rpartition(".")[2]
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("--") and words[0] != "--help"):
        words.insert(0, "app")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a console's code page may lack κ or a station's letters
    args = build_parser().parse_args(words)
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
