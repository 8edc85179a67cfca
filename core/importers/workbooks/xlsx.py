"""The percentages, errors and hidden rows of an xlsx worksheet, and how far its cells reach."""

import re
import zipfile
from functools import lru_cache
from pathlib import PurePosixPath
from xml.etree import ElementTree

from crabwise.core.common.steps import Progress, Steps
from crabwise.core.importers.grid import require_size
from crabwise.core.importers.workbooks.cell_formats import (
    WorksheetFormats,
    is_percent_format,
    parse_xml,
    search_part,
)
from crabwise.core.sheets.values import NOT_CALCULATED

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,7})([0-9]{1,10})"[^>]*(?<!/)>')
_WORTH_PARSING = re.compile(rb"""t=["']e["']|hidden=["'][1t]|[<:]f[ >/]""")
_BUILT_IN_PERCENT = {"9", "10"}
_YES = ("1", "true")


def require_extent(archive: zipfile.ZipFile, name: str) -> Steps[None]:
    """Refuse a worksheet with far-off cells, since calamine allocates their whole rectangle."""
    for member in archive.namelist():
        if "worksheets/" in member and member.endswith(".xml"):
            with archive.open(member) as part:
                rows = columns = 0
                tail = b""
                while block := part.read(1 << 19):
                    for letters, row in dict(_FILLED_CELL.findall(tail + block)).items():
                        rows = max(rows, int(row))
                        columns = max(columns, _parse_column_letters(letters.decode()))
                    require_size(name, rows=rows, columns=columns)
                    tail = block[-200:]
                    yield Progress()


@lru_cache(maxsize=1024)
def _parse_column_letters(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def read_formats(archive: zipfile.ZipFile, worksheet: str) -> Steps[WorksheetFormats]:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    member, styles = _find_worksheet_member(archive, book, worksheet), _find_percent_styles(archive)
    with archive.open(member) as part:
        if not styles and not (yield from search_part(part, _WORTH_PARSING)):
            return WorksheetFormats()
    handler = _XlsxHandler(styles)
    with archive.open(member) as part:
        yield from parse_xml(part, handler.start, handler.end, handler.text)
    # Some programs write 0 for every formula, and leave it to Excel to work them out on opening.
    if handler.zeros and any(e.get("fullCalcOnLoad") in _YES for e in book.findall("{*}calcPr")):
        for row, column in handler.zeros:
            handler.formats.add_error(row, column, NOT_CALCULATED)
    return handler.formats


def _find_worksheet_member(
    archive: zipfile.ZipFile, book: ElementTree.Element, worksheet: str
) -> str:
    sheet = next(each for each in book.findall(".//{*}sheet") if each.get("name") == worksheet)
    link = next(value for key, value in sheet.items() if key.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
    wanted = "/".join(PurePosixPath(target).parts[-2:]).lower()
    return next(member for member in archive.namelist() if member.lower().endswith(wanted))


def _find_percent_styles(archive: zipfile.ZipFile) -> set[str]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = dict.fromkeys(_BUILT_IN_PERCENT, True) | {
        each.get("numFmtId", ""): is_percent_format(each.get("formatCode", ""))
        for each in styles.findall("{*}numFmts/{*}numFmt")
    }
    used = styles.findall("{*}cellXfs/{*}xf")
    return {str(at) for at, each in enumerate(used) if formats.get(each.get("numFmtId", ""))}


class _XlsxHandler:
    def __init__(self, percent_styles: set[str]) -> None:
        self.formats, self._styles = WorksheetFormats(), percent_styles
        # The formulas whose result is 0; None once one has another result.
        self.zeros: list[tuple[int, int]] | None = []
        self._row = self._column = -1
        self._cell: dict[str, str] = {}
        self._value, self._in_value, self._has_formula = "", False, False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        match tag.rpartition(":")[2]:
            case "c":
                letters = attributes.get("r", "").rstrip("0123456789")
                self._column = _parse_column_letters(letters) - 1 if letters else self._column + 1
                self._cell, self._value, self._has_formula = attributes, "", False
            case "v":
                self._in_value = True
            case "f":
                self._has_formula = True
            case "row":
                self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
                if attributes.get("hidden") in _YES:
                    self.formats.hidden.add(self._row)

    def text(self, text: str) -> None:
        if self._in_value:
            self._value += text

    def end(self, tag: str) -> None:
        self._in_value = False
        if tag != "c" and not tag.endswith(":c"):
            return
        kind, place = self._cell.get("t", "n"), (self._row, self._column)
        if kind == "e":
            self.formats.add_error(*place, self._value)
        elif self._has_formula and kind == "n" and not self._value:
            self.formats.add_error(*place, NOT_CALCULATED)
        elif self._value and self._cell.get("s") in self._styles:
            self.formats.percent[self._row].append(self._column)
        if self._has_formula and self.zeros is not None:
            if self._value == "0":
                self.zeros.append(place)
            else:
                self.zeros = None
