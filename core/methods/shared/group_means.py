"""Means of groups, as `summary` and `compare` both name them and check them."""

from collections.abc import Callable, Iterator

import numpy as np

from crabwise.core.analysis.headlines import format_quantity
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import ShowCell
from crabwise.core.analysis.table import Field
from crabwise.core.common.arrays import Floats, Ints, Mask
from crabwise.core.common.text import format_exact, format_large, join_words, quote
from crabwise.core.stats.descriptive import GroupStatistics
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.means import FEWEST_VALUES, Bounds, find_dominant_values, infer_bounds

MEAN_INTERVALS = (
    "Intervals are Student's t, widened towards the tail where a small sample is skewed, and kept "
    "within the range that the values can take."
)
MEAN_PROCEDURE = (
    "The 95 % confidence interval of an observed mean used Student's t, and was widened towards "
    "the tail where a small sample was skewed, and kept within the range that the values can take."
)
# With more groups than this, a headline gives only the highest and the lowest.
MOST_NAMED = 6
# By whether there are over two groups, and whether the highest one's interval overlaps another.
_HIGHEST = {
    (False, False): "It was higher for {group}.",
    (False, True): "It was higher for {group}, but the intervals overlap.",
    (True, False): "It was highest for {group}.",
    (True, True): "It was highest for {group}, but that interval overlaps another.",
}

DOMINANT_VALUE = NoteKind(
    "dominant-value",
    "caution",
    "A value of {column}, {value}, is so far from the rest that it alone sets the interval of "
    "their mean. Check it.",
    noun="row",
    summary="A value is so far from the rest that it alone sets the interval of their mean. Check "
    "it.",
)
FEW_VALUES = NoteKind(
    "few-values",
    "caution",
    f"A mean of fewer than {FEWEST_VALUES} values can move a long way with one more, and its "
    "interval only holds if the values are not skewed.",
    noun="group",
)
NO_SPREAD = NoteKind(
    "no-spread",
    "caution",
    "Every value of {column} is the same, so the mean has no interval. That does not make it "
    "certain.",
    noun="group",
    summary="Every value is the same, so the mean has no interval. That does not make it certain.",
)
FEW_CARRY_MEAN = NoteKind(
    "few-carry-mean",
    "caution",
    "A few large values make up most of the mean of {column}, so another sample could give a very "
    "different one. More rows would help.",
    noun="group",
    summary="A few large values make up most of the mean, so another sample could give a very "
    "different one. More rows would help.",
)


def bounds_of(header: str, values: Floats) -> Bounds:
    is_percentage = "%" in header or "percent" in header.casefold()
    return infer_bounds(values, 100.0 if is_percentage else np.inf)


def named_in_headline(means: Floats) -> Mask:
    """The groups that have a mean or, if those are many, the highest and the lowest."""
    known = ~np.isnan(means)
    if known.sum() <= MOST_NAMED:
        return known
    return np.isin(np.arange(len(means)), [np.nanargmax(means), np.nanargmin(means)])


def describe_means(
    field: Field, means: Estimate[Floats], name: Callable[[int], str], *, name_highest: bool = False
) -> str:
    """Which group has which mean. `name` gives the name of the group at a position.

    Where a test follows, that says which is highest, since overlapping intervals are no test.
    """
    named = np.flatnonzero(named_in_headline(means.value)).tolist()
    ranked = sorted(named, key=lambda at: -means.value[at])

    def amount(at: int, brief: bool) -> str:
        mean = means.at(at)
        is_bare = np.isnan(mean.low) and field.form != "share"
        return format_large(mean.value) if is_bare else format_quantity(field, mean, brief=brief)

    if (count := int((~np.isnan(means.value)).sum())) > MOST_NAMED:
        top, bottom = ranked[0], ranked[-1]
        if top == bottom:
            return f"{field.label} was {amount(top, False)} in each of {count} groups."
        return (
            f"{field.label} was highest for {name(top)}, at {amount(top, False)}, and lowest for "
            f"{name(bottom)}, at {amount(bottom, True)}, among {count} groups."
        )
    first = next((at for at in named if not np.isnan(means.low[at])), None)
    values = join_words(f"{amount(at, at != first)} for {name(at)}" for at in named)
    sentence = f"{field.label} was {values}."
    if not name_highest or count < 2 or means.value[ranked[0]] == means.value[ranked[1]]:
        return sentence
    overlaps = bool((means.high[ranked[1:]] >= means.low[ranked[0]]).any())
    return f"{sentence} {_HIGHEST[count > 2, overlaps].format(group=name(ranked[0]))}"


def mean_notes(
    header: str, statistics: GroupStatistics, places: Callable[[Mask], list[str]], named: Mask
) -> Iterator[Note]:
    """About the groups that the headline has `named`. `places` gives the names of some."""
    is_constant, is_few = statistics.sd == 0, statistics.n < FEWEST_VALUES
    for kind, which in (
        (NO_SPREAD, is_constant),
        (FEW_VALUES, is_few & ~is_constant),
        (FEW_CARRY_MEAN, statistics.rests_on_few & ~is_few),
    ):
        if (which & named).any():
            yield kind(places(which & named), column=quote(header))


def dominant_value_notes(
    header: str,
    values: Floats,
    group: Ints,
    statistics: GroupStatistics,
    row_numbers: Ints,
    row_ids: Ints,
) -> Iterator[Note]:
    """The arrays have one item for each row."""
    for at in find_dominant_values(
        values, group, statistics.n, statistics.mean.value, statistics.sd
    ):
        go_to = ShowCell("Go to the row", "data", row=int(row_ids[at]))
        value = format_exact(values[at])
        yield DOMINANT_VALUE([row_numbers[at]], go_to, column=quote(header), value=value)
