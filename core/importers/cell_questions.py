"""Questions about a file's cells: units, codes, decimal marks, and the order of dates."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common.arrays import Ints
from crabwise.core.common.dates import format_date
from crabwise.core.common.text import count_of, format_exact, join_words, quote
from crabwise.core.importers.grid import ReadOptions
from crabwise.core.importers.questions import Question
from crabwise.core.sheets import dates, numbers
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.entry_errors.missing_codes import find_missing_codes
from crabwise.core.sheets.sheet import Column
from crabwise.core.sheets.units import list_convertible_units
from crabwise.core.sheets.values import TEXT_KINDS, decode_choices, describe_cell_error, read_column

_MAX_CODES = 12


def ask_about_cells(
    bound: BoundSheet, lines: Ints, ambiguous_dates: Mapping[str, str], options: ReadOptions
) -> Iterator[Question]:
    """`ambiguous_dates` has, by column id, a date that could be read in more than one order."""
    for column in bound.sheet.columns:
        spec = bound.spec(column)
        if word := ambiguous_dates.get(column.heading.id):
            yield _ask_date_order(column, spec, word, lines)
        if spec.name:
            for question in (
                *_ask_unit(column, spec),
                *_ask_code_meanings(column, spec),
                *(() if bound.layout.empty else _ask_about_zeros(column, spec)),
                *_ask_decimal_mark(column, spec, lines),
            ):
                yield replace(question, optional=True) if spec.descriptive else question
    yield from _ask_about_missing_codes(bound, options)


def _format_place(column: Column, word: str, lines: Ints) -> str:
    return f"Row {lines[column.cells.texts().index(word)]}, {column.heading.header}"


def _list_unreadable(column: Column, spec: ColumnSpec) -> list[str]:
    return column.cells.take(read_column(column, spec)[1]).distinct()


def _ask_date_order(column: Column, spec: ColumnSpec, word: str, lines: Ints) -> Question:
    found = dates.parse_by_order(word)
    place, days = _format_place(column, word, lines), dates.format_possible_dates(word)
    choices = join_words((f"dates={order}" for order in found), joint="or")
    return Question(
        f"{place}: {quote(word)} could be {days}. "
        "Nothing in the file settles the order of its dates.",
        f"--read {choices}",
        {
            f"{format_date(day)} ({dates.ORDER_LABELS[order]})": {"dates": order}
            for order, day in found.items()
        },
        optional=not spec.name,
        headers=(column.heading.header,),
    )


def _ask_unit(column: Column, spec: ColumnSpec) -> Iterator[Question]:
    header, unit = column.heading.header, column.heading.parse_options.unit
    if unit and unit not in (known := list_convertible_units(spec.unit)):
        name, stated, label = quote(header), quote(unit), quote(spec.label)
        if units := join_words(known, most=20, joint="or"):
            text = f"The column {name} is in {stated}, but {label} takes {units}."
        else:
            text = f"The column {name} is in {stated}, but {label} takes no unit."
        yield Question(
            text,
            f"--read unit.{spec.name}=UNIT",
            {f"It is in {each}": {"units": {header: each}} for each in known},
        )


def _ask_code_meanings(column: Column, spec: ColumnSpec) -> Iterator[Question]:
    codes = decode_choices(column, spec) if spec.coded else {}
    for code in [code for code, meaning in codes.items() if not meaning][:_MAX_CODES]:
        yield Question(
            f"In {quote(column.heading.header)}, it is not known whether {quote(code)} means "
            f"{join_words(spec.choices, joint='or')}.",
            f"--read code.{spec.name}.{code}=MEANING",
            {each.capitalize(): {"codes": {spec.name: {code: each}}} for each in spec.choices},
        )


def _ask_about_zeros(column: Column, spec: ColumnSpec) -> Iterator[Question]:
    """People write a size of 0 for an empty trap, or for an animal that was not measured."""
    if not spec.positive or spec.required or spec.kind != "number":
        return
    if any(0 in numbers.parse_by_mark(word).values() for word in _list_unreadable(column, spec)):
        header = column.heading.header
        yield Question(
            f"{quote(header)} cannot be 0, so its zeros are errors unless they mean missing.",
            f"--read missing.{spec.name}=0 if they do",
            {"They mean missing": {"missing_in": {header: ("0",)}}},
            optional=True,
        )


def _ask_decimal_mark(column: Column, spec: ColumnSpec, lines: Ints) -> Iterator[Question]:
    parse_options = column.heading.parse_options
    if spec.kind not in ("count", "number") or parse_options.decimal:
        return
    for word in _list_unreadable(column, spec):
        if len(set(numbers.parse_by_mark(word).values())) > 1:
            place, reason = (
                _format_place(column, word, lines),
                describe_cell_error(word, spec, parse_options),
            )
            yield Question(
                f"{place}: {reason} Nothing in the file settles its decimal mark.",
                "--read decimal=point or decimal=comma",
                {
                    format_exact(n): {"decimal": mark}
                    for mark, n in numbers.parse_by_mark(word).items()
                },
            )
            return


def _ask_about_missing_codes(bound: BoundSheet, options: ReadOptions) -> Iterator[Question]:
    """One question for each code, however many columns have it."""
    columns_by_code: dict[str, list[Column]] = {}
    cells, marked = Counter[str](), Counter[str]()
    for column in bound.sheet.columns:
        spec = bound.spec(column)
        for code, rows in ({} if spec.kind in TEXT_KINDS else find_missing_codes(column)).items():
            columns_by_code.setdefault(code, []).append(column)
            cells[code] += int(rows.sum())
            marked[code] += int(read_column(column, spec)[1][rows].sum())
    for code, columns in columns_by_code.items():
        if code in options.real:
            continue
        headers = tuple(column.heading.header for column in columns)
        # It may be a true tag or haul in another column.
        is_elsewhere = any(
            code in column.cells.words
            for column in bound.sheet.columns
            if column.heading.header not in headers
        )
        keys = [f"missing.{header}" for header in headers] if is_elsewhere else ["missing"]
        flags = " ".join(f"--read {key}={code}" for key in keys)
        yield Question(
            f"{code} looks like a code for a missing value. It is in "
            f"{count_of(cells[code], 'cell')} of {join_words(map(quote, headers))}.",
            f"{flags}, or --read real={code} if it is not",
            {
                "It means missing": {"missing_in": dict.fromkeys(headers, (code,))},
                "It is a real value": {"real": (code,)},
            },
            headers=headers,
            marks_rows=marked[code] == cells[code],
        )
