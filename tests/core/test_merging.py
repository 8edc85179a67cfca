"""Merging two projects: what is taken, what is asked, and that it is asked only once."""

import csv
import io
import json
import shutil
import zipfile
from pathlib import Path

import pytest
from msgspec.structs import replace

from crabwise.core.analysis.species import Constant, Species
from crabwise.core.common.records import derived_id
from crabwise.core.common.steps import finish
from crabwise.core.methods.registry import method_named
from crabwise.core.project import analyses, entry, housekeeping
from crabwise.core.project.edits import (
    DeleteColumn,
    InsertColumn,
    PutReport,
    PutSpecies,
    ReplaceProject,
    combine,
    update_analysis,
    update_sheet,
)
from crabwise.core.project.model import Project
from crabwise.core.project.report import Report, TextItem
from crabwise.core.project.studies import settings_of, update_settings
from crabwise.core.sheets.filters import Filter
from crabwise.core.sheets.sheet import ParseOptions, RowIds
from crabwise.core.sheets.transforms.differences import choose_all
from crabwise.core.storage.journal import Journal, Snapshot, recover
from crabwise.core.storage.project_file import open_project, save_project
from support.laptops import FIRST_DAY, Laptop

SAVED = Path(__file__).parents[1] / "projects"
HEADERS_THERE = ("Tag number", "Carapace width", "Date", "Trap")
MINE, THEIRS = "2025-05-03 T1 A1 111", "2025-05-02 T9 B1 122"


@pytest.fixture
def pair():
    first = Laptop.with_log(*FIRST_DAY)
    return first, first.copy()


def listed(differences):
    return [(each.kind, each.what, each.mine, each.theirs) for each in differences]


def assert_settled(first, second):
    """Nothing is asked again, here or when the result is carried back, and then both agree."""
    before = first.project
    assert first.merge(second) == []
    second.merge(first)
    assert first.merge(second) == []
    assert first.project == before
    assert (second.rows, second.sheet.headers) == (first.rows, first.sheet.headers)


def test_each_sides_changes_are_taken_and_new_rows_go_by_their_days(pair):
    first, second = pair
    first.add(MINE)
    first.set(0, "Size", "91")
    second.add(THEIRS, "2025-05-04 T9 B2 123")
    second.set(1, "Size", "92")
    second.delete(2)
    found = first.merge(second)
    assert [(each.kind, each.row, each.mine, each.theirs) for each in found] == [
        ("changed", "2:  2025-05-01 · Tag Y2 · Trap T1", "102", "92"),
        ("deleted", "3:  2025-05-01 · Tag Y3 · Trap T2", "Size 103", "(deleted)"),
        ("added", "3:  2025-05-02 · Tag B1 · Trap T9", "", "Size 122"),
        ("added", "4:  2025-05-04 · Tag B2 · Trap T9", "", "Size 123"),
    ]
    assert [row[11:] for row in first.rows] == [
        *("T1 Y1 91", "T1 Y2 92", "T9 B1 122", "T1 A1 111", "T9 B2 123")
    ]
    assert_settled(first, second)


def test_rows_of_one_day_stay_together_and_an_inserted_row_keeps_its_place(pair):
    first, second = pair
    first.add("2025-05-02 T1 A1 1", "2025-05-02 T1 A2 2")
    second.add("2025-05-02 T9 B1 3", "2025-05-02 T9 B2 4")
    second.do(entry.insert_rows(second.sheet, second.sheet.rows[1], 1))
    second.set(1, "Tag", "B0")
    first.merge(second)
    assert first.column("Tag").cells.texts() == ["Y1", "B0", "Y2", "Y3", "A1", "A2", "B1", "B2"]


