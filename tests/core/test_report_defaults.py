"""What each method gives a report unasked: figures, a table, captions and columns."""

import pytest

from crabwise.core.methods.registry import METHODS, method_named
from support.prose import run


def check_columns(table):
    whole = {field.name for field in table.fields if not field.estimate}
    assert table.caption.endswith("."), table.name
    assert set(table.report_fields) <= whole, table.name


@pytest.mark.parametrize("name", METHODS)
def test_a_method_names_its_figures_and_captions_its_tables(name):
    method = method_named(name)
    assert 1 <= len(method.report_figures) <= 2
    assert set(method.report_figures) <= set(method.figures)
    for spec in method.tables:
        check_columns(spec)


@pytest.mark.parametrize("name", METHODS)
def test_an_examples_table_is_short_and_narrow(name):
    table = run(name)[2].table_to_report
    shown = [field for field in table.shown_fields() if field.name in table.report_fields]
    assert 2 <= len(shown) <= 8
    assert 1 <= len(table) <= 12


def test_a_splits_tables_lead_with_the_group():
    result = run("catch-rate", by=("Site",))[2]
    assert result.table_to_report.report_fields == ("Site", "of", "rate", "male_share", "verdict")
    for table in result.tables:
        check_columns(table)
    assert result.table("sexes").report_fields[:2] == ("Site", "sex")


def test_a_paper_gets_a_summary_where_the_window_shows_every_date():
    result = run("catch-rate", where=("site=Creek",))[2]
    assert (result.tables[0].name, result.table_to_report.name) == ("dates", "sexes")


def test_one_sex_picked_out_has_no_sex_ratio():
    for group in run("catch-rate", by=("Sex",))[2].groups:
        result = group.result
        assert {row["male_share"] for row in result.table("dates").records()} == {None}
        assert "sex-ratio" not in result.figures
        assert "no-sex-ratio" not in [note.kind.name for note in result.notes]


def test_a_lone_petersen_sample_has_no_false_certainty_or_bare_number(cli):
    (row,) = cli.rows("estimates", "petersen", cli.file("marked,caught,recaptured\n9,1,1\n"))
    assert row["se"] is None
    answer = cli.json("petersen", cli.file("site,marked,caught,recaptured\n12,90,80,20\n"))[
        "answer"
    ]
    assert answer.startswith("Site 12: ")


@pytest.mark.parametrize("precision", [0.5, 0.01])
def test_a_plan_shortlists_its_smallest_or_else_its_best_designs(precision):
    result = run("square-plan", plots=(2, 3, 4, 6, 9), precision=precision)[2]
    designs = result.table("designs").records()
    by_width = sorted(designs, key=lambda d: max(d["mortality_width"], d["emigration_width"]))
    precise = [design for design in designs if design["precise"]]
    assert bool(precise) == (precision == 0.5)
    assert result.table_to_report.records() == (precise or by_width)[:6]
