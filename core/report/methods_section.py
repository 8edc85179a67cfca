"""The methods paragraph: what was done, to which rows, with which settings."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from crabwise import __version__
from crabwise.core.analysis import setting_kinds as kinds
from crabwise.core.analysis.method import Method
from crabwise.core.analysis.settings import Setting
from crabwise.core.analysis.table import Field, Table, TableSpec
from crabwise.core.common.dates import format_month_day
from crabwise.core.common.text import count_of, format_exact, join_words, truncate
from crabwise.core.project.model import Analysis
from crabwise.core.project.runner import setting_applies
from crabwise.core.sheets.findings import CheckedSheet, RowState

_MOST_LEFT_OUT = 2000
_LEFT_OUT = TableSpec(
    "left_out",
    "Rows left out",
    (
        Field("sheet", "Sheet", "text", optional=True),
        Field("row", "Row", "exact"),
        Field("why", "Why", "text"),
        Field("cells", "It holds", "text"),
    ),
)


def _in_use(method: Method[Any], analysis: Analysis) -> list[tuple[Setting[Any], Any]]:
    return [
        (setting, value)
        for setting in method.settings
        if setting_applies(setting, analysis)
        and (value := analysis.settings[setting.name]) not in (None, ())
    ]


def _worded(setting: Setting[Any], value: Any) -> str:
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
    # "0–1" tells the form's user what to type, and is no unit.
    unit = "" if setting.unit[:1].isdigit() else setting.unit
    return (
        f"{join_words(texts, most=200)} {unit.removesuffix('s') if items == (1,) else unit}".strip()
    )


def methods_paragraph(
    method: Method[Any], analysis: Analysis, checked: Mapping[str, CheckedSheet]
) -> str:
    sheets = [
        f"{len(each.data)} of the {count_of(int(each.sheet.filled().sum()), 'row')} of "
        f"“{each.sheet.name}”"
        for each in checked.values()
        if not each.sheet.is_blank()
    ]
    in_use = {setting.name: value for setting, value in _in_use(method, analysis)}
    seed = in_use.pop("seed", None)
    # A label such as "Biomass" only makes sense under its heading in the form.
    sections: dict[str, list[str]] = {}
    section = ""
    for setting in method.settings:
        section = setting.section or section
        if setting.name in in_use:
            label = setting.label.removeprefix("…")
            worded = f"{label}: {_worded(setting, in_use[setting.name])}"
            sections.setdefault(section, []).append(worded)
    settings = [f"{name}{' – ' * bool(name)}{'; '.join(own)}." for name, own in sections.items()]
    procedure = method.procedure
    sentences = (
        procedure
        if isinstance(procedure, str)
        else procedure(method.settings_type(analysis.settings)),
        f"The analysis used {join_words(sheets)}." * bool(sheets),
        f"Rows were kept where {join_words(analysis.filters, 99)}." * bool(analysis.filters),
        f"The settings were these. {' '.join(settings)}" * bool(settings),
        "It was run in Crabwise "
        f"{__version__}{'' if seed is None else f' with random seed {seed}'}.",
    )
    return " ".join(filter(None, sentences))


def setting_tables(method: Method[Any], analysis: Analysis) -> Iterator[Table]:
    for setting, rows in _in_use(method, analysis):
        if isinstance(setting, kinds.SmallTable):
            fields = tuple(Field(header, header, "exact") for header in setting.headers)
            spec = TableSpec(setting.name, f"Setting: {setting.label}", fields)
            yield spec.from_rows([dict(zip(setting.headers, row, strict=True)) for row in rows])


def left_out(checked: Mapping[str, CheckedSheet]) -> Table:
    """Every row that was excluded or could not be used. Filters are told in the paragraph."""
    rows, more = [], 0
    for each in checked.values():
        sheet, problems = each.sheet, each.problems(_MOST_LEFT_OUT, ("bad", "unfinished"))
        reasons = {problem.position: problem.reason for problem in reversed(problems)}
        states = (RowState.EXCLUDED, RowState.BAD, RowState.UNFINISHED, RowState.CUT_OFF)
        positions = np.flatnonzero(np.isin(each.states, states)).tolist()
        more += len(positions[_MOST_LEFT_OUT:])
        for at in positions[:_MOST_LEFT_OUT]:
            why = {
                RowState.EXCLUDED: "Excluded by hand.",
                RowState.CUT_OFF: "It builds on a row that cannot be used.",
            }.get(each.states[at]) or reasons.get(at, "It cannot be used.")
            rows.append(
                {
                    "sheet": sheet.name if len(checked) > 1 else None,
                    "row": at + 1,
                    "why": f"{why} {sheet.notes.get(sheet.rows[at], '')}".strip(),
                    "cells": truncate(" | ".join(c.cells[at] for c in sheet.columns), 120),
                }
            )
    note = "Rows are numbered as in the window." + f" There are {more} more." * bool(more)
    return _LEFT_OUT.from_rows(rows, note)
