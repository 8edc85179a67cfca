"""An empty Word document with the report's page and styles."""

from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

from crabwise.core.common.text import printable
from crabwise.core.report import typography as look
from crabwise.core.report.content import Document
from crabwise.core.report.typeface import USUAL_FAMILY

# From each of the report's styles to its name in Word. The first ten are Word's own.
STYLE_NAMES = {
    "body": "Normal",
    "title": "Title",
    "heading 1": "Heading 1",
    "heading 2": "Heading 2",
    "contents heading": "TOC Heading",
    "contents 1": "toc 1",
    "contents 2": "toc 2",
    "caption": "Caption",
    "item": "List Bullet",
    "footer": "Footer",
    "authors": "Authors",
    "byline": "Byline",
    "caveat": "Caveat",
    "missing": "Missing",
    "note": "Note",
    "reference": "Reference",
    "figure": "Figure",
    "table heading": "Table Heading",
    "table text": "Table Text",
    "table note": "Table Note",
}
_LONGEST_PROPERTY = 255


def parse(xml: str) -> Any:
    """One element, whose tags start with `w:`."""
    return parse_xml(f"<w:body {nsdecls('w')}>{xml}</w:body>")[0]


def create_document(content: Document) -> Any:
    document: Any = docx.Document()
    properties = document.core_properties
    properties.title = printable(content.title)[:_LONGEST_PROPERTY]
    properties.author = properties.last_modified_by = printable(content.authors)[:_LONGEST_PROPERTY]
    properties.comments, properties.language = "", "en-GB"
    properties.created = properties.modified = datetime.now(UTC)
    page, (width, height) = document.sections[0], look.PAPER_MM[content.paper]
    page.page_width, page.page_height = Mm(width), Mm(height)
    page.left_margin = page.right_margin = Mm((width - look.TEXT_WIDTH_MM) / 2)
    page.top_margin = page.bottom_margin = Mm(look.MARGIN_MM)
    page.footer_distance = Mm(look.FOOTER_MM)
    styles = document.styles
    for key, name in STYLE_NAMES.items():
        if name not in styles:
            added = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=name.startswith("toc"))
            added.base_style = styles["Normal"]
        _restyle(styles[name], look.STYLES[key], printable(content.font) or USUAL_FAMILY)
    for name in ("Figure", "Footer"):
        styles[name].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    # An exact height would crop a picture.
    styles["Figure"].paragraph_format.line_spacing = 1.0
    styles["Caption"].paragraph_format.keep_together = True
    for name in ("toc 1", "toc 2"):
        entry = styles[name].paragraph_format
        entry.tab_stops.add_tab_stop(
            Pt(look.TEXT_WIDTH), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS
        )
    for language in styles.element.iter(qn("w:lang")):
        language.set(qn("w:val"), "en-GB")
    # The template would open in compatibility mode, which spaces paragraphs otherwise.
    for setting in document.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")
    return document


def _restyle(style: Any, wanted: look.TextStyle, family: str) -> None:
    """Of the template's looks, only a style's bullet and its level in the outline remain."""
    style.element._remove_rPr()
    properties = style.element.get_or_add_pPr()
    for child in list(properties):
        if child.tag not in (qn("w:numPr"), qn("w:outlineLvl")):
            properties.remove(child)
    if wanted.bar:
        border = f'w:sz="{8 * look.BAR:.0f}" w:space="{look.BAR_GAP}" w:color="{wanted.bar[1:]}"'
        properties.append(parse(f'<w:pBdr><w:left w:val="single" {border}/></w:pBdr>'))
    font, spacing = style.font, style.paragraph_format
    font.name, font.size, font.bold = family, Pt(wanted.size), wanted.is_bold
    # Arabic and Hebrew have a size of their own.
    style.element.rPr.sz.addnext(parse(f'<w:szCs w:val="{2 * wanted.size:.0f}"/>'))
    font.color.rgb = RGBColor.from_string(wanted.colour[1:])
    spacing.space_before, spacing.space_after = Pt(wanted.before), Pt(wanted.after)
    spacing.line_spacing, spacing.widow_control = Pt(wanted.leading), True
    spacing.left_indent, spacing.first_line_indent = Pt(wanted.indent), Pt(-wanted.hanging)
    spacing.keep_with_next = spacing.keep_together = wanted.keeps_with_next
