"""The percentages, errors, merged cells and hidden rows of an OpenDocument worksheet."""

import re
import zipfile

from crabwise.core.common.steps import Steps
from crabwise.core.importers.grid import MAX_COLUMNS, MergedRange
from crabwise.core.importers.workbooks.cell_formats import WorksheetFormats, parse_xml, search_part
from crabwise.core.sheets.values import NOT_CALCULATED

_WORTH_PARSING = re.compile(rb'"percentage"|"error"|table:visibility|-spanned|table:formula')
_CELLS = ("table:table-cell", "table:covered-table-cell")


def read_formats(archive: zipfile.ZipFile, worksheet: str, height: int) -> Steps[WorksheetFormats]:
    """`height` is where the values end. The blank rest is written as one row, repeated."""
    handler = _OdsHandler(worksheet, height)
    with archive.open("content.xml") as part:
        is_needed = yield from search_part(part, _WORTH_PARSING)
    if is_needed:
        with archive.open("content.xml") as part:
            yield from parse_xml(part, handler.start, handler.end, handler.text)
    return handler.formats


class _OdsHandler:
    def __init__(self, worksheet: str, height: int) -> None:
        self.formats, self._worksheet, self._height = WorksheetFormats(), worksheet, height
        self._is_inside = False
        self._rows = self._columns = range(0)
        self._cell: dict[str, str] = {}
        self._shown = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._is_inside = attributes.get("table:name") == self._worksheet
        elif self._is_inside and tag == "table:table-row":
            self._rows = _advance_range(self._rows, attributes.get("table:number-rows-repeated"))
            self._columns = range(0)
            if attributes.get("table:visibility") in ("collapse", "filter"):
                self.formats.hidden.update(self._used_rows)
        elif self._is_inside and tag in _CELLS:
            self._columns = _advance_range(
                self._columns, attributes.get("table:number-columns-repeated")
            )
            self._cell, self._shown = attributes, ""

    @property
    def _used_rows(self) -> range:
        return self._rows[: max(self._height - self._rows.start, 1)]

    def text(self, text: str) -> None:
        self._shown += text

    def end(self, tag: str) -> None:
        if not self._is_inside or tag not in _CELLS:
            return
        cell, top, left = self._cell, self._rows.start, self._columns.start
        down, across = (int(cell.get(f"table:number-{w}-spanned", 1)) for w in ("rows", "columns"))
        if down * across > 1:
            self.formats.merged.append(MergedRange(top, left, top + down - 1, left + across - 1))
        kind = cell.get("calcext:value-type") or cell.get("office:value-type")
        is_uncalculated = "table:formula" in cell and not kind and not self._shown
        if kind in ("percentage", "error") or is_uncalculated:
            for row in self._used_rows:
                for column in self._columns[:MAX_COLUMNS]:
                    if kind == "percentage":
                        self.formats.percent[row].append(column)
                    else:
                        self.formats.add_error(row, column, self._shown.strip() or NOT_CALCULATED)


def _advance_range(before: range, repeated: str | None) -> range:
    return range(before.stop, before.stop + int(repeated or 1))
