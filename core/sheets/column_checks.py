"""Checks on one column whose cells can all be read, yet may not all be right."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common.arrays import Array, Mask
from crabwise.core.common.text import format_exact, join_words, quote
from crabwise.core.sheets.entry_errors.date_styles import query_mixed_date_styles
from crabwise.core.sheets.entry_errors.missing_codes import query_missing_codes
from crabwise.core.sheets.entry_errors.outliers import query_outliers
from crabwise.core.sheets.entry_errors.repeats import query_repeated_names
from crabwise.core.sheets.findings import Finding, Repair, query_cells
from crabwise.core.sheets.sheet import Column
from crabwise.core.sheets.values import TEXT_KINDS, decode_label, has_value


def check_column(column: Column, spec: ColumnSpec, values: Array, kept: Mask) -> Iterator[Finding]:
    heading = column.heading
    present = kept & (np.isfinite(values) if spec.unbounded else has_value(values))
    if spec.kind not in TEXT_KINDS:
        # A cell gets only one query, so the most specific come first.
        for finding in _query_misread_cells(column, spec, values, present):
            present = present & ~finding.rows
            yield finding
        low, high = heading.usual if heading.usual != (None, None) else spec.usual or (None, None)
        if low is not None:
            sentence = "{cell} is below {low}, the least expected here."
            yield query_cells(column, present & (values < low), sentence, low=format_exact(low))
        if high is not None:
            sentence = "{cell} is above {high}, the most expected here."
            yield query_cells(column, present & (values > high), sentence, high=format_exact(high))
        if low is None and high is None:
            yield from query_outliers(column, spec, values, present)
    elif heading.choices:
        listed = [decode_label(each, spec, heading.parse_options) for each in heading.choices]
        unlisted = present & ~np.isin(values, np.array(listed, dtype=object))
        choices = join_words(heading.choices, joint="or")
        yield query_cells(column, unlisted, "{cell} is not {choices}.", choices=choices)
    if spec.unique:
        yield from query_repeated_names(column, values, present)
    if spec.kind == "history" and present.any():
        yield _find_short_histories(column, values, present)


def _query_misread_cells(
    column: Column, spec: ColumnSpec, values: Array, present: Mask
) -> list[Finding]:
    if spec.kind == "date":
        return list(query_mixed_date_styles(column, values, present))
    has_own_range = column.heading.usual != (None, None)
    return [] if has_own_range else query_missing_codes(column, present)


def _find_short_histories(column: Column, values: Array, present: Mask) -> Finding:
    lengths = np.fromiter(map(len, values), int)
    longest = int(lengths[present].max())

    def pad(text: str) -> str:
        history = text.strip()
        return history.zfill(longest) if history.isdecimal() else text

    return Finding(
        "bad",
        present & (lengths < longest),
        (column.heading.id,),
        lambda at: (
            f"{quote(values[at])} is shorter than the {longest} occasions of other histories. "
            "A spreadsheet may have dropped its leading zeros."
        ),
        lambda _: Repair(f"Pad with leading zeros to {longest} digits", column.heading.id, pad),
    )
