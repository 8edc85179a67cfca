"""Numbers, dates and positions that stand apart from the rest of their column."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.common.dates import format_day
from crabwise.core.common.text import format_exact, format_significant, quote
from crabwise.core.geo.earth import middle_longitude, unwrap_longitudes
from crabwise.core.sheets.findings import Finding, Repair, cell_query
from crabwise.core.sheets.sheet import Column

# A slipped digit or decimal mark moves a value tenfold; half of that sets it apart.
_FAR = 5
_SAMPLE = 2000
# A slip is at most one row, or this share of them.
_RARE = 0.03
_SEASON_DAYS, _NEARLY_A_YEAR = 120, 300


def strays(column: Column, spec: ColumnSpec, values: Floats, present: Mask) -> Iterator[Finding]:
    """For a column that has no range of its own."""
    if present.sum() < 4:
        return
    if spec.kind == "date":
        yield from _stray_dates(column, values, present)
    elif spec.kind in ("latitude", "longitude"):
        yield from _stray_positions(column, spec, values, present)
    elif spec.steady:
        yield from _unlike_the_design(column, values, present)
    elif spec.kind == "number":
        sample = values[present][:: int(present.sum()) // _SAMPLE + 1]
        middle = float(np.median(sample))
        if np.median(abs(sample - middle)) < middle / 4:
            far = (values > _FAR * middle) | ((values > 0) & (values < middle / _FAR))
            sentence = "{cell} is far from the others, which are near {median}."
            yield cell_query(column, far & present, sentence, median=format_significant(middle))


def _main_range(values: Floats, least_gap: float, spans: float) -> tuple[float, float]:
    """The range of all but the few values that a wide gap cuts off at either end.

    A gap is wide if it is over `least_gap`, and over `spans` times the range of the middle values.
    """
    few = max(int(_RARE * len(values)), 1)
    parted = np.partition(values, (few, len(values) - 1 - few))
    lows, highs = np.sort(parted[: few + 1]), np.sort(parted[-few - 1 :])
    gap = max(least_gap, spans * (highs[0] - lows[-1]))
    below, above = np.flatnonzero(np.diff(lows) > gap), np.flatnonzero(np.diff(highs) > gap)
    return lows[below[-1] + 1 if len(below) else 0], highs[above[0] if len(above) else -1]


def _unlike_the_design(column: Column, values: Floats, present: Mask) -> Iterator[Finding]:
    low, high = np.exp(_main_range(np.log(np.maximum(values[present], 0.5)), np.log(3), 0))
    others = format_exact(round(high)) if round(low) == round(high) else f"{low:.0f} to {high:.0f}"
    rows = present & ((values > 2 * high) | (values < low / 2))
    yield cell_query(
        column, rows, "{cell} is unlike the other rows, which have {others}.", others=others
    )


def _stray_dates(column: Column, values: Floats, present: Mask) -> Iterator[Finding]:
    days = values[present]
    first, last = _main_range(days, _SEASON_DAYS, 1)
    beyond = present & ((values < first) | (values > last))
    span = " to ".join(dict.fromkeys(map(format_day, (first, last))))
    yield cell_query(column, beyond, "{cell} is far from the other dates, {span}.", span=span)
    # In a record of several years, a wrong year only shows in the order of the rows.
    steps = np.diff(days)
    if np.mean(abs(steps) > _NEARLY_A_YEAR) < 0.1:
        into, out_of, rows = steps[:-1], steps[1:], np.zeros(len(values), bool)
        rows[np.flatnonzero(present)[1:-1]] = (abs(into) > _NEARLY_A_YEAR) & (
            abs(into + out_of) < 45
        )
        yield cell_query(
            column, rows & ~beyond, "{cell} is in another year than the rows round it."
        )


def _stray_positions(
    column: Column, spec: ColumnSpec, values: Floats, present: Mask
) -> Iterator[Finding]:
    degrees, flipped = values, -values
    if spec.kind == "longitude":
        middle = middle_longitude(values[present])
        degrees, flipped = unwrap_longitudes(values, middle), unwrap_longitudes(flipped, middle)
    low, high = _main_range(degrees[present], 0.5, 2)
    rows = present & ((degrees < low) | (degrees > high))
    by_sign = rows & (low - 1 < flipped) & (flipped < high + 1)
    near = f"{np.median(values[present]):.1f}"

    def repair(at: int) -> Repair | None:
        text = column.cells[at].strip()
        signed = text[1:] if text[0] in "-−" else f"-{text.lstrip('+')}"
        is_plain = by_sign[at] and not any(map(str.isalpha, text))
        return Repair.respelling(column.heading.id, text, signed) if is_plain else None

    def reason(at: int) -> str:
        far = f"{quote(column.cells[at])} is far from the other positions, which are near {near}."
        return f"{far} Its sign may be wrong." if by_sign[at] else far

    yield Finding("query", rows, (column.heading.id,), reason, repair)