@pytest.mark.parametrize(
    ("choice", "rows"),
    [("mine", ["T7 Y1 91"]), ("theirs", ["T7 Y1 92"]), ("both", ["T1 Y1 91", "T7 Y1 92"])],
)
def test_a_cell_changed_on_both_sides_is_asked_about_once(pair, choice, rows):
    first, second = pair
    first.set(0, "Size", "91")
    second.set(0, "Size", "92")
    second.set(0, "Trap", "T7")
    assert listed(first.preview(second).unsettled) == [("conflict", "Size", "91", "92")]
    first.merge(second, conflict=choice)
    assert first.rows == [*(f"2025-05-01 {row}" for row in rows), *FIRST_DAY[1:]]
    assert_settled(first, second)


def test_the_same_correction_on_both_sides_is_no_conflict_however_it_is_written(pair):
    first, second = pair
    first.set(0, "Size", "91")
    second.set(0, "Size", "91.0")
    assert first.merge(second) == []
    assert_settled(first, second)


@pytest.mark.parametrize("deleter", ["mine", "theirs"])
@pytest.mark.parametrize("choice", ["mine", "theirs", "both"])
def test_a_row_deleted_on_one_side_and_edited_on_the_other_is_a_conflict(pair, deleter, choice):
    first, second = pair
    deleting, editing = pair if deleter == "mine" else pair[::-1]
    deleting.delete(0)
    editing.set(0, "Size", "91")
    assert [each.what for each in first.preview(second).unsettled] == ["The whole row"]
    first.merge(second, conflict=choice)
    assert first.rows == ["2025-05-01 T1 Y1 91"] * (choice != deleter) + [*FIRST_DAY[1:]]
    assert_settled(first, second)


def test_a_deletion_or_a_change_from_there_can_be_declined(pair):
    first, second = pair
    second.delete(0)
    second.set(0, "Size", "92")
    first.merge(second, deleted="mine", changed="mine")
    assert first.rows == [*FIRST_DAY]
    assert_settled(first, second)


def test_three_laptops_agree_after_one_round(pair):
    first, second = pair
    third = first.copy()
    for number, laptop in enumerate((first, second, third)):
        laptop.add(f"2025-05-0{number + 2} T1 N{number} 120")
        laptop.set(0, "Size", f"9{number}")
    second.merge(first, conflict="theirs")
    third.merge(second, conflict="mine")
    first.merge(third)
    second.merge(first)
    assert first.rows == second.rows == third.rows
    assert (first.rows[0], len(first.rows)) == ("2025-05-01 T1 Y1 92", 6)
    assert third.merge(second) == []


def test_a_conflict_that_each_laptop_settled_its_own_way_comes_up_again(pair):
    first, second = pair
    first.set(0, "Size", "91")
    second.set(0, "Size", "92")
    carried = first.copy()
    first.merge(second, conflict="mine")
    second.merge(carried, conflict="mine")
    assert listed(first.preview(second).unsettled) == [("conflict", "Size", "91", "92")]


def test_what_is_undone_after_a_save_is_a_change_and_an_undone_merge_is_forgotten(pair):
    first, second = pair
    first.set(0, "Size", "91")
    second.merge(first)
    first.history.undo()
    assert listed(second.merge(first)) == [("changed", "Size", "91", "101")]
    second.add(THEIRS)
    first.merge(second)
    first.save()
    first.history.undo()
    assert first.rows == [*FIRST_DAY]
    assert second.merge(first) == []
    first.merge(second)
    assert first.rows == second.rows == [*FIRST_DAY, THEIRS]


def test_two_animals_typed_into_the_same_blank_row_are_two_rows():
    first = Laptop.with_log(*FIRST_DAY, "_ _ _ _")
    second = first.copy()
    first.set(3, "Tag", "A1")
    second.set(3, "Size", "122")
    first.merge(second)
    second.set(3, "Tag", "B1")
    first.merge(second)
    assert first.rows[3:] == ["_ _ A1 _", "_ _ B1 122"]
    assert_settled(first, second)


