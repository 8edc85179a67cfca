"""Entry errors are caught, valid data raise no alarm, and no output overwrites an input."""

import zipfile
from datetime import date, timedelta
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crabwise.core.importers.grid import ReadOptions, build_grid
from crabwise.core.importers.pipeline import import_grid
from crabwise.core.methods import registry
from crabwise.core.project.examples import example_sheets
from crabwise.core.project.overlap import find_repeated_rows
from crabwise.core.sheets.checks import check_sheet
from support import saving


def bind_rows(method, rows):
    grid = build_grid("data", [list(map(str, row)) for row in rows], separator=",")
    return import_grid(grid, registry.method_named(method).sheets[0], ReadOptions()).bound


def find_problems(method, *rows):
    return check_sheet(bind_rows(method, rows)).problems(20)


def apply_repair(problem, text):
    return problem.repair.rewrite(text)


def make_log(days, trap="1"):
    return [["Date", "Trap", "Sex"], *([f"2024-05-{day:02}", trap, "m"] for day in days)]


def test_overlapping_files_count_once_however_they_are_written(cli):
    first = cli.file(saving.text(make_log([1, 1, 2, 2])), "first.csv")
    second = cli.file(
        "Pot;Sex;Date\n1;Male;2 May 2024\n1;M;2 May 2024\n1;m;2 May 2024\n1;f;3 May 2024\n"
    )
    options = ("catch-rate", first, f"--sheet=captures={second}")
    result = cli.json(*options)
    assert result["values"]["catch"] == 6
    assert "Left out 2 rows that an earlier file already gave" in " ".join(result["warnings"])
    assert cli.json(*options, "--read=repeats=keep")["values"]["catch"] == 8


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.integers(0, 25), st.integers(30, 60))
def test_two_stretches_of_one_list_overlap_by_what_they_share(seed, start, end):
    lengths = [[n] for n in np.random.default_rng(seed).integers(40, 60, 60)]
    old, new = (
        bind_rows("mixture", [["length"], *part]) for part in (lengths[:30], lengths[start:end])
    )
    assert find_repeated_rows(old, new).tolist() == [at < 30 for at in range(start, end)]
    assert find_repeated_rows(new, old).tolist() == [at >= start for at in range(30)]


def test_other_animals_of_the_same_size_are_no_repeats():
    random = np.random.default_rng(1)
    old, new = (
        bind_rows("mixture", [["length"], *random.integers(40, 46, (200, 1))]) for _ in "ab"
    )
    assert not find_repeated_rows(old, new).any()
    assert not find_repeated_rows(
        bind_rows("catch-rate", make_log([1, 2])), bind_rows("catch-rate", make_log([1, 2], "2"))
    ).any()


def test_a_file_that_holds_its_rows_twice_is_reported(cli):
    rows = make_log(range(1, 7))
    result = cli.json("catch-rate", cli.file(saving.text([*rows, *rows[1:]])))
    assert "Every row stands twice: they start again at row 8." in " ".join(result["warnings"])


@pytest.mark.parametrize(
    ("method", "sheet", "header", "row", "again"),
    [
        ("cohorts", "cohorts", "cohort,age,biomass_t", "2019,2,50", "2019,2,55"),
        ("impact", "years", "year,eaten,stock", "2019,2,50", "2019,3,50"),
        (
            "consumption",
            "groups",
            "size_group,biomass_t,percent_weight,ration",
            "60+,9,5,1",
            "60+,8,5,1",
        ),
        ("consumption", "groups", "biomass_t,percent_weight,ration", "9,5,1", "9,5,1"),
        ("catch-rate", "effort", "date,trap", "2024-04-02,T1", "2024-04-02,T1"),
        ("catch-rate", "effort", "date,traps", "2024-04-02,10", "2024-04-02,10"),
        ("biomass", "hauls", "haul,swept_km2,catch_kg", "1,0.1,5", "1,0.1,5"),
    ],
)
def test_a_repeated_key_is_an_error(cli, method, sheet, header, row, again):
    path = cli.file(f"{header}\n{row}\n{again}\n")
    refusal = cli.refusal(method, "--example", f"--sheet={sheet}={path}")
    assert refusal.startswith("data.csv, row 3, ")
    assert "It repeats row 2" in refusal


def test_a_key_that_the_users_own_label_tells_apart_is_only_queried():
    (query,) = find_problems("cohorts", ["age", "biomass_t", "Sex"], [2, 50, "m"], [2, 40, "f"])
    assert (query.level, query.reason) == ("query", "Row 1 has the same age. Both are used.")


