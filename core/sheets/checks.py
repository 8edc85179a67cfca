"""Checking a sheet against a layout: which rows can be used, and what is wrong with the rest."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.sheets import ColumnSpec, Layout, Rule
from crabwise.core.common.array_cache import cache_by_array, read_only
from crabwise.core.common.arrays import Array, Ints, Mask
from crabwise.core.common.steps import Progress, Steps, StepTimer, as_steps, finish, paced
from crabwise.core.common.text import join_words, quote
from crabwise.core.sheets.column_checks import check_column
from crabwise.core.sheets.entry_errors.date_styles import make_date_repairer
from crabwise.core.sheets.entry_errors.missing_codes import (
    find_missing_codes,
    make_missing_code_repair,
)
from crabwise.core.sheets.entry_errors.repeats import find_repeated_keys
from crabwise.core.sheets.entry_errors.spelling import query_misspellings
from crabwise.core.sheets.filters import Filter, filter_mask
from crabwise.core.sheets.findings import CheckedSheet, Finding, Repair, RowState
from crabwise.core.sheets.header_words import is_identifier_header
from crabwise.core.sheets.headers import find_header
from crabwise.core.sheets.sheet import Column, Sheet
from crabwise.core.sheets.values import (
    AS_NUMBER,
    AS_TEXT,
    Choices,
    blank_values,
    describe_cell_error,
    has_value,
    read_column,
    read_column_in_steps,
)


@dataclass(frozen=True)
class BoundSheet:
    """How one analysis reads one sheet."""

    sheet: Sheet
    layout: Layout
    # From the layout's column names to the sheet's column ids.
    roles: Mapping[str, str]
    filters: Sequence[Filter] = ()
    # For each column setting, what the chosen columns are read as, by id.
    chosen: Mapping[str, Mapping[str, ColumnSpec]] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)
    # From a header in another of the analysis's sheets to the id of the same column in this one.
    aliases: Mapping[str, str] = field(default_factory=dict)
    # By column id, the choices that are known from other analyses of the sheet.
    borrowed: Mapping[str, Choices] = field(default_factory=dict)

    def find(self, name: str) -> Column | None:
        """The column that the user means by a header, or by one of the method's names."""
        headers = self.sheet.headers
        if name in self.roles and name not in headers:
            return self.sheet.column(self.roles[name])
        at = find_header(headers, name)
        if at is None and name in self.aliases:
            return self.sheet.column(self.aliases[name])
        return None if at is None else self.sheet.columns[at]

    def finds(self, name: str, column_id: str) -> bool:
        return (column := self.find(name)) is not None and column.heading.id == column_id

    def role(self, column_id: str) -> ColumnSpec | None:
        names = [name for name, held_by in self.roles.items() if held_by == column_id]
        return self.layout.column(names[0]) if names else None

    def spec(self, column: Column) -> ColumnSpec:
        """What a column is read as: by the method, or else by its own heading."""
        heading = column.heading
        return self.known_spec(column) or ColumnSpec(
            "", heading.header, heading.kind, need="optional"
        )

    def known_spec(self, column: Column) -> ColumnSpec | None:
        """Its role, with any codes that are known. None if it has neither role nor codes."""
        heading, role = column.heading, self.role(column.heading.id)
        choices = self.borrowed.get(heading.id)
        if not choices and (role is None or role.kind == "label"):
            choices = {value: () for _, value in heading.parse_options.codes}
        if not choices or (role and role.kind not in ("label", "choice")):
            return role
        spec = role or ColumnSpec("", heading.header, "label", need="optional")
        return replace(spec, choices=choices)


def check_sheet(bound: BoundSheet, row_numbers: Ints | None = None) -> CheckedSheet:
    return finish(check_sheet_in_steps(bound, row_numbers))


def check_sheet_in_steps(bound: BoundSheet, row_numbers: Ints | None = None) -> Steps[CheckedSheet]:
    """It yields only if the sheet is long, so that a short one is checked in one step."""
    return paced(_check_sheet(bound, row_numbers), 0, StepTimer())


