"""A report as a Word document, in Word's own styles so that it can be restyled and pasted."""

import io
from collections.abc import Collection, Iterable
from datetime import datetime
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from crabwise.core.common.italics import Run, split_italics
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.common.text import printable
from crabwise.core.report.content import (
    Block,
    Paragraph,
    Report,
    ReportFigure,
    ReportTable,
    SectionHeading,
)
from crabwise.core.report.table_layout import TablePart, split_table

_TEXT_WIDTH_MM = 160
_STYLES = {
    "body": "Normal",
    "answer": "Answer",
    "verdict": "Normal",
    "warning": "Caveat",
    "item": "List Bullet",
    "note": "Note",
    "reference": "Reference",
}

_INK, _MUTED, _BLUE, _AMBER = (
    RGBColor(0x1D, 0x25, 0x2C),
    RGBColor(0x55, 0x5F, 0x68),
    RGBColor(0, 0x44, 0x88),
    RGBColor(0x82, 0x54, 0),
)


def _make_element(tag: str, *children: Any, **attributes: object) -> Any:
    element = OxmlElement(f"w:{tag}", {qn(f"w:{k}"): str(v) for k, v in attributes.items()})
    element.extend(children)
    return element


def write(report: Report) -> Steps[bytes]:
    document = _create_document(report.title)
    document.add_paragraph(printable(report.title), "Title")
    document.add_paragraph(report.byline, "Note")
    for done, chapter in enumerate(report.chapters):
        if report.needs_heading(chapter):
            heading = document.add_heading(printable(chapter.title), 1)
            heading.paragraph_format.page_break_before = done > 0
        for block in chapter.blocks:
            _add_block(document, block, report)
            yield Progress(done / len(report.chapters))
    document.save(out := io.BytesIO())
    return out.getvalue()


def _create_document(title: str) -> Any:
    document: Any = docx.Document()
    properties = document.core_properties
    properties.title, properties.author, properties.comments = printable(title)[:255], "", ""
    properties.created = properties.modified = datetime.now()
    page = document.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = Mm((210 - _TEXT_WIDTH_MM) / 2)
    page.top_margin = page.bottom_margin = Mm(20)
    styles = document.styles
    for name in ("Answer", "Caveat", "Note", "Reference", "Table Text", "Table Heading", "Figure"):
        styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
    # Size, bold, colour, and the space before and after, in points.
    for name, (size, bold, colour, before, after) in {
        "Normal": (10, False, _INK, 0, 6),
        "Title": (22, False, _BLUE, 0, 6),
        "Heading 1": (16, True, _BLUE, 12, 4),
        "Heading 2": (12.5, True, _BLUE, 12, 4),
        "Answer": (10.5, True, _INK, 0, 8),
        "Caveat": (10, False, _AMBER, 0, 6),
        "Note": (9, False, _MUTED, 3, 8),
        "Caption": (9, False, _INK, 8, 6),
        "Figure": (10, False, _INK, 10, 0),
        "Table Text": (8, False, _INK, 1, 1),
        "Table Heading": (8, True, _INK, 1, 1),
    }.items():
        font, spacing = styles[name].font, styles[name].paragraph_format
        # The template's theme fonts would override the font's name.
        styles[name].element.get_or_add_rPr()._remove_rFonts()
        font.name, font.size, font.bold, font.color.rgb = "Arial", Pt(size), bold, colour
        spacing.space_before, spacing.space_after = Pt(before), Pt(after)
        spacing.line_spacing = 1.1
    hanging, figure = (styles[name].paragraph_format for name in ("Reference", "Figure"))
    hanging.left_indent, hanging.first_line_indent = Mm(6), Mm(-6)
    figure.alignment, figure.keep_with_next, figure.space_after = WD_ALIGN_PARAGRAPH.CENTER, True, 0
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    footer._p.append(
        _make_element("fldSimple", _make_element("r", _make_element("t")), instr="PAGE")
    )
    return document


def _add_block(document: Any, block: Block, report: Report) -> None:
    latin = report.latin_names
    match block:
        case SectionHeading():
            document.add_heading(block.text, 2)
        case Paragraph():
            paragraph = document.add_paragraph(style=_STYLES[block.style])
            _add_runs(paragraph, block.split_italics(latin))
        case ReportFigure():
            run = document.add_paragraph(style="Figure").add_run()
            picture = run.add_picture(io.BytesIO(block.png), Mm(block.width_mm))
            picture._inline.docPr.set("descr", printable(block.caption))
            _add_caption(document, block.caption, latin)
        case ReportTable():
            for part in split_table(block, report.decimal):
                _add_caption(document, part.caption, latin).paragraph_format.keep_with_next = True
                _add_table(document, part, latin)
                if part.note:
                    _add_runs(document.add_paragraph(style="Note"), split_italics(part.note, latin))


def _add_runs(paragraph: Any, runs: Iterable[Run]) -> None:
    for text, is_italic in runs:
        run = paragraph.add_run(printable(text))
        if is_italic:
            run.italic = True


def _add_caption(document: Any, text: str, latin: Collection[str]) -> Any:
    number, _, rest = printable(text).partition(". ")
    caption = document.add_paragraph(style="Caption")
    caption.add_run(f"{number}. ").bold = True
    _add_runs(caption, split_italics(rest, latin))
    return caption


def _add_table(document: Any, part: TablePart, latin: Collection[str]) -> None:
    """Ruled as in a journal: above and below the headers, and at the foot."""
    table = document.add_table(0, len(part.headers))
    table.autofit = False
    margins = (_make_element(side, w=Mm(1).twips, type="dxa") for side in ("left", "right"))
    table._tbl.tblPr.find(qn("w:tblLayout")).addnext(_make_element("tblCellMar", *margins))
    for column, share in zip(table.columns, part.widths, strict=True):
        column.width = Mm(share * _TEXT_WIDTH_MM)
    # By id, since python-docx searches every style each time that it is given a name.
    heading, body = (document.styles[name].style_id for name in ("Table Heading", "Table Text"))
    last = len(part.rows)
    for at, texts in enumerate([part.headers, *part.rows]):
        row = table.add_row()
        row._tr.get_or_add_trPr().extend(
            map(_make_element, ["cantSplit", "tblHeader"][: 1 if at else 2])
        )
        sides = ("top", "bottom") if at == 0 else ("bottom",) if at == last else ()
        cells = zip(row.cells, texts, part.numeric, [False, *part.numeric], strict=False)
        for cell, text, numeric, follows_number in cells:
            paragraph = cell.paragraphs[0]
            paragraph._p.style = body if at else heading
            _add_runs(paragraph, split_italics(text, latin))
            if numeric:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            elif follows_number:
                paragraph.paragraph_format.left_indent = Mm(1.5)
            # A short table stays on one page, and a long one never leaves a row or two behind.
            if (at < last or part.note) and (last <= 20 or at < 3 or at > last - 3):
                paragraph.paragraph_format.keep_with_next = True
            if sides:
                rules = (_make_element(side, val="single", sz=6, color="555F68") for side in sides)
                cell._tc.get_or_add_tcPr().extend(
                    [
                        _make_element("tcBorders", *rules),
                        _make_element("vAlign", val="bottom" if at == 0 else "top"),
                    ]
                )
