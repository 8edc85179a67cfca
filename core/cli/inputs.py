"""Converts the options of `run` to a method's sheets and settings."""

import argparse
from collections import defaultdict
from collections.abc import Container, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps
from crabwise.core.common.text import join_words, quote
from crabwise.core.importers.files import import_file, read_grid, share_tables
from crabwise.core.importers.grid import MAX_COLUMNS, ReadOptions
from crabwise.core.importers.pipeline import ImportedTable
from crabwise.core.importers.questions import apply_answer
from crabwise.core.importers.setting_files import read_setting
from crabwise.core.importers.stacked_tables import select_table
from crabwise.core.project.batch import BatchJob
from crabwise.core.sheets.filters import parse_filter
from crabwise.core.sheets.split_keys import parse_split

_CHOICES: dict[str, dict[str, Any]] = {
    "decimal": {".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","},
    "dates": {"dmy": "dmy", "mdy": "mdy", "ymd": "ymd", "day-first": "dmy", "month-first": "mdy"},
    "hidden": {"keep": "keep", "skip": "skip"},
    "repeats": {"keep": True, "skip": False},
    "unmatched": {"add": True, "skip": False},
    "histories": {"live": True},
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
    "table",
    "encoding",
    "header",
    "layout",
    "missing",
    "missing.COLUMN",
    "real",
    "groups",
    "stack",
    "pivot",
    "label",
    "key",
    "unit.COLUMN",
    "code.COLUMN.CODE",
)


def build_batch_job(method: Method[Any], options: argparse.Namespace) -> Steps[BatchJob]:
    if options.file and not method.sheets:
        raise InputError(f"{method.name} takes no file.")
    jobs, refusals = {}, []
    for name in _list_main_sheets(method, options):
        try:
            jobs[name] = yield from _build_with_main_sheet(method, options, name)
        except InputError as error:
            refusals.append(error)
    if not jobs:
        raise refusals[0]
    if len(jobs) == 1:
        return next(iter(jobs.values()))
    return jobs[max(jobs, key=lambda name: _rate_fit(jobs[name].tables[name][0]))]


def _list_main_sheets(method: Method[Any], options: argparse.Namespace) -> list[str]:
    """The sheets that FILE could be: the first, or its alternative, unless an option says which."""
    if not method.sheets:
        return [""]
    first = method.sheets[0]
    if not first.alternative:
        return [first.name]
    pair = [first, method.sheet(first.alternative)]
    given = [spec.name for spec in pair if spec.name in dict(options.sheet)]
    if given or not options.file:
        return given[:1] or [first.name]
    for key, _ in options.column:
        sheet, _, column = key.rpartition(".")
        owners = [s for s in pair if sheet in ("", s.name) and column in _list_column_names(s)]
        pair = owners or pair
    return [spec.name for spec in pair]


def _rate_fit(table: ImportedTable) -> tuple[bool, int]:
    layout, roles = table.bound.layout, table.bound.roles
    known = sum(not layout.column(name).descriptive for name in roles)
    # If neither suits, one chance match must not decide which sheet's columns are asked for.
    return (True, known) if layout.suits(roles) else (False, known * (known > 1))


def _build_with_main_sheet(
    method: Method[Any], options: argparse.Namespace, main: str
) -> Steps[BatchJob]:
    """`main` takes FILE, and the options that name no sheet but are for only one."""
    paths: dict[str, list[Path]] = defaultdict(list)
    if options.file:
        paths[main].append(options.file)
    for name, path in options.sheet:
        paths[method.sheet(name).name].append(Path(path))
    read_options = {spec.name: ReadOptions() for spec in method.sheets}
    for key, header in options.column:
        sheet, name = _resolve_column(method, key, paths)
        previous_header = read_options[sheet].columns.get(name)
        if previous_header and header and _can_sum_columns(method.sheet(sheet), name):
            header = f"{previous_header}+{header}"
        read_options[sheet] = apply_answer(read_options[sheet], {"columns": {name: header}})
    for key, value in options.read:
        sheet, _, rest = key.partition(".")
        for name in [sheet] if sheet in read_options else _find_target_sheets(method, key, main):
            read_options[name] = _apply_read_option(
                read_options[name], rest if sheet in read_options else key, value
            )
            _require_layout(method.sheet(name), read_options[name].layout)
    for name, path in list_joined_files(method, options, main):
        grid = select_table((yield from read_grid(path, ReadOptions())), ReadOptions())
        read_options[name] = replace(read_options[name], joins=(*read_options[name].joins, grid))
    tables: dict[str, list[ImportedTable]] = defaultdict(list)
    for name, files in paths.items():
        for path in files:
            tables[name].append(
                (yield from import_file(path, method.sheet(name), read_options[name]))
            )
    settings = dict(method.preset(options.preset)) if options.preset else {}
    settings |= {key: _parse_setting(method, key, value) for key, value in options.set}
    tables = share_tables(method, tables, read_options)
    filters = tuple(map(parse_filter, options.where))
    repeats = frozenset(name for name, chosen in read_options.items() if chosen.repeats)
    return BatchJob(
        method,
        dict(tables),
        settings,
        filters,
        options.example,
        options.skip_bad_rows,
        hints=True,
        repeats=repeats,
        split=tuple(map(parse_split, options.by)),
        species=options.species,
    )


def list_joined_files(
    method: Method[Any], options: argparse.Namespace, main: str = ""
) -> Iterator[tuple[str, Path]]:
    """Each file of --join, with the sheet that takes its columns."""
    for text in options.join:
        if not method.sheets:
            raise InputError(f"{method.name} takes no file.")
        sheet, _, path = text.partition("=")
        is_named = path and any(spec.name == sheet for spec in method.sheets)
        yield (sheet, Path(path)) if is_named else (main, Path(text))


def list_input_files(method: Method[Any], options: argparse.Namespace) -> list[Path]:
    return [
        *filter(None, [options.file]),
        *(Path(path) for _, path in options.sheet),
        *(path for _, path in list_joined_files(method, options)),
        *(Path(value[1:]) for _, value in options.set if value.startswith("@")),
    ]


def _can_sum_columns(spec: SheetSpec, name: str) -> bool:
    """Whether repeating --column for this name adds the file's columns together."""
    return any(
        layout.series and layout.counts and layout.counts.column == name for layout in spec.layouts
    )


def _list_column_names(spec: SheetSpec, series_length: int = MAX_COLUMNS) -> list[str]:
    return list(
        dict.fromkeys(
            column.name
            for layout in spec.layouts
            for column in layout.expanded(series_length).columns
        )
    )


def _is_secondary(spec: SheetSpec, name: str) -> bool:
    return any(c.secondary and c.name == name for layout in spec.layouts for c in layout.columns)


def _resolve_column(method: Method[Any], key: str, given_sheets: Container[str]) -> tuple[str, str]:
    """The sheet and the column that the key of a --column names."""
    sheet, _, name = key.rpartition(".")
    specs = [method.sheet(sheet)] if sheet else method.sheets
    owners = [spec.name for spec in specs if name in _list_column_names(spec)]
    if not owners:
        known = join_words(
            (name for spec in specs for name in _list_column_names(spec, 0)), most=99
        )
        raise InputError(f"{method.name} has no column {quote(name)}. It has {known}.")
    owners = [owner for owner in owners if owner in given_sheets] or owners
    owners = [owner for owner in owners if not _is_secondary(method.sheet(owner), name)] or owners
    if len(owners) > 1:
        raise InputError(
            f"Several sheets have a column {name}. Say which, as in {owners[0]}.{name}."
        )
    return owners[0], name


def _find_target_sheets(method: Method[Any], key: str, main: str) -> list[str]:
    """The sheets that a --read applies to when it names none."""
    if key in ("layout", "stack", "pivot"):
        return [main] if main else []
    column = key.removeprefix("unit.")
    owners = [
        spec.name for spec in method.sheets if column != key and column in _list_column_names(spec)
    ]
    return owners or [spec.name for spec in method.sheets]


def _require_layout(spec: SheetSpec, name: str) -> None:
    if name and name not in (known := [layout.name for layout in spec.layouts]):
        raise InputError(f"--read layout takes {join_words(known, joint='or')}, not {quote(name)}.")


def _apply_read_option(options: ReadOptions, key: str, value: str) -> ReadOptions:
    change: dict[str, Any]
    first, _, second = (part.strip() for part in value.partition(","))
    if key in _CHOICES:
        if value.lower() not in _CHOICES[key]:
            names = join_words(map(quote, _CHOICES[key]), most=99, joint="or")
            raise InputError(f"--read {key} takes {names}, not {quote(value)}.")
        change = {"live" if key == "histories" else key: _CHOICES[key][value.lower()]}
    elif key in ("worksheet", "table", "encoding", "layout"):
        change = {key: value}
    elif key in ("header", "groups"):
        if not value.isdecimal():
            raise InputError(f"--read {key} takes a whole number, not {quote(value)}.")
        change = {"header_row" if key == "header" else key: int(value)}
    elif key.startswith("code.") and key.count(".") > 1:
        _, column, code = key.split(".", 2)
        change = {"codes": {column: {code: value}}}
    elif key == "missing":
        change = {"missing": (*options.missing, value.strip())}
    elif key.startswith("missing."):
        change = {"missing_in": {key.removeprefix("missing."): (value.strip(),)}}
    elif key.startswith("unit."):
        change = {"units": {key.removeprefix("unit."): value}}
    elif key == "real":
        change = {key: (value.strip(),)}
    elif key == "stack":
        change = {key: tuple(filter(None, map(str.strip, value.split(","))))}
    elif key == "key":
        change = {"keys": (*options.keys, *map(str.strip, value.split(",")))}
    elif key in ("pivot", "label"):
        if key == "pivot" and not (first and second):
            raise InputError(
                "--read pivot takes the header of the names and that of the values, "
                f"not {quote(value)}."
            )
        if not first:
            raise InputError(f"--read label takes a header, not {quote(value)}.")
        change = {key: (first, second)}
    else:
        raise InputError(
            f"--read has no key {quote(key)}. It has {join_words(_READ_KEYS, most=99)}."
        )
    return apply_answer(options, change)


def _parse_setting(method: Method[Any], key: str, value: str) -> Any:
    setting = method.setting(key)
    try:
        return (
            read_setting(setting, Path(value[1:]))
            if value.startswith("@")
            else setting.checked(value)
        )
    except InputError as error:
        raise InputError(f"--set {key}: {error}") from error
