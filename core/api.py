"""Running a method on data frames."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from crabwise.core.analysis.result import Result
from crabwise.core.analysis.table import to_json_value
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import finish
from crabwise.core.common.text import format_exact
from crabwise.core.importers.files import share_tables
from crabwise.core.importers.grid import ReadOptions, build_grid
from crabwise.core.importers.pipeline import import_grid
from crabwise.core.methods.registry import method_named
from crabwise.core.project.batch import BatchJob, run_batch
from crabwise.core.sheets.filters import parse_filter
from crabwise.core.sheets.split_keys import parse_split


@dataclass(frozen=True, eq=False)
class Outcome:
    """The same names and numbers as the command line's JSON. Each table is a pandas DataFrame."""

    values: dict[str, Any]
    tables: dict[str, Any]
    warnings: list[str]
    answer: str = ""
    # "ok", "caution" or "unsupported".
    verdict: str = "ok"
    notes: list[dict[str, Any]] = field(default_factory=list)
    # If the analysis is split: an outcome for each group, and in each of those its labels.
    groups: list["Outcome"] = field(default_factory=list)
    by: dict[str, str] = field(default_factory=dict)
    method: str = ""


def run(
    method: str,
    sheets: Mapping[str, Any] | None = None,
    settings: Mapping[str, Any] | None = None,
    *,
    where: str | Sequence[str] = (),
    by: str | Sequence[str] = (),
    species: str | Mapping[str, str] | None = None,
) -> Outcome:
    """Run a method on pandas data frames, given by sheet name.

    Headers are recognised and cells are checked as in a file. Raises InputError for bad input,
    counting rows from 1. `where` and `by` take what the command line's options do. `species` is a
    name, a preset's or any other, or one for each role.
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
    batch = BatchJob(
        declared,
        share_tables(declared, tables, {}),
        settings or {},
        tuple(map(parse_filter, [where] if isinstance(where, str) else where)),
        split=tuple(map(parse_split, [by] if isinstance(by, str) else by)),
        species=() if species is None else species,
    )
    return _outcome(method, finish(run_batch(batch))[1], {})


def _outcome(method: str, result: Result, by: Mapping[str, str]) -> Outcome:
    import pandas as pd

    return Outcome(
        {name: to_json_value(value) for name, value in result.values.items()},
        {table.name: pd.DataFrame(dict(table.columns)).infer_objects() for table in result.tables},
        result.warnings,
        result.answer,
        result.verdict,
        [note.to_json() for note in result.notes],
        [_outcome(method, group.result, group.by) for group in result.groups],
        dict(by),
        method,
    )


def _text(value: object) -> str:
    return format_exact(float(value)) if isinstance(value, float | np.floating) else str(value)
