"""Checks on one column whose cells can all be read, yet may not all be right."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common.arrays import Array, Mask
from crabwise.core.common.text import format_exact, join_words, quote
from crabwise.core.sheets.entry_errors.date_styles import half_converted
from crabwise.core.sheets.entry_errors.missing_codes import missing_code_queries
from crabwise.core.sheets.entry_errors.outliers import strays
from crabwise.core.sheets.entry_errors.repeats import repeated_names
from crabwise.core.sheets.findings import Finding, Repair, cell_query
from crabwise.core.sheets.sheet import Column
from crabwise.core.sheets.values import TEXT_KINDS, has_value


def column_queries(
    column: Column, spec: ColumnSpec, values: Array, kept: Mask
) -> Iterator[Finding]:
    heading = column.heading
    present = kept & (np.isfinite(values) if spec.unbounded else has_value(values))
    if spec.kind not in TEXT_KINDS:
        # One query is enough for a cell, and these say most.
        for finding in _misreadings(column, spec, values, present):
            present = present & ~finding.rows
            yield finding
        low, high = heading.usual if heading.usual != (None, None) else spec.usual or (None, None)
        if low is not None:
            sentence = "{cell} is below {low}, the least expected here."
            yield cell_query(column, present & (values < low), sentence, low=format_exact(low))
        if high is not None:
            sentence = "{cell} is above {high}, the most expected here."
            yield cell_query(column, present & (values > high), sentence, high=format_exact(high))
        if low is None and high is None:
            yield from strays(column, spec, values, present)
    elif heading.choices:
        unlisted = present & ~np.isin(values, np.array(heading.choices, dtype=object))
        choices = join_words(heading.choices, joint="or")
        yield cell_query(column, unlisted, "{cell} is not {choices}.", choices=choices)
    if spec.unique:
        yield from repeated_names(column, values, present)
    if spec.kind == "history" and present.any():
        yield _short_histories(column, values, present)


def _misreadings(column: Column, spec: ColumnSpec, values: Array, present: Mask) -> list[Finding]:
    if spec.kind == "date":
        return list(half_converted(column, values, present))
    has_own_range = column.heading.usual != (None, None)
    return [] if has_own_range else missing_code_queries(column, present)


def _short_histories(column: Column, values: Array, present: Mask) -> Finding:
    lengths = np.fromiter(map(len, values), int)
    longest = int(lengths[present].max())

    def padded(text: str) -> str:
        history = text.strip()
        return history.zfill(longest) if history and not history.strip("01") else text

    return Finding(
        "bad",
        present & (lengths < longest),
        (column.heading.id,),
        lambda at: (
            f"{quote(values[at])} is shorter than the {longest} occasions of other histories. "
            "A spreadsheet may have dropped its leading zeros."
        ),
        lambda _: Repair(f"Pad with leading zeros to {longest} digits", column.heading.id, padded),
    )
