"""Which methods a file could feed, for a user who picks the file before the question."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.sheets import NUMERIC_KINDS, ColumnSpec, SheetSpec
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Progress, Steps, rescale_progress
from crabwise.core.importers.files import read_grid
from crabwise.core.importers.grid import PREAMBLE_ROWS, Grid, ReadOptions
from crabwise.core.importers.pipeline import ImportedTable, import_grid
from crabwise.core.importers.questions import Answer, apply_answer
from crabwise.core.importers.stacked_tables import select_table
from crabwise.core.importers.structure import find_structure
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.sheets.checks import BoundSheet, check_sheet
from crabwise.core.sheets.findings import RowState
from crabwise.core.sheets.roles import match_columns
from crabwise.core.sheets.sheet import ParseOptions

_SAMPLE_ROWS = PREAMBLE_ROWS + 300
# Of a workbook or a zip. Further ones are usually more of the same.
_MOST_TABLES = 12
_MOST_QUESTIONS = 2
# So many recognised columns are no accident.
_TELLING_COLUMNS = 3
_ROWS_UNDER_HEADER = 10

_Input = tuple[Method[Any], SheetSpec]
# The last three fields of a `_Fit`.
_Reading = tuple[BoundSheet, int, bool]


class _Sample(NamedTuple):
    grid: Grid
    # Its rows down to a little under what looks like its header, whatever the method.
    top: Grid
    width: int
    # The words of each column that has yet others below the sample.
    outnumbered: Collection[str]


@dataclass(frozen=True, eq=False)
class _Fit:
    """One table, read as one of a method's sheets."""

    method: Method[Any]
    spec: SheetSpec
    bound: BoundSheet
    # How many of its columns the user would have to point out.
    asked: int
    # Not if a column that it needs is still to be found, among headers that give no hint.
    is_complete: bool

    @property
    def strength(self) -> int:
        """How many columns were recognised. A suggested answer counts for none."""
        return len(self.bound.roles) - self.asked

    @property
    def by_header(self) -> dict[str, ColumnSpec]:
        return {
            self.bound.sheet.column(column_id).heading.header: self.bound.layout.column(name)
            for name, column_id in self.bound.roles.items()
        }

    @property
    def is_main_sheet(self) -> bool:
        is_first = self.spec is self.method.sheets[0] and not self.spec.when
        return self.spec.required or is_first or bool(self.spec.alternative)

    @property
    def rank(self) -> tuple[int, ...]:
        """Lowest is best. Of equals, that is the method for which this layout is most usual."""
        layouts = [layout.name for layout in self.spec.layouts]
        usual = layouts.index(self.bound.layout.name) if self.spec.study_part else 0
        return not self.is_complete, -self.strength, self.asked, not self.is_main_sheet, usual


def suggest_inputs(path: Path, locale: ParseOptions) -> Steps[list[tuple[Method[Any], SheetSpec]]]:
    """Each method's sheet that the file fits best: the best first, and last those for any table.

    Raises InputError if the file cannot be read, or holds no table.
    """
    grids = yield from rescale_progress(_read_tables(path), 0, 0.5)
    samples = yield from rescale_progress(_take_samples(grids, locale), 0.5, 0.5)
    methods = []
    for name in METHODS:
        methods.append(method_named(name))
        yield Progress(0.5)
    inputs, fits, share = list(_list_inputs(methods)), list[_Fit](), 0.5 / len(samples)
    for done, sample in enumerate(samples):
        start = 0.5 + done * share
        fits += yield from rescale_progress(
            _fit_table(sample, inputs, locale), start, start + share
        )

    best: dict[str, _Input] = {}
    for fit in sorted(fits, key=lambda each: each.rank):
        best.setdefault(fit.method.name, (fit.method, fit.spec))
    # A first look suits any table; the others need one column to set against another.
    for method in sorted(methods, key=lambda each: not each.quick_look):
        for spec in method.sheets:
            if "*" in spec.accepts and (
                method.quick_look or any(each.width > 1 for each in samples)
            ):
                best[method.name] = method, spec
    return list(best.values())


