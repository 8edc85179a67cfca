"""What an analysis needs before it can be computed. Each check raises InputError."""

from collections.abc import Collection, Mapping
from typing import Any

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.setting_kinds import Columns
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.common.errors import InputError, NoRowsError
from crabwise.core.common.text import join_words, quote
from crabwise.core.methods.registry import method_named
from crabwise.core.project.model import Analysis
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.filters import filter_mask
from crabwise.core.sheets.findings import CheckedSheet, RowState


def needed_sheets(method: Method[Any], sheets: Mapping[str, BoundSheet]) -> list[SheetSpec]:
    return method.needed_sheets([name for name, b in sheets.items() if not b.sheet.is_blank()])


def require_rows(
    method: Method[Any], sheets: Mapping[str, BoundSheet], checked: Mapping[str, CheckedSheet]
) -> None:
    needed = needed_sheets(method, sheets)
    for spec in method.sheets:
        if spec in needed or not (spec.alternative or checked[spec.name].sheet.is_blank()):
            _require_rows(checked[spec.name], spec.required and not _is_zero(spec, sheets, checked))


def require_named_columns(analysis: Analysis, sheets: Mapping[str, BoundSheet]) -> None:
    def headers(places: Collection[BoundSheet]) -> str:
        return join_words([header for bound in places for header in bound.sheet.headers], most=30)

    for condition in analysis.filters:
        if not any(bound.find(condition.column) for bound in sheets.values()):
            column, known = quote(condition.column), headers(sheets.values())
            raise InputError(
                f"The filter {condition} names a column {column}, but there are only {known}."
            )
    for key in analysis.split:
        if not any(bound.find(key.column) for bound in sheets.values()):
            column, known = quote(key.column), headers(sheets.values())
            raise InputError(f"The split names a column {column}, but there are only {known}.")
    for setting in method_named(analysis.method).settings:
        if isinstance(setting, Columns):
            places = [sheets[name] for name in setting.sheets]
            places = [bound for bound in places if not bound.sheet.is_blank()] or places
            for header in setting.headers(analysis.own_settings[setting.name]):
                if not any(bound.find(header) for bound in places):
                    label, column, known = quote(setting.label), quote(header), headers(places)
                    others = join_words(setting.specials, joint="or")
                    raise InputError(
                        f"{label} names a column {column}, but there are only {known}."
                        + f" It also takes {others}." * bool(others)
                    )


def _is_zero(
    spec: SheetSpec, sheets: Mapping[str, BoundSheet], checked: Mapping[str, CheckedSheet]
) -> bool:
    """Whether a sheet may go without rows. A filter that matches none anywhere is a slip."""
    sheet = checked[spec.name]
    if not spec.may_be_empty or len(sheet.data) or sheet.count(RowState.BAD, RowState.UNFINISHED):
        return False
    return bool(sheet.count(RowState.FILTERED)) and all(
        any(
            filter_mask(condition, column, bound.known_spec(column))[0].any()
            for bound in sheets.values()
            if (column := bound.find(condition.column))
        )
        for condition in sheets[spec.name].filters
    )


def _require_rows(checked: CheckedSheet, required: bool) -> None:
    name = quote(checked.sheet.name)
    if checked.missing_columns:
        labels = join_words(quote(spec.label) for spec in checked.missing_columns)
        raise InputError(f"The sheet {name} has no column for {labels}.")
    if required and not len(checked.data):
        if checked.other_rows:
            raise NoRowsError(f"The sheet {name} only has rows that this method leaves out.")
        if checked.count(RowState.BAD):
            raise InputError(f"No row of {name} can be used. {checked.problems(1, ('bad',))[0]}")
        if checked.count(RowState.UNFINISHED):
            first = checked.problems(1, ("unfinished",))[0]
            raise InputError(f"No row of {name} is finished yet. {first}")
        if checked.count(RowState.FILTERED):
            raise NoRowsError(f"No row of {name} passes the filters.")
        if checked.count(RowState.EXCLUDED):
            raise InputError(f"Every row of {name} is excluded.")
        raise InputError(f"The sheet {name} has no rows.")
