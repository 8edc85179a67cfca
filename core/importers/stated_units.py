"""The unit of each column, wherever a file states it: header, row, column of units or cell."""

from collections.abc import Collection, Mapping
from dataclasses import replace as changed

import numpy as np
from msgspec.structs import replace

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common.errors import InputError
from crabwise.core.common.records import new_id
from crabwise.core.common.text import join_words, quote, unique_name
from crabwise.core.importers.raw_table import RawTable
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.conventions import convert_notation
from crabwise.core.sheets.header_words import words_in
from crabwise.core.sheets.headers import find_header, split_unit, unit_in
from crabwise.core.sheets.numbers import readings
from crabwise.core.sheets.sheet import MISSING_CODES, Column
from crabwise.core.sheets.units import unit_named, units_like
from crabwise.core.sheets.values import is_error
from crabwise.core.stats.groups import factorize_columns


def with_percentages(table: RawTable, spared: Collection[int]) -> RawTable:
    """A workbook's column of percentages becomes their numbers, with the unit %."""
    for at, column in enumerate(table.columns):
        if at in spared or "%" not in "".join(column.cells.words.tolist()):
            continue
        words = [word.strip() for word in table.data(at).distinct()]
        shares = {word: word[:-1] for word in words if word[-1:] == "%" and readings(word[:-1])}
        if shares and not any(any(readings(word).values()) for word in words):
            table = table.changing(
                at, changed(column, cells=column.cells.relabelled(shares), stated_unit="%")
            )
    return table


def units_of(
    table: RawTable, specs: Mapping[int, ColumnSpec], told: Mapping[str, str]
) -> list[str]:
    """`told` is from column names or headers to units."""
    by_name = {spec.name: at for at, spec in specs.items()}
    own = {by_name.get(key, find_header(table.headers, key)): unit for key, unit in told.items()}
    if None in own:
        known = join_words(table.headers, 30)
        raise InputError(f"{table.name} has no column for the unit given. It has {known}.")
    units = []
    for at, column in enumerate(table.columns):
        spec = specs.get(at)
        if at in own:
            units.append(unit_named(own[at]) or own[at])
        elif column.stated_unit and (not spec or spec.unit):
            units.append(column.stated_unit)
        elif spec:
            units.append(unit_in(column.header, spec) or unit_in(f"x ({column.unit_row})", spec))
        else:
            units.append(unit_named(split_unit(column.header)[1]) or unit_named(column.unit_row))
    return units


def with_unit_columns(
    columns: list[Column], specs: Mapping[int, ColumnSpec]
) -> tuple[list[Column], dict[int, ColumnSpec], list[str]]:
    """Where the rows differ in their unit, the method reads a new column in its own."""
    columns, specs, notes = list(columns), dict(specs), []
    for at, units in enumerate(list(columns)):
        if at in specs or "unit" not in words_in(units.heading.header):
            continue
        written = {w: unit_named(w) for w in map(str.strip, units.cells.distinct()) if _says(w)}
        named = sorted(set(filter(None, written.values())))
        # Study units A, B and C are no degrees.
        if not any(
            2 * sum(u in units_like(n) for u in written.values()) > len(written) for n in named
        ):
            continue
        owner = _owner(columns, specs, at, named)
        header = quote(units.heading.header)
        if owner is None or owner not in specs or not specs[owner].unit:
            if named[1:]:
                notes.append(
                    f"{header} names several units, {join_words(named)}, and nothing was "
                    "converted. Filter the rows to one of them."
                )
            continue
        values, spec = columns[owner], specs[owner]
        heading = values.heading
        if len(set(written.values())) == 1:
            reading = replace(heading.reading, unit=named[0])
            columns[owner] = replace(values, heading=replace(heading, reading=reading))
            notes.append(f"{quote(heading.header)} was read in {named[0]}, as {header} says.")
            continue
        new = replace(
            heading,
            id=new_id(),
            header=unique_name(spec.header, (column.heading.header for column in columns)),
            reading=replace(heading.reading, unit=spec.unit),
        )
        specs[len(columns)] = specs.pop(owner)
        columns.append(Column(new, _in_one_unit(values, units.cells, spec)))
        notes.append(
            f"{quote(new.header)} was worked out from {quote(heading.header)} and the units in "
            f"{header}: {join_words(written)}."
        )
    return columns, specs, notes


def _says(word: str) -> bool:
    return bool(word.strip()) and word.strip().lower() not in MISSING_CODES and not is_error(word)


def _owner(
    columns: list[Column], specs: Mapping[int, ColumnSpec], at: int, units: list[str]
) -> int | None:
    """The column whose header shares its words; or else the nearest, on the left if both are."""
    words = set(words_in(columns[at].heading.header)) - {"unit"}

    def may_be(other: int) -> bool:
        heading, unit = columns[other].heading, specs[other].unit if other in specs else ""
        fits = any(each in units_like(unit) for each in units) if other in specs else True
        return heading.kind == "number" and not heading.reading.unit and fits

    def shared(other: int) -> int:
        label = specs[other].label if other in specs else ""
        return len(words & {*words_in(columns[other].heading.header), *words_in(label)})

    order = sorted(range(len(columns)), key=lambda other: (-shared(other), abs(other - at), other))
    namesakes = [other for other in order if other != at and shared(other)]
    near = [other for other in order if abs(other - at) == 1 or other in specs]
    return next(filter(may_be, namesakes or near), None)


def _in_one_unit(values: Column, units: Cells, spec: ColumnSpec) -> Cells:
    reading = values.heading.reading

    def text_in(row: int) -> str:
        text, unit = values.cells[row], unit_named(units[row])
        if not _says(text):
            return text
        if unit not in units_like(spec.unit):
            # It must be marked, and not taken to be in the method's unit.
            return f"{text} {units[row].strip() or '?'}" if any(readings(text).values()) else text
        return convert_notation(
            text, spec, replace(reading, unit=unit), replace(reading, unit=spec.unit)
        )

    pairs = factorize_columns([values.cells.codes, units.codes], len(units))
    texts = map(text_in, np.unique(pairs, return_index=True)[1].tolist())
    return Cells(pairs.astype(np.int32), np.array([*texts], object))
