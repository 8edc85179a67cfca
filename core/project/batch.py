"""Assembling and running an analysis with nobody to ask: for the command line and for scripts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.result import Result
from crabwise.core.errors import InputError
from crabwise.core.files.importing import Imported
from crabwise.core.project.analyses import new_analysis
from crabwise.core.project.edits import apply, changing
from crabwise.core.project.examples import example_sheets
from crabwise.core.project.merging import appending_sheet
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.running import compute, use_of
from crabwise.core.sheets.checking import check
from crabwise.core.sheets.filters import Filter
from crabwise.core.sheets.findings import Checked
from crabwise.core.sheets.sheet import Reading
from crabwise.core.steps import Steps
from crabwise.core.words import counted, listed

_FAULTS_TOLD = 10


@dataclass(frozen=True)
class Batch:
    method: Method
    # For each sheet, the tables that make it up, in order.
    tables: Mapping[str, Sequence[Imported]]
    settings: Mapping[str, Any]
    filters: tuple[Filter, ...] = ()
    example: bool = False
    skip_bad_rows: bool = False
    # Whether messages may name the command line's options.
    hints: bool = False


def run_batch(batch: Batch) -> Steps[tuple[Project, Result]]:
    project, analysis = _assemble(batch)
    checked = {name: _checked(batch, project, analysis, name) for name in analysis.inputs}
    result = yield from compute(project, analysis, checked)
    if result.refused:
        raise InputError(result.answer)
    notes = [
        f"{table.grid.name}: {note}"
        for tables in batch.tables.values()
        for table in tables
        for note in (*table.notes, *table.slipped[:_FAULTS_TOLD])
    ]
    return project, replace(result, warnings=[*dict.fromkeys(notes), *result.warnings])


def _assemble(batch: Batch) -> tuple[Project, Analysis]:
    method, settings = batch.method, dict(batch.settings)
    for table in (table for tables in batch.tables.values() for table in tables):
        if table.questions:
            lines = [
                f"{q.text} Use {q.option}." if batch.hints else q.text for q in table.questions
            ]
            lines.append(f"Its columns are {listed(table.use.sheet.headers, 30)}.")
            raise InputError(_about(table.grid.name, lines))
    uses = {name: tables[0].use for name, tables in batch.tables.items()}
    if batch.example:
        examples = example_sheets(method)
        if method.example and (not examples or set(examples) - set(uses)):
            settings = {**method.example.settings, **settings}
        uses = examples | uses
    for spec in method.sheets:
        if spec.required and spec.name not in uses:
            hint = f" Give a file, --sheet {spec.name}=FILE, or --example." if batch.hints else ""
            raise InputError(f"{method.name} needs its sheet “{spec.name}”.{hint}")
    analysis, edit = new_analysis(Project(), method, Reading(), uses, settings)
    project = apply(Project(), edit)[0]
    project = apply(project, changing(analysis, filters=batch.filters))[0]
    for name, tables in batch.tables.items():
        for table in tables[1:]:
            merge = appending_sheet(project, project.analyses[0], name, table.use)
            project = apply(project, merge.edit)[0]
    return project, project.analyses[0]


def _checked(batch: Batch, project: Project, analysis: Analysis, name: str) -> Checked:
    """Unless told to skip them, refuse bad rows by their places in the files."""
    tables = batch.tables.get(name, ())
    lines = np.concatenate([table.lines for table in tables]) if tables else None
    checked = check(use_of(project, analysis, name), lines)
    ends = np.cumsum([len(table.lines) for table in tables])
    faults = [_about(table.grid.name, [reason]) for table in tables for reason in table.slipped]
    count = len(faults) + checked.problem_count(("bad", "unfinished"))
    if count and tables and not batch.skip_bad_rows:
        for problem in checked.problems(_FAULTS_TOLD, ("bad", "unfinished")):
            table = tables[int(np.searchsorted(ends, problem.position, side="right"))]
            faults.append(_about(table.grid.name, [str(problem)]))
        faults = faults[:_FAULTS_TOLD]
        if count > len(faults):
            faults.append(f"And {counted(count - len(faults), 'more problem')}.")
        hint = ["To leave such rows out, use --skip-bad-rows."] if batch.hints else []
        raise InputError("\n".join([*faults, *hint]))
    return checked


def _about(file_name: str, lines: Sequence[str]) -> str:
    return "\n".join(
        f"{file_name}, row {line[4:]}" if line.startswith("Row ") else f"{file_name}: {line}"
        for line in lines
    )
