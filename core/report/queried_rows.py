"""The rows that an analysis used although a check queried them."""

from collections.abc import Mapping
from dataclasses import replace

from crabwise.core.analysis.table import Field, Table, TableSpec
from crabwise.core.common.text import truncate
from crabwise.core.report.settings_tables import ROW_NUMBERING
from crabwise.core.sheets.findings import CheckedSheet, RowState

MOST_QUERIES = 2000
_QUERIED_ROWS = TableSpec(
    "queried",
    "Rows queried",
    (
        Field("sheet", "Sheet", "text", optional=True),
        Field("row", "Row", "exact"),
        Field("why", "Why", "text"),
        Field("cells", "It holds", "text"),
    ),
    caption="Rows that a check queried. They were kept in the analysis.",
)


def tabulate_queried_rows(checked: Mapping[str, CheckedSheet]) -> Table:
    rows, unlisted = [], 0
    for whole in checked.values():
        used, sheet = whole.states == RowState.USED, whole.sheet
        kept = replace(
            whole, findings=tuple(replace(f, rows=f.rows & used) for f in whole.findings)
        )
        problems = kept.problems(MOST_QUERIES, ("query",))
        unlisted += kept.problem_count(("query",)) - len(problems)
        rows += [
            {
                "sheet": sheet.name if len(checked) > 1 else None,
                "row": each.position + 1,
                "why": each.reason,
                "cells": truncate(" | ".join(c.cells[each.position] for c in sheet.columns), 120),
            }
            for each in problems
        ]
    notes = [ROW_NUMBERING]
    if unlisted:
        notes.append(f"There are {unlisted} more.")
    return _QUERIED_ROWS.from_rows(rows, " ".join(notes))