def _read_tables(path: Path) -> Steps[list[Grid]]:
    """Each table, in each worksheet or packed file. Each of those is read once."""
    grid = yield from read_grid(path, ReadOptions())
    tables, seen = _list_tables(grid), {grid.worksheet}
    waiting = list(grid.worksheets)
    while waiting and len(tables) < _MOST_TABLES:
        if (name := waiting.pop(0)) in seen:
            continue
        seen.add(name)
        # One that is empty or damaged does not spoil the others.
        with suppress(InputError):
            work = read_grid(path, ReadOptions(worksheet=name))
            grid = yield from rescale_progress(work, 1, 1)
            tables += _list_tables(grid)
            # A workbook in a zip only names its worksheets once it is opened.
            seen.add(grid.worksheet)
            waiting += [each for each in grid.worksheets if each.startswith(f"{name}: ")]
    return tables[:_MOST_TABLES]


def _list_tables(grid: Grid) -> list[Grid]:
    first = select_table(grid, ReadOptions())
    others = (select_table(grid, ReadOptions(table=name)) for name in first.tables[1:_MOST_TABLES])
    return [first, *others]


def _take_top(table: Grid) -> Grid:
    top = table.slice_rows(0, _SAMPLE_ROWS)
    # Or else every word of the whole column would be read.
    return replace(top, columns=tuple(cells.compact() for cells in top.columns))


def _take_samples(grids: Sequence[Grid], locale: ParseOptions) -> Steps[list[_Sample]]:
    """Of those that hold a table. Raises InputError if none does."""
    samples, refusals = [], []
    for whole in grids:
        grid = _take_top(whole)
        try:
            plain = import_grid(grid, None, ReadOptions(), locale)
        except InputError as error:
            refusals.append(error)
            continue
        header = int(np.searchsorted(grid.lines, plain.header_line))
        top = grid.slice_rows(0, header + _ROWS_UNDER_HEADER)
        outnumbered = {
            word.strip()
            for cells, every in zip(grid.columns, whole.columns, strict=True)
            if every.count_words() > cells.count_words()
            for word in cells.distinct()
        }
        samples.append(_Sample(grid, top, len(plain.bound.sheet.columns), outnumbered))
        yield Progress()
    if not samples:
        raise refusals[0]
    return samples


def _list_inputs(methods: Sequence[Method[Any]]) -> Iterator[_Input]:
    """Those that are worth starting with. A study's optional part goes to its first method."""
    seen = set()
    for method in methods:
        for spec in method.sheets:
            part = method.study, spec.study_part
            is_own = spec.required or spec is method.sheets[0] or not spec.study_part
            needed = method.needed_columns
            is_telling = not needed or spec.name in needed or spec.alternative in needed
            if "*" not in spec.accepts and is_telling and (is_own or part not in seen):
                yield method, spec
            seen.add(part)


def _fit_table(
    sample: _Sample, inputs: Sequence[_Input], locale: ParseOptions
) -> Steps[list[_Fit]]:
    fits, tried = [], dict[object, _Reading | None]()
    for done, (method, spec) in enumerate(inputs):
        # Methods that share their layouts read a table alike.
        if (key := tuple(map(id, spec.layouts))) not in tried:
            tried[key] = _try_sheet(sample, spec, locale)
            yield Progress(done / len(inputs))
        if (reading := tried[key]) and (not method.needs_sites or _has_sites(reading[0], sample)):
            fits.append(_Fit(method, spec, *reading))
    complete = [fit for fit in fits if fit.is_complete]
    plausible = [fit for fit in complete if _is_plausible(fit, complete)]
    return plausible or [fit for fit in fits if fit.is_main_sheet and not fit.is_complete]


def _has_sites(bound: BoundSheet, sample: _Sample) -> bool:
    """A log that is sorted by site may only come to its second one below the sample."""

    def words(role: str) -> set[str]:
        cells = bound.sheet.column(bound.roles[role]).cells if role in bound.roles else None
        return set(map(str.strip, cells.distinct() if cells else ())) - {""}

    sites, states = words("site"), set("".join(words("history"))) - set("0. ")
    return len(states) > 1 or len(sites) > 1 or any(site in sample.outnumbered for site in sites)


def _try_sheet(sample: _Sample, spec: SheetSpec, locale: ParseOptions) -> _Reading | None:
    """Import it, taking the preview's likeliest answer about each missing column."""
    with suppress(InputError):
        # Seeking the header is most of an import's work, so only the likely rows are searched.
        header = None if spec.instrument_quantity else find_structure(sample.top, spec, None)
        options = ReadOptions(header_row=(header and header.header_line) or None)
        for asked in range(_MOST_QUESTIONS + 1):
            imported = import_grid(sample.grid, spec, options, locale)
            bound = imported.bound
            if bound.layout.suits(bound.roles):
                return (bound, asked, True) if _has_usable_rows(imported) else None
            if (answer := _likely_answer(imported)) is None:
                return (bound, 0, False) if not asked and _nearly_fits(imported) else None
            options = apply_answer(options, answer)
    return None


