"""Assembling and running an analysis with nobody to ask: for the command line and for scripts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.notes import NoteKind, fold_notes
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.setting_kinds import Columns
from crabwise.core.common.errors import InputError, MissingColumnError
from crabwise.core.common.steps import Steps
from crabwise.core.common.text import count_of, join_words, quote
from crabwise.core.importers.pipeline import ImportedTable
from crabwise.core.importers.questions import Question
from crabwise.core.project.analyses import new_analysis
from crabwise.core.project.edits import apply, update_analysis
from crabwise.core.project.examples import example_sheets
from crabwise.core.project.incoming_rows import append_sheet
from crabwise.core.project.model import Project
from crabwise.core.project.overlap import drop_rows, find_repeated_rows
from crabwise.core.project.runner import bound_sheet, check_inputs, compute
from crabwise.core.project.species_edits import SpeciesNames, name_species
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.conventions import is_number_or_date
from crabwise.core.sheets.filters import Filter
from crabwise.core.sheets.findings import CheckedSheet, RowState
from crabwise.core.sheets.sheet import ParseOptions
from crabwise.core.sheets.split_keys import SplitKey, validate_split
from crabwise.core.sheets.units import parse_unit

_MAX_ERRORS_SHOWN = 10
# Leaving out more of the rows than this is no way of dealing with slips.
_MAX_SKIPPED_SHARE = 0.1

OPEN_QUESTION = NoteKind("open-question", "data")
MISALIGNED_ROWS = NoteKind("misaligned-rows", "data")
IMPORTED = NoteKind("imported", "info")


@dataclass(frozen=True)
class BatchJob:
    method: Method[Any]
    # For each sheet, the tables that make it up, in order.
    tables: Mapping[str, Sequence[ImportedTable]]
    settings: Mapping[str, Any]
    filters: tuple[Filter, ...] = ()
    example: bool = False
    skip_bad_rows: bool = False
    # Whether messages may name the command line's options.
    hints: bool = False
    # The sheets in which a row that an earlier file gave is added again.
    repeats: frozenset[str] = frozenset()
    split: tuple[SplitKey, ...] = ()
    species: SpeciesNames = ()


def run_batch(batch: BatchJob) -> Steps[tuple[Project, Result]]:
    questions = list(_open_questions(batch))
    project, batch = _assemble(batch)
    analysis = project.analyses[0]
    lines = {
        name: np.concatenate([t.lines for t in each]) for name, each in batch.tables.items() if each
    }
    checked = check_inputs(project, analysis, lines)
    try:
        for name, sheet in checked.items():
            _refuse_bad_rows(batch, name, bound_sheet(project, analysis, name), sheet)
    except InputError as error:
        # An open question may be the cause of the bad rows.
        raise InputError("\n".join([str(error), *questions])) from error
    try:
        result = yield from compute(project, analysis, checked)
    except MissingColumnError as error:
        hint = f" Say which with --column {error.column}=HEADER." * batch.hints
        known = join_words(checked[error.sheet].sheet.headers, 30)
        raise InputError(f"{error} The columns are {known}.{hint}") from error
    if result.refused:
        raise InputError(result.answer)
    notes = [
        *map(OPEN_QUESTION.worded, questions),
        *(
            kind.worded(f"{table.grid.name}: {text}")
            for tables in batch.tables.values()
            for table in tables
            for kind, texts in (
                (IMPORTED, table.notes),
                (MISALIGNED_ROWS, table.misaligned[:_MAX_ERRORS_SHOWN]),
            )
            for text in texts
        ),
    ]
    # Each says something else about a file, so none stands for another.
    notes = [replace(note, topic=note.message) for note in notes]
    return project, replace(result, notes=fold_notes([*notes, *result.notes]))


def _open_questions(batch: BatchJob) -> Iterator[str]:
    """The questions that can go unanswered. Raises InputError for those that cannot."""
    for name, tables in batch.tables.items():
        for table in tables:
            asked = [
                q for q in table.questions if q.option and _affects_result(batch, name, table, q)
            ]
            lines = [f"{q.text} Use {q.option}." if batch.hints else q.text for q in asked]
            if not all(question.optional for question in asked):
                if any(
                    question.option.startswith("--column") or question.is_missing_column
                    for question in asked
                ):
                    lines.append(f"Its columns are {join_words(table.bound.sheet.headers, 30)}.")
                raise InputError(_with_file_name(table.grid.name, lines))
            yield from (_with_file_name(table.grid.name, [line]) for line in lines)


def _affects_result(batch: BatchJob, name: str, table: ImportedTable, question: Question) -> bool:
    if question.marks_rows and batch.skip_bad_rows:
        return False
    method, bound = batch.method, table.bound
    named = (
        [f.column for f in batch.filters]
        + [key.column for key in batch.split]
        + [
            header
            for setting in method.settings
            if isinstance(setting, Columns) and name in setting.sheets
            for header in setting.checked(batch.settings.get(setting.name, ()))
        ]
    )
    read = [*map(bound.sheet.column, bound.roles.values()), *filter(None, map(bound.find, named))]
    return not question.headers or any(c.heading.header in question.headers for c in read)


def _assemble(batch: BatchJob) -> tuple[Project, BatchJob]:
    """The project, and the batch without the rows that were left out as repeats."""
    method, settings = batch.method, dict(batch.settings)
    bound_sheets = {name: tables[0].bound for name, tables in batch.tables.items()}
    if batch.example:
        examples = example_sheets(method)
        # A sheet that is given in place of the example's leaves nothing for the example to do.
        replaces = any(method.sheet(name).alternative in bound_sheets for name in examples)
        if method.example and not replaces and (not examples or set(examples) - set(bound_sheets)):
            settings = {**method.example.settings, **settings}
        bound_sheets = bound_sheets if replaces else examples | bound_sheets
    for spec in method.needed_sheets(bound_sheets):
        if spec.name not in bound_sheets:
            hint = f" Give a file, --sheet {spec.name}=FILE, or --example." if batch.hints else ""
            names = join_words(map(quote, filter(None, [spec.name, spec.alternative])), joint="or")
            raise InputError(f"{method.name} needs its sheet {names}.{hint}")
    analysis, edit = new_analysis(Project(), method, ParseOptions(), bound_sheets, settings)
    project = apply(Project(), edit)[0]
    if batch.split and not method.sheets:
        raise InputError(f"{method.name} has no sheet to split.")
    rows = update_analysis(analysis, filters=batch.filters, split=validate_split(batch.split))
    project = apply(project, rows)[0]
    naming = name_species(project, project.analyses[0], batch.species, batch.settings)
    project = apply(project, naming)[0]
    added = {name: list(tables[:1]) for name, tables in batch.tables.items()}
    for name, tables in batch.tables.items():
        for table in tables[1:]:
            if name not in batch.repeats:
                table = _new_rows(
                    bound_sheet(project, project.analyses[0], name), table, batch.hints
                )
            added[name].append(table)
            merge = append_sheet(project, project.analyses[0], name, table.bound)
            project = apply(project, merge.edit)[0]
    return project, replace(batch, tables=added)


def _new_rows(old: BoundSheet, table: ImportedTable, hints: bool) -> ImportedTable:
    if not (repeated := find_repeated_rows(old, table.bound)).any():
        return table
    note = f"Left out {count_of(int(repeated.sum()), 'row')} that an earlier file already gave."
    return replace(
        table,
        bound=drop_rows(table.bound, repeated),
        lines=table.lines[~repeated],
        notes=[*table.notes, note + " To add them again, use --read repeats=keep." * hints],
    )


def _refuse_bad_rows(batch: BatchJob, name: str, bound: BoundSheet, checked: CheckedSheet) -> None:
    """By their places in the files, unless they are to be skipped."""
    tables = batch.tables.get(name, ())
    ends = np.cumsum([len(table.lines) for table in tables])
    faults = [
        _with_file_name(table.grid.name, [reason])
        for table in tables
        for reason in table.misaligned
    ]
    count = len(faults) + checked.problem_count(("bad", "unfinished"))
    if count and tables and not batch.skip_bad_rows:
        for problem in checked.problems(_MAX_ERRORS_SHOWN, ("bad", "unfinished")):
            table = tables[int(np.searchsorted(ends, problem.position, side="right"))]
            faults.append(_with_file_name(table.grid.name, [str(problem)]))
        faults = faults[:_MAX_ERRORS_SHOWN]
        if count > len(faults):
            faults.append(f"And {count_of(count - len(faults), 'more problem')}.")
        if batch.hints and _are_isolated_errors(bound, checked):
            faults.append("Correct such rows. If their values are lost, use --skip-bad-rows.")
        raise InputError("\n".join(faults))


def _are_isolated_errors(bound: BoundSheet, checked: CheckedSheet) -> bool:
    """Whether the bad rows are a few garbled ones, which can go without biasing the answer.

    Rows that are refused for their values are no random sample, a row of units is no slip, and a
    count of animals is a part of the total.
    """
    lost = checked.count(RowState.BAD, RowState.UNFINISHED)
    is_additive = bound.layout.sequential or bound.layout.keys or "frequency" in bound.roles
    if is_additive or bound.layout.counts or lost > _MAX_SKIPPED_SHARE * len(checked.sheet):
        return False
    texts = [
        checked.sheet.column(column).cells[problem.position].strip("()[] ")
        for problem in checked.problems(lost, ("bad", "unfinished"))
        for column in problem.columns
    ]
    return not any(is_number_or_date(text.lstrip("<>")) or parse_unit(text) for text in texts)


def _with_file_name(file_name: str, lines: Sequence[str]) -> str:
    return "\n".join(
        f"{file_name}, row {line[4:]}" if line.startswith("Row ") else f"{file_name}: {line}"
        for line in lines
    )
