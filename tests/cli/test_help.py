"""What `--help` shows, and what it accepts without showing."""

import re
import shlex
from argparse import ArgumentParser
from pathlib import Path

import pytest

from cli import options
from cli.main import build_parser, main
from core.settings import DEFAULTS, Settings

COMMANDS = list(build_parser()._subparsers._group_actions[0].choices)


@pytest.fixture
def help_of(capsys):
    def help_of(command):
        with pytest.raises(SystemExit, match="0"):
            main([*command.split(), "--help"])
        return capsys.readouterr().out

    return help_of


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_one_example_that_parses(help_of, command):
    (example,) = re.findall(r"^  dockplan (.*)", help_of(command), re.MULTILINE)
    assert build_parser().parse_args(shlex.split(example)).run.__module__ == f"cli.{command}"


@pytest.mark.parametrize(
    ("command", "used", "unused"),
    [
        ("plan", "--scenarios --shift --exact-fleet", "--depot-bikes --minutes-per-bike --policy"),
        ("backtest", "--model --smoothing --half-life", "--shift --truck-speed"),
        ("study", "--scenarios --fix --delivery-cost", "--model --smoothing --half-life --shift"),
        ("replay", "--vehicle-capacity --close", "--model --fleet --fix --scenarios --solver"),
        ("day", "--policy --fleet --model --shift", "--scenarios --solver --gap --delivery-cost"),
        ("demand", "--hidden-demand --half-life", "--trucks --fleet"),
        ("dispatch", "--policy --depot-bikes", "--overnight --fleet --model"),
    ],
)
def test_help_lists_only_what_can_change_the_output(help_of, command, used, unused):
    listed = set(re.findall(r"^  (--[a-z-]+)", help_of(command), re.MULTILINE))
    assert listed & {*used.split(), *unused.split()} == set(used.split())


def test_a_hidden_option_keeps_its_effect():
    args = build_parser().parse_args(["day", "--out=o", "--scenarios=7", "--no-smoothing", "--exact-fleet=3"])
    expected = Settings(scenarios=7, smoothing=False, fleet=3, exact_fleet=True)
    assert options.read_settings(args, DEFAULTS) == expected


def test_a_later_setting_reaches_only_commands_that_name_it_or_its_group():
    for shown, reaches in ((["overnight"], True), (options.group("day"), True), (["policy"], False)):
        parser = ArgumentParser()
        options.add_settings(parser, shown, hidden=options.ONCE_OFFERED)
        assert ("overnight" in parser.parse_args([])) == reaches


def test_the_help_gives_the_commands_own_default(help_of):
    assert "riding hours. They may run past midnight. Default: 06:00-22:00." in " ".join(
        help_of("day").split()
    )


def test_the_manual_names_every_command_and_only_options_that_exist(help_of):
    manual = (Path(__file__).parents[2] / "docs" / "command-line.md").read_text("utf-8")
    listed = re.findall(r"--[a-z][a-z-]+", "".join(map(help_of, [*COMMANDS, "shift start", "shift serve"])))
    assert set(re.findall(r"--[a-z][a-z-]+", manual)) <= set(listed)
    assert [command for command in COMMANDS if f"`{command}`" not in manual] == []
