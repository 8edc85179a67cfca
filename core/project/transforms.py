"""Tidying a sheet, as one edit with a preview of what it will do."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from crabwise.core.analysis.setting_kinds import Labels
from crabwise.core.common.errors import InputError
from crabwise.core.common.records import new_id
from crabwise.core.common.text import count_of, join_words, quote, unique_name
from crabwise.core.methods.registry import method_named
from crabwise.core.project.analyses import copy_without_rows
from crabwise.core.project.codes import known_choices, with_written_codes
from crabwise.core.project.columns import put_column, role_by_header
from crabwise.core.project.edits import (
    Edit,
    EditBuilder,
    PutSheet,
    SetCells,
    SetHeading,
    apply,
    combine,
)
from crabwise.core.project.entry import append_rows
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.runner import bound_sheet
from crabwise.core.project.sheet_reuse import switch_sheet, with_own_kinds
from crabwise.core.project.studies import settings_of, update_settings
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.conventions import infer_kind
from crabwise.core.sheets.sheet import Column, Heading, ParseOptions, RowIds, Sheet
from crabwise.core.sheets.transforms.derived import DerivedColumn
from crabwise.core.sheets.transforms.join import join_by_keys


@dataclass(frozen=True)
class Proposal:
    edit: Edit
    # The columns to show of it, and what to say about it.
    preview: Sequence[Column]
    notes: Sequence[str]
    # Where to go afterwards, if elsewhere.
    analysis: str = ""
    column: str = ""


@dataclass(frozen=True)
class TransformPlanner:
    """Makes proposals for the sheet at one input of an analysis."""

    project: Project
    analysis: Analysis
    name: str
    locale: ParseOptions

    @property
    def bound(self) -> BoundSheet:
        return bound_sheet(self.project, self.analysis, self.name)

    @property
    def sheet(self) -> Sheet:
        bound = self.bound
        return with_written_codes(with_own_kinds(bound), bound.borrowed)

    def merge_labels(self, column_id: str, merges: Mapping[str, str]) -> Proposal:
        """Filters and settings that name a label follow it."""
        sheet, merges = self.bound.sheet, {old: new for old, new in merges.items() if old != new}
        if not merges:
            raise InputError("Type what a label should become, beside it.")
        old = sheet.column(column_id)
        cells = old.cells.relabel(merges)
        rows = np.flatnonzero((cells.words != old.cells.words)[cells.codes])
        changed = cells.take(rows).compact()
        edits: list[Edit] = [SetCells(sheet.id, column_id, RowIds(sheet.rows.array[rows]), changed)]
        if infer_kind(changed) == "label":
            edits.append(SetHeading(sheet.id, replace(old.heading, kind=infer_kind(cells))))
        edits.append(self._follow_labels(column_id, merges))
        before, after = ({w.strip() for w in c.distinct()} - {""} for c in (old.cells, cells))
        preview = (
            Column(Heading("", "Row"), Cells.of(map(str, (rows + 1).tolist()))),
            Column(old.heading, old.cells.take(rows)),
            Column(Heading("", "Becomes"), changed),
        )
        note = (
            f"This changes {count_of(len(rows), 'cell')}, and leaves {len(after)} of "
            f"{count_of(len(before), 'label')}."
        )
        return Proposal(combine(edits), preview, [note], column=column_id)

    def _follow_labels(self, column_id: str, merges: Mapping[str, str]) -> Edit:
        builder = EditBuilder(self.project)
        for reader in self.project.readers(self.bound.sheet.id):
            bound_sheets = [bound_sheet(self.project, reader, name) for name in reader.inputs]
            filters = tuple(
                replace(
                    f,
                    value=merges.get(f.value, f.value),
                    more=tuple(merges.get(v, v) for v in f.more),
                )
                if f.comparison in ("=", "!=", "in")
                and _names_column(bound_sheets, f.column, column_id)
                else f
                for f in reader.filters
            )
            values = settings_of(self.project, reader)
            labels = {
                each.name: [merges.get(label, label) for label in values[each.name]]
                for each in method_named(reader.method).settings
                if isinstance(each, Labels) and _names_column(bound_sheets, each.column, column_id)
            }
            builder.add(update_settings(builder.project, replace(reader, filters=filters), labels))
        return builder.edit

    def add_column(self, header: str, derived: DerivedColumn) -> Proposal:
        sheet, (role, unit) = self.bound.sheet, role_by_header(self.bound, header)
        parse_options = ParseOptions(self.locale.decimal, self.locale.dates, unit)
        heading = Heading(new_id(), header, parse_options, derived.kind)
        places = [sheet.column_ids.index(column.heading.id) + 1 for column in derived.sources]
        at = max(places, default=None)
        edits = [
            put_column(self.project, self.analysis, self.name, heading, role, at),
            SetCells(sheet.id, heading.id, sheet.rows, derived.cells),
        ]
        notes = [*derived.notes, "It is worked out once, and does not follow later edits."]
        preview = (*derived.sources, Column(heading, derived.cells))
        return Proposal(combine(edits), preview, notes, column=heading.id)

    def join(
        self, other: Sheet, keys: Mapping[str, str], wanted: Sequence[str], add_spare: bool
    ) -> Proposal:
        """Add the other sheet's `wanted` columns. `keys` is from this sheet's ids to its."""
        sheet, project, edits = self.bound.sheet, self.project, list[Edit]()
        if not keys or not wanted:
            raise InputError("Tick the columns to match rows by, and those to take.")
        other = with_written_codes(other, known_choices(project, other.id))
        other = other.without(other.rows.among(other.excluded))
        cells, notes, spare = join_by_keys(
            [sheet.column(key).cells for key in keys],
            [other.column(key).cells for key in keys.values()],
            [other.column(each).cells for each in wanted],
            other.name,
            add_spare,
        )
        made = []
        for old, own in zip((other.column(each).heading for each in wanted), cells, strict=True):
            analysis = project.analysis(self.analysis.id)
            bound = bound_sheet(project, analysis, self.name)
            role, unit = role_by_header(bound, old.header)
            parse_options = replace(old.parse_options, unit=unit or old.parse_options.unit)
            header = unique_name(old.header, bound.sheet.headers)
            made.append(
                Column(replace(old, id=new_id(), header=header, parse_options=parse_options), own)
            )
            edits.append(put_column(project, analysis, self.name, made[-1].heading, role))
            project = apply(project, edits[-1])[0]
            edits.append(SetCells(sheet.id, made[-1].heading.id, sheet.rows, own))
        if len(spare):
            sources = dict(keys) | {c.heading.id: e for c, e in zip(made, wanted, strict=True)}
            added = {
                column.heading.id: Cells.of([self.bound.spec(column).nothing] * len(spare))
                for column in sheet.columns
            } | {own: other.column(its).cells.take(spare).compact() for own, its in sources.items()}
            edits.append(append_rows(sheet, len(spare), added))
        notes.append("They are copied once, and do not follow later edits.")
        preview = [*map(sheet.column, keys), *made]
        return Proposal(combine(edits), preview, notes, column=made[0].heading.id)

    def pivot(self, made: Sheet, notes: Sequence[str]) -> Proposal:
        """The analysis goes on to read the new sheet, and the old one stays in the project."""
        made = self._with_unique_name(made)
        project, edit = apply(self.project, PutSheet(made))[0], PutSheet(made)
        parse_options = switch_sheet(project, self.analysis, self.name, made.id)
        said = (
            f"This makes a new sheet of {count_of(len(made), 'row')}. "
            f"{quote(self.bound.sheet.name)} stays as it is, under Sheets on the left."
        )
        return Proposal(combine([edit, parse_options]), made.columns, [*notes, said])

    def reuse_layout(self, name: str) -> Proposal:
        """Another analysis with the same settings and columns, and no rows or filters."""
        if not (name := name.strip()):
            raise InputError("Type a name for it, such as the site or the year.")
        analysis, edit = copy_without_rows(self.project, self.analysis, self.locale, name)
        note = (
            f"This makes the analysis {quote(analysis.name)}, with the same columns, units, "
            f"pick-lists and settings, and no rows. {quote(self.analysis.name)} stays as it is."
        )
        dropped = f"Its filters are not carried over: {join_words(self.analysis.filters)}."
        notes = [note, dropped] if self.analysis.filters else [note]
        sheet = apply(self.project, edit)[0].sheet(analysis.inputs[self.name].sheet)
        return Proposal(edit, sheet.columns, notes, analysis.id)

    def _with_unique_name(self, sheet: Sheet) -> Sheet:
        return replace(
            sheet, name=unique_name(sheet.name, (other.name for other in self.project.sheets))
        )


def _names_column(bound_sheets: Sequence[BoundSheet], name: str, column_id: str) -> bool:
    return any(
        column.heading.id == column_id for bound in bound_sheets if (column := bound.find(name))
    )
