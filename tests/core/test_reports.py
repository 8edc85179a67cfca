"""Reports, checked by parsing the files that are written."""

import io
import re

import docx
import pypdfium2
import pytest
from msgspec.structs import replace

from crabwise import __version__
from crabwise.core.cli import self_check
from crabwise.core.project.report import HeadingItem, Report, TableItem, TextItem
from crabwise.core.storage.project_file import save_project
from support.reports import (
    WORD,
    WebPage,
    examples,
    pdf_pages,
    render,
    text_of,
    word_fields,
    word_xml,
    worksheets,
)

SITES = """site,marked,caught,recaptured,year
Reef,100,80,20,2015
Bay,50,40,12,2015
slip,60,30,oops,2015
old,60,30,11,2014
"""
PAGED = [".docx", ".pdf", ".html"]


@pytest.fixture
def report(cli, tmp_path):
    def write_report(suffix, *flags):
        path = tmp_path / f"report{suffix}"
        options = ("--skip-bad-rows", "--where=year=2015", "--set=estimator=bailey", *flags)
        cli.json("petersen", cli.file(SITES), *options, "--report", path)
        return path.read_bytes()

    return write_report


@pytest.fixture(scope="module")
def long_report():
    """As Word and as PDF. Its two paragraphs fill several pages each."""
    project, results = examples("petersen")
    items = (
        HeadingItem("a", "Introduction"),
        TextItem("b", "Crabs walk sideways. " * 900),
        HeadingItem("c", "Study site", 2),
        TextItem("d", "The creek is tidal. " * 900),
        HeadingItem("e", "Findings"),
        TableItem("f", "petersen", "estimates"),
    )
    choices = {"items": items, "has_appendix": True, "paper": "letter", "authors": "The team"}
    return [render(suffix, project, results, **choices) for suffix in (".docx", ".pdf")]


@pytest.mark.parametrize("suffix", [*PAGED, ".xlsx"])
def test_a_report_says_what_was_done_and_what_was_left_out(report, suffix):
    text = text_of(suffix, report(suffix))
    wanted = (
        "we left out 1 outside that selection and 1 with an error",
        "2 of the 4 rows",
        "“year” was 2015",
        "Bailey",
        f"Crabwise {__version__}",
        "Seber GAF",
        "Figure 1. ",
        "“oops” is not a number.",
    )
    assert [words for words in wanted if words not in text] == []


def test_brief_leaves_out_the_appendix_but_nothing_of_a_workbook(report):
    text = text_of(".pdf", report(".pdf", "--brief"))
    assert "Reef 100 80 20 386 (" in text
    assert "Appendix" not in text
    assert "oops" not in text
    assert worksheets(report(".xlsx", "--brief")) == worksheets(report(".xlsx"))


def test_a_project_writes_its_own_report_or_else_everything(cli, tmp_path):
    project, _ = examples("petersen")
    own = Report("r", "Crabs of the creek", items=(TableItem("t", "petersen", "estimates"),))

    def write(reports, *flags):
        save_project(replace(project, reports=reports), path := tmp_path / "Season.crabwise")
        cli.json(path, "--report", tmp_path / "a.pdf", *flags)
        text = text_of(".pdf", (tmp_path / "a.pdf").read_bytes())
        return text.split()[0], "Methods" in text, "Appendix" in text

    with_appendix = (replace(own, has_appendix=True),)
    assert write(()) == ("Season", True, True)
    assert write((own,)) == write(with_appendix, "--brief") == ("Crabs", False, False)
    assert write(with_appendix) == ("Crabs", False, True)


def test_report_options_are_refused_before_any_work(cli, tmp_path):
    refusal = cli.refusal("schnabel", "--example", "--report", tmp_path / "a.csv")
    assert ".docx, .pdf, .html or .xlsx" in refusal
    assert "needs --report" in cli.refusal("schnabel", "--example", "--brief")


