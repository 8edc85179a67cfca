"""The methods paragraph: what was done, to which rows, with which settings."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from crabwise import __version__
from crabwise.core.analysis import setting_kinds as kinds
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.settings import Setting
from crabwise.core.analysis.species import SpeciesRole
from crabwise.core.analysis.table import Field, Table, TableSpec
from crabwise.core.common.dates import format_month_day
from crabwise.core.common.text import count_of, format_exact, join_words, truncate
from crabwise.core.methods.registry import method_named
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.runner import check_inputs, settings_in_use
from crabwise.core.project.studies import settings_of
from crabwise.core.sheets.findings import CheckedSheet, RowState

_MAX_OMITTED_ROWS = 2000
_SPECIES_SENTENCES: dict[SpeciesRole, str] = {
    "subject": "The species was {name}.",
    "predator": "The predator was {name}.",
    "prey": "The prey was {name}.",
}
_SETTINGS = TableSpec(
    "settings",
    "Settings",
    (
        Field("section", "Section", "text", optional=True),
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
    return f"{checked.count(RowState.USED)} of the {all_rows} of “{checked.sheet.name}”"


def _describe_species(project: Project, analysis: Analysis) -> Iterator[str]:
    for role, species_id in analysis.species.items():
        species = project.species_with(species_id)
        name = f"{species.name} ({species.latin})" if species.latin else species.name
        yield _SPECIES_SENTENCES[role].format(name=name)
        if species.measure and role == "subject":
            yield f"Size is {species.measure}."


def write_methods_paragraph(
    project: Project, analysis: Analysis, checked: Mapping[str, CheckedSheet]
) -> str:
    method = method_named(analysis.method)
    sheets = [_describe_rows_used(each) for each in checked.values() if not each.sheet.is_blank()]
    values = {setting.name: value for setting, value in _list_active_settings(project, analysis)}
    seed = values.pop(kinds.SEED.name, None)
    # A label such as "Biomass" only makes sense under its heading in the form.
    sections: dict[str, list[str]] = {}
    section = ""
    for setting in method.settings:
        section = setting.section or section
        if setting.name in values:
            label = setting.label.removeprefix("…")
            entry = f"{label}: {_format_setting(setting, values[setting.name])}"
            sections.setdefault(section, []).append(entry)
    lists = {section: "; ".join(entries) for section, entries in sections.items()}
    settings = [f"{name} – {text}." if name else f"{text}." for name, text in lists.items()]
    procedure = method.procedure
    sentences = (
        procedure
        if isinstance(procedure, str)
        else procedure(method.settings_type(settings_of(project, analysis))),
        *_describe_species(project, analysis),
        f"The analysis used {join_words(sheets)}." * bool(sheets),
        f"Rows were kept where {join_words(analysis.filters, 99)}." * bool(analysis.filters),
        f"Each group by {join_words(analysis.split)} was analysed apart." * bool(analysis.split),
        f"The settings were these. {' '.join(settings)}" * bool(settings),
        f"It was run in Crabwise {__version__}."
        if seed is None
        else f"It was run in Crabwise {__version__} with random seed {seed}.",
    )
    return " ".join(filter(None, sentences))


@dataclass(frozen=True)
class MethodsText:
    paragraphs: list[str]
    # Only the works that the paragraphs cite. Asterisks mark italics.
    references: list[str]


def write_methods(project: Project, analysis: Analysis, result: Result) -> MethodsText:
    """Empty if nothing was computed."""
    if result.refused or not (result.tables or result.figures):
        return MethodsText([], [])
    text = write_methods_paragraph(project, analysis, check_inputs(project, analysis))
    return MethodsText([text], list(method_named(analysis.method).references))


def _list_settings(project: Project, analysis: Analysis) -> Iterator[tuple[str, str, str]]:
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
            yield section, label, _format_setting(setting, values[setting.name])


def tabulate_settings(project: Project, analysis: Analysis) -> Iterator[Table]:
    """Every setting in use, then each setting that is itself a table."""
    names = [field.name for field in _SETTINGS.fields]
    entries = _list_settings(project, analysis)
    yield _SETTINGS.from_rows([dict(zip(names, entry, strict=True)) for entry in entries])
    for setting, rows in _list_active_settings(project, analysis):
        if isinstance(setting, kinds.SmallTable):
            fields = tuple(Field(header, header, "exact") for header in setting.headers)
            spec = TableSpec(setting.name, f"Setting: {setting.label}", fields)
            yield spec.from_rows([dict(zip(setting.headers, row, strict=True)) for row in rows])


def tabulate_omitted_rows(checked: Mapping[str, CheckedSheet]) -> Table:
    """The rows that were excluded or unusable. The methods paragraph covers filtered rows."""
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
    notes = ["Rows are numbered as in the window."]
    if unlisted:
        notes.append(f"There are {unlisted} more.")
    return _OMITTED_ROWS.from_rows(rows, " ".join(notes))