def _likely_answer(imported: ImportedTable) -> Answer | None:
    """For a missing column: a pivot, or the fullest column whose header resembles its name."""
    signs = {name for sign in imported.bound.layout.signs for name in sign}
    wanted = (
        each
        for each in imported.questions
        for first in list(each.answers.values())[:1]
        if each.is_missing_column or signs & set(first.get("columns", ()))
    )
    if (question := next(wanted, None)) is None:
        return None
    if "pivot" in (first := next(iter(question.answers.values()))):
        return first
    sheet, (name,) = imported.bound.sheet, first["columns"]
    cells = [column.cells for column in sheet.columns]
    fixed = {role: sheet.column_ids.index(each) for role, each in imported.bound.roles.items()}
    match = match_columns(sheet.headers, cells, imported.bound.layout, fixed)
    at = max(match.candidates.get(name, ()), key=lambda at: cells[at].filled().sum(), default=None)
    return None if at is None else question.answers.get(sheet.headers[at])


def _nearly_fits(imported: ImportedTable) -> bool:
    """Whether it only lacks one number, which may be under a header that nobody could guess."""
    bound = imported.bound
    missing = bound.layout.missing_columns(bound.roles)
    spare = (c.heading for c in bound.sheet.columns if not bound.role(c.heading.id))
    return (
        len(bound.roles) >= _TELLING_COLUMNS
        and len(missing) <= 1
        and all(column.kind in NUMERIC_KINDS for column in missing)
        and any(heading.kind == "number" for heading in spare)
        and bool(imported.questions)
    )


def _has_usable_rows(imported: ImportedTable) -> bool:
    """Headers can match by chance, but then the cells under them make no sense."""
    bound = imported.bound
    required = [c.name for c in bound.layout.columns if c.required and c.name in bound.roles]
    is_whole = len(imported.grid) < _SAMPLE_ROWS
    if is_whole and not all(
        bound.sheet.column(bound.roles[name]).cells.filled().any() for name in required
    ):
        return False
    checked = check_sheet(bound)
    used, bad = checked.count(RowState.USED), checked.count(RowState.BAD)
    if bad > used:
        # An optional column, such as sex in codes of the user's own, can be put right later.
        checked = check_sheet(replace(bound, roles={name: bound.roles[name] for name in required}))
        used, bad = checked.count(RowState.USED), checked.count(RowState.BAD)
    # Occasions are known by their cells alone, and any table of counts has some 0s and 1s.
    is_binary = bound.layout.series and bound.layout.series.binary
    return used > 0 and used >= (9 if is_binary else 1) * bad


def _is_plausible(fit: _Fit, fits: Sequence[_Fit]) -> bool:
    """Whether the table is likely to be this, given what else it could be."""
    column = fit.method.needed_columns.get(fit.spec.name)
    if column and column not in fit.bound.roles:
        return False
    better = [other for other in fits if other.strength > fit.strength]
    if fit.spec.instrument_quantity:
        # Temperatures that were noted beside a catch are no sea record.
        return not any(not other.spec.instrument_quantity for other in better)
    columns = fit.by_header
    required = {header: column for header, column in columns.items() if column.required}
    if not fit.is_main_sheet:
        # Such sheets ask for so little that most tables have it.
        is_most = len(columns) >= max(_TELLING_COLUMNS, 0.75 * len(fit.bound.sheet.columns))
        is_measured = any(column.kind in NUMERIC_KINDS for column in required.values())
        is_telling = (
            len(required) > 1 or is_most or (is_measured and len(columns) > _TELLING_COLUMNS)
        )
        return is_telling and not better and not fit.asked
    # The width of a net is no crab's width, and a catch in kilograms is no pass.
    for other in better:
        for header, theirs in other.by_header.items():
            if header in required and required[header].unit != theirs.unit:
                return False
    if len(columns) == 1 and (only := next(iter(columns.values()))).kind in NUMERIC_KINDS:
        # One bare number says little, unless the table can hardly be anything else.
        has_labels = any(c.heading.kind == "label" for c in fit.bound.sheet.columns)
        return not fit.asked and (bool(only.unit) or not (better or has_labels))
    return True