def _check_sheet(bound: BoundSheet, row_numbers: Ints | None) -> Steps[CheckedSheet]:
    sheet = bound.sheet
    numbers = _count_from_one(len(sheet)) if row_numbers is None else row_numbers
    states, findings, filtered_by = select_rows(bound)
    kept = states == RowState.USED
    values = _blank_roles(bound)
    specs = {column.heading.id: bound.spec(column) for column in sheet.columns}
    blanks: dict[str, Mask] = {}
    labels: dict[str, Array] = {}
    for column in sheet.columns:
        spec = specs[column.heading.id]
        yield Progress()
        read, unreadable = yield from read_column_in_steps(column, spec)
        is_needed = bool(spec.name) and not spec.descriptive
        findings.append(_report_unreadable(column, spec, unreadable & kept, used=is_needed))
        # Nobody typed a copied result, so it has no typing errors to query.
        if not (sheet.source and column.heading.id in sheet.source.columns.values()):
            findings += check_column(column, spec, read, kept)
        if spec.name:
            values[spec.name] = read
        if spec.name and spec.kind == "label":
            labels[column.heading.id] = read
        if spec.need == "cells":
            blanks[column.heading.id] = ~has_value(read) & ~unreadable
    chosen: dict[str, dict[str, Array]] = {setting: {} for setting in bound.chosen}
    for setting, picked in bound.chosen.items():
        for column_id, spec in picked.items():
            column = sheet.column(column_id)
            read, unreadable = yield from read_column_in_steps(column, spec)
            findings.append(_report_unreadable(column, spec, unreadable & kept, used=True))
            chosen[setting][column.heading.header] = (
                np.round(read * 86_400).astype("M8[s]") if spec.kind == "date" else read
            )
            if spec.kind == "label":
                labels[column_id] = read
    for column_id, read in labels.items():
        is_code = specs[column_id].is_code or specs[column_id].unique
        findings += query_misspellings(sheet.column(column_id), read, kept, is_code)
        yield Progress()
    findings += _find_unfinished(bound, specs, values, blanks, kept)
    kept_values = take_values(values, kept)
    if bound.layout.derive_unfiltered and kept.any() and (states == RowState.FILTERED).any():
        wider = kept | (states == RowState.FILTERED)
        derived = bound.layout.derive_unfiltered(take_values(values, wider))
        kept_values = {**kept_values, **take_values(derived, kept[wider])}
    if bound.layout.derive and kept.any():
        derived = yield from as_steps(partial(bound.layout.derive, kept_values, bound.settings))
        kept_values = {**kept_values, **derived}
    yield Progress()
    findings += [_check_rule(bound, rule, kept_values, kept) for rule in bound.layout.rules]
    extras = {
        c.heading.header: _read_extra_column(c, specs[c.heading.id])
        for c in sheet.columns
        if not bound.role(c.heading.id)
    }
    yield Progress()
    findings += _find_repeats(bound, values, extras, kept, numbers)
    findings = [finding for finding in findings if finding.rows.any()]

    _update_row_states(states, findings, bound.layout.sequential)
    used, filtered = states == RowState.USED, states == RowState.FILTERED
    if bound.layout.other_rows:
        is_own = ~bound.layout.other_rows.find(values)
        used, filtered = used & is_own, filtered & is_own
    rows = slice(None) if used.all() else used
    data = SheetData(
        bound.layout.name,
        take_values(values, used),
        sheet.rows.array[rows],
        numbers[rows],
        take_values(extras, used),
        {name: take_values(picked, used) for name, picked in chosen.items()},
        {name: sheet.column(held_by).heading.header for name, held_by in bound.roles.items()},
        values,
        filtered,
        filtered_by,
        extras,
        chosen,
    )
    missing = bound.layout.missing_columns(bound.roles)
    return CheckedSheet(sheet, specs, missing, tuple(findings), states, numbers, data)


def read_roles(bound: BoundSheet) -> dict[str, Array]:
    """Every row's values by the layout's names, unchecked. An unreadable cell is a missing one."""
    columns = {name: bound.sheet.column(column_id) for name, column_id in bound.roles.items()}
    read = {name: read_column(column, bound.spec(column))[0] for name, column in columns.items()}
    return _blank_roles(bound) | read


def _blank_roles(bound: BoundSheet) -> dict[str, Array]:
    series = bound.layout.series
    return {
        spec.name: blank_values(spec, len(bound.sheet))
        for spec in bound.layout.columns
        if spec.blank_if_absent and not (series and series.number(spec.name))
    }


@lru_cache(maxsize=4)
def _count_from_one(length: int) -> Ints:
    return read_only(np.arange(1, length + 1))


def _find_repeats(
    bound: BoundSheet,
    values: Mapping[str, Array],
    extras: Mapping[str, Array],
    kept: Mask,
    numbers: Ints,
) -> Iterator[Finding]:
    columns = {name: bound.sheet.column(column_id) for name, column_id in bound.roles.items()}
    extra_labels = [
        extra for h, extra in extras.items() if extra.dtype == object or is_identifier_header(h)
    ]
    for key in bound.layout.keys:
        for finding in find_repeated_keys(key, columns, values, extra_labels, kept, numbers):
            kept = kept & ~finding.rows
            yield finding


def _read_extra_column(column: Column, spec: ColumnSpec) -> Array:
    """A column with no role: as numbers if all its cells are numbers, and otherwise as text."""
    if spec.kind == "number":
        values, unreadable = read_column(column, AS_NUMBER)
        if not unreadable.any():
            return values
    return read_column(column, spec if spec.choices else AS_TEXT)[0]


def take_values(columns: Mapping[str, Array], rows: Mask) -> Mapping[str, Array]:
    if rows.all():
        return columns
    return {
        name: _take_labels(array, rows) if array.dtype == object else array[rows]
        for name, array in columns.items()
    }


