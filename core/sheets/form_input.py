"""Parsing what is typed outside a sheet, in the user's notation: settings, ranges and filters."""

import re
from contextlib import suppress
from typing import Any

import numpy as np
from msgspec.structs import replace

from crabwise.core.analysis.figure import Range
from crabwise.core.analysis.setting_kinds import (
    DateList,
    DayOfYear,
    NumberList,
    NumericSetting,
    SmallTable,
)
from crabwise.core.analysis.settings import Setting
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import format_exact
from crabwise.core.sheets.cell_error import CellError
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.dates import format_iso, read_days, read_moment
from crabwise.core.sheets.filters import Filter, resolve_comparison
from crabwise.core.sheets.numbers import convert_typed_number, read_number
from crabwise.core.sheets.sheet import ParseOptions

_RANGE_JOINT = re.compile(r"(?<=[0-9])\s*(?:to|and|[-–])\s*(?=[0-9])")
_TWO_NUMBERS = re.compile(r"([0-9]{1,2})[-/. ]+([0-9]{1,2})\.?")


def _parse_number(text: str, locale: ParseOptions) -> float:
    return read_number(convert_typed_number(text, locale.decimal, locale.decimal), locale.decimal)


def _to_plain_number(text: str, locale: ParseOptions) -> str:
    """A number as the command line writes it. Anything else is left for the setting to refuse."""
    with suppress(ValueError):
        return format_exact(_parse_number(text, locale))
    return text.strip()


def parse_setting(setting: Setting[Any], typed: Any, locale: ParseOptions) -> Any:
    """Raises InputError for what the setting refuses."""
    if isinstance(setting, NumericSetting) and isinstance(typed, str):
        typed = _to_plain_number(typed, locale)
    elif isinstance(setting, NumberList) and isinstance(typed, str):
        gaps = r"[;\s]+|,\s+" if locale.decimal == "," else r"[;,\s]+"
        texts = re.split(gaps, _RANGE_JOINT.sub(" ", typed) if setting.is_range else typed)
        typed = [_to_plain_number(part, locale) for part in texts if part]
    elif isinstance(setting, DateList) and isinstance(typed, str):
        days = (parse_limit(text, locale, is_date=True) for text in parse_list(typed))
        typed = [np.datetime64(int(day), "D") for day in days if day is not None]
    elif isinstance(setting, DayOfYear) and (parts := _TWO_NUMBERS.fullmatch(typed.strip())):
        typed = f"{parts[2]}-{parts[1]}" if locale.dates == "dmy" else f"{parts[1]}-{parts[2]}"
    elif isinstance(setting, SmallTable):
        typed = [[_to_plain_number(cell, locale) for cell in row] for row in typed]
    return setting.checked(typed)


def parse_list(text: str) -> tuple[str, ...]:
    """Items between semicolons or, if there are none, between commas that a space follows."""
    parts = text.split(";") if ";" in text else re.split(r",(?![0-9])", text)
    return tuple(dict.fromkeys(filter(None, map(str.strip, parts))))


def parse_limit(text: str, locale: ParseOptions, is_date: bool = False) -> float | None:
    """One end of a range; None if it is blank."""
    if not text.strip():
        return None
    try:
        return read_days(text, locale.dates) if is_date else _parse_number(text, locale)
    except CellError as error:
        raise InputError(error.describe(text)) from None


def parse_range(low: str, high: str, locale: ParseOptions) -> Range:
    return validate_range((parse_limit(low, locale), parse_limit(high, locale)))


def validate_range(ends: Range) -> Range:
    if ends[0] is not None and ends[1] is not None and ends[0] >= ends[1]:
        raise InputError("A range must start below where it ends.")
    return ends


def build_filter(condition: Filter, bound: BoundSheet, locale: ParseOptions) -> Filter:
    """The filter with its value as filters hold it. Raises InputError if it cannot be applied."""
    column = bound.find(condition.column)
    if column is None:
        return condition
    kind, parse_options = bound.spec(column).kind, column.heading.parse_options

    def as_held(text: str) -> str:
        with suppress(ValueError):
            if kind == "date":
                return format_iso(read_moment(text, parse_options.dates))
            if kind in ("count", "number"):
                typed = convert_typed_number(text, locale.decimal, parse_options.decimal)
                return format_exact(read_number(typed, parse_options.decimal))
        return text

    more = tuple(map(as_held, condition.more))
    condition = replace(condition, value=as_held(condition.value), more=more)
    for part in condition.parts():
        resolve_comparison(part, bound.known_spec(column))
    return condition
