"""Two laptops, in the window."""

import shutil

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from crabwise.core.storage.journal import recover
from crabwise.core.storage.project_file import save_project
from crabwise.gui.widgets.dialogs.differences_table import FIELDS
from crabwise.gui.widgets.dialogs.merge_preview import MergeDialog
from support.laptops import FIRST_DAY, Laptop


def headers(user):
    return user.view.cells.sheet.headers


def type_in(user, row, **cells):
    for header, text in cells.items():
        (column,) = [at for at, each in enumerate(headers(user)) if each.startswith(header)][:1]
        user.click_cell(row, column)
        user.enter(text)


def type_day(user, date, *crabs):
    for tag, size in crabs:
        type_in(user, len(user.rows), Date=date, Trap="T1", Tag=tag, Size=size)


def crabs(user):
    at = [headers(user).index(header) for header in ("Date", "Tag", "Size (mm)")]
    return [tuple(row[column] for column in at) for row in user.rows]


def preview(user, path):
    with user.answering(path):
        user.menu("file", "Merge")
    return user.dialog(MergeDialog)


def tabs(dialog):
    return [dialog.tabs.tabText(at) for at in range(dialog.tabs.count())]


def cell(dialog, row, field):
    return dialog.table.cells.index(row, FIELDS.index(field))


def click_value(dialog, row, field):
    place = dialog.table.visualRect(cell(dialog, row, field)).center()
    QTest.mouseClick(dialog.table.viewport(), Qt.MouseButton.LeftButton, pos=place)


def test_two_days_on_two_laptops_are_merged_and_every_row_is_there_once(open_window, tmp_path):
    ours, theirs = tmp_path / "Boat.crabwise", tmp_path / "Shore.crabwise"
    first = open_window()
    first.start("catch-rate")
    type_day(first, "2025-05-01", ("Y1", 101), ("Y2", 102))
    first.save_as(ours)
    shutil.copy(ours, theirs)
    second = open_window(theirs)
    type_day(second, "2025-05-02", ("B1", 121), ("B2", 122))
    type_in(second, 1, Size=120)
    second.press("Ctrl+S")
    second.settle()
    untouched = theirs.read_bytes()
    type_day(first, "2025-05-03", ("A1", 131))
    type_in(first, 1, Size=112)
    before = crabs(first)

    dialog = preview(first, theirs)
    assert tabs(dialog) == ["Conflicts (1)", "Rows added (2)"]
    assert [cell(dialog, 0, field).data() for field in ("row", "what", "mine", "theirs")] == [
        *("2:  2025-05-01 · Tag Y2 · Trap T1", "Size (mm)", "112", "120")
    ]
    assert not dialog.accept_button.isEnabled()
    click_value(dialog, 0, "theirs")
    first.click(dialog.accept_button)
    first.settle()
    merged = [
        *(("2025-05-01", "Y1", "101"), ("2025-05-01", "Y2", "120")),
        *(("2025-05-02", "B1", "121"), ("2025-05-02", "B2", "122"), ("2025-05-03", "A1", "131")),
    ]
    assert (crabs(first), theirs.read_bytes()) == (merged, untouched)
    assert first.message == "Merged Shore.crabwise: 2 rows added and 1 conflict settled."
    journal = first.bench.files.recovery.journal
    journal.flush()
    assert recover(journal.path).project.sheets == first.bench.document.project.sheets

    first.press("Ctrl+Z")
    assert crabs(first) == before
    first.press("Ctrl+Y", "Ctrl+S")
    with first.answering(theirs):
        first.menu("file", "Merge")
    assert (first.message, crabs(first)) == (
        "Shore.crabwise has nothing new for this project.",
        merged,
    )
    assert not first.window.isWindowModified()

    # The next evening, after a second correction of the same cell that the others have seen.
    type_in(first, 1, Size=119)
    first.press("Ctrl+S")
    first.settle()
    dialog = preview(second, ours)
    assert tabs(dialog) == ["Rows added (1)", "Changed there (1)"]
    second.press("Return")
    second.settle()
    assert crabs(second) == crabs(first)


@pytest.fixture
def files(tmp_path):
    first = Laptop.with_log(*FIRST_DAY)
    second = first.copy()
    for laptop, name in ((first, "a"), (second, "b")):
        laptop.set(0, "Tag", f"{name}1")
        laptop.set(0, "Size", f"9{ord(name)}")
        laptop.set(1, "Tag", f"{name}2")
        save_project(laptop.project, tmp_path / f"{name}.crabwise")
    return tmp_path / "a.crabwise", tmp_path / "b.crabwise"


def test_a_dropped_project_is_offered_for_merging_and_settled_by_keys_or_all_at_once(user, files):
    user.drop(files[0])
    user.settle()
    with user.answering("Merge…"):
        user.drop(files[1])
    dialog = user.dialog(MergeDialog)
    click_value(dialog, 0, "mine")
    user.click(dialog, "Show the next")
    assert (dialog.table.currentIndex().row(), dialog.status.text()) == (
        1,
        "2 conflicts to settle.",
    )
    user.click(dialog, "All theirs")
    assert dialog.status.text() == "Every conflict is settled."
    dialog.table.setFocus()
    user.press("Right", "Right", "Right", "Space")
    ticks = [cell(dialog, row, "both").data(Qt.ItemDataRole.CheckStateRole) for row in range(3)]
    assert [tick == Qt.CheckState.Checked for tick in ticks] == [True, True, False]
    user.press("Return")
    user.settle()
    assert [row[2] for row in user.rows] == ["a1", "b1", "b2", "Y3"]
    with user.answering("Open it instead", "Discard them"):
        user.drop(files[1])
    assert user.bench.files.path == files[1]


def test_what_is_typed_while_comparing_is_kept_and_cancel_changes_nothing(open_window, files):
    user = open_window(files[0])
    preview(user, files[1]).reject()
    assert not user.window.isWindowModified()
    dialog = preview(user, files[1])
    user.click(dialog, "All mine")
    user.click(dialog.accept_button)
    user.bench.document.do("typing", Laptop(user.bench.document.project).setting(2, "Tag", "late"))
    user.click(user.dialog(MergeDialog).accept_button)
    user.settle()
    assert [row[2] for row in user.rows] == ["a1", "a2", "late"]


def test_keeping_unrelated_sheets_apart_is_previewed_at_once(open_window, files, tmp_path):
    user = open_window(files[0])
    save_project(Laptop.with_log("2025-06-01 T9 Z1 140").project, other := tmp_path / "c.crabwise")
    dialog = preview(user, other)
    assert tabs(dialog) == ["Rows added (1)", "Other changes (1)"]
    user.press("Shift+Tab", "Right")
    click_value(dialog, 0, "both")
    user.settle()
    assert [tab.split(" (")[0] for tab in tabs(dialog)] == ["Other changes"]
    user.click(dialog.accept_button)
    user.settle()
    assert (len(user.rows), len(user.bench.document.project.analyses)) == (3, 2)


def test_sorting_on_screen_is_kept_and_has_no_say_in_the_merged_order(open_window, files):
    user = open_window(files[0])
    user.click_cell(0, 3)
    user.menu("sheet", "Sort falling")
    dialog = preview(user, files[1])
    user.click(dialog, "All both")
    user.click(dialog.accept_button)
    user.settle()
    assert [row[2] for row in user.rows][:3] == ["a1", "Y3", "a2"]
    assert sorted(row[2] for row in user.rows[3:]) == ["b1", "b2"]
    tags = Laptop(user.bench.document.project).column("Tag").cells.texts()
    assert tags == ["a1", "b1", "a2", "b2", "Y3"]
