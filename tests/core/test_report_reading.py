"""What a report leaves out or rewords for a reader who never saw the window."""

import dataclasses

import pytest
from msgspec.structs import replace

from crabwise.core.analysis.table import Field, TableSpec, standard_error, with_interval
from crabwise.core.analysis.table_columns import reading_columns
from crabwise.core.common.steps import finish
from crabwise.core.report.advice import without_advice
from crabwise.core.report.content import Paragraph, ReportTable, plain_text, rich_text
from crabwise.core.report.line_breaks import tie_words
from crabwise.core.report.methods_section import merge_methods, write_methods
from crabwise.core.report.numerals import format_column, name_magnitude
from crabwise.core.report.pagination import lay_out
from support.prose import prose, run
from support.reports import blocks_of, captions, columns, compose, examples, paragraphs


@pytest.mark.parametrize(
    ("note", "finding"),
    [
        ("It is rough. Pool more plots, or release more animals.", "It is rough."),
        ("It is rough. If lengths were rounded, use wider classes.", "It is rough."),
        ("It is rough. Check it. It may be high.", "It is rough. It may be high."),
        ("They drift. All stay; exclude such a plot if you agree.", "They drift. All stay."),
        ("It is rough. Quote the interval. More plots would help.", None),
        ("It is rough. If some came up empty, the rates are too high.", None),
        ("It rests on “βL”. Name the species.", "It rests on “βL”."),
        ("Enter the area.", None),
        ("The sites (“Old wharf. Pool by the road” and St. Pool 2) differ.", None),
    ],
)
def test_only_orders_to_the_author_are_taken_out(note, finding):
    assert without_advice(note) == (finding or note)


def test_advice_is_in_the_appendix_and_not_in_the_body():
    example, advice = examples("fitness"), "Name the species that you studied"
    (caveat, _) = paragraphs(compose(*example), "caveat")
    assert "This rests on constants of one species" in caveat
    assert advice not in caveat
    assert advice in " ".join(paragraphs(compose(*example, has_appendix=True), "item"))


def test_queried_rows_are_counted_beside_an_answer_without_caveats(public_data):
    path = public_data / "recapture" / "Heeia_crabdata_Apr2019.csv"
    project, analysis, result = run("catch-rate", (("captures", path),))
    # Its last year is only a part of one, which gets a caveat.
    result = dataclasses.replace(result, notes=result.minor_notes)
    (note,) = paragraphs(compose(project, {analysis.id: result}), "note")
    assert note.endswith("They queried 12 rows of the data, which we kept.")


def merged(*runs):
    """The Methods of the last run, after those of the others, which are named A, B and so on."""
    named = [replace(each[1], id=name, name=name) for name, each in zip("ABC", runs, strict=False)]
    texts = [(analysis, write_methods(*each)) for analysis, each in zip(named, runs, strict=True)]
    return " ".join(merge_methods(texts)[named[-1].id])


def test_a_split_copy_refers_to_the_procedure_of_its_original():
    text = merged(run("catch-rate"), run("catch-rate", by=("Site",)))
    assert "separately for each value of “Site”" in text
    assert "The procedure was that described above for “A”." in text
    assert "Garwood" not in text


def test_a_procedure_that_differs_is_given_in_full_and_can_be_referred_to():
    usual, other = run("depletion"), run("depletion", estimator="delury")
    assert "procedure was that" not in merged(usual, other)
    assert "The procedure was that described above for “B”." in merged(usual, other, other)


def test_only_the_paragraphs_that_differ_are_repeated():
    text = merged(run("biomass"), run("biomass", catchability=0.5))
    assert "0.5" in text
    assert "Roa and Bahamonde" not in text
    assert "In other respects the procedure was that described above for “A”." in text


def test_a_shared_procedure_keeps_its_own_counts():
    text = merged(run("square"), run("square", where=("Density=low",)))
    assert "The procedure was that described above for “A”." in text
    assert "log-likelihoods. That made 4 groups." in text


def set_columns(fields, values, **declared):
    table = TableSpec("t", "T", fields, **declared).from_columns(values)
    return {
        name_magnitude(each.header, table, each): [
            " ".join(pair).strip() for pair in format_column(table, each, len(table), ".")
        ]
        for each in reading_columns(table)
    }


def test_vast_numbers_are_counted_in_the_heading():
    eggs = Field("eggs", "Eggs", "vast")
    fields = (*with_interval(eggs), standard_error(eggs), Field("w", "Weight", "vast", "t"))
    values = {"eggs": [3.73e9], "eggs_low": [8e8], "eggs_high": [1.68e10], "eggs_se": [5e8]}
    assert set_columns(fields, values | {"w": [2.5e6]}) == {
        "Eggs (billions)": ["3.73 (0.800–16.8)"],
        "SE (billions)": ["0.500"],
        "Weight (million t)": ["2.50"],
    }
    assert set_columns((eggs,), {"eggs": [12, 4e9]}) == {"Eggs": ["1.20×10¹", "4.00×10⁹"]}


def test_counts_have_their_thousands_marked_and_years_and_tags_do_not():
    names = ("plot", "year", "hauls", "tag")
    values = dict(zip(names, ([1001], [2019], [1185], [5012]), strict=True))
    fields = tuple(Field(name, name, "exact") for name in names)
    cells = set_columns(fields, values, key=("plot",), report_fields=names[:3])
    assert cells == {"plot": ["1001"], "year": ["2019"], "hauls": ["1,185"], "tag": ["5012"]}


@pytest.mark.parametrize(
    ("name", "needless", "named"),
    [
        ("compare", "Response", "“Growth (mm)”"),
        ("impact", "Reconstructed", "stock of prey"),
        ("mixture", "Group", "1991"),
    ],
)
def test_a_main_table_has_no_column_that_says_nothing(name, needless, named):
    document = compose(*examples(name))
    assert needless not in columns(*blocks_of(document, ReportTable))
    assert named in captions(document)["Table 1"]


def test_only_a_proper_name_keeps_its_capital():
    assert "The species was squat lobster (" in prose("biomass")
    assert "The species was Dungeness crab (" in prose("larvae-theory")


def test_a_number_stays_with_its_unit():
    assert tie_words("47 mm in 3 hauls, 2 t-tests") == "47\u00a0mm in 3 hauls, 2 t-tests"


def test_figures_shrink_rather_than_leave_the_references_alone_on_a_page(monkeypatch):
    """Of several reports, since a line more or less in one decides whether it needs to."""
    documents = [compose(*examples(name)) for name in ("cjs", "biomass", "mixture", "catch-index")]
    shrunk = [len(finish(lay_out(each)).pages) for each in documents]
    monkeypatch.setattr("crabwise.core.report.pagination._SQUEEZES", ())
    saved = [
        len(finish(lay_out(each)).pages) - n for each, n in zip(documents, shrunk, strict=True)
    ]
    assert set(saved) - {0} == {1}


def test_an_answer_is_never_parted_from_its_verdict():
    document = compose(*examples("schnabel"))
    texts = [plain_text(b.text) if isinstance(b, Paragraph) else "" for b in document.blocks]
    at, pages = texts.index("The method's checks raised no concern."), set()
    for lines in range(30):
        blocks = [Paragraph(rich_text("A line."), "note")] * lines + document.blocks[: at + 1]
        places = finish(lay_out(dataclasses.replace(document, blocks=blocks))).places
        pages.add((places[lines + at - 1].page, places[lines + at].page))
    assert pages == {(0, 0), (1, 1)}
