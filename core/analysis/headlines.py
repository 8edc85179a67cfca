"""Estimates in a headline: rounded for reading, and compared among groups."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.estimates import format_estimate
from crabwise.core.analysis.table import Field, Table
from crabwise.core.analysis.table_columns import reading_columns
from crabwise.core.common.text import (
    format_count,
    format_large,
    format_percent,
    format_significant,
    join_words,
)
from crabwise.core.stats.estimate import Estimate

# With more groups than this, only the highest and the lowest are named.
_MOST_NAMED = 5


def format_quantity(field: Field, estimate: Estimate[float], *, brief: bool = False) -> str:
    """As its field is read aloud: a share as a percentage, and animals as whole ones.

    An estimate without limits stands alone, since a note says why it has none.
    """
    number: Callable[[float], str] = format_large
    unit = field.unit
    if field.form == "share":
        number = _format_small_share if estimate.value < 0.095 else format_percent
        if estimate.low < estimate.high and number(estimate.low) == number(estimate.high):
            number = _format_close_share
        unit = f"% {unit}".strip()
    elif field.form == "animals":
        number = format_count
        unit = unit or ("animal" if format_count(estimate.value) == "1" else "animals")
    if not math.isfinite(estimate.low):
        return f"{number(estimate.value)} {unit}".strip()
    return format_estimate(estimate, number, unit, brief=brief)


def _format_small_share(share: float) -> str:
    return format_significant(100 * share, 2) if 0.001 <= share < 0.095 else format_percent(share)


def _format_close_share(share: float) -> str:
    """For limits that would round to one number."""
    return f"{100 * share:.1f}" if 0.01 < share < 0.999 else format_percent(share)


def describe_row(tables: Iterable[Table], row_id: int | None) -> dict[str, str]:
    """The main estimates that come from one row of a sheet, in words, by their labels."""
    for table in tables:
        if table.row_ids is not None and not table.caveat:
            for at in np.flatnonzero(table.row_ids == row_id)[:1].tolist():
                fields = (
                    each.field for each in reading_columns(table.sections()[0]) if each.limits
                )
                estimates = {field: table.estimate(field.name).at(at) for field in fields}
                known = {f: each for f, each in estimates.items() if np.isfinite(each.value)}
                return {f.label: format_quantity(f, each, brief=True) for f, each in known.items()}
    return {}


def compare_groups(
    field: Field, estimates: Mapping[str, Estimate[float]], noun: str = "group"
) -> str:
    """Which group has which value, and which is highest. Groups without a value are passed over.

    The field's label starts a sentence, so it is singular: "Mortality", "Egg production".
    """
    known = [name for name, estimate in estimates.items() if math.isfinite(estimate.value)]
    if not known:
        return ""
    ranked = sorted(known, key=lambda name: -estimates[name].value)
    if len(known) > _MOST_NAMED:
        return _compare_many(field, ranked, estimates, noun)
    values = join_words(
        f"{(_format_further if at else format_quantity)(field, estimates[name])} for {name}"
        for at, name in enumerate(known)
    )
    sentence = f"{field.label} was {values}."
    return f"{sentence} {_name_highest(ranked, estimates)}".strip()


def _compare_many(
    field: Field, ranked: list[str], estimates: Mapping[str, Estimate[float]], noun: str
) -> str:
    """The extremes are often the vaguest estimates, and then a pair that does differ leads."""
    (top, most), (bottom, least) = ((name, estimates[name]) for name in (ranked[0], ranked[-1]))
    if not _overlap(most, least) or not (pair := _find_furthest_apart(ranked, estimates)):
        return name_extremes(field, (top, most), (bottom, least), len(ranked), noun)
    higher, lower = pair
    return (
        f"{field.label} was higher for {higher}, at {format_quantity(field, estimates[higher])}, "
        f"than for {lower}, at {_format_further(field, estimates[lower])}. Among "
        f"{len(ranked):,} {noun}s, those two intervals lie furthest apart. The estimates ran from "
        f"{_format_further(field, least)} for {bottom} to {_format_further(field, most)} for {top}."
    )


def name_extremes(
    field: Field,
    highest: tuple[str, Estimate[float]],
    lowest: tuple[str, Estimate[float]],
    count: int,
    noun: str = "group",
) -> str:
    (top, most), (bottom, least) = highest, lowest
    sentence = (
        f"{field.label} was highest for {top}, at {format_quantity(field, most)}, and lowest for "
        f"{bottom}, at {_format_further(field, least)}, among {count:,} {noun}s."
    )
    return f"{sentence} These two intervals overlap." if _overlap(most, least) else sentence


def _format_further(field: Field, estimate: Estimate[float]) -> str:
    """Briefly, and without a long unit that the sentence has just given."""
    return format_quantity(
        replace(field, unit="") if " " in field.unit else field, estimate, brief=True
    )


def _overlap(higher: Estimate[float], lower: Estimate[float]) -> bool:
    """A missing upper limit is no bound, so it overlaps."""
    return not (math.isnan(higher.low) or math.isnan(lower.low) or lower.high < higher.low)


def _find_furthest_apart(
    names: list[str], estimates: Mapping[str, Estimate[float]]
) -> tuple[str, str] | None:
    """The higher and the lower of the two with the widest gap between their intervals, if any."""
    limited = [name for name in names if not math.isnan(estimates[name].low)]
    bounded = [name for name in limited if math.isfinite(estimates[name].high)]
    if not bounded:
        return None
    higher = max(limited, key=lambda name: estimates[name].low)
    lower = min(bounded, key=lambda name: estimates[name].high)
    return None if _overlap(estimates[higher], estimates[lower]) else (higher, lower)


def _name_highest(ranked: list[str], estimates: Mapping[str, Estimate[float]]) -> str:
    top, *others = ranked
    if not others or estimates[top].value == estimates[others[0]].value:
        return ""
    overlaps = any(_overlap(estimates[top], estimates[name]) for name in others)
    if len(others) == 1:
        if overlaps:
            return f"It was higher for {top}, but the intervals overlap."
        return f"It was higher for {top}."
    if overlaps and (pair := _find_furthest_apart(ranked, estimates)):
        return (
            f"It was highest for {top}, but that interval overlaps another. It was clearly higher "
            f"for {pair[0]} than for {pair[1]}."
        )
    if overlaps:
        return f"It was highest for {top}, but not clearly: the intervals overlap."
    return f"It was highest for {top}."
