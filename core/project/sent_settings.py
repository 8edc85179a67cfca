"""The settings that come with a copied result, and that follow it until they are set by hand."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import msgspec
from msgspec.structs import replace

from crabwise.core.analysis.setting_kinds import Columns
from crabwise.core.analysis.table import Table
from crabwise.core.common.errors import InputError
from crabwise.core.methods.registry import method_named
from crabwise.core.project.edits import Edit, EditBuilder, update_sheet
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.species import to_stored
from crabwise.core.project.studies import (
    restore_settings,
    settings_of,
    stored_settings,
    update_settings,
)
from crabwise.core.sheets.sheet import Sheet


def record_sent(
    project: Project, reader: Analysis, sheet_id: str, values: Mapping[str, Any]
) -> Edit:
    """Keep them with the copy, but for those that leave the reader at its default or species'."""
    sheet = project.sheet(sheet_id)
    assert sheet.source
    sent = _without_defaults(reader, *to_stored(project, reader, values))
    # As the file holds them, so that saving and opening change nothing.
    settings = sheet.source.settings | {
        reader.method: msgspec.json.decode(msgspec.json.encode(sent))
    }
    return update_sheet(sheet, source=replace(sheet.source, settings=settings))


def resend_settings(project: Project, sheet: Sheet, table: Table) -> Edit:
    """For a refreshed copy. A reader with no record of what it was sent keeps all its settings."""
    assert sheet.source
    builder = EditBuilder(project)
    # An original comes last, since the record goes by its species.
    for reader in sorted(project.readers(sheet.id), key=lambda each: not each.is_scenario):
        new = _suggested_settings(project, reader, sheet, table)
        if (old := sheet.source.settings.get(reader.method)) is not None:
            method = method_named(reader.method)
            held = _without_defaults(reader, stored_settings(project, reader), reader.overrides)
            for setting in (each for each in method.settings if each.name in {*old, *new}):
                name, current = setting.name, builder.project.analysis(reader.id)
                if name in old:
                    is_untouched = name in held and held[name] == setting.checked(old[name])
                else:
                    is_untouched = name not in held
                if is_untouched and name in new:
                    builder.add(update_settings(builder.project, current, {name: new[name]}))
                elif is_untouched:
                    builder.add(restore_settings(builder.project, current, {name: setting.default}))
        builder.add(record_sent(builder.project, reader, sheet.id, new))
    return builder.edit


def _without_defaults(
    reader: Analysis, stored: Mapping[str, Any], overrides: frozenset[str]
) -> dict[str, Any]:
    defaults = method_named(reader.method).checked_settings({})
    return {n: value for n, value in stored.items() if value != defaults[n] or n in overrides}


def _suggested_settings(
    project: Project, reader: Analysis, sheet: Sheet, table: Table
) -> dict[str, Any]:
    assert sheet.source
    method, copied = method_named(reader.method), sheet.source.columns
    source = settings_of(project, project.analysis(sheet.source.analysis))
    # The user may have renamed the copy's columns.
    headers = {
        field.header: sheet.column(copied[field.name]).heading.header
        for field in reversed(table.fields)
        if field.name in copied
    }
    suggested: dict[str, Any] = {}
    for spec in method.sheets:
        if spec.suggest and reader.inputs[spec.name].sheet == sheet.id:
            suggested |= spec.suggest(table, source)
    values = {}
    for name, value in suggested.items():
        setting = method.setting(name)
        # A value that the setting refuses must not keep the rows from being refreshed.
        with suppress(InputError):
            is_columns = isinstance(setting, Columns)
            values[name] = setting.checked(
                [headers.get(header, header) for header in value] if is_columns else value
            )
    return values
