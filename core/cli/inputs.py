"""From the options of `run` to the sheets and settings of a method."""

import argparse
from collections import defaultdict
from collections.abc import Container
from dataclasses import replace
from pathlib import Path
from typing import Any

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.errors import InputError
from crabwise.core.files.grid import MOST_COLUMNS, ReadOptions
from crabwise.core.files.importing import Imported
from crabwise.core.files.reading import import_file, with_shared_files
from crabwise.core.files.setting_files import read_setting
from crabwise.core.project.batch import Batch
from crabwise.core.sheets.filters import parse_filter
from crabwise.core.steps import Steps
from crabwise.core.words import listed, quoted

_CHOICES = {
    "decimal": {".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","},
    "dates": {"dmy": "dmy", "mdy": "mdy", "ymd": "ymd", "day-first": "dmy", "month-first": "mdy"},
    "separator": {
        ",": ",",
        "comma": ",",
        ";": ";",
        "semicolon": ";",
        "tab": "\t",
        "|": "|",
        "bar": "|",
        "spaces": " ",
    },
}
_READ_KEYS = (
    *_CHOICES,
    "worksheet",
    "encoding",
    "header",
    "missing",
    "groups",
    "unit.COLUMN",
    "code.COLUMN.CODE",
)


def batch_from(method: Method, options: argparse.Namespace) -> Steps[Batch]:
    paths: dict[str, list[Path]] = defaultdict(list)
    if options.file:
        if not method.sheets:
            raise InputError(f"{method.name} takes no file.")
        paths[method.sheets[0].name].append(options.file)
    for name, path in options.sheet:
        paths[method.sheet(name).name].append(Path(path))
    reading = {spec.name: ReadOptions() for spec in method.sheets}
    for key, header in options.column:
        sheet, name = _column_owner(method, key, paths)
        reading[sheet] = replace(reading[sheet], columns={**reading[sheet].columns, name: header})
    for key, value in options.read:
        sheet, _, rest = key.partition(".")
        for name in [sheet] if sheet in reading else _sheets_for(method, key):
            reading[name] = _with_read(reading[name], rest if sheet in reading else key, value)
    tables: dict[str, list[Imported]] = defaultdict(list)
    for name, files in paths.items():
        for path in files:
            tables[name].append((yield from import_file(path, method.sheet(name), reading[name])))
    settings = dict(method.preset(options.preset)) if options.preset else {}
    settings |= {key: _setting(method, key, value) for key, value in options.set}
    tables = with_shared_files(method, tables, reading)
    filters = tuple(map(parse_filter, options.where))
    return Batch(
        method, dict(tables), settings, filters, options.example, options.skip_bad_rows, hints=True
    )


def _column_names(spec: SheetSpec, most: int = MOST_COLUMNS) -> list[str]:
    return list(
        dict.fromkeys(
            column.name for layout in spec.layouts for column in layout.grown(most).columns
        )
    )


def _column_owner(method: Method, key: str, given: Container[str]) -> tuple[str, str]:
    sheet, _, name = key.rpartition(".")
    specs = [method.sheet(sheet)] if sheet else method.sheets
    owners = [spec.name for spec in specs if name in _column_names(spec)]
    if not owners:
        known = listed((name for spec in specs for name in _column_names(spec, 0)), most=99)
        raise InputError(f"{method.name} has no column {quoted(name)}. It has {known}.")
    owners = [owner for owner in owners if owner in given] or owners
    if len(owners) > 1:
        raise InputError(
            f"Several sheets have a column {name}. Say which, as in {owners[0]}.{name}."
        )
    return owners[0], name


def _sheets_for(method: Method, key: str) -> list[str]:
    """The sheets that a --read without a sheet's name is about."""
    column = key.removeprefix("unit.")
    owners = [
        spec.name for spec in method.sheets if column != key and column in _column_names(spec)
    ]
    return owners or [spec.name for spec in method.sheets]


def _with_read(options: ReadOptions, key: str, value: str) -> ReadOptions:
    change: dict[str, Any]
    if key in _CHOICES:
        if value.lower() not in _CHOICES[key]:
            names = listed(map(quoted, _CHOICES[key]), most=99, joint="or")
            raise InputError(f"--read {key} takes {names}, not {quoted(value)}.")
        change = {key: _CHOICES[key][value.lower()]}
    elif key in ("worksheet", "encoding"):
        change = {key: value}
    elif key in ("header", "groups"):
        if not value.isdecimal():
            raise InputError(f"--read {key} takes a whole number, not {quoted(value)}.")
        change = {"header_row" if key == "header" else key: int(value)}
    elif key.startswith("code.") and key.count(".") > 1:
        _, column, code = key.split(".", 2)
        change = {
            "codes": {**options.codes, column: {**options.codes.get(column, {}), code: value}}
        }
    elif key == "missing":
        change = {"missing": (*options.missing, value.strip())}
    elif key.startswith("unit."):
        change = {"units": {**options.units, key.removeprefix("unit."): value}}
    else:
        raise InputError(f"--read has no key {quoted(key)}. It has {listed(_READ_KEYS, most=99)}.")
    return replace(options, **change)


def _setting(method: Method, key: str, value: str) -> Any:
    setting = method.setting(key)
    try:
        return (
            read_setting(setting, Path(value[1:]))
            if value.startswith("@")
            else setting.checked(value)
        )
    except InputError as error:
        raise InputError(f"--set {key}: {error}") from error
