"""Workbooks are read as they look."""

import io
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from crabwise.core.common.steps import finish
from crabwise.core.importers.files import import_file
from crabwise.core.importers.grid import ReadOptions
from support import saving
from support.sheets import list_rows
from support.workbooks import field_workbook


@pytest.fixture(params=["xlsx", "xlsx, from C2", "xls", "ods"])
def field_path(request, cli):
    if request.param.startswith("xlsx"):
        return cli.file(field_workbook(*(1, 2) if "C2" in request.param else ()), "field.xlsx")
    return Path(__file__).parents[1] / "workbooks" / f"field.{request.param}"


def write_workbook(cli, rows, fill):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        page = book.add_worksheet()
        for at, row in enumerate(rows):
            page.write_row(at, 0, row)
        fill(book, page)
    return cli.file(out.getvalue(), "book.xlsx")


def test_every_format_gives_what_it_shows(field_path):
    imported = finish(import_file(field_path, None, ReadOptions()))
    sheet = imported.bound.sheet
    assert sheet.headers[4:] == ["Shade", "Crabs: Small", "Crabs: Large"]
    assert list_rows(sheet) == [
        ["Skerry", "2023", "250", "12.5", "30", "4", "1"],
        ["Skerry", "2023", "", "7", "30", "6", "0"],
        ["Skerry", "2023", "", "50", "30", "5", "#DIV/0!"],
        ["Lagoon", "2023", "", "29", "30", "900", "3"],
        ["Lagoon", "2023", "", "100", "30", "2", "#N/A!"],
    ]
    assert sheet.columns[3].heading.parse_options.unit == "%"
    assert "“Bait”, a number that is merged over several rows" in imported.notes[0]


def test_hidden_rows_are_counted_and_can_be_left_out(cli, field_path):
    options = (field_path, "--set=value=Small")
    assert "has 1 hidden row" in " ".join(cli.json("summary", *options)["warnings"])
    assert cli.overall(*options)["mean"] == pytest.approx(183.4)
    assert cli.overall(*options, "--read=hidden=skip")["mean"] == 4.25
    assert "hidden" not in str(cli.json("summary", *options, "--read=hidden=keep")["warnings"])


def test_an_error_is_a_bad_cell(cli, field_path):
    refusal = cli.refusal("summary", field_path, "--set=value=Crabs: Large", "--set=by=Large")
    assert refusal.count("is an error from a spreadsheet's formula") >= 2


@pytest.mark.parametrize("place", [(2, 1), (4, 1), (4, 0)])
@pytest.mark.parametrize(
    ("result", "words"),
    [("#REF!", "is an error"), ("#N/A", "is an error"), ("", "no saved"), (0, "no saved")],
)
def test_a_frequency_with_no_value_is_never_one_animal(cli, place, result, words):
    rows = [["history", "frequency"], ["110", 20], ["101", 9], ["111", 7], ["011", 30]]
    path = write_workbook(
        cli, rows, lambda _, page: page.write_formula(*place, "=Z9", None, result)
    )
    refusal = cli.refusal("cjs", path)
    assert f"row {place[0] + 1}, {rows[0][place[1]]}" in refusal
    assert words in refusal
    assert "skip" not in refusal


def test_formulas_that_were_worked_out_are_their_values(cli):
    def fill(_, page):
        page.write_formula(1, 1, "=2*3", None, 6)
        page.write_formula(2, 1, "=0*3", None, 0)

    path = write_workbook(cli, [["group", "value"], ["a"], ["a"]], fill)
    assert cli.overall(path)["mean"] == 3


def test_an_error_in_a_column_of_tags_is_no_tag(cli):
    path = cli.file("date,tag\n2024-05-01,#REF!\n2024-05-02,#REF!\n")
    assert "row 2, tag: “#REF!” is an error" in cli.refusal("schnabel", path)


def test_a_percentage_is_converted_to_the_methods_unit(cli):
    def percent_at(column, share):
        return lambda book, page: page.write(1, column, share, book.add_format({"num_format": 9}))

    diet = [["biomass_t", "percent_weight", "ration_percent", "days"], [1000, None, 1, 100]]
    assert cli.rows("groups", "consumption", write_workbook(cli, diet, percent_at(1, 0.04)))[0][
        "consumed_t"
    ] == pytest.approx(40)
    header = ["released", "stayed", "adjacent_1", "diagonal", "adjacent_2", "others", "efficiency"]
    counts = [16, 5, 1, 0, 1, 18]
    shown = cli.json("square", write_workbook(cli, [header, counts], percent_at(6, 0.8)))
    assert shown == cli.json("square", cli.file(saving.text([header, [*counts, 0.8]])))


def test_merged_dates_and_trap_numbers_fill_their_rows(cli):
    def fill(_, page):
        page.merge_range(1, 0, 3, 0, "2024-05-01")
        page.merge_range(1, 1, 2, 1, "")
        page.write(1, 1, 7)

    rows = [["Date", "Pot", "Sex"], [None, None, "m"], [None, None, "f"], [None, 8, "f"]]
    traps = cli.rows("traps", "catch-rate", write_workbook(cli, rows, fill))
    assert [(row["trap"], row["catch"]) for row in traps] == [("7", 2), ("8", 1)]


