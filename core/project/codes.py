"""Codes such as M or 1 for male, which mean the same to every analysis that reads their sheet."""

from collections.abc import Iterator, Mapping

from msgspec.structs import replace

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.methods.registry import method_named
from crabwise.core.project.edits import Edit, SetHeading, combine
from crabwise.core.project.model import Analysis, Project
from crabwise.core.sheets.sheet import Column, Sheet
from crabwise.core.sheets.values import Choices, decode_choices


def borrowed_choices(project: Project, analysis: Analysis, sheet_id: str) -> dict[str, Choices]:
    """By column id, the choices that the analysis only knows in full from the other readers."""
    own = dict(_role_choices(analysis, sheet_id))
    known = known_choices(project, sheet_id, own)
    return {column: choices for column, choices in known.items() if choices != own.get(column)}


def known_choices(
    project: Project, sheet_id: str, start: Mapping[str, Choices] | None = None
) -> dict[str, Choices]:
    """By column id, what the sheet's readers know. A scenario's roles reach no other analysis."""
    known = dict(start or {})
    for reader in (each for each in project.readers(sheet_id) if not each.is_scenario):
        for column, choices in _role_choices(reader, sheet_id):
            known[column] = _add_spellings(known.get(column, choices), choices)
    return known


def with_written_codes(sheet: Sheet, choices: Mapping[str, Choices]) -> Sheet:
    """With the codes in use written in its headings, so that a copy takes them along."""
    columns = (
        _write_codes(column, choices[column.heading.id]) if column.heading.id in choices else column
        for column in sheet.columns
    )
    return replace(sheet, columns=tuple(columns))


def keep_codes(before: Project, after: Project) -> Edit:
    """Write down the codes that were borrowed from an analysis that has since left the sheet."""
    edits = []
    for sheet in after.sheets:
        lost = dict[str, Choices]()
        for reader in (each for each in after.readers(sheet.id) if before.has_analysis(each.id)):
            had, has = (borrowed_choices(each, reader, sheet.id) for each in (before, after))
            lost |= {column: each for column, each in had.items() if each != has.get(column)}
        columns = with_written_codes(sheet, lost).columns
        edits += [SetHeading(sheet.id, c.heading) for c in columns if c.heading.id in lost]
    return combine(edits)


def _role_choices(analysis: Analysis, sheet_id: str) -> Iterator[tuple[str, Choices]]:
    for name, binding in analysis.inputs.items():
        if binding.sheet == sheet_id:
            for spec in method_named(analysis.method).sheet(name).layout(binding.layout).columns:
                if spec.choices and spec.name in binding.roles:
                    yield binding.roles[spec.name], spec.choices


def _add_spellings(choices: Choices, other: Choices) -> Choices:
    """The same choices, with the other's ways of typing them that mean nothing yet."""
    taken = {word.casefold() for value, words in choices.items() for word in (value, *words)}
    return {
        value: (*words, *(word for word in other.get(value, ()) if word.casefold() not in taken))
        for value, words in choices.items()
    }


def _write_codes(column: Column, choices: Choices) -> Column:
    options = column.heading.parse_options
    written = {code.casefold() for code, _ in options.codes}
    found = decode_choices(column, ColumnSpec("", "", "choice", choices=choices))
    new = [(c, v) for c, v in found.items() if v not in ("", c) and c.casefold() not in written]
    options = replace(options, codes=(*options.codes, *new))
    return replace(column, heading=replace(column.heading, parse_options=options))
