"""The percentages, errors and hidden rows of a worksheet in Excel's old format."""

import io
from pathlib import Path

import xlrd

from crabwise.core.common.steps import Progress, Steps
from crabwise.core.importers.workbooks.cell_formats import WorksheetFormats, is_percent_format


def read_formats(path: Path, worksheet: str) -> Steps[WorksheetFormats]:
    book = xlrd.open_workbook(
        file_contents=path.read_bytes(),
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
    )
    sheet, formats = book.sheet_by_name(worksheet), WorksheetFormats()
    percent = {
        key for key, each in book.format_map.items() if is_percent_format(each.format_str or "")
    }
    formats.hidden.update(row for row, about in sheet.rowinfo_map.items() if about.hidden)
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                shown = xlrd.error_text_from_code.get(sheet.cell_value(row, column), "")
                formats.add_error(row, column, shown)
            elif kind == xlrd.XL_CELL_NUMBER and (
                book.xf_list[sheet.cell_xf_index(row, column)].format_key in percent
            ):
                formats.percent[row].append(column)
        if not row % 2000:
            yield Progress()
    return formats
