"""Numbers, dates and positions that stand apart from the rest of their column."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.common.dates import format_day
from crabwise.core.common.text import format_exact, format_significant, quote
from crabwise.core.geo.earth import middle_longitude, unwrap_longitudes
from crabwise.core.sheets.findings import Finding, Repair, query_cells
from crabwise.core.sheets.header_words import is_identifier_header
from crabwise.core.sheets.sheet import Column

# An extra digit or a misplaced decimal mark moves a value tenfold. The threshold is half that.
_OUTLIER_RATIO = 5
_GAP_RATIO = 1.5
_SAMPLE = 2000
# Outliers at either end are at most this share of the rows, or one row.
_MAX_OUTLIER_SHARE = 0.03
_SEASON_DAYS, _NEARLY_A_YEAR = 120, 300


def query_outliers(
    column: Column, spec: ColumnSpec, values: Floats, present: Mask
) -> Iterator[Finding]:
    """Query the outliers of a column that declares no usual range. A vessel's number has none."""
    if present.sum() < 4:
        return
    if spec.kind == "date":
        yield from _query_date_outliers(column, values, present)
    elif spec.kind in ("latitude", "longitude"):
        yield from _query_position_outliers(column, spec, values, present)
    elif spec.steady:
        yield from _query_steady_outliers(column, values, present)
    elif spec.kind == "number" and (spec.name or not is_identifier_header(column.heading.header)):
        sample = values[present][:: int(present.sum()) // _SAMPLE + 1]
        middle = float(np.median(sample))
        if np.median(abs(sample - middle)) < middle / 4:
            far = _find_isolated(values, present, middle)
            sentence = "{cell} is far from the others, which are near {median}."
            yield query_cells(column, far & present, sentence, median=format_significant(middle))


def _find_isolated(values: Floats, present: Mask, middle: float) -> Mask:
    """Far from the median, and beyond a gap: a tail that thins out by degrees is no slip."""
    far = (values > _OUTLIER_RATIO * middle) | ((values > 0) & (values < middle / _OUTLIER_RATIO))
    if not (far & present).any():
        return far
    distinct = np.unique(values[present & (values > 0)])
    is_gap = distinct[1:] > _GAP_RATIO * distinct[:-1]
    below, above = distinct[:-1][is_gap], distinct[1:][is_gap]
    low, high = below[above <= middle].max(initial=0), above[below >= middle].min(initial=np.inf)
    # The median of an even number of values can itself lie in a gap.
    straddles = ((below < middle) & (above > middle)).any()
    return far if straddles else far & ((values <= low) | (values >= high))


def _find_main_range(values: Floats, min_gap: float, spans: float) -> tuple[float, float]:
    """The range of all but the few values that a wide gap cuts off at either end.

    A gap is wide if it is over `min_gap`, and over `spans` times the range of the middle values.
    """
    few = max(int(_MAX_OUTLIER_SHARE * len(values)), 1)
    parted = np.partition(values, (few, len(values) - 1 - few))
    lows, highs = np.sort(parted[: few + 1]), np.sort(parted[-few - 1 :])
    gap = max(min_gap, spans * (highs[0] - lows[-1]))
    below, above = np.flatnonzero(np.diff(lows) > gap), np.flatnonzero(np.diff(highs) > gap)
    return lows[below[-1] + 1 if len(below) else 0], highs[above[0] if len(above) else -1]


def _query_steady_outliers(column: Column, values: Floats, present: Mask) -> Iterator[Finding]:
    """For a number that the study's design keeps about constant, such as a release's size."""
    low, high = np.exp(_find_main_range(np.log(np.maximum(values[present], 0.5)), np.log(3), 0))
    others = format_exact(round(high)) if round(low) == round(high) else f"{low:.0f} to {high:.0f}"
    rows = present & ((values > 2 * high) | (values < low / 2))
    yield query_cells(
        column, rows, "{cell} is unlike the other rows, which have {others}.", others=others
    )


def _query_date_outliers(column: Column, values: Floats, present: Mask) -> Iterator[Finding]:
    days = values[present]
    first, last = _find_main_range(days, _SEASON_DAYS, 1)
    beyond = present & ((values < first) | (values > last))
    span = " to ".join(dict.fromkeys(map(format_day, (first, last))))
    yield query_cells(column, beyond, "{cell} is far from the other dates, {span}.", span=span)
    # In a record of several years, a wrong year only shows in the order of the rows.
    steps = np.diff(days)
    if np.mean(abs(steps) > _NEARLY_A_YEAR) < 0.1:
        into, out_of, rows = steps[:-1], steps[1:], np.zeros(len(values), bool)
        rows[np.flatnonzero(present)[1:-1]] = (abs(into) > _NEARLY_A_YEAR) & (
            abs(into + out_of) < 45
        )
        yield query_cells(
            column, rows & ~beyond, "{cell} is in another year than the rows round it."
        )


def _query_position_outliers(
    column: Column, spec: ColumnSpec, values: Floats, present: Mask
) -> Iterator[Finding]:
    degrees, flipped = values, -values
    if spec.kind == "longitude":
        middle = middle_longitude(values[present])
        degrees, flipped = unwrap_longitudes(values, middle), unwrap_longitudes(flipped, middle)
    low, high = _find_main_range(degrees[present], 0.5, 2)
    rows = present & ((degrees < low) | (degrees > high))
    has_wrong_sign = rows & (low - 1 < flipped) & (flipped < high + 1)
    near = f"{np.median(values[present]):.1f}"

    def repair(at: int) -> Repair | None:
        text = column.cells[at].strip()
        signed = text[1:] if text[0] in "-−" else f"-{text.lstrip('+')}"
        is_plain = has_wrong_sign[at] and not any(map(str.isalpha, text))
        return Repair.for_spelling(column.heading.id, text, signed) if is_plain else None

    def reason(at: int) -> str:
        far = f"{quote(column.cells[at])} is far from the other positions, which are near {near}."
        return f"{far} Its sign may be wrong." if has_wrong_sign[at] else far

    yield Finding("query", rows, (column.heading.id,), reason, repair, "position")