def test_exclusions_and_notes_are_merged_like_cells(pair):
    first, second = pair
    ids = first.sheet.rows
    second.do(entry.toggle_exclusion(second.sheet, RowIds([ids[1], ids[2]])))
    first.delete(2)
    first.do(entry.set_note(first.sheet, ids[0], "Soft"))
    second.do(entry.set_note(second.sheet, ids[0], "One claw"))
    first.merge(second, conflict="both")
    assert (first.sheet.excluded, first.sheet.notes) == (
        {ids[1], ids[2]},
        {ids[0]: "Soft; One claw"},
    )
    assert_settled(first, second)
    second.do(entry.toggle_exclusion(second.sheet, RowIds([ids[1]])))
    assert listed(first.merge(second)) == [("changed", "Excluded", "excluded", "included")]


def test_columns_added_renamed_and_moved_on_either_side(pair):
    first, second = pair
    first.add_column("Weight (g)", "weight")
    first.set(0, "Weight (g)", "300")
    first.do(update_analysis(first.project.analyses[0], filters=(Filter("Trap", "=", "T1"),)))
    second.add_column("Mass", "weight")
    second.set(1, "Mass", "310")
    second.add_column("Crew", at=1)
    second.put_column(replace(second.column("Trap").heading, header="Pot"), "trap")
    sheet, tag = second.sheet, second.column("Tag")
    second.do(combine([DeleteColumn(sheet.id, tag.heading.id), InsertColumn(sheet.id, 0, tag)]))
    first.merge(second)
    assert first.sheet.headers == ["Tag", "Date", "Crew", "Pot", "Size", "Weight (g)"]
    assert first.column("Weight (g)").cells.texts() == ["300", "310", ""]
    assert first.project.analyses[0].filters == (Filter("Pot", "=", "T1"),)
    assert_settled(first, second)


@pytest.mark.parametrize("is_typed_in", [False, True])
def test_a_column_deleted_there_goes_unless_it_was_typed_in_here(pair, is_typed_in):
    first, second = pair
    second.drop_column("Size")
    first.add(MINE if is_typed_in else "2025-05-03 T1 A1 _")
    first.merge(second)
    assert first.rows[0] == "2025-05-01 T1 Y1" + " 101" * is_typed_in
    assert ("size" in first.project.analyses[0].inputs["captures"].roles) == is_typed_in
    assert_settled(first, second)


def test_cells_keep_their_meaning_where_the_two_sides_read_a_column_differently():
    first, second = Laptop.with_log("3/5/2025 T1 A1 101.5"), Laptop.with_log("5/4/2025 T9 B1 12,25")
    first.read_as("Date", dates="dmy")
    second.read_as("Date", dates="mdy")
    second.read_as("Size", decimal=",", unit="cm")
    first.read_as("Size", unit="mm")
    second.add("5/3/2025 T1 A1 10,15")
    first.merge(second)
    second.add("5/6/2025 T9 B2 13")
    first.merge(second)
    assert sorted(first.rows) == [
        *("2025-05-04 T9 B1 122.5", "2025-05-06 T9 B2 130", "3/5/2025 T1 A1 101.5")
    ]
    second.merge(first)
    assert (sorted(second.rows), second.column("Size").heading.parse_options.unit) == (
        sorted(first.rows),
        "mm",
    )


def test_a_reading_corrected_on_one_side_holds_for_shared_cells_and_on_both_is_asked():
    first = Laptop.with_log("3/5/2025 T1 Y1 101")
    first.read_as("Date", dates="dmy")
    second, third = first.copy(), first.copy()
    second.read_as("Date", dates="mdy")
    first.add("4/5/2025 T1 A1 111")
    first.merge(second)
    assert first.column("Date").cells.texts() == ["3/5/2025", "2025-05-04"]
    assert first.column("Date").heading.parse_options.dates == "mdy"
    third.read_as("Date", dates="ymd")
    ((_, _, own, other),) = listed(first.preview(third).unsettled)
    assert (own, other) == ("decimal point, month first", "decimal point, year first")


