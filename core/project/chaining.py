"""Feeding one analysis with a copy of another's result table."""

import re
from collections import defaultdict
from typing import Any

import numpy as np
from msgspec.structs import replace

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.analysis.table import Field, Table
from crabwise.core.common.records import new_id
from crabwise.core.common.text import format_exact, unique_name
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.project.analyses import new_analysis
from crabwise.core.project.bindings import bind_by_headers, blank_column
from crabwise.core.project.edits import Edit, EditBuilder, PutSheet, update_analysis
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.runner import bound_sheets
from crabwise.core.project.sent_settings import record_sent, resend_settings
from crabwise.core.project.staleness import fingerprint
from crabwise.core.project.studies import settings_of, studies_for
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.conventions import infer_kind
from crabwise.core.sheets.roles import match_by_headers
from crabwise.core.sheets.sheet import (
    Column,
    DateOrder,
    Heading,
    ParseOptions,
    ResultSource,
    RowIds,
    Sheet,
)

_VANISHED = "This row is no longer in the result that the sheet was copied from."
_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")


def inputs_accepting_table(method: str, table: str) -> list[tuple[Method[Any], SheetSpec]]:
    """The inputs that a method's table can fill."""
    return [
        (target, spec)
        for target in map(method_named, METHODS)
        for spec in target.sheets
        if {"*", f"{method}.{table}"} & set(spec.accepts) and target.name != method
    ]


def new_analysis_on_result(
    project: Project,
    source: Analysis,
    result: Result,
    table_name: str,
    target: Method[Any],
    name: str,
    locale: ParseOptions,
) -> tuple[Analysis, Edit]:
    """A new analysis whose sheet is a copy of the table."""
    table = result.table(table_name)
    empty = Sheet(new_id(), f"{source.name}: {table.title}", RowIds(), ())
    sheet = _fill_from_table(
        replace(empty, source=ResultSource(source.id, table.name, "", {})), project, result, locale
    )
    # The table's own names are surer than its labels, which are worded for people.
    assert sheet.source
    match = match_by_headers(list(sheet.source.columns), target.sheet(name))
    layout, matched = match.layout, match.roles
    roles = {role: sheet.column_ids[at] for role, at in matched.items()}
    added = {
        role: blank_column(layout.column(role), locale, len(sheet))
        for role in target.sheet(name).completed
        if role not in roles
    }
    # Straight after the columns that tell the rows apart, where they are in view.
    at = sum(key in sheet.source.columns for key in table.key)
    sheet = replace(sheet, columns=(*sheet.columns[:at], *added.values(), *sheet.columns[at:]))
    roles |= {role: column.heading.id for role, column in added.items()}
    if layout.missing_columns(roles):
        binding = bind_by_headers(sheet, target.sheet(name))
        layout, roles = target.sheet(name).layout(binding.layout), binding.roles
    suggest = target.sheet(name).suggest
    settings = suggest(table, settings_of(project, source)) if suggest else {}
    study = next((s for s in studies_for(project, target) if s.id == source.study), None)
    given = {name: BoundSheet(sheet, layout, roles)}
    analysis, making = new_analysis(project, target, locale, given, settings, study=study)
    builder = EditBuilder(project)
    builder.add(making)
    builder.add(record_sent(builder.project, analysis, sheet.id, settings))
    return analysis, builder.edit


def refresh_sheet(project: Project, sheet: Sheet, result: Result, locale: ParseOptions) -> Edit:
    """Copy the table again, with those of its settings that the user has not changed by hand.

    A column that the table has gained, such as its survey, takes its part in each reader.
    """
    fresh = _fill_from_table(sheet, project, result, locale)
    assert fresh.source
    gained = {name: c for name, c in fresh.source.columns.items() if c not in sheet.column_ids}
    builder = EditBuilder(project)
    builder.add(PutSheet(fresh))
    for reader in project.readers(sheet.id):
        inputs = dict(reader.inputs)
        for name, binding in reader.inputs.items():
            if binding.sheet == sheet.id:
                layout = method_named(reader.method).sheet(name).layout(binding.layout)
                roles = {c.name: gained[c.name] for c in layout.columns if c.name in gained}
                inputs[name] = replace(binding, roles=roles | binding.roles)
        builder.add(update_analysis(reader, inputs=inputs))
    builder.add(resend_settings(builder.project, fresh, result.table(fresh.source.table)))
    return builder.edit


def _cell_texts(table: Table, field: Field, decimal: str) -> list[str]:
    """Estimates keep six figures, far more than they are known to, and few enough to read."""

    def text(value: Any) -> str:
        if not field.numeric:
            return field.shown(value)
        return format_exact(value if field.form == "exact" else float(f"{value:.6g}")).replace(
            ".", decimal
        )

    return ["" if value is None else text(value) for value in table.values(field)]


