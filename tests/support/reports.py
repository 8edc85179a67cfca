"""Composing a project's report, and reading the files that are written."""

import io
import zipfile
from html.parser import HTMLParser
from pathlib import Path

import pypdfium2
from lxml import etree
from msgspec.structs import replace
from python_calamine import CalamineWorkbook

from crabwise.core.common.steps import finish
from crabwise.core.project.model import Project
from crabwise.core.project.report import Report
from crabwise.core.report.compose import compose_report
from crabwise.core.report.content import Heading, Paragraph, ReportFigure, ReportTable, plain_text
from crabwise.core.report.formats import render_report
from crabwise.core.report.pictures import PictureMaker
from crabwise.core.report.sources import Sources
from support.prose import run

WORD = {"w": "http://schemas.openxmlformats.org/wordprocessingml/2006/main"}
# Shared, so that no figure is rendered twice. Its size on the page does not depend on the dpi.
_MAKER = PictureMaker(dpi=72)


def examples(*names):
    """One project of several examples, and its results. Each analysis's id is its method."""
    runs = [run(name) for name in names]
    project = Project(
        sheets=tuple(sheet for each, _, _ in runs for sheet in each.sheets),
        analyses=tuple(replace(analysis, id=analysis.method) for _, analysis, _ in runs),
        studies=tuple(study for each, _, _ in runs for study in each.studies),
        species=tuple({s.id: s for each, _, _ in runs for s in each.species}.values()),
    )
    return project, {analysis.method: result for _, analysis, result in runs}


def compose(project, results, **choices):
    report = Report("report", **choices)
    return finish(
        compose_report(report, Sources(project, results, report.paper, _MAKER), "Season", ".")
    )


def render(suffix, project, results, **choices):
    report = Report("report", **choices)
    return finish(render_report(Path(f"a{suffix}"), project, report, results, name="Season"))


def blocks_of(document, kind):
    return [block for block in document.blocks if isinstance(block, kind)]


def headings(document):
    return [plain_text(block.text) for block in blocks_of(document, Heading)]


def paragraphs(document, *styles):
    found = blocks_of(document, Paragraph)
    return [plain_text(block.text) for block in found if block.style in styles or not styles]


def captions(document):
    found = blocks_of(document, ReportFigure | ReportTable)
    return {block.label.text: plain_text(block.caption) for block in found}


def columns(table):
    """From each header to its cells."""
    every = (column for section in table.sections for column in section.columns)
    return {plain_text(each.header): list(map(plain_text, each.cells)) for each in every}


def word_xml(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return etree.fromstring(archive.read("word/document.xml"))


def word_fields(content):
    return [
        code.strip() for code in word_xml(content).xpath("//w:instrText/text()", namespaces=WORD)
    ]


def pdf_pages(content):
    with pypdfium2.PdfDocument(content) as document:
        return [" ".join(page.get_textpage().get_text_range().split()) for page in document]


class WebPage(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.tags, self.words = [], []
        self.feed(content.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.words.append(data)


def worksheets(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {
        name: book.get_sheet_by_name(name, load_merged_cells=False).to_python()
        for name in book.sheet_names
    }


def text_of(suffix, content):
    """All that a reader sees, with every kind of space as a plain one."""
    return " ".join(_read_text(suffix, content).split())


def _read_text(suffix, content):
    match suffix:
        case ".docx":
            found = word_xml(content).iterfind(".//w:p", WORD)
            return "\n".join("".join(p.xpath(".//w:t/text()", namespaces=WORD)) for p in found)
        case ".pdf":
            return "\n".join(pdf_pages(content))
        case ".html":
            return "".join(WebPage(content).words)
    rows = (row for sheet in worksheets(content).values() for row in sheet)
    return "\n".join(str(cell) for row in rows for cell in row)