def test_word_has_real_styles_and_numbers_its_captions_by_fields(report):
    content = report(".docx")
    document = docx.Document(io.BytesIO(content))
    styled = [(each.style.name, each.text.replace("\u00a0", " ")) for each in document.paragraphs]
    sections = ["Summary", "Methods", "Results", "References", "Appendix"]
    assert [text for style, text in styled if style == "Heading 1"] == sections
    labels = sorted(text.partition(".")[0] for style, text in styled if style == "Caption")
    assert labels == ["Figure 1", "Figure A1", "Table 1", "Table A1", "Table A2", "Table A3"]
    fields = word_fields(content)
    assert sorted(field for field in fields if field.startswith("SEQ")) == [
        r"SEQ Figure \* ARABIC",
        r"SEQ Figure \* ARABIC \r 1",
        *[r"SEQ Table \* ARABIC"] * 3,
        r"SEQ Table \* ARABIC \r 1",
    ]
    marks = word_xml(content).xpath("//w:bookmarkStart/@w:name", namespaces=WORD)
    targets = [field.split()[1] for field in fields if field.startswith("REF")]
    assert targets == ["_RefFigure1", "_RefTable1"]
    assert set(targets) <= set(marks)
    assert not any(field.startswith("TOC") for field in fields)
    assert round(document.sections[0].page_height.mm) == 297
    assert len(document.inline_shapes) == 2


def test_word_keeps_a_number_with_its_sign(report):
    text = "".join(word_xml(report(".docx", "--brief")).itertext())
    assert "95\u00a0%" in text
    assert re.findall(r"\d %|n =|= \d", text) == []


def test_a_long_report_has_contents_that_name_the_right_pages(long_report):
    word, pdf = long_report
    pages = pdf_pages(pdf)
    listed = dict(re.findall(r"(Introduction|Study site|Findings|Appendix) ?\.+ (\d+)", pages[0]))
    later = ["Introduction" if "Introduction Crabs" in pages[0] else "", *pages[1:]]
    found = {name: next(str(n) for n, p in enumerate(later, 1) if name in p) for name in listed}
    assert len(listed) == 4
    assert listed == found
    assert r'TOC \o "1-2" \h \z' in word_fields(word)
    assert "".join(f"{name}{page} " for name, page in listed.items()) in text_of(".docx", word)


def test_the_paper_and_the_authors_reach_both_files(long_report):
    word = docx.Document(io.BytesIO(long_report[0]))
    assert (word.sections[0].page_width.inches, word.core_properties.author) == (8.5, "The team")
    with pypdfium2.PdfDocument(long_report[1]) as pdf:
        assert pdf[0].get_size() == pytest.approx((612, 792))
        assert pdf.get_metadata_value("Author") == "The team"
        assert [each.level for each in pdf.get_toc()] == [0, 1, 0, 0]


def test_a_web_page_needs_nothing_else(report):
    tags = WebPage(report(".html")).tags
    assert {"script", "link"}.isdisjoint(tag for tag, _ in tags)
    assert [a["src"][:15] for _, a in tags if "src" in a] == ["data:image/png;"] * 2
    assert {a["href"] for _, a in tags if "href" in a} <= {f"#{a.get('id')}" for _, a in tags}


def test_a_workbook_holds_unrounded_numbers(report):
    headers, first, _ = list(worksheets(report(".xlsx")).values())[1]
    assert first[headers.index("Population")] == pytest.approx(100 * 81 / 21, rel=1e-14)


def test_a_workbook_has_every_table_whatever_the_outline_shows():
    project, results = examples("jolly-seber")
    items = (TableItem("t", "jolly-seber", "occasions", ("population",)),)
    sheets = list(worksheets(render(".xlsx", project, results, items=items)).values())
    shapes = [(len(t) + 1, len(t.shown_fields())) for t in results["jolly-seber"].tables]
    assert [(len(sheet), len(sheet[0])) for sheet in sheets[1 : len(shapes) + 1]] == shapes


def test_the_self_test_notices_a_wrong_or_missing_number():
    found = self_check.find_differences({"a": 1.0, "b": 2.01}, {"a": 1.0, "b": 2.0, "c": 3.0})
    assert found == ["b is 2.01, not 2.0", "c is None, not 3.0"]
