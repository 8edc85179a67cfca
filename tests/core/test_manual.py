"""The manual, which F1 shows."""

import re

import pytest

from crabwise.core.common.manual import (
    anchor,
    page_of,
    page_text,
    page_titles,
    without_script_names,
)
from crabwise.core.methods.registry import METHODS


@pytest.mark.parametrize("name", METHODS)
def test_every_method_can_be_looked_up(name):
    headings = " ".join(re.findall(r"^## (.*)", page_text(page_of(name)), re.MULTILINE)).lower()
    assert all(
        part in headings for part in ("what to enter", "assumptions", "reading", "what to cite")
    )


@pytest.mark.parametrize("name", METHODS)
def test_a_methods_help_uses_the_windows_words(name):
    assert re.findall(r"[a-z]+_[a-z0-9]+", without_script_names(page_text(page_of(name)))) == []


def test_every_link_in_the_manual_leads_somewhere():
    for name in page_titles():
        for page, heading in re.findall(r"\]\((?!\w+\.png)([^)#]*)#?([^)]*)\)", page_text(name)):
            headings = re.findall(r"^#+ (.*)", page_text(page or name), re.MULTILINE)
            assert heading in ("", *map(anchor, headings)), (name, page, heading)
