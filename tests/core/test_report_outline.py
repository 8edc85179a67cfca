"""What a report holds, and how it falls on its pages."""

import numpy as np
import pytest
from msgspec.structs import replace

from crabwise.core.analysis.table import Field, TableSpec, with_interval
from crabwise.core.analysis.table_columns import reading_columns
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import finish
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.project.conclusion import failed_result
from crabwise.core.project.edits import apply
from crabwise.core.project.report import (
    AnswerItem,
    FigureItem,
    FigureRef,
    HeadingItem,
    MethodsItem,
    PlateItem,
    PlateSpec,
    ReferencesItem,
    Report,
    TableItem,
    TextItem,
)
from crabwise.core.report.advice import state_finding
from crabwise.core.report.content import Heading, Paragraph, ReportFigure, ReportTable
from crabwise.core.report.numerals import format_column
from crabwise.core.report.outline import default_items, list_items, needed_analyses, with_items
from crabwise.core.report.outline_edits import Outline
from crabwise.core.report.pagination import lay_out
from crabwise.core.report.typography import TEXT_WIDTH, UNBROKEN_ROWS, text_height
from crabwise.core.stats.estimate import Estimate
from support.prose import run
from support.reports import blocks_of, captions, columns, compose, examples, headings, paragraphs

ESTIMATES, DECLINE = FigureRef("petersen", "estimates"), FigureRef("depletion", "decline")


@pytest.fixture
def season():
    return examples("petersen", "depletion")


def alone(project, analysis, result):
    return project, {analysis.id: result}


# The diet's Methods also tell of the whole diet and of tests, and a set of models shows its ranks.
TABLES = dict.fromkeys(("diet", "multistate", "robust"), 3)
TABLES |= dict.fromkeys(("closed", "popan", "cjs", "tag-returns"), 2)


@pytest.mark.parametrize("name", METHODS)
def test_an_examples_report_is_short_and_whole(name):
    document = compose(*examples(name))
    assert headings(document) == ["Summary", "Methods", "Results", "References"]
    tables = ["Table 1", "Table 2", "Table 3"][: TABLES.get(name, 1)]
    assert list(captions(document)) in (["Figure 1", *tables], ["Figure 1", "Figure 2", *tables])
    assert paragraphs(document, "missing") == []
    layout = finish(lay_out(document))
    # That of diet has a map for each year.
    assert len(layout.pages) <= (4 if name == "diet" else 3)
    assert len(layout.table_parts) == len(tables)
    for index, (part,) in layout.table_parts.items():
        assert sum(part.widths) <= TEXT_WIDTH + 0.01
        assert sum(any(strip.block == index for _, strip in page) for page in layout.pages) == 1
    for page in layout.pages:
        top, last = page[-1]
        assert not isinstance(document.blocks[last.block], Heading)
        assert top + last.height <= text_height("a4")


def test_several_analyses_have_headings_and_share_their_references(season):
    document = compose(*season)
    each = ["Petersen", "Leslie and DeLury"]
    assert headings(document) == ["Summary", "Methods", *each, "Results", *each, "References"]
    assert [text[:16] for text in paragraphs(document, "reference")] == ["Seber GAF (1982)"]
    answers = [text.partition(" See ")[2] for text in paragraphs(document) if " See " in text]
    assert answers == ["Figure 1 and Table 1.", "Figure 2 and Table 2."]


def test_the_users_outline_is_followed_and_cites_only_its_methods():
    project, results = examples("petersen", "catch-rate")
    items = (
        HeadingItem("a", "Aims"),
        TextItem("b", "One.\n\nTwo."),
        TableItem("c", "catch-rate", "sites", caption="Our pots"),
        MethodsItem("d", "petersen"),
        FigureItem("e", ESTIMATES),
        ReferencesItem("f"),
    )
    document = compose(project, results, items=items)
    kinds = [type(document.blocks[at]) for at in document.starts.values()]
    assert kinds == [Heading, Paragraph, ReportTable, Paragraph, ReportFigure, Paragraph]
    assert paragraphs(document, "body")[:2] == ["One.", "Two."]
    assert captions(document)["Table 1"] == "Our pots."
    assert [text[:5] for text in paragraphs(document, "reference")] == ["Seber"]
    needed = needed_analyses(project, Report("r", items=items))
    assert [analysis.id for analysis in needed] == ["catch-rate", "petersen"]


@pytest.mark.parametrize(
    ("chosen", "headers"),
    [
        (None, ["Sample", "Marked", "Caught", "Recaptured", "Population"]),
        (("population", "gone", "marked"), ["Population", "Marked"]),
        (("gone",), ["Sample", "Marked", "Caught", "Recaptured", "Population"]),
    ],
)
def test_a_table_has_the_chosen_columns_that_still_exist(season, chosen, headers):
    document = compose(*season, items=(TableItem("t", "petersen", "estimates", chosen),))
    shown = columns(*blocks_of(document, ReportTable))
    assert list(shown) == headers
    # Chapman's 211 × 181 / 21 − 1.
    assert shown["Population"][0] == "1,818 (1,293–2,985)"


