import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]


@pytest.mark.parametrize(
    ("file", "declared"),
    [
        ("requirements.txt", PROJECT["dependencies"] + EXTRAS["test"]),
        ("requirements-dev.txt", PROJECT["dependencies"] + EXTRAS["test"] + EXTRAS["dev"]),
    ],
)
def test_the_pins_satisfy_what_is_declared(file, declared):
    """If not, run `make lock`."""
    pins = [Requirement(line) for line in (ROOT / file).read_text().splitlines() if not line.startswith("#")]
    for need in map(Requirement, declared):
        versions = [
            str(pin.specifier).removeprefix("==") for pin in pins if pin.name == canonicalize_name(need.name)
        ]
        assert versions and all(version in need.specifier for version in versions), need
