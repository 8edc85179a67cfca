"""Whether a copied sheet, or a species' constant, still matches the analysis that it came from."""

from collections.abc import Iterable
from hashlib import blake2b

import msgspec
from msgspec.structs import replace

from crabwise.core.analysis.species import Constant
from crabwise.core.methods.registry import method_named
from crabwise.core.project.codes import borrowed_choices
from crabwise.core.project.model import Analysis, Binding, Project
from crabwise.core.project.studies import settings_of
from crabwise.core.sheets.headers import find_header
from crabwise.core.sheets.sheet import Column, Sheet


def fingerprint(project: Project, analysis: Analysis, only_read: bool = False) -> str:
    """A summary of all that a result depends on. That leaves out names and figure edits."""
    method = method_named(analysis.method)
    # Defaults are left out, so that a setting added in a later version makes nothing stale.
    defaults = method.checked_settings({})
    values = settings_of(project, analysis)
    settings = {name: value for name, value in values.items() if value != defaults[name]}
    parts: list[object] = [analysis.method, settings, analysis.filters]
    parts += analysis.split
    for name, binding in sorted(analysis.inputs.items()):
        sheet = project.sheet(binding.sheet)
        if not sheet.is_blank():
            read = _read_columns(analysis, binding, sheet) if only_read else sheet.columns
            columns = [(c.heading.header, c.heading.parse_options, c.cells.digest()) for c in read]
            parts.append((name, binding, columns, sorted(sheet.excluded)))
            codes, ids = borrowed_choices(project, analysis, sheet.id), {c.heading.id for c in read}
            parts += sorted(pair for pair in codes.items() if pair[0] in ids)
    return blake2b(msgspec.json.encode(parts, order="deterministic"), digest_size=12).hexdigest()


def _read_columns(analysis: Analysis, binding: Binding, sheet: Sheet) -> list[Column]:
    filtered = {find_header(sheet.headers, each.column) for each in analysis.filters}
    return [
        column
        for at, column in enumerate(sheet.columns)
        if at in filtered or column.heading.id in binding.roles.values()
    ]


def is_stale(project: Project, sheet: Sheet, seen: frozenset[str] = frozenset()) -> bool:
    """Whether a copied sheet's source has changed, or is itself fed by a stale copy."""
    if not sheet.source or sheet.id in seen or not project.has_analysis(sheet.source.analysis):
        return False
    source = project.analysis(sheet.source.analysis)
    return fingerprint(project, source) != sheet.source.fingerprint or any(
        is_stale(project, project.sheet(binding.sheet), seen | {sheet.id})
        for binding in source.inputs.values()
    )


def stale_sheets(project: Project, analysis: Analysis) -> list[Sheet]:
    sheets = (project.sheet(binding.sheet) for binding in analysis.inputs.values())
    return [sheet for sheet in sheets if is_stale(project, sheet)]


def estimates_fingerprint(project: Project, analysis: Analysis) -> str:
    """Of only what its estimates rest on: passing them on must not count as a change."""
    values = settings_of(project, analysis)
    fits = method_named(analysis.method).constant_fits
    given = {name: values[name] for fit in fits for name in fit.rests_on}
    own = analysis.own_settings | given
    return fingerprint(project, replace(analysis, species={}, own_settings=own), only_read=True)


def has_changed(project: Project, constant: Constant) -> bool:
    """Whether the analysis that estimated it has changed since."""
    if not project.has_analysis(constant.analysis):
        return False
    analysis = project.analysis(constant.analysis)
    is_same = estimates_fingerprint(project, analysis) == constant.fingerprint
    return not is_same or bool(stale_sheets(project, analysis))


def changed_sources(project: Project, constants: Iterable[Constant]) -> list[str]:
    """The ids of their analyses that have changed. Constants taken together are checked once."""
    takings = {(each.analysis, each.fingerprint): each for each in constants}.values()
    return list(dict.fromkeys(each.analysis for each in takings if has_changed(project, each)))