def _date_orders(project: Project, analysis: Analysis) -> dict[str, DateOrder]:
    """By header, since a table carries the user's own columns of dates as they were typed."""
    return {
        column.heading.header: column.heading.parse_options.dates
        for bound in bound_sheets(project, analysis).values()
        for column in bound.sheet.columns
        if bound.spec(column).kind == "date"
    }


def _holds_dates(field: Field, cells: Cells, was_date: bool) -> bool:
    """A name such as 1-2-10 is no date, and nor is the month that a date was grouped by."""
    if field.form != "text":
        return field.form == "date"
    is_iso = all(_ISO_DATE.fullmatch(word) for word in cells.distinct() if word)
    return (was_date or is_iso) and infer_kind(cells) == "date"


def _fill_from_table(sheet: Sheet, project: Project, result: Result, locale: ParseOptions) -> Sheet:
    """The sheet with the table's rows. The user's own columns, notes and exclusions follow them."""
    assert sheet.source
    table, source = result.table(sheet.source.table), project.analysis(sheet.source.analysis)
    date_orders = _date_orders(project, source)
    copied = {name: c for name, c in sheet.source.columns.items() if c in sheet.column_ids}
    old_rows = _matching_rows(sheet, table, copied)
    # A row that has gone is kept, excluded, if the user put anything of their own in it.
    own = [column for column in sheet.columns if column.heading.id not in copied.values()]
    holds_work = np.any([sheet.rows.among(sheet.notes), *(c.cells.filled() for c in own)], axis=0)
    vanished = np.setdiff1d(np.flatnonzero(holds_work), old_rows)
    old_rows = np.concatenate([old_rows, vanished])

    ids = np.append(sheet.rows.array, 0)[old_rows]
    ids[old_rows < 0] = RowIds.fresh(int((old_rows < 0).sum())).array
    columns = {
        c.heading.id: replace(c, cells=c.cells.concat(Cells.blank(1)).take(old_rows))
        for c in sheet.columns
    }
    for field in table.fields:
        if field.name not in copied and field.optional:
            if not table.has_values(field):
                continue
            # The result now has what the user had to type.
            for column in (column for column in own if column.heading.header == field.header):
                copied[field.name] = column.heading.id
        if field.name not in copied:
            header = unique_name(field.header, (c.heading.header for c in columns.values()))
            heading = Heading(new_id(), header, locale, "number" if field.numeric else "label")
            columns[heading.id], copied[field.name] = (
                Column(heading, Cells.blank(len(ids))),
                heading.id,
            )
        column = columns[copied[field.name]]
        fresh = Cells.of(_cell_texts(table, field, column.heading.parse_options.decimal or "."))
        # What the user typed in such a column stays wherever the result still has nothing.
        rows = np.flatnonzero(fresh.filled() | (column.heading.id in sheet.source.columns.values()))
        heading = column.heading
        if _holds_dates(field, fresh, field.header in date_orders):
            # A kind that the user may have chosen stays.
            kind = heading.kind if column.cells.filled().any() else "date"
            order = date_orders.get(field.header, heading.parse_options.dates)
            options = replace(heading.parse_options, dates=order)
            heading = replace(heading, kind=kind, parse_options=options)
        columns[heading.id] = Column(heading, column.cells.replace_at(rows, fresh.take(rows)))

    gone, present = ids[len(table) :].tolist(), set(ids[: len(table)].tolist())
    returned = {row for row, note in sheet.notes.items() if note == _VANISHED and row in present}
    return replace(
        sheet,
        rows=RowIds(ids),
        origin="; ".join(
            filter(None, {project.sheet(b.sheet).origin for b in source.inputs.values()})
        ),
        columns=tuple(columns.values()),
        excluded=frozenset(sheet.excluded & present - returned) | frozenset(gone),
        notes=dict.fromkeys(gone, _VANISHED)
        | {r: n for r, n in sheet.notes.items() if r not in returned},
        source=replace(
            sheet.source,
            fingerprint=fingerprint(project, source),
            columns=copied,
            verdict=result.verdict,
            caveat=result.caveat,
        ),
    )


def _matching_rows(sheet: Sheet, table: Table, copied: dict[str, str]) -> np.ndarray:
    """For each row of the table, its position in the sheet, or −1 if it is new."""
    fields = [field for field in table.fields if field.name in table.key and field.name in copied]
    columns = [sheet.column(copied[field.name]) for field in fields]
    old = [column.cells.texts() for column in columns]
    new = [
        _cell_texts(table, f, c.heading.parse_options.decimal or ".")
        for f, c in zip(fields, columns, strict=True)
    ]
    waiting: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for position in reversed(range(len(sheet))):
        waiting[tuple(texts[position] for texts in old)].append(position)
    found = (waiting[tuple(texts[row] for texts in new)] for row in range(len(table)))
    return np.array([positions.pop() if positions else -1 for positions in found], np.int64)
