"""From what a method returns to what the user reads: a graded answer that names its subject."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from crabwise.core.analysis.figure import Figure, Panel
from crabwise.core.analysis.method import Method
from crabwise.core.analysis.notes import Note, NoteKind, fold_notes
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.analysis.table import Table
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import truncate, upper_first, with_subject, with_true_signs
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.species import chosen_species
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.findings import CheckedSheet

NO_RESULT = NoteKind("no-result", "blocking")
# As R scripts write it: Scylla_serrata.
_LATIN_CODE = re.compile("[A-Z][a-z]+_[a-z]+")
_DATA_ONLY = "Only the data are shown, since they do not support an estimate."


def conclude(
    method: Method[Any], result: Result, notes: Iterable[Note] = (), subject: Iterable[str] = ()
) -> Result:
    """A method's result, graded. If it is unsupported, its figures lose their estimates."""
    result = grade(method, replace(result, subject=[*subject, *result.subject]), notes)
    if result.verdict != "unsupported" or result.refused:
        return result
    return replace(
        result,
        tables=list(map(mark_unsupported, result.tables)),
        figures={
            name: _data_only(drawing, method.data_series[name], method.figures[name])
            for name, drawing in result.figures.items()
            if name in method.data_series
        },
    )


def grade(method: Method[Any], result: Result, notes: Iterable[Note]) -> Result:
    """With further notes, and an answer that names its subject or gives way to the reason."""
    found = [*result.notes, *notes]
    cited = (note.table for note in found if note.table)
    result = replace(
        result,
        answer=with_true_signs(result.answer),
        values={field.name: field.pick(result.values) for field in method.values},
        notes=fold_notes(found),
        further_report_tables=list(dict.fromkeys([*result.further_report_tables, *cited])),
        subject=tuple(dict.fromkeys(filter(None, result.subject))),
    )
    if result.verdict == "unsupported":
        reason = " ".join(note.text for note in result.notes if note.level == "blocking")
        result = replace(result, answer=reason, estimates=())
    if result.refused or not (named := ", ".join(result.subject)):
        return result
    return replace(result, answer=with_subject(upper_first(named), result.answer))


def failed_result(method: Method[Any], error: InputError) -> Result:
    """For where one analysis or group cannot be computed, and the others go on."""
    return conclude(method, Result("", notes=[NO_RESULT.worded(str(error))], refused=True))


def mark_unsupported(table: Table) -> Table:
    return replace(table, caveat="The data do not support the estimates in this table.")


def _data_only(drawing: LazyFigure, series: Collection[str], title: str) -> LazyFigure:
    def strip(panel: Panel) -> Panel:
        return replace(
            panel, marks=tuple(m for m in panel.marks if m.scenery or m.series in series)
        )

    def change(figure: Figure) -> Figure:
        panels, cell = tuple(map(strip, figure.panels)), figure.cell and strip(figure.cell)
        if all(len(a.marks) == len(b.marks) for a, b in zip(panels, figure.panels, strict=True)):
            return figure
        return replace(
            figure, panels=panels, cell=cell, caption=f"{title.rstrip('?')}. {_DATA_ONLY}"
        )

    return drawing.map(change)


def _spell_out(role: str, label: str) -> str:
    return label.replace("_", " ") if role == "species" and _LATIN_CODE.fullmatch(label) else label


def describe_subject(
    project: Project,
    analysis: Analysis,
    checked: Mapping[str, CheckedSheet],
    bound_sheets: Mapping[str, BoundSheet],
) -> Iterator[str]:
    """The species, any site or sex that all the rows have in common, and the filters."""
    named: list[str] = []
    if species := chosen_species(project, analysis, "subject"):
        named = [name.casefold() for name in (species.name, species.latin)]
        yield truncate(species.name, 60)
    said: set[object] = set()
    for name, bound in bound_sheets.items():
        for role, column_id in bound.roles.items():
            spec, data = bound.layout.column(role), checked[name].data
            if spec.subject and len(data) and data[role][0] and (data[role] == data[role][0]).all():
                label = data[role][0]
                if label.replace("_", " ").casefold() not in named:
                    yield spec.subject.format(truncate(_spell_out(role, label), 40))
                said |= {f for f in bound.filters if bound.finds(f.column, column_id)}
    for bound in bound_sheets.values():
        for condition in bound.filters:
            if condition not in said and (column := bound.find(condition.column)):
                said.add(condition)
                yield condition.in_words(column.heading.header)
