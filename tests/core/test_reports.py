"""Reports, checked by parsing the files that are written."""

import re
import zipfile
from html.parser import HTMLParser

import docx
import pytest
from python_calamine import CalamineWorkbook

from crabwise import __version__
from crabwise.core.cli import self_check
from crabwise.core.common.errors import InputError
from crabwise.core.common.manual import (
    anchor,
    page_of,
    page_text,
    page_titles,
    without_script_names,
)
from crabwise.core.common.steps import finish
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.project.conclusion import failed_result
from crabwise.core.report import table_layout
from crabwise.core.report.compose import compose_report
from crabwise.core.report.content import ReportTable

SITES = """site,marked,caught,recaptured,year
=1+1,100,80,20,2015
<b>x</b> & \x01co,50,40,12,2015
slip,60,30,oops,2015
old,60,30,11,2014
"""


@pytest.fixture
def report(cli, tmp_path):
    def write_report(suffix):
        path = tmp_path / f"report{suffix}"
        options = ("--skip-bad-rows", "--where=year=2015", "--set=estimator=bailey")
        cli.json("petersen", cli.file(SITES), *options, "--report", path)
        return path

    return write_report


def test_a_word_report_says_what_was_done(report):
    document = docx.Document(report(".docx"))
    text = "\n".join(paragraph.text for paragraph in document.paragraphs)
    for words in (
        "2 of the 4 rows",
        "year = 2015",
        "Bailey",
        __version__,
        "Seber GAF",
        "Figure 1. ",
        "1 row left out for errors",
    ):
        assert words in text
    rows = [[cell.text for cell in row.cells] for table in document.tables for row in table.rows]
    assert {"=1+1", "385.7"} <= set(rows[1])
    assert rows[-1][:2] == ["3", "“oops” is not a number."]
    assert len(document.inline_shapes) == 1


def test_a_web_page_needs_nothing_else_and_keeps_text_as_text(report):
    tags, words = [], []

    class Reader(HTMLParser):
        def handle_starttag(self, tag, attributes):
            tags.append((tag, dict(attributes)))

        def handle_data(self, data):
            words.append(data)

    Reader().feed(report(".html").read_text(encoding="utf-8"))
    assert {"b", "script", "link"}.isdisjoint(tag for tag, _ in tags)
    assert [a["src"][:15] for _, a in tags if "src" in a] == ["data:image/png;"]
    assert any(word.startswith("<b>x</b> & ") for word in words)


def test_a_workbook_holds_unrounded_numbers_and_no_formula(report):
    book = CalamineWorkbook.from_path(path := report(".xlsx"))
    headers, first, _ = book.get_sheet_by_index(1).to_python()
    assert first[0] == "=1+1"
    assert first[headers.index("Population")] == pytest.approx(100 * 81 / 21, rel=1e-14)
    with zipfile.ZipFile(path) as archive:
        assert not any(
            b"<f>" in archive.read(name) for name in archive.namelist() if name.endswith(".xml")
        )


def test_a_report_of_another_kind_is_refused_before_any_work(cli, tmp_path):
    assert ".docx, .html or .xlsx" in cli.refusal(
        "schnabel", "--example", "--report", tmp_path / "a.csv"
    )


def test_an_analysis_with_no_result_claims_no_method():
    project, _ = finish(self_check.run_example("schnabel"))
    empty = failed_result(method_named("petersen"), InputError("The sheet has no rows."))
    (chapter,) = finish(compose_report("Season", project, [(project.analyses[0], empty)])).chapters
    assert [block.text for block in chapter.blocks[1:]] == [
        "The sheet has no rows.",
        "Verdict: Not supported by these data.",
    ]


def test_powers_of_ten_and_species_are_set_as_in_a_journal(cli, tmp_path):
    cli.json("eggs", "--example", "--report", path := tmp_path / "eggs.docx")
    document = docx.Document(path)
    assert "5.44×10¹²" in [cell.text for cell in document.tables[0].rows[1].cells]
    italics = [run.text for each in document.paragraphs for run in each.runs if run.italic]
    assert italics == ["Pleuroncodes monodon"]


@pytest.mark.parametrize("name", METHODS)
def test_every_method_can_be_written_up_and_looked_up(name):
    result = finish(self_check.run_example(name))[1]
    for table in filter(len, result.tables):
        parts = table_layout.split_table(ReportTable(table, "Table 1"), ".")
        assert all(sum(part.widths) < 1.001 for part in parts)
        assert sum(len(p.headers) for p in parts) >= sum(len(s.fields) for s in table.sections())
    headings = " ".join(re.findall(r"^## (.*)", page_text(page_of(name)), re.MULTILINE)).lower()
    assert all(
        part in headings for part in ("what to enter", "assumptions", "reading", "what to cite")
    )


@pytest.mark.parametrize("name", METHODS)
def test_a_methods_help_uses_the_windows_words(name):
    assert re.findall(r"[a-z]+_[a-z0-9]+", without_script_names(page_text(page_of(name)))) == []


def test_every_link_in_the_manual_leads_somewhere():
    for name in page_titles():
        for page, heading in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page_text(name)):
            headings = re.findall(r"^#+ (.*)", page_text(page or name), re.MULTILINE)
            assert heading in ("", *map(anchor, headings)), (name, page, heading)


def test_the_self_test_notices_a_wrong_or_missing_number():
    found = self_check.find_differences({"a": 1.0, "b": 2.01}, {"a": 1.0, "b": 2.0, "c": 3.0})
    assert found == ["b is 2.01, not 2.0", "c is None, not 3.0"]