def check_dates(days):
    return find_problems(
        "catch-rate", ["Date", "Tag"], *([day, f"T{n}"] for n, day in enumerate(days))
    )


@pytest.mark.parametrize(("weeks", "at", "year"), [(20, 19, 2042), (20, 5, 2023), (200, 90, 2026)])
def test_an_outlying_year_is_queried_by_row(weeks, at, year):
    days = [date(2024, 3, 4) + timedelta(7 * week) for week in range(weeks)]
    assert check_dates(days) == []
    days[at] = days[at].replace(year=year)
    assert [query.position for query in check_dates(days)] == [at]


def test_seasons_a_year_apart_are_no_outliers():
    assert (
        check_dates([date(year, 6, day) for year in (2019, 2020, 2024) for day in (3, 4, 5)]) == []
    )


@pytest.mark.parametrize(
    ("converted", "typed", "meant", "words"),
    [
        ("2010-11-21", "10/14/21", "2021-10-11", "a jump of 11 years"),
        ("2021-11-06", "14/06/2021", "2021-06-11", "two styles"),
    ],
)
def test_dates_that_a_spreadsheet_half_converted(converted, typed, meant, words):
    query = check_dates([converted, converted, typed, typed])[0]
    assert f"“{converted}” is" in query.reason
    assert words in query.reason
    assert (apply_repair(query, converted), apply_repair(query, typed)) == (meant, typed)


def test_two_styles_that_agree_are_not_queried():
    assert check_dates(["2021-06-11", "2021-06-12", "14/06/2021", "15/06/2021"]) == []


@pytest.mark.parametrize(("released", "expected"), [(200, [3]), (2, [3]), (30, [])])
def test_a_release_unlike_the_design(released, expected):
    rows = [[released if n == 3 else 20 + 20 * (n % 2), 1, 0, 0, 0, 2] for n in range(10)]
    found = find_problems(
        "square", ["released", "stayed", "adj 1", "diagonal", "adj 2", "others"], *rows
    )
    assert [query.position for query in found] == expected


def check_positions(points):
    return find_problems(
        "biomass", ["lat", "lon", "swept_km2"], *([*point, 0.1] for point in points)
    )


def test_an_outlying_position_is_queried_and_a_lost_sign_offered_back():
    points = [[-41.2 - n / 50, -73.5 + n / 40] for n in range(12)]
    points[2][0], points[7][1] = 41.3, -37.4
    sign, swapped = check_positions(points)
    assert (sign.position, apply_repair(sign, "41.3")) == (2, "-41.3")
    assert (swapped.position, swapped.repair) == (7, None)
    assert check_positions([[52, (179.5 + n / 10 + 180) % 360 - 180] for n in range(12)]) == []


def find_label_repairs(header, labels):
    rows = ([f"2024-05-{1 + n:02}", label] for n, label in enumerate(labels))
    return [q for q in find_problems("catch-rate", ["Date", header], *rows) if q.repair]


@pytest.mark.parametrize("slip", ["Harbuor", "Harbor", "Harbourr", "Jarbour", "harbour"])
def test_a_misspelt_label_is_offered_the_likely_one(slip):
    (query,) = find_label_repairs("Site", ["Harbour", "Point", "Harbour", slip, "Point"])
    assert (query.position, apply_repair(query, slip)) == (3, "Harbour")


@pytest.mark.parametrize(
    ("common", "rare"),
    [
        ("Site A", "Site B"),
        ("Hyperiidae (amphipod)", "Hyperiidea (amphipod)"),
        ("Gammaridae", "Gammaridea"),
        ("SiteA", "SiteB"),
        ("Reef 11", "Reef 12"),
        ("North", "South"),
        ("Bay", "Cay"),
    ],
)
def test_labels_that_are_meant_to_differ(common, rare):
    assert find_label_repairs("Site", [common] * 5 + [rare]) == []


def test_a_letter_for_a_digit_in_a_tag():
    first, second = find_label_repairs(
        "Tag", ["K207", "K2O8", "K209", "K21l", "K212", "K213", "K214"]
    )
    assert (apply_repair(first, "K2O8"), apply_repair(second, "K21l")) == ("K208", "K211")
    assert find_label_repairs("Tag", ["O12", "O13", "O14", "Y12", "ABCD", "ABCD", "ABCE"]) == []


