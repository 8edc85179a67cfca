"""The installers' pins must keep up with what the program declares."""

import tomllib
from importlib.metadata import distributions, requires
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

ROOT = Path(__file__).parents[2]


def read_pins():
    lines = (ROOT / "installer" / "pins.txt").read_text().splitlines()
    return dict(line.split("==") for line in lines if not line.startswith("#"))


def test_every_dependency_is_pinned_within_its_bounds():
    pins = read_pins()
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    for wanted in map(Requirement, declared):
        if not wanted.marker or wanted.marker.evaluate({"python_version": "3.11"}):
            assert pins[wanted.name.lower()] in wanted.specifier


def test_the_pinned_numpy_needs_no_sse4():
    assert Version(read_pins()["numpy"]) < Version("2.4")


def test_what_the_pinned_libraries_need_is_pinned_too():
    pins = read_pins()
    for name in pins.keys() & {canonicalize_name(each.name) for each in distributions()}:
        needs = map(Requirement, requires(name) or ())
        wanted = {canonicalize_name(n.name) for n in needs if not n.marker or n.marker.evaluate()}
        assert wanted <= set(pins), name