@pytest.mark.parametrize(("choice", "count"), [("mine", 1), ("both", 2)])
def test_unrelated_projects_match_by_layout_and_identical_rows_are_queried(choice, count):
    first = Laptop.with_log(*FIRST_DAY)
    second = Laptop.with_log("Y2 102 2025-05-01 T1", "B1 122 2025-05-02 T9", headers=HEADERS_THERE)
    found = first.merge(second, identical=choice)
    assert [each.row for each in found if each.kind == "identical"] == [
        "2:  2025-05-01 · Tag Y2 · Trap T1"
    ]
    assert sorted(first.rows) == sorted([*FIRST_DAY[::2], *[FIRST_DAY[1]] * count, THEIRS])
    assert [len(getattr(first.project, n)) for n in ("analyses", "studies")] == [1, 1]
    second.set(0, "Carapace width", "92")
    assert listed(first.merge(second)) == [("changed", "Size", "102", "92")]
    second.merge(first)
    assert (sorted(second.rows), first.merge(second)) == (sorted(first.rows), [])


def test_untagged_animals_that_are_alike_by_chance_are_proposed_as_two():
    rows = [f"2025-05-01 T1 _ {size}" for size in range(100, 110)]
    first, second = Laptop.with_log(*rows[:6]), Laptop.with_log(*rows[5:])
    assert [d.default for d in first.preview(second).differences if d.kind == "identical"] == [
        "both"
    ]
    first.merge(Laptop.with_log(*rows))
    assert first.rows == rows


def test_unrelated_projects_that_merge_each_other_at_once_lose_and_double_nothing():
    first, second = Laptop.with_log(*FIRST_DAY, MINE), Laptop.with_log(*FIRST_DAY, THEIRS)
    carried = first.copy()
    first.merge(second)
    second.merge(carried)
    first.merge(second)
    assert first.rows == [*FIRST_DAY, THEIRS, MINE]


def test_sheets_can_be_kept_apart_and_an_example_never_joins_real_rows():
    first, second, example = (Laptop.with_log(row) for row in (MINE, THEIRS, FIRST_DAY[0]))
    example.do(update_sheet(example.sheet, origin="Simulated"))
    first.merge(example)
    first.merge(second, other="both")
    assert [(s.name, len(s)) for s in first.project.sheets if len(s)] == [
        *(("Log", 1), ("Log (2)", 1), ("Log (3)", 1))
    ]
    assert first.merge(second) == []


def test_analyses_settings_species_and_report_text():
    first = Laptop.with_log(*FIRST_DAY, method="cjs")
    report = Report(derived_id("report"), items=(TextItem("a", "Intro"), TextItem("b", "End")))
    first.do(combine([PutReport(report), PutSpecies(Species("s", "Brown crab"))]))
    second = first.copy()
    for laptop, days in ((first, 4), (second, 5)):
        laptop.do(
            update_settings(laptop.project, laptop.project.analyses[0], {"trip_gap_days": days})
        )
    project, method = second.project, method_named("schnabel")
    second.do(analyses.new_analysis(project, method, ParseOptions(), study=project.studies[0])[1])
    second.do(PutSpecies(Species("s", "Brown crab", constants={"legal_size": Constant(140.0)})))
    first.do(PutSpecies(Species("s", "Brown crab", "Cancer pagurus")))
    first.do(
        PutReport(replace(report, title="Ours", items=(TextItem("a", "Mine"), report.items[1])))
    )
    items = TextItem("a", "Theirs"), TextItem("c", "More"), report.items[1]
    second.do(PutReport(replace(report, items=items)))
    asked = first.preview(second).unsettled
    assert [(each.mine, each.theirs) for each in asked] == [("4", "5"), ("Mine", "Theirs")]
    merged = first.preview(second, choose_all(asked, "theirs") | choose_all(asked, "both")).project
    assert [settings_of(merged, each)["trip_gap_days"] for each in merged.analyses] == [5, 5]
    assert (merged.species[0].latin, merged.species[0].legal_size_mm) == ("Cancer pagurus", 140)
    assert [merged.report.title, *(item.text for item in merged.report.items)] == [
        *("Ours", "Mine\nTheirs", "More", "End")
    ]
    first.do(ReplaceProject(merged))
    assert_settled(first, second)
    assert first.project == second.project


