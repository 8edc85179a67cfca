"""What the gallery shows of each method, and finding one by typing."""

import re
import subprocess
import sys
from importlib.resources import files
from itertools import groupby
from xml.etree import ElementTree

import pytest

from crabwise.core.methods.registry import METHODS, SECTIONS, search_methods

PICTURES = files("crabwise.resources") / "pictures"
# The window swaps these for the dark theme.
COLOURS = {"#1663a8", "#b9cfe6", "#b35c00", "#848f9a", "#ffffff", "none"}


def found(text):
    return [entry.name for entry in search_methods(text)]


@pytest.mark.parametrize("entry", METHODS.values(), ids=METHODS)
def test_a_method_says_what_it_needs_and_gives(entry):
    assert re.fullmatch(r"You need [^.]{10,90}\.", entry.needs)
    assert re.fullmatch(r"You get [^.]{10,90}\.", entry.gives)


def test_each_section_is_one_run_of_methods_in_one_tab():
    runs = groupby(METHODS.values(), lambda entry: (entry.tab, entry.section))
    assert [section for (_tab, section), _entries in runs] == list(SECTIONS)


@pytest.mark.parametrize(
    ("text", "best"),
    [
        ("CJS", "cjs"),
        ("MARK", "cjs"),
        ("cpue", "catch-rate"),
        ("anova", "compare"),
        ("histograms", "summary"),
        ("Linc", "petersen"),
        ("jolly-seber", "jolly-seber"),
        ("JOLLY—SÉBER", "jolly-seber"),
        ("length frequency", "mixture"),
        ("survival", "cjs"),
    ],
)
def test_the_best_match_comes_first(text, best):
    assert found(text)[0] == best


def test_every_method_is_found_by_its_own_name_title_and_question():
    for entry in METHODS.values():
        assert found(entry.name)[0] == found(entry.title)[0] == entry.name
        assert entry.name in found(entry.question)


def test_every_word_must_match():
    assert found("lincoln anova") == found("zebra") == []
    assert found("") == found(" – ") == list(METHODS)


def test_searching_imports_no_method():
    code = (
        "import sys; from crabwise.core.methods.registry import METHODS, search_methods; "
        "search_methods('crab'); assert not any(e.module in sys.modules for e in METHODS.values())"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("name", METHODS)
def test_a_method_has_a_picture_that_can_change_theme(name):
    picture = ElementTree.fromstring((PICTURES / f"{name}.svg").read_text(encoding="utf-8"))
    assert picture.get("viewBox") == "0 0 68 60"
    for shape in picture.iter():
        tag = shape.tag.rpartition("}")[2]
        if tag not in ("svg", "g"):
            assert tag in ("path", "rect", "circle", "ellipse")
            assert {shape.get("fill"), shape.get("stroke", "none")} <= COLOURS
