"""A sheet as CSV or xlsx, written so that importing it gives the same data back."""

import io
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

import xlsxwriter

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common.errors import InputError
from crabwise.core.importers.remarks import build_remark_columns
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.conventions import convert_notation
from crabwise.core.sheets.dates import read_moment
from crabwise.core.sheets.headers import split_unit
from crabwise.core.sheets.numbers import read_number
from crabwise.core.sheets.sheet import Column, ParseOptions
from crabwise.core.sheets.tabular import choose_separator, write_csv
from crabwise.core.sheets.units import parse_unit
from crabwise.core.sheets.values import AS_TEXT
from crabwise.core.storage.atomic import atomic_writer, write_file

EXCEL_ROWS, EXCEL_CHARACTERS, _EXCEL_DIGITS = 1_048_575, 32_767, 15


def export_sheet(bound: BoundSheet, path: Path, locale: ParseOptions) -> None:
    """Write every row in its stored order, ignoring the view's filters and sorting."""
    is_excel = path.suffix.lower() == ".xlsx"
    decimal = "." if is_excel else locale.decimal
    headers, columns, specs = [], [], []
    for column in bound.sheet.columns:
        old, spec = column.heading.parse_options, bound.spec(column)
        new = ParseOptions(decimal, "ymd", old.unit)
        headers.append(_format_header(bound, column))
        columns.append(
            column.cells.map_texts(partial(convert_notation, spec=spec, old=old, new=new))
        )
        specs.append(spec)
    for header, cells in build_remark_columns(bound.sheet).items():
        headers.append(header)
        columns.append(cells)
        specs.append(AS_TEXT)
    if is_excel:
        write_file(path, _build_workbook(bound.sheet.name, headers, columns, specs))
    else:
        with atomic_writer(path) as file:
            write_csv(file, headers, columns, choose_separator(decimal))


def _format_header(bound: BoundSheet, column: Column) -> str:
    """The header, with the column's unit added if an import could not otherwise infer it."""
    header, unit = column.heading.header, column.heading.parse_options.unit
    name, header_unit = split_unit(header)
    role = bound.role(column.heading.id)
    if (
        not unit
        or parse_unit(header_unit) == unit
        or (not header_unit and role and role.unit == unit)
    ):
        return header
    return f"{name if parse_unit(header_unit) else header} ({unit})"


def _to_excel_value(text: str, spec: ColumnSpec) -> float | datetime | str:
    """A number or a date where the text is one that Excel can hold exactly; otherwise the text."""
    try:
        if spec.kind in ("count", "number") and sum(map(str.isdigit, text)) <= _EXCEL_DIGITS:
            return read_number(text, ".")
        if spec.kind == "date" and (moment := read_moment(text, "ymd")).year > 1900:
            return moment
    except ValueError:
        pass
    if len(text) > EXCEL_CHARACTERS:
        raise InputError("A cell holds more text than Excel allows. Export the sheet as CSV.")
    return text


def _build_workbook(
    name: str, headers: list[str], columns: list[Cells], specs: list[ColumnSpec]
) -> bytes:
    if len(columns[0]) > EXCEL_ROWS:
        raise InputError("The sheet has more rows than Excel allows. Export it as CSV.")
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"constant_memory": True}) as book:
        title = "".join(char for char in name if char.isalnum() or char in " ,-_()")[:31].strip()
        worksheet = book.add_worksheet(title or None)
        bold, text_format = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
        date_format, datetime_format = (
            book.add_format({"num_format": f"yyyy-mm-dd{clock}"}) for clock in ("", " hh:mm")
        )
        worksheet.freeze_panes(1, 0)
        values: list[list[Any]] = []
        for column, (header, cells, spec) in enumerate(zip(headers, columns, specs, strict=True)):
            worksheet.set_column(
                column, column, min(max(len(header) + 2, 17 if spec.kind == "date" else 9), 40)
            )
            worksheet.write_string(0, column, header, bold)
            cells = cells.compact()
            distinct_values = [_to_excel_value(word, spec) for word in cells.words]
            values.append([distinct_values[code] for code in cells.codes.tolist()])
        for row, line in enumerate(zip(*values, strict=True), 1):
            for column, value in enumerate(line):
                if isinstance(value, float):
                    worksheet.write_number(row, column, value)
                elif isinstance(value, datetime):
                    worksheet.write_datetime(
                        row,
                        column,
                        value,
                        datetime_format if value.hour or value.minute else date_format,
                    )
                elif value:
                    worksheet.write_string(row, column, value, text_format)
    return out.getvalue()