def test_every_cell_of_a_broken_rule_is_named_the_typed_one_first():
    header = ["released", "stayed", "adjacent_1", "diagonal", "adjacent_2", "others", "planktonic"]
    checked = check_sheet(bind_rows("square", [header, [4, 1, 1, 0, 1, 12, 2]]))
    (problem,) = checked.problems(5, typed={checked.sheet.rows[0]: checked.sheet.column_ids[4]})
    assert problem.place.startswith("Row 1, adjacent_2, ")
    assert sorted(problem.place.split(", ")[1:]) == sorted(header)


@pytest.mark.parametrize("name", registry.METHODS)
def test_the_examples_raise_no_false_alarm(name):
    for bound in example_sheets(registry.method_named(name)).values():
        reasons = [problem.reason for problem in check_sheet(bound).problems(50)]
        assert [reason for reason in reasons if "spike" not in reason] == []


def test_no_output_replaces_an_input(cli):
    book = cli.file(saving.workbook({"a": [["ch"], ["110"], ["011"], ["111"]]}), "book.xlsx")
    marks, picture = cli.file("110 3;\n011 2;\n", "a.inp"), cli.file("value\n1\n2\n4\n", "x.png")
    (link := cli.folder / "link.xlsx").hardlink_to(book)
    cli.json("cjs", book, "--save", project := cli.folder / "p.crabwise")
    cli.json("cjs", book, "--save", project)
    before = {path: path.read_bytes() for path in (book, marks, project, picture)}
    for arguments in (
        ("cjs", book, "--report", book),
        ("cjs", f"--sheet=captures={book}", "--report", cli.folder / "x" / ".." / "book.xlsx"),
        ("cjs", book, "--report", link),
        ("cjs", marks, "--export", marks),
        (project, "--save", project),
        (f"{project}.bak", "--save", project),
    ):
        (cli.folder / "x").mkdir(exist_ok=True)
        assert "is a file that was read" in cli.refusal(*arguments)
    assert {path: path.read_bytes() for path in before} == before
    cli.json("summary", picture, "--figures", cli.folder / "x")
    taken = picture.replace(next((cli.folder / "x").glob("*.png")))
    cli.json("summary", taken, "--figures", cli.folder / "x")
    assert taken.read_bytes() == before[picture]


@pytest.mark.parametrize("method", ["summary", "compare"])
def test_control_characters_leave_every_output_well_formed(cli, method):
    rows = "".join(f"{site},{n}\n" for n, site in enumerate(["In\x07ner", "Outer"] * 3))
    path = cli.file("si\x1bte,gro\x0cwth\n" + rows.replace("\x07", "\x1b"))
    chosen = ("value", "by") if method == "summary" else ("response", "factors")
    options = (method, path, f"--set={chosen[0]}=growth", f"--set={chosen[1]}=site")
    cli.json(*options, "--figures", cli.folder, "--figure-format=svg")
    parts = [svg.read_bytes() for svg in cli.folder.glob("*.svg")]
    for name in ("r.xlsx", "r.docx"):
        cli.json(*options, "--report", cli.folder / name)
        with zipfile.ZipFile(cli.folder / name) as archive:
            parts += [archive.read(n) for n in archive.namelist() if n.endswith((".xml", ".rels"))]
    assert any(
        "In\ufffdner" in "".join(ElementTree.fromstring(part).itertext()) for part in parts[:2]
    )
    assert all(ElementTree.fromstring(part).tag for part in parts)


def test_a_vast_number_is_a_bad_cell_or_is_computed_with(cli):
    assert "row 3, value: “1e300” is too large" in cli.refusal(
        "summary", cli.file("value\n1\n1e300\n")
    )
    path = cli.file("value\n1\n2\n3e74\n")
    result = cli.json("summary", path, "--report", cli.folder / "r.xlsx")
    assert result["tables"]["groups"][0]["mean"] == pytest.approx(1e74)


def test_a_tail_that_thins_out_by_degrees_is_not_queried_and_a_value_beyond_a_gap_is(cli):
    def queries(*small):
        sizes = "\n".join(map(str, [*range(95, 125), *small]))
        notes = cli.json("summary", cli.file(f"Length\n{sizes}\n"), "--set=value=Length")["notes"]
        return [note["text"] for note in notes if note["name"] == "queried-cells"]

    assert queries(70, 50, 36, 26, 19, 16) == []
    assert "“16” is far from the others" in queries(16)[0]
