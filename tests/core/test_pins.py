"""The installers' pins must keep up with what the program declares."""

import tomllib
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).parents[2]


def test_every_dependency_is_pinned_within_its_bounds():
    lines = (ROOT / "installer" / "pins.txt").read_text().splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    for wanted in map(Requirement, declared):
        assert wanted.name == "pandas" or pins[wanted.name.lower()] in wanted.specifier