@pytest.mark.parametrize("is_typed_in", [False, True])
def test_a_sheet_deleted_there_goes_unless_it_was_typed_in_here(pair, is_typed_in):
    first, second = pair
    second.do(analyses.delete_analysis(second.project, second.project.analyses[0]))
    for sheet in second.project.sheets:
        second.do(housekeeping.delete_sheet(second.project, sheet.id, ParseOptions()))
    if is_typed_in:
        first.add(MINE)
    first.merge(second)
    second.merge(first)
    assert [len(sheet) for sheet in first.project.sheets] == [4] * is_typed_in
    assert first.project == second.project


def test_the_lineage_survives_the_file_and_the_journal(pair, tmp_path):
    first, second = pair
    second.set(0, "Size", "92")
    save_project(second.project, path := tmp_path / "theirs.crabwise")
    second = Laptop(finish(open_project(path)))
    first.delete(2)
    journal = Journal(tmp_path / "work.journal", lambda: None)
    journal.begin(Snapshot(first.project, "", None, True))
    assert listed(first.merge(second)) == [("changed", "Size", "101", "92")]
    journal.record(ReplaceProject(first.project))
    journal.close()
    recovered = Laptop(recover(journal.path).project)
    assert (recovered.project, recovered.merge(second)) == (first.project, [])
    assert [each.kind for each in second.merge(recovered)] == ["deleted"]


def test_the_lineage_of_a_long_log_is_small_and_a_damaged_one_loses_no_data(tmp_path):
    laptop = Laptop.with_log(*(f"2025-05-01 T1 Y{row} 100" for row in range(5000)))
    for day in range(5):
        laptop.add(*[MINE] * 100)
        laptop.set(1000 * day, "Size", "99")
        laptop.save()
    save_project(laptop.project, path := tmp_path / "a.crabwise")
    with zipfile.ZipFile(path) as archive:
        assert archive.getinfo("lineage.json").file_size < 2500
    rewrite(path, {"lineage.json": lambda text: text.replace(",100]", ",101]")})
    opened = finish(open_project(path))
    assert (opened, len(opened.lineage.seen)) == (laptop.project, 1)


def rewrite(path, changes):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in members.items():
            archive.writestr(name, changes.get(name, str)(text))


def test_two_copies_of_a_file_of_format_1_know_who_changed_what():
    path = SAVED / "format-1" / "catch-rate.crabwise"
    first, second = (Laptop(finish(open_project(path))) for _ in range(2))
    first.delete(5)
    second.set(0, "Trap", "T99")
    assert [each.kind for each in first.merge(second)] == ["changed"]
    assert_settled(first, second)


def continue_in_format_1(folder, name):
    """As the first release did: a row with the next id, and a correction to the first row."""
    path = Path(
        shutil.copy(SAVED / "format-1" / "catch-rate.crabwise", folder / f"{name}.crabwise")
    )
    with zipfile.ZipFile(path) as archive:
        manifest = json.loads(archive.read("manifest.json"))
    sheet = manifest["sheets"][0]
    sheet["rows"][-1][1] += 1

    def typed(text):
        rows, out = list(csv.reader(io.StringIO(text))), io.StringIO()
        rows[1][1] = name
        csv.writer(out).writerows([*rows, [f"{name} {at}" for at in range(len(rows[0]))]])
        return out.getvalue()

    rewrite(path, {"manifest.json": lambda _: json.dumps(manifest), sheet["file"]: typed})
    return Laptop(finish(open_project(path)))


def test_copies_that_both_went_on_in_format_1_keep_the_rows_that_got_the_same_id(tmp_path):
    first, second = (continue_in_format_1(tmp_path, name) for name in ("A", "B"))
    count = len(first.sheet)
    found = first.merge(second, conflict="theirs")
    assert [(each.kind, each.mine) for each in found] == [("conflict", "A"), ("added", "")]
    assert (len(first.sheet), [row[:3] for row in first.rows[-2:]]) == (count + 1, ["A 0", "B 0"])
    assert_settled(first, second)