def test_a_column_with_nothing_in_it_is_not_shown_unasked(cli):
    path = cli.file("haul,catch_kg,swept_km2\n" + "".join(f"{n},{n + 9},0.1\n" for n in range(30)))
    document = compose(*alone(*run("biomass", (("hauls", path),), area_km2=100)))
    cells = [c for column in columns(*blocks_of(document, ReportTable)).values() for c in column]
    assert any(cell.startswith("23.5 (") for cell in cells)
    assert "—" not in cells


@pytest.mark.parametrize(
    ("form", "numbers", "decimal", "texts"),
    [
        ("animals", [1817.6, 516], ".", ["1,818", "516"]),
        ("animals", [153.5, 83, -4], ".", ["153.5", "83.0", "−4.0"]),
        ("animals", [1205.25, 0.5, np.nan], ",", ["1\u00a0205,2", "0,5", "—"]),
        ("measure", [45, 35], ".", ["45", "35"]),
        ("measure", [45, 3.5], ".", ["45.00", "3.500"]),
        ("vast", [4e6, 2e5, 0], ".", ["4.00", "0.200", "0"]),
        ("exact", [1991, 20240], ".", ["1,991", "20,240"]),
        ("significant", [-38975.2, 0.00012345], ".", ["−38,975", "0.000123"]),
    ],
)
def test_numbers_are_set_alike_down_a_column(form, numbers, decimal, texts):
    table = TableSpec("t", "T", (Field("x", "X", form),)).from_columns({"x": numbers})
    found = format_column(table, *reading_columns(table), len(table), decimal)
    assert [value for value, _ in found] == texts


def test_an_interval_can_be_read_beside_a_minus_sign_or_without_an_end():
    rows = [{"x": Estimate(1.0, low=low, high=high)} for low, high in ((-2, 3), (0.5, np.inf))]
    table = TableSpec("t", "T", with_interval(Field("x", "X", "score"))).from_rows(rows)
    found = format_column(table, *reading_columns(table), 2, ".")
    assert [interval for _, interval in found] == ["(−2.00 to 3.00)", "(at least 0.50)"]


def test_latin_names_are_italic_though_the_project_does_not_list_them():
    project, results = examples("fitness")
    spans = [
        span for block in blocks_of(compose(project, results), Paragraph) for span in block.text
    ]
    assert project.latin_names == []
    assert [span.text for span in spans if span.is_italic] == ["Petrolisthes cinctipes"]


def test_a_plate_is_one_lettered_figure_that_outlives_a_part(season):
    project, results = season
    project = replace(project, plates=(PlateSpec("p", "Both", (ESTIMATES, DECLINE), 2),))
    assert headings(compose(project, results))[-2:] == ["Combined figures", "References"]
    items = (PlateItem("i", "p"),)
    (caption,) = captions(compose(project, results, items=items)).values()
    assert caption.startswith("(A) Population size")
    assert " (B) Catch per unit of effort" in caption
    project = replace(project, analyses=project.analyses[1:])
    (caption,) = captions(compose(project, results, items=items)).values()
    assert caption.startswith("(A) Catch per unit of effort")
    assert captions(compose(replace(project, plates=()), results, items=items)) == {}


def test_a_deleted_analysis_takes_its_items_and_headings_with_it(season):
    project, results = season
    items = default_items(project, project.analyses, results)
    document = compose(replace(project, analyses=project.analyses[1:]), results, items=items)
    assert "Petersen" not in headings(document)
    assert list(captions(document)) == ["Figure 1", "Table 1"]
    assert paragraphs(document, "missing") == []


def test_what_has_gone_from_a_result_is_explained_and_takes_no_number(season):
    project, results = season
    items = (
        AnswerItem("a", "petersen"),
        FigureItem("b", FigureRef("petersen", "gone")),
        TableItem("c", "petersen", "gone"),
        FigureItem("d", DECLINE),
        PlateItem("e", "p"),
        FigureItem("f", ESTIMATES),
    )
    project = replace(project, plates=(PlateSpec("p", "Both", (ESTIMATES, DECLINE)),))
    document = compose(project, {"petersen": results["petersen"]}, items=items)
    assert paragraphs(document, "missing") == [
        "A figure cannot be shown. “Petersen” has no figure “gone” now.",
        "A table cannot be shown. The result no longer has the table “gone”.",
        "A figure cannot be shown. “Leslie and DeLury” has not been run yet.",
        "The plate “Both” cannot be shown. “Leslie and DeLury” has not been run yet.",
    ]
    assert list(captions(document)) == ["Figure 1"]
    assert paragraphs(document, "body")[0].endswith(" See Figure 1.")


