"""A report as a Word document, in real styles and fields, so that it can be restyled and edited.

Paragraphs and rows are written as XML, since python-docx's own calls slow down as a document grows.
"""

import io
from collections.abc import Iterator, Sequence
from itertools import count
from xml.sax.saxutils import escape

from docx.oxml.shape import CT_Inline
from docx.shared import Mm

from crabwise.core.common.steps import Progress, Steps, StepTimer, in_background, rescale_progress
from crabwise.core.report import typography as look
from crabwise.core.report.content import (
    Block,
    Contents,
    Document,
    Heading,
    Label,
    Paragraph,
    ReportFigure,
    ReportTable,
    RichText,
    Span,
    heading_anchor,
    plain_text,
)
from crabwise.core.report.line_breaks import tie_words
from crabwise.core.report.pagination import Layout, lay_out
from crabwise.core.report.strips import keeps_row_with_next
from crabwise.core.report.table_layout import TablePart
from crabwise.core.report.word_styles import STYLE_NAMES, create_document, parse

# In letters: about ten lines, as in the PDF.
_UNBROKEN_CAPTION = 1100
_KEEP = "<w:keepNext/>"
_END_FIELD = '<w:fldChar w:fldCharType="end"/>'


def write(document: Document) -> Steps[bytes]:
    layout = yield from rescale_progress(lay_out(document), 0, 0.2)
    writer, pace = _Writer(layout), StepTimer()
    for done, index in enumerate(layout.places):
        for _ in writer.add_block(index, document.blocks[index]):
            if pace.is_due():
                yield Progress(0.2 + 0.7 * done / len(layout.places))
    out = io.BytesIO()
    yield from in_background(lambda: writer.file.save(out), 0.9)
    return out.getvalue()


def _twips(points: float) -> int:
    return round(20 * points)


def _run(span: Span) -> str:
    looks = "<w:b/>" * span.is_bold + "<w:i/>" * span.is_italic
    text = escape(tie_words(span.text))
    lines = (f'<w:t xml:space="preserve">{line}</w:t>' for line in text.split("\n"))
    return f"<w:r>{looks and f'<w:rPr>{looks}</w:rPr>'}{'<w:br/>'.join(lines)}</w:r>"


def _runs(text: RichText) -> str:
    # CHARFORMAT keeps a pointer plain when it is updated, though the caption's label is bold.
    return "".join(
        _field(rf"REF {span.target} \h \* CHARFORMAT", span) if span.target else _run(span)
        for span in text
    )


def _begin_field(code: str, is_bold: bool = False) -> str:
    parts = (
        '<w:fldChar w:fldCharType="begin"/>',
        f'<w:instrText xml:space="preserve"> {code} </w:instrText>',
        '<w:fldChar w:fldCharType="separate"/>',
    )
    return "".join(_mark_field(part, is_bold) for part in parts)


def _mark_field(mark: str, is_bold: bool = False) -> str:
    """LibreOffice takes a field's looks from its marks, and not from its text."""
    return f"<w:r>{'<w:rPr><w:b/></w:rPr>' * is_bold}{mark}</w:r>"


def _field(code: str, shown: Span) -> str:
    return _begin_field(code, shown.is_bold) + _run(shown) + _mark_field(_END_FIELD, shown.is_bold)


def _let_break(caption: RichText) -> str:
    """Word would otherwise leave a page empty, in trying to keep a long caption whole."""
    return '<w:keepLines w:val="0"/>' * (len(plain_text(caption)) > _UNBROKEN_CAPTION)