def test_a_merged_soak_holds_for_each_trap_and_can_be_a_duration(cli):
    def fill(book, page):
        page.merge_range(1, 3, 2, 3, "")
        page.write(1, 3, 1.5, book.add_format({"num_format": "[h]:mm"}))

    rows = [["Date", "Trap", "Count", "Soak time"], ["2024-05-01", 1, 4], ["2024-05-01", 2, 2]]
    assert cli.json("catch-rate", write_workbook(cli, rows, fill))["values"]["trap_nights"] == 3


def test_a_merged_title_is_no_part_of_the_header(cli):
    rows = [[], ["group", "value", "note"], ["a", 1], ["a", 2]]
    for last in (1, 2):
        path = write_workbook(
            cli, rows, lambda _, page, n=last: page.merge_range(0, 0, 0, n, "Spring")
        )
        assert finish(import_file(path, None, ReadOptions())).bound.sheet.headers == rows[1]


@pytest.mark.parametrize(
    "header",
    ["Date,Trap,Catch,\n,,Males,Females\n", "Date,Trap,Number caught,\n,,M,F\n"],
)
def test_two_rows_of_header_saved_as_text(cli, header):
    path = cli.file(header + "2024-05-01,1,3,4\n2024-05-01,2,0,2\n2024-05-02,1,1,0\n")
    sexes = cli.rows("sexes", "catch-rate", path)
    assert [(row["catch"], row["hauls"]) for row in sexes] == [(4, 3), (6, 3)]


def test_an_upper_row_tells_apart_headers_that_repeat(cli):
    path = cli.file(",Left,,Right,\nid,long,deep,long,deep\na,1,2,3,4\nb,2,3,5,6\nc,1,1,4,1\n")
    assert cli.overall(path, "--set=value=Right long")["mean"] == 4


def test_the_worksheet_with_animals_is_preferred_to_one_with_dates(cli):
    pages = {
        "Effort": [["Date", "Trap"], ["2024-05-01", 1]],
        "Crabs": [["Date", "Tag"], ["2024-05-01", "A"], ["2024-05-01", "B"]],
    }
    assert (
        cli.json("catch-rate", cli.file(saving.workbook(pages), "b.xlsx"))["values"]["catch"] == 2
    )


def test_a_zip_offers_its_tables_like_worksheets(cli):
    with zipfile.ZipFile(path := cli.folder / "season.zip", "w") as archive:
        archive.writestr("README.txt", "Read me first.")
        archive.writestr("__MACOSX/._sites.csv", "\0\0")
        archive.writestr("data/sites.csv", "site;depth\nA;1,5\nB;2,5\n")
        archive.writestr("data/passes.csv", "catch\n100\n50\n26\n")
        archive.writestr(
            "old.xlsx", saving.workbook({"a": [["value"], [1]], "b": [["value"], [9]]})
        )
    assert "Of its 4 files, “data/passes.csv” was read" in " ".join(
        cli.json("depletion", path)["warnings"]
    )
    assert cli.overall(path, "--set=value=depth")["mean"] == 2
    assert cli.overall(path, "--read=worksheet=old.xlsx: b")["mean"] == 9
    assert "has no file “x”" in cli.refusal("summary", path, "--read=worksheet=x")


@pytest.mark.parametrize(
    ("text", "second"),
    [
        ("Type,Tow,Gear\nTOW,1,18\nTOW,2,19\nType,Tow,Length\nLEN,1,40\nLEN,2,44\n", "LEN"),
        ("Tow,Gear,Speed\n1,18,3\n2,19,3\n\nSizes\nLength,Sex\n40,m\n44,f\n", "Sizes"),
        ("Tow,Gear,Speed\n1,18,3\n2,19,3\n\n\nSex,Length\nm,40\nf,44\n", "Table 2"),
    ],
)
def test_tables_under_each_other_are_offered_like_worksheets(cli, text, second):
    path = cli.file(text)
    first = cli.json("summary", path, "--set=value=Gear")
    assert (
        first["tables"]["groups"][0]["n"],
        f"and “{second}”" in " ".join(first["warnings"]),
    ) == (
        2,
        True,
    )
    for choice in (f"worksheet={second}", "table=2"):
        assert cli.overall(path, "--set=value=Length", "--read", choice)["mean"] == 42


@pytest.mark.parametrize(
    "text",
    [
        "Project,Crabs\nYear,2024\nDepth,3\n\ncage,value,note\na,1,\na,2,\nb,3,\n",
        "cage,value,note\na,1,x\n\ncage,value,note\na,2,x\nb,3,y\n",
        "cage,value,depth\na,1,4\na,2,4\n\nb,NA,lost\nb,3,5\n",
    ],
)
def test_one_table_is_not_cut_up(cli, text):
    assert cli.overall(cli.file(text))["mean"] == 2