@cache_by_array
def _take_labels(labels: Array, rows: Mask) -> Array:
    return labels[rows]


def select_rows(bound: BoundSheet) -> tuple[Array, list[Finding], list[tuple[str, Mask]]]:
    """Set aside blank, empty, excluded and filtered rows. Nothing in them is checked."""
    sheet = bound.sheet
    states = np.full(len(sheet), RowState.USED, np.int8)
    incomparable, filtered_by = [], []
    for condition in bound.filters:
        if column := bound.find(condition.column):
            passes, unknown = filter_mask(condition, column, bound.known_spec(column))
            filtered_by.append((bound.spec(column).name, ~passes & ~unknown))
            states[filtered_by[-1][1]] = RowState.FILTERED
            incomparable.append((condition, column, unknown))
    for names in bound.layout.empty:
        if all(name in bound.roles for name in names):
            (size, unreadable), (count, _) = (
                read_column(sheet.column(bound.roles[name]), AS_NUMBER) for name in names
            )
            states[(count == 0) & ~(abs(size) > 0) & ~unreadable] = RowState.EMPTY
    states[sheet.rows.among(sheet.excluded)] = RowState.EXCLUDED
    states[~sheet.filled()] = RowState.BLANK
    kept = states == RowState.USED
    findings = [
        _report_incomparable(c, column, unknown & kept) for c, column, unknown in incomparable
    ]
    return states, findings, filtered_by


def _report_incomparable(condition: Filter, column: Column, rows: Mask) -> Finding:
    return Finding(
        "bad",
        rows,
        (column.heading.id,),
        lambda at: f"{quote(column.cells[at])} cannot be compared in the filter {condition}.",
    )


def _report_unreadable(column: Column, spec: ColumnSpec, rows: Mask, used: bool) -> Finding:
    codes = cache(partial(find_missing_codes, column))
    repair_date = make_date_repairer(column)

    def repair(at: int) -> Repair | None:
        if spec.kind == "date":
            return repair_date(column.cells[at])
        return next(
            (
                make_missing_code_repair(column, code)
                for code, code_rows in codes().items()
                if code_rows[at]
            ),
            None,
        )

    # An error in a column that the method does not read is no reason to lose the row.
    return Finding(
        "bad" if used else "query",
        rows,
        (column.heading.id,),
        lambda at: describe_cell_error(column.cells[at], spec, column.heading.parse_options),
        repair,
        topic="unreadable",
    )


def _find_unfinished(
    bound: BoundSheet,
    specs: Mapping[str, ColumnSpec],
    values: Mapping[str, Array],
    blanks: dict[str, Mask],
    kept: Mask,
) -> Iterator[Finding]:
    for column_id in blanks:
        if stand_ins := specs[column_id].unless:
            blanks[column_id] &= ~np.all([has_value(values[name]) for name in stand_ins], axis=0)
    for spec in bound.layout.columns:
        if spec.need == "cells" and spec.unless and spec.name not in bound.roles:
            for name in spec.unless:
                if name in bound.roles:
                    blanks[bound.roles[name]] = ~has_value(values[name])

    def reason(at: int) -> str:
        headers = [bound.sheet.column(c).heading.header for c, blank in blanks.items() if blank[at]]
        listed = join_words(headers, most=3)
        return f"{listed} is blank." if len(headers) == 1 else f"{listed} are blank."

    if blanks:
        yield Finding(
            "unfinished", np.any(list(blanks.values()), axis=0) & kept, (*blanks,), reason
        )


def _check_rule(
    bound: BoundSheet, rule: Rule, kept_values: Mapping[str, Array], kept: Mask
) -> Finding:
    rows = np.zeros(len(kept), bool)
    if kept.any() and not bound.layout.missing_columns(bound.roles):
        rows[kept] = rule.broken(kept_values)
    names, series = list(rule.columns), bound.layout.series
    if series and series.stem.name in names:
        names += series.among(bound.roles)
    columns = tuple(bound.roles[name] for name in names if name in bound.roles)

    def reason(at: int) -> str:
        texts = [quote(bound.sheet.column(column).cells[at]) for column in columns[:1]]
        return rule.message.replace("{}", "".join(texts))

    return Finding(
        rule.level,
        rows,
        columns,
        reason,
        topic=rule.message,
        is_material=rule.is_material,
        remedy=rule.remedy,
    )


def _update_row_states(states: Array, findings: Sequence[Finding], sequential: bool) -> None:
    for level, state in (("unfinished", RowState.UNFINISHED), ("bad", RowState.BAD)):
        for finding in findings:
            if finding.level == level:
                states[finding.rows] = state
    if sequential:
        after = np.logical_or.accumulate(np.isin(states, (RowState.BAD, RowState.UNFINISHED)))
        states[after & (states == RowState.USED)] = RowState.CUT_OFF