def test_an_analysis_with_no_result_claims_no_method():
    project, _ = examples("petersen")
    empty = failed_result(method_named("petersen"), InputError("The sheet has no rows."))
    document = compose(project, {"petersen": empty})
    assert headings(document) == ["Summary", "Results"]
    assert paragraphs(document, "caveat")[0].startswith(
        "Not supported by these data. The sheet has no rows."
    )


def test_unsupported_estimates_are_only_in_the_appendix_and_marked_there(cli):
    path = cli.file("marked,caught,recaptured\n9,1,1\n")
    project, analysis, result = run("petersen", (("samples", path),))
    document = compose(project, {analysis.id: result}, has_appendix=True)
    assert sum(result.answer in text for text in paragraphs(document)) == 1
    first = blocks_of(document, ReportTable)[0]
    assert first.label.text == "Table A1"
    assert first.warning[0].text == "The data do not support the estimates in this table."


def test_a_table_that_is_quoted_alone_brings_its_caveats():
    project, results = examples("square")
    document = compose(project, results, items=(TableItem("t", "square", "pooled"),))
    reasons = " ".join(map(state_finding, results["square"].caveats))
    assert " ".join(paragraphs(document, "caveat")) == f"Use with caution. {reasons}"


def test_the_appendix_adds_every_other_table_and_repeats_a_long_ones_header():
    project, results = examples("square")
    document = compose(project, results, has_appendix=True)
    told = " ".join(captions(document).values())
    assert [t.name for t in results["square"].tables if len(t) and t.caption not in told] == []
    layout = finish(lay_out(document))
    parts = [part for each in layout.table_parts.values() for part in each]
    assert max(sum(part.widths) for part in parts) <= TEXT_WIDTH + 0.01
    assert max(len(part.rows) for part in parts) == 48 > UNBROKEN_ROWS
    assert not any(page[0][1].header for page in layout.pages)


def test_a_splits_caption_names_what_is_compared():
    document = compose(*alone(*run("catch-rate", by=("Site",))))
    assert captions(document)["Table 1"].startswith("Catch rate and share of males by “Site”.")


def test_shared_data_and_the_software_are_described_once():
    project, results = examples("jolly-seber")
    first = project.analyses[0]
    project = replace(project, analyses=(first, replace(first, id="again")))
    text = " ".join(paragraphs(compose(project, results | {"again": results[first.id]})))
    assert text.count("The log held 410 captures") == text.count("run in Crabwise") == 1
    assert "The data were those described above for “Jolly–Seber”." in text
    assert text.count("We estimated abundance") == 1
    assert "The procedure was that described above for “Jolly–Seber”." in text


def test_an_analysiss_first_figure_brings_its_methods(season):
    project, results = season
    items = default_items(project, project.analyses[:1], results)
    project = replace(project, reports=(Report("report", items=items),))
    for name in ("decline", "catches"):
        added = FigureItem(name, FigureRef("depletion", name))
        project = apply(project, Outline(project, results).insert(added))[0]
    methods = [item.analysis for item in project.report.items if isinstance(item, MethodsItem)]
    assert methods == ["petersen", "depletion"]


def test_a_later_analysis_joins_an_outline_of_ones_own_under_its_name_and_before_the_discussion(
    season,
):
    project, results = season
    first = replace(project, analyses=project.analyses[:1])
    own = [TextItem("words", "Ours."), HeadingItem("end", "Discussion")]
    *body, heading, cited = default_items(first, first.analyses, results)
    report = with_items(first, Report("report"), [*body, *own, heading, cited])
    items = list_items(project, report, results)
    names = [each.name for each in project.analyses]
    assert [item.text for item in items if isinstance(item, HeadingItem | TextItem)] == [
        *("Summary", "Methods", *names, "Results", names[0], "Ours.", names[1]),
        *("Discussion", "References"),
    ]
    assert needed_analyses(project, report) == list(project.analyses)
    assert needed_analyses(project, with_items(project, report, report.items)) == list(
        first.analyses
    )


def test_with_several_analyses_the_summary_has_the_worst_caveat_and_the_results_have_all():
    project, results = examples("petersen", "square")
    worst, other = map(state_finding, results["square"].caveats)
    assert paragraphs(compose(project, results), "caveat") == [
        f"Use with caution. {worst} The results give one more caution.",
        f"Use with caution. {worst}",
        other,
    ]


def test_a_heading_that_was_made_a_main_one_is_not_added_again_when_an_analysis_joins(season):
    """Two items with one id would make the saved project unreadable."""
    project, results = season
    first = replace(project, analyses=project.analyses[:1])
    both = Report("report", items=default_items(project, project.analyses, results))
    items = [
        replace(item, level=1) if isinstance(item, HeadingItem) else item
        for item in list_items(first, both, results)
    ]
    joined = list_items(project, with_items(first, Report("report"), items), results)
    assert len({item.id for item in joined}) == len(joined) > len(items)
