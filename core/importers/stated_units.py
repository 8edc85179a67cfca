"""The unit of each column, wherever a file states it: header, row, column of units or cell."""

import dataclasses
from collections.abc import Collection, Mapping

import numpy as np
from msgspec.structs import replace

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common.errors import InputError
from crabwise.core.common.records import new_id
from crabwise.core.common.text import join_words, quote, unique_name
from crabwise.core.importers.raw_table import RawTable
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.conventions import convert_notation
from crabwise.core.sheets.header_words import split_header
from crabwise.core.sheets.headers import find_header, find_header_unit, split_unit
from crabwise.core.sheets.numbers import parse_by_mark
from crabwise.core.sheets.sheet import MISSING_CODES, Column
from crabwise.core.sheets.units import list_convertible_units, parse_unit
from crabwise.core.sheets.values import is_error
from crabwise.core.stats.groups import factorize_columns


def convert_percentages(table: RawTable, skipped: Collection[int]) -> RawTable:
    """A workbook's column of percentages becomes their numbers, with the unit %."""
    for at, column in enumerate(table.columns):
        if at in skipped or "%" not in "".join(column.cells.words.tolist()):
            continue
        words = [word.strip() for word in table.included_cells(at).distinct()]
        shares = {
            word: word[:-1] for word in words if word[-1:] == "%" and parse_by_mark(word[:-1])
        }
        if shares and not any(any(parse_by_mark(word).values()) for word in words):
            table = table.replace_column(
                at,
                dataclasses.replace(column, cells=column.cells.relabel(shares), stated_unit="%"),
            )
    return table


def find_units(
    table: RawTable, specs: Mapping[int, ColumnSpec], stated: Mapping[str, str]
) -> list[str]:
    """Each column's unit. `stated` is the user's choice, from column names or headers to units."""
    by_name = {spec.name: at for at, spec in specs.items()}
    by_position = {
        by_name.get(key, find_header(table.headers, key)): unit for key, unit in stated.items()
    }
    if None in by_position:
        known = join_words(table.headers, 30)
        raise InputError(f"{table.name} has no column for the unit given. It has {known}.")
    units = []
    for at, column in enumerate(table.columns):
        spec = specs.get(at)
        if at in by_position:
            units.append(parse_unit(by_position[at]) or by_position[at])
        elif column.stated_unit and (not spec or spec.unit):
            units.append(column.stated_unit)
        elif spec:
            units.append(
                find_header_unit(column.header, spec)
                or find_header_unit(f"x ({column.unit_row})", spec)
            )
        else:
            units.append(parse_unit(split_unit(column.header)[1]) or parse_unit(column.unit_row))
    return units


def apply_unit_columns(
    columns: list[Column], specs: Mapping[int, ColumnSpec]
) -> tuple[list[Column], dict[int, ColumnSpec], list[str]]:
    """Apply each column of units to the column of values that it describes.

    Where the rows differ in their unit, the method reads a new column, converted to its unit.
    """
    columns, specs, notes = list(columns), dict(specs), []
    for at, units in enumerate(list(columns)):
        if at in specs or "unit" not in split_header(units.heading.header):
            continue
        spellings = {
            w: parse_unit(w) for w in map(str.strip, units.cells.distinct()) if _has_content(w)
        }
        named = sorted(set(filter(None, spellings.values())))
        # Study units A, B and C are no degrees.
        if not any(
            2 * sum(u in list_convertible_units(n) for u in spellings.values()) > len(spellings)
            for n in named
        ):
            continue
        measured = _find_measured_column(columns, specs, at, named)
        header = quote(units.heading.header)
        if measured is None or measured not in specs or not specs[measured].unit:
            if named[1:]:
                notes.append(
                    f"{header} names several units, {join_words(named)}, and nothing was "
                    "converted. Filter the rows to one of them."
                )
            continue
        values, spec = columns[measured], specs[measured]
        heading = values.heading
        if len(set(spellings.values())) == 1:
            parse_options = replace(heading.parse_options, unit=named[0])
            columns[measured] = replace(
                values, heading=replace(heading, parse_options=parse_options)
            )
            notes.append(f"{quote(heading.header)} was read in {named[0]}, as {header} says.")
            continue
        new = replace(
            heading,
            id=new_id(),
            header=unique_name(spec.header, (column.heading.header for column in columns)),
            parse_options=replace(heading.parse_options, unit=spec.unit),
        )
        specs[len(columns)] = specs.pop(measured)
        columns.append(Column(new, _convert_to_one_unit(values, units.cells, spec)))
        notes.append(
            f"{quote(new.header)} was worked out from {quote(heading.header)} and the units in "
            f"{header}: {join_words(spellings)}."
        )
    return columns, specs, notes


def _has_content(word: str) -> bool:
    return bool(word.strip()) and word.strip().lower() not in MISSING_CODES and not is_error(word)


def _find_measured_column(
    columns: list[Column], specs: Mapping[int, ColumnSpec], at: int, units: list[str]
) -> int | None:
    """The column that a column of units describes.

    It is the one whose header shares most words, or else the nearest, preferring the left.
    """
    words = set(split_header(columns[at].heading.header)) - {"unit"}

    def is_candidate(other: int) -> bool:
        heading, unit = columns[other].heading, specs[other].unit if other in specs else ""
        fits = (
            any(each in list_convertible_units(unit) for each in units) if other in specs else True
        )
        return heading.kind == "number" and not heading.parse_options.unit and fits

    def count_shared_words(other: int) -> int:
        label = specs[other].label if other in specs else ""
        return len(words & {*split_header(columns[other].heading.header), *split_header(label)})

    order = sorted(
        range(len(columns)), key=lambda other: (-count_shared_words(other), abs(other - at), other)
    )
    namesakes = [other for other in order if other != at and count_shared_words(other)]
    near = [other for other in order if abs(other - at) == 1 or other in specs]
    return next(filter(is_candidate, namesakes or near), None)


def _convert_to_one_unit(values: Column, units: Cells, spec: ColumnSpec) -> Cells:
    parse_options = values.heading.parse_options

    def convert_row(row: int) -> str:
        text, unit = values.cells[row], parse_unit(units[row])
        if not _has_content(text):
            return text
        if unit not in list_convertible_units(spec.unit):
            # It must be marked, and not taken to be in the method's unit.
            return (
                f"{text} {units[row].strip() or '?'}" if any(parse_by_mark(text).values()) else text
            )
        return convert_notation(
            text, spec, replace(parse_options, unit=unit), replace(parse_options, unit=spec.unit)
        )

    pairs = factorize_columns([values.cells.codes, units.codes], len(units))
    texts = map(convert_row, np.unique(pairs, return_index=True)[1].tolist())
    return Cells(pairs.astype(np.int32), np.array([*texts], object))
