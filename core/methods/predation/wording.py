"""Years and groups of prey as the tab's methods write them."""

from collections.abc import Iterator, Mapping, Sequence
from math import isnan

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import join_words, quote


def format_year(year: float) -> str:
    return "" if isnan(year) else f"{year:.0f}"


def describe_years(years: Floats) -> str:
    """To end a sentence with: ` in 1984 and 1985`. Blank if no year is known."""
    names = [format_year(year) for year in np.unique(years) if not isnan(year)]
    if len(names) > 5:
        return f" in {len(names)} years from {names[0]} to {names[-1]}"
    return f" in {join_words(names)}" if names else ""


def describe_groups(words: Mapping[str, Sequence[str]]) -> Iterator[str]:
    """For Methods, from each group's rows."""
    if words:
        groups = "; ".join(
            f"{quote(group)}, names with {join_words(map(quote, own), 30, 'or')}"
            for group, own in words.items()
        )
        yield f"We grouped prey by whole words in their recorded names, as follows: {groups}."
