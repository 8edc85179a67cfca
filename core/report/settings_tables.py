"""For a report's appendix: an analysis's full settings, and the rows that it left out."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from crabwise.core.analysis import setting_kinds as kinds
from crabwise.core.analysis.settings import Setting
from crabwise.core.analysis.species import ROLE_LABELS
from crabwise.core.analysis.table import Field, Table, TableSpec
from crabwise.core.common.dates import format_month_day
from crabwise.core.common.text import count_of, format_exact, join_words, quote, truncate
from crabwise.core.methods.registry import method_named
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.runner import check_inputs, settings_in_use
from crabwise.core.report.data_prose import name_species
from crabwise.core.sheets.findings import CheckedSheet, RowState

_MAX_OMITTED_ROWS = 2000
ROW_NUMBERING = "In this table the first row of data is row 1; headers are not counted."
_SETTINGS = TableSpec(
    "settings",
    "Settings",
    (
        Field("section", "Section", "text"),
        Field("setting", "Setting", "text"),
        Field("value", "Value", "text"),
    ),
    caption="The data and every setting that the analysis used.",
)
_OMITTED_ROWS = TableSpec(
    "left_out",
    "Rows left out",
    (
        Field("sheet", "Sheet", "text", optional=True),
        Field("row", "Row", "exact"),
        Field("why", "Why", "text"),
        Field("cells", "It holds", "text"),
    ),
    caption="Rows that were excluded or could not be used, and why.",
)


def _list_active_settings(project: Project, analysis: Analysis) -> list[tuple[Setting[Any], Any]]:
    values = settings_in_use(project, analysis)
    return [
        (setting, values[setting.name])
        for setting in method_named(analysis.method).settings
        if values.get(setting.name) not in (None, ())
    ]


def _format_setting(setting: Setting[Any], value: Any) -> str:
    match setting:
        case kinds.Choice():
            return setting.options[value]
        case kinds.Switch():
            return "yes" if value else "no"
        case kinds.DayOfYear():
            return format_month_day(value)
        case kinds.SmallTable():
            return "as tabled below"
        case kinds.ShapesByLabel():
            return "; ".join(label or "Unnamed" for label, _ in value) or "None"
        case kinds.Outline() | kinds.Lines():
            return f"{count_of(len(value), 'shape')}, drawn or imported"
    items = value if isinstance(value, tuple) else (value,)
    texts = (item if isinstance(item, str) else format_exact(item) for item in items)
    # A "unit" such as "0–1" is only a hint in the form.
    unit = "" if setting.unit[:1].isdigit() else setting.unit
    return (
        f"{join_words(texts, most=200)} {unit.removesuffix('s') if items == (1,) else unit}".strip()
    )


def _describe_rows_used(checked: CheckedSheet) -> str:
    all_rows = count_of(int(checked.sheet.filled().sum()), "row")
    return f"{checked.count(RowState.USED):,} of the {all_rows} of “{checked.sheet.name}”"


def _list_settings(project: Project, analysis: Analysis) -> Iterator[tuple[str, str, str]]:
    for role, species_id in analysis.species.items():
        species = project.species_with(species_id)
        yield "Data", ROLE_LABELS[role], name_species(species)
        if species.measure and role == "subject":
            yield "Data", "Size", species.measure
    for checked in check_inputs(project, analysis).values():
        if not checked.sheet.is_blank():
            yield "Data", "Rows used", _describe_rows_used(checked)
    if analysis.filters:
        yield "Data", "Rows kept", join_words(analysis.filters, 99)
    if analysis.split:
        yield "Data", "Analysed apart by", join_words(analysis.split, 99)
    values = {setting.name: value for setting, value in _list_active_settings(project, analysis)}
    section = ""
    for setting in method_named(analysis.method).settings:
        section = setting.section or section
        if setting.name in values:
            label = setting.label.removeprefix("…")
            yield section or "Analysis", label, _format_setting(setting, values[setting.name])


def tabulate_settings(project: Project, analysis: Analysis) -> Iterator[Table]:
    """Every setting in use, then each setting that is itself a table."""
    names = [field.name for field in _SETTINGS.fields]
    entries = _list_settings(project, analysis)
    yield _SETTINGS.from_rows([dict(zip(names, entry, strict=True)) for entry in entries])
    for setting, rows in _list_active_settings(project, analysis):
        if isinstance(setting, kinds.SmallTable):
            fields = tuple(Field(header, header, "exact") for header in setting.headers)
            caption = f"Values of the setting {quote(setting.label)}."
            spec = TableSpec(setting.name, f"Setting: {setting.label}", fields, caption=caption)
            yield spec.from_rows([dict(zip(setting.headers, row, strict=True)) for row in rows])


def tabulate_omitted_rows(checked: Mapping[str, CheckedSheet]) -> Table:
    """The rows that were excluded or unusable. The Methods count filtered rows."""
    rows, unlisted = [], 0
    for checked_sheet in checked.values():
        sheet = checked_sheet.sheet
        problems = checked_sheet.problems(_MAX_OMITTED_ROWS, ("bad", "unfinished"))
        reasons = {problem.position: problem.reason for problem in reversed(problems)}
        states = (RowState.EXCLUDED, RowState.BAD, RowState.UNFINISHED, RowState.CUT_OFF)
        positions = np.flatnonzero(np.isin(checked_sheet.states, states)).tolist()
        unlisted += len(positions[_MAX_OMITTED_ROWS:])
        for position in positions[:_MAX_OMITTED_ROWS]:
            reason = {
                RowState.EXCLUDED: "Excluded by hand.",
                RowState.CUT_OFF: "It builds on a row that cannot be used.",
            }.get(checked_sheet.states[position]) or reasons.get(position, "It cannot be used.")
            rows.append(
                {
                    "sheet": sheet.name if len(checked) > 1 else None,
                    "row": position + 1,
                    "why": f"{reason} {sheet.notes.get(sheet.rows[position], '')}".strip(),
                    "cells": truncate(" | ".join(c.cells[position] for c in sheet.columns), 120),
                }
            )
    notes = [ROW_NUMBERING]
    if unlisted:
        notes.append(f"There are {unlisted} more.")
    return _OMITTED_ROWS.from_rows(rows, " ".join(notes))