def test_copies_that_were_saved_in_format_2_keep_their_lineage():
    paths = (SAVED / "format-2" / f"{name}.crabwise" for name in ("boat", "shore"))
    first, second = (Laptop(finish(open_project(path))) for path in paths)
    found = first.merge(second, conflict="mine")
    assert sorted(each.kind for each in found) == ["added", "changed", "conflict", "deleted"]
    assert first.rows == ["2025-05-01 T1 Y1 91", "2025-05-01 T7 Y2 102", "_ _ A1 _", "_ _ B1 _"]


@pytest.mark.parametrize("name", ["format-1", "format-2/report", "format-1/larvae"])
def test_a_saved_project_comes_whole_into_an_empty_one(name):
    theirs = finish(open_project(SAVED / f"{name}.crabwise"))
    empty = Laptop(Project(house_style=theirs.house_style, window=theirs.window))
    empty.merge(Laptop(theirs))
    assert empty.project == theirs


@pytest.fixture
def files(pair, tmp_path):
    first, second = pair
    first.set(0, "Size", "91")
    second.set(0, "Size", "92")
    second.add(THEIRS)
    second.delete(2)
    paths = [tmp_path / f"{name}.crabwise" for name in "abc"]
    save_project(first.project, paths[0])
    save_project(second.project, paths[1])
    return paths


def test_the_command_lists_conflicts_and_saves_nothing(cli, files):
    status, out, err = cli("merge", *files[:2], "--save", files[2])
    assert (status, out, files[2].exists()) == (2, "", False)
    assert "Log, row 1: 2025-05-01 · Tag Y1 · Trap T1, Size: mine 91; theirs 92" in err


@pytest.mark.parametrize(
    ("flags", "sizes"),
    [
        (["mine"], ["91", "102", "122"]),
        (["theirs", "--keep-deleted"], ["92", "102", "103", "122"]),
        (["both"], ["91", "92", "102", "122"]),
    ],
)
def test_the_command_settles_conflicts_and_leaves_its_inputs_alone(cli, files, flags, sizes):
    first, second, merged = files
    before = first.read_bytes(), second.read_bytes()
    status, out, err = cli("merge", first, second, "--save", merged, "--conflicts", *flags)
    assert (status, err, (first.read_bytes(), second.read_bytes())) == (0, "", before)
    assert "Rows added: 1." in out
    project = finish(open_project(merged))
    assert Laptop(project).column("Size").cells.texts() == sizes
    for pair in ((merged, second), (second, merged)):
        assert cli("merge", *pair, "--save", again := merged.with_stem("d"))[0] == 0
        assert finish(open_project(again)) == project


def test_the_command_reports_identical_rows_and_can_keep_them_twice(cli, tmp_path):
    *inputs, merged = (tmp_path / f"{name}.crabwise" for name in "abc")
    for path in inputs:
        save_project(Laptop.with_log(*FIRST_DAY).project, path)
    for flags, count, words in (
        ((), 3, "One record"),
        (("--identical", "twice"), 6, "Two records"),
    ):
        assert cli("merge", *inputs, "--save", merged, *flags)[1].count(words) == 3
        assert len(finish(open_project(merged)).sheets[0]) == count


def test_the_command_refuses_to_replace_an_input_or_to_read_what_is_no_project(cli, files):
    first, second, merged = files
    backup = Path(shutil.copy(second, f"{merged}.bak"))
    for arguments, words in (
        ((first, second, "--save", first), "never written over"),
        ((first, second, "--save", second), "never written over"),
        ((first, backup, "--save", merged), "never written over"),
        ((first, second, "--save", merged.with_suffix(".csv")), "ends in .crabwise"),
        ((first, cli.file("a,b\n"), "--save", merged), "data.csv is damaged, or is not"),
        ((first, second), "--save"),
    ):
        status, _, err = cli("merge", *arguments)
        assert (status, words in err, merged.exists()) == (2, True, False)
