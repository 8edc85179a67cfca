"""Running a method on data frames."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from crabwise.core.analysis.table import to_json_value
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import finish
from crabwise.core.common.text import format_exact
from crabwise.core.importers.files import share_tables
from crabwise.core.importers.grid import ReadOptions, build_grid
from crabwise.core.importers.pipeline import import_grid
from crabwise.core.methods.registry import method_named
from crabwise.core.project.batch import BatchJob, run_batch


@dataclass(frozen=True, eq=False)
class Outcome:
    """The same names and numbers as the command line's JSON. Each table is a pandas DataFrame."""

    values: dict[str, Any]
    tables: dict[str, Any]
    warnings: list[str]


def run(
    method: str,
    sheets: Mapping[str, Any] | None = None,
    settings: Mapping[str, Any] | None = None,
    *,
    species: str | Mapping[str, str] | None = None,
) -> Outcome:
    """Run a method on pandas data frames, given by sheet name.

    Headers are recognised and cells are checked as in a file. Raises InputError for bad input,
    counting rows from 1. `species` is a name, a preset's or any other, or one for each role.
    """
    import pandas as pd

    declared = method_named(method)
    if not isinstance(sheets, Mapping | None):
        raise InputError(
            "Give the sheets as a dictionary from each sheet's name to its data frame."
        )
    tables = {}
    for name, frame in (sheets or {}).items():
        spec, frame = declared.sheet(name), pd.DataFrame(frame)
        texts = frame.astype(object).where(frame.notna(), "").itertuples(index=False)
        grid = build_grid(
            name,
            [list(map(str, frame.columns)), *([*map(_text, row)] for row in texts)],
            worksheet=name,
        )
        # The header is not one of a frame's rows.
        tables[name] = [import_grid(replace(grid, lines=grid.lines - 1), spec, ReadOptions())]
    batch = BatchJob(declared, share_tables(declared, tables, {}), settings or {})
    result = finish(run_batch(replace(batch, species=() if species is None else species)))[1]
    return Outcome(
        {name: to_json_value(value) for name, value in result.values.items()},
        {table.name: pd.DataFrame(dict(table.columns)).infer_objects() for table in result.tables},
        list(result.warnings),
    )


def _text(value: object) -> str:
    return format_exact(float(value)) if isinstance(value, float | np.floating) else str(value)
