"""Estimates in a headline: rounded for reading, and compared among groups."""

import math
from collections.abc import Mapping

from crabwise.core.analysis.estimates import format_estimate
from crabwise.core.analysis.table import Field
from crabwise.core.common.text import format_count, format_large, format_percent, join_words
from crabwise.core.stats.estimate import Estimate

# With more groups than this, only the highest and the lowest are named.
_MOST_NAMED = 5


def format_quantity(field: Field, estimate: Estimate[float], *, brief: bool = False) -> str:
    """As its field is read aloud: a share as a percentage, and animals as whole ones."""
    if field.form == "share":
        return format_estimate(estimate, format_percent, f"% {field.unit}".strip(), brief=brief)
    if field.form == "animals":
        unit = field.unit or ("animal" if format_count(estimate.value) == "1" else "animals")
        return format_estimate(estimate, format_count, unit, brief=brief)
    return format_estimate(estimate, format_large, field.unit, brief=brief)


def compare_groups(field: Field, estimates: Mapping[str, Estimate[float]]) -> str:
    """Which group has which value, and which is highest. Groups without a value are passed over.

    The field's label starts a sentence, so it is singular: "Mortality", "Egg production".
    """
    known = [name for name, estimate in estimates.items() if math.isfinite(estimate.value)]
    if not known:
        return ""
    ranked = sorted(known, key=lambda name: -estimates[name].value)
    if len(known) > _MOST_NAMED:
        top, bottom = ranked[0], ranked[-1]
        highest = format_quantity(field, estimates[top])
        lowest = format_quantity(field, estimates[bottom], brief=True)
        return (
            f"{field.label} was highest for {top}, at {highest}, and lowest for {bottom}, at "
            f"{lowest}, among {len(known)} groups."
        )
    values = join_words(
        f"{format_quantity(field, estimates[name], brief=at > 0)} for {name}"
        for at, name in enumerate(known)
    )
    sentence = f"{field.label} was {values}."
    return f"{sentence} {_name_highest(ranked, estimates)}".strip()


def _name_highest(ranked: list[str], estimates: Mapping[str, Estimate[float]]) -> str:
    top, *others = ranked
    if not others or estimates[top].value == estimates[others[0]].value:
        return ""
    low = estimates[top].low
    has_intervals = not any(math.isnan(estimates[name].low) for name in ranked)
    # A missing upper limit is no bound, so it overlaps.
    overlaps = has_intervals and not all(estimates[name].high < low for name in others)
    if len(others) == 1:
        if overlaps:
            return f"It was higher for {top}, but the intervals overlap."
        return f"It was higher for {top}."
    if overlaps:
        return f"It was highest for {top}, but that interval overlaps another."
    return f"It was highest for {top}."