class _Writer:
    def __init__(self, layout: Layout) -> None:
        self._layout, self.file = layout, create_document(layout.document)
        self._ids = {key: self.file.styles[name].style_id for key, name in STYLE_NAMES.items()}
        self._end, self._numbers, self._follows_table = (
            self.file.element.body.sectPr,
            count(1),
            False,
        )
        self._pictures = {s.block: s.picture for page in layout.pages for _, s in page if s.picture}
        footer = self.file.sections[0].footer.paragraphs[0]._p
        footer.extend(parse(f"<w:p>{_field('PAGE', Span('1'))}</w:p>"))

    def add_block(self, index: int, block: Block) -> Iterator[None]:
        """Pauses after each block, and after each row of a table."""
        match block:
            case Heading():
                text = self._bookmark(heading_anchor(index), _runs(block.text))
                self._add(
                    f"heading {block.level}", text, "<w:pageBreakBefore/>" * block.starts_page
                )
            case Paragraph():
                self._add(block.style, _runs(block.text), keeps=block.keeps_with_next)
            case ReportFigure():
                self._add_picture(index, block)
                runs = self._label(block.label) + _runs((Span(" "), *block.caption))
                self._add("caption", runs, _let_break(block.caption))
            case ReportTable():
                for part in self._layout.table_parts[index]:
                    yield from self._add_table(part)
            case Contents():
                self._add_contents()
        yield

    def _paragraph(self, style: str, runs: str, properties: str = "") -> str:
        name = f'<w:pStyle w:val="{self._ids[style]}"/>'
        return f"<w:p><w:pPr>{name}{properties}</w:pPr>{runs}</w:p>"

    def _add(self, style: str, runs: str, properties: str = "", keeps: bool = False) -> None:
        if self._follows_table and look.STYLES[style].before < look.AFTER_TABLE and not properties:
            properties = f'<w:spacing w:before="{_twips(look.AFTER_TABLE)}"/>'
        self._end.addprevious(parse(self._paragraph(style, runs, _KEEP * keeps + properties)))
        self._follows_table = False

    def _bookmark(self, name: str, runs: str) -> str:
        key = f'w:id="{next(self._numbers)}"'
        return f'<w:bookmarkStart {key} w:name="{name}"/>{runs}<w:bookmarkEnd {key}/>'

    def _label(self, label: Label) -> str:
        restart = r" \r 1" if label.prefix and label.number == 1 else ""
        number = _field(
            rf"SEQ {label.kind} \* ARABIC{restart}", Span(str(label.number), False, True)
        )
        words = _run(Span(f"{label.kind}\u00a0{label.prefix}", is_bold=True))
        return self._bookmark(label.anchor, words + number) + _run(Span(".", is_bold=True))

    def _add_picture(self, index: int, block: ReportFigure) -> None:
        picture = self._pictures[index]
        link, _ = self.file.part.get_or_add_image(io.BytesIO(picture.png))
        size = Mm(picture.width_mm), Mm(picture.height_mm)
        inline = CT_Inline.new_pic_inline(next(self._numbers), link, "figure.png", *size)
        inline.docPr.set("descr", f"{block.label.text}. {plain_text(block.caption)}")
        for side in "TBLR":
            inline.set(f"dist{side}", "0")
        self._add("figure", "<w:r/>")
        self._end.getprevious()[-1].add_drawing(inline)

    def _add_contents(self) -> None:
        headings, entries = self._layout.document.headings, []
        for index, heading in headings.items():
            anchor, page = heading_anchor(index), Span(str(self._layout.places[index].page + 1))
            number = _field(rf"PAGEREF {anchor} \h", page)
            runs = f"{_runs(heading.text)}<w:r><w:tab/></w:r>{number}"
            entries.append(f'<w:hyperlink w:anchor="{anchor}">{runs}</w:hyperlink>')
        entries[0] = _begin_field(r'TOC \o "1-2" \h \z') + entries[0]
        entries[-1] += _mark_field(_END_FIELD)
        paragraphs = [self._paragraph("contents heading", _run(Span("Contents")))]
        for heading, entry in zip(headings.values(), entries, strict=True):
            paragraphs.append(self._paragraph(f"contents {heading.level}", entry))
        kind = '<w:docPartObj><w:docPartGallery w:val="Table of Contents"/></w:docPartObj>'
        content = f"<w:sdtContent>{''.join(paragraphs)}</w:sdtContent>"
        self._end.addprevious(parse(f"<w:sdt><w:sdtPr>{kind}</w:sdtPr>{content}</w:sdt>"))

    def _add_table(self, part: TablePart) -> Iterator[None]:
        if part.is_continued:
            pointer = Span(part.label.text, is_bold=True, target=part.label.anchor)
            number = _runs((pointer, Span(" (continued).", is_bold=True)))
        else:
            number = self._label(part.label)
        style = look.STYLES["table caption"]
        spacing = f'<w:spacing w:before="{_twips(style.before)}" w:after="{_twips(style.after)}"/>'
        properties = _KEEP + _let_break(part.caption) + spacing
        self._add("caption", number + _runs((Span(" "), *part.caption)), properties)
        widths = list(map(_twips, part.widths))
        padding = f'w:w="{_twips(look.CELL_PADDING)}" w:type="dxa"'
        grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
        table = parse(
            f'<w:tbl><w:tblPr><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
            '<w:tblLayout w:type="fixed"/>'
            f"<w:tblCellMar><w:left {padding}/><w:right {padding}/></w:tblCellMar></w:tblPr>"
            f"<w:tblGrid>{grid}</w:tblGrid></w:tbl>"
        )
        self._end.addprevious(table)
        table.append(parse(self._row(part, part.headers, None)))
        for at, cells in enumerate(part.rows):
            table.append(parse(self._row(part, cells, at)))
            yield
        if part.note:
            self._add("table note", _runs(part.note))
        self._follows_table = not part.note

    def _row(self, part: TablePart, texts: Sequence[RichText], at: int | None) -> str:
        """Ruled as in a journal: around the header, whose `at` is None, and at the foot."""
        is_header = at is None
        sides = ("top", "bottom") if is_header else ("bottom",) if at == len(part.rows) - 1 else ()
        rule = f'w:val="single" w:sz="{8 * look.RULE:.0f}" w:color="{look.INK[1:]}"'
        rules = "".join(f"<w:{side} {rule}/>" for side in sides)
        frame = rules and f"<w:tcBorders>{rules}</w:tcBorders>"
        frame += '<w:vAlign w:val="bottom"/>' * is_header
        keep = _KEEP if at is None or keeps_row_with_next(at, part) else ""
        cells = []
        for text, width, indent, is_numeric in zip(
            texts, part.widths, part.indents, part.numeric, strict=True
        ):
            side = '<w:jc w:val="right"/>' if is_numeric else f'<w:ind w:left="{_twips(indent)}"/>'
            style = "table heading" if is_header else "table text"
            paragraph = self._paragraph(style, _runs(text), keep + side)
            size = f'<w:tcW w:w="{_twips(width)}" w:type="dxa"/>'
            cells.append(f"<w:tc><w:tcPr>{size}{frame}</w:tcPr>{paragraph}</w:tc>")
        kind = "<w:cantSplit/>" + "<w:tblHeader/>" * is_header
        return f"<w:tr><w:trPr>{kind}</w:trPr>{''.join(cells)}</w:tr>"
