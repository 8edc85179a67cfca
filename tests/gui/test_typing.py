"""The sheet, by keyboard."""

import pytest
from PySide6.QtGui import QGuiApplication

from crabwise.gui.widgets.dialogs.column import ColumnDialog
from crabwise.gui.widgets.dialogs.filters import FilterDialog

VISITS = [["20", "0", "20"], ["30", "4", "28"], ["25", "9", "25"]]


@pytest.fixture
def visits(user):
    user.method("schnabel")
    user.enter(*(cell for row in VISITS for cell in row))
    return user


def add_column(user, name, holds=None, starts=None, **boxes):
    user.press("Ctrl+Shift+A")
    dialog = user.dialog(ColumnDialog)
    user.type(name)
    for picker, text in ((dialog.meaning, holds), (dialog.entry, starts)):
        if text:
            user.pick(picker, text)
    for box, text in boxes.items():
        user.retype(getattr(dialog, box), text)
    user.click(dialog, "Add")


def test_looking_round_changes_nothing(user):
    for name in ("petersen", "schnabel", "square"):
        user.method(name)
        user.enter("", "")
    assert not user.window.isWindowModified()
    assert user.bench.document.history.project.analyses == ()


@pytest.mark.parametrize(
    ("text", "reason"), [("3a", "not a number"), ("-1", "negative"), ("2.5", "whole number")]
)
def test_a_bad_count_stays_and_is_marked_while_the_rest_computes(user, text, reason):
    user.method("petersen")
    user.enter("A", 50, text, 1, "B", 948, 421, 167)
    assert (user.rows[0][2], user.marks) == (text, {(0, 2): "bad"})
    assert "2,383 animals" in user.answer
    problems = user.problems
    assert reason in problems.item(0).text()
    user.click_item(problems, 0)
    assert user.view.cursor_cell == (0, 2)
    assert reason in user.window.sheet.hint.text()


def test_a_broken_rule_marks_both_cells_and_a_half_typed_row_is_only_unfinished(user):
    user.method("petersen")
    user.enter("A", 5, 40, 6, "B", 9)
    assert user.marks == {(0, 1): "bad", (0, 3): "bad", (1, 2): "unfinished", (1, 3): "unfinished"}
    user.press("F8")
    assert "than were marked and released" in user.window.sheet.hint.text()


def test_columns_carry_and_count_and_enter_skips_them(user):
    user.method("petersen")
    add_column(user, "Trap", starts="The value above")
    add_column(user, "Tag", starts="The value above, plus")
    user.click_cell(0, 0)
    user.enter("A", 9, 9, 1, "T6", "Y0099", "B", 8, 8, 2, "C", 7, 7, 3)
    assert [row[4:] for row in user.rows] == [["T6", "Y0099"], ["T6", "Y0100"], ["T6", "Y0101"]]


def test_soft_ranges_and_pick_lists_query_without_refusing(user):
    user.method("total")
    add_column(user, "Sex", choices="M; F")
    add_column(user, "Depth", "My own: numbers", high="20")
    user.click_cell(0, 0)
    for width, sex, depth in ((173, "M", 5), (168, "X", 6), (1730, "F", 7), (181, "F", 70)):
        user.enter(width, "", sex, depth)
    assert user.marks == {(1, 2): "query", (2, 0): "query", (3, 3): "query"}
    assert user.answer == "Total 2252."


def test_a_column_named_as_one_of_the_methods_becomes_it(user):
    user.start("square")
    user.pick(user.window.settings.layouts.picker, "From the home")
    add_column(user, "hours")
    user.click_cell(0, 1)
    user.enter(16, 5, 1, 0, 1, 18, 12)
    assert user.answer.startswith("In 12 h")


@pytest.mark.parametrize("then", ["save", "export", "method", "close", "run"])
def test_a_cell_typed_without_enter_is_kept(visits, tmp_path, then):
    visits.save_as(tmp_path / "a.crabwise")
    visits.type("42")
    if then == "method":
        visits.method("petersen")
    elif then == "close":
        with visits.answering("Save"):
            visits.window.close()
    else:
        visits.press({"save": "Ctrl+S", "export": "Ctrl+E", "run": "F5"}[then])
    visits.settle()
    assert visits.bench.document.project.sheets[0].columns[0].cells[3] == "42"
    assert visits.window.isWindowModified() is (then not in ("save", "close"))


def test_a_result_arriving_does_not_disturb_the_open_cell(visits):
    visits.type("4")
    visits.settle()
    visits.enter("2")
    assert visits.rows[3][0] == "42"


def test_the_keys_of_a_spreadsheet(visits):
    visits.click_cell(0, 0)
    visits.type("99")
    visits.press("Esc", "F2", "End", "Left")
    visits.type("1")
    visits.press("Down")
    visits.type("31")
    visits.press("Right", "Del", "Tab", "Shift+Return")
    assert visits.rows[:2] == [["210", "0", "20"], ["31", "", "28"]]
    assert visits.view.cursor_cell == (1, 1)


def test_pasting_keeps_blanks_grows_the_sheet_and_is_one_step(user):
    user.method("schnabel")
    user.paste("1\t\t3\r\n4\t5\t6\r\n")
    assert user.rows == [["1", "", "3"], ["4", "5", "6"]]
    user.press("Ctrl+Z")
    assert (user.rows, user.window.isWindowModified()) == ([], False)
    user.press("Ctrl+Y")
    assert len(user.rows) == 2


@pytest.mark.parametrize("separator", "\t,;")
def test_pasting_with_a_header_matches_by_it(visits, separator):
    visits.paste("Tide Recaps retmarks catch\nlow 3 11 12\n".replace(" ", separator))
    assert visits.rows[3] == ["12", "3", "11", "low"]


def test_pasting_another_layout_into_an_empty_sheet_takes_it(user):
    user.start("square")
    user.paste("others\treleased\tstayed\tadjacent_1\tdiagonal\tadjacent_2\n18\t16\t5\t1\t0\t1\n")
    assert "44 % (95 % interval 12 to 65) died" in user.answer


def test_pasting_another_convention_is_converted_after_a_preview(user):
    user.method("total")
    with user.answering("Cancel"):
        user.paste("1,234\n12,5\n")
    assert user.rows == []
    with user.answering("Convert and paste"):
        user.paste("1,234\n12,5\n")
    assert "“1,234” becomes “1.234”" in user.said[-1]
    assert user.answer == "Total 13.734."


def test_typing_follows_the_users_decimal_mark(user):
    user.method("total")
    user.enter("1.5", "")
    user.menu("decimal", "Comma")
    user.enter("1,234", "")
    assert user.answer == "Total 2.734."
    user.method("square")
    user.retype(user.row("side_m").control, "1,250")
    assert user.bench.document.settings["side_m"] == 1.25


def test_deleting_rows_is_undone_in_one_step_at_its_place(visits):
    visits.click_cell(0, 1)
    visits.click_cell(1, 1, shift=True)
    visits.press("Ctrl+-")
    assert visits.rows == VISITS[2:]
    visits.method("petersen")
    visits.press("Ctrl+Z")
    assert (visits.rows, visits.view.cursor_cell) == (VISITS, (0, 1))


def test_undo_has_no_limit(user):
    user.method("total")
    user.enter(*[1, "a"] * 150)
    user.press(*["Ctrl+Z"] * 300)
    assert (user.rows, user.window.isWindowModified()) == ([], False)


def test_insert_fill_cut_and_copy_with_headers(visits):
    visits.click_cell(1, 0)
    visits.press("Ctrl++")
    visits.click_cell(0, 0)
    visits.click_cell(1, 2, shift=True)
    visits.press("Ctrl+D")
    assert visits.rows == [VISITS[0], *VISITS]
    visits.press("Ctrl+Shift+C")
    assert QGuiApplication.clipboard().text().split() == [
        "Caught",
        "Recaptured",
        "Released",
        *VISITS[0] * 2,
    ]
    visits.press("Ctrl+X")
    visits.click_cell(4, 0)
    visits.press("Ctrl+V")
    assert visits.rows == [[""] * 3] * 2 + VISITS[1:] + [VISITS[0]] * 2


def test_sorting_changes_only_the_view(visits):
    before = visits.answer
    visits.click_cell(0, 0)
    visits.menu("sheet", "Sort falling")
    assert (visits.answer, [row[0] for row in visits.rows]) == (before, ["30", "25", "20"])
    visits.enter(29)
    visits.click(visits.window.sheet.sorted, "Unsort")
    assert [row[0] for row in visits.rows] == ["20", "29", "25"]


def test_find(visits):
    visits.press("Ctrl+F")
    visits.enter("25")
    visits.settle()
    assert (visits.view.cursor_cell, visits.window.sheet.search.match_label.text()) == (
        (2, 0),
        "1 of 2",
    )
    visits.press("Return")
    visits.settle()
    assert visits.view.cursor_cell == (2, 2)


def test_repeated_labels_complete_but_never_swallow_another(user):
    user.method("petersen")
    for name in ("North creek", "T10", "no", "T1", "North"):
        user.enter(name, 9, 9, 1)
    assert [row[0] for row in user.rows] == ["North creek", "T10", "North creek", "T1", "North"]


def test_notes_exclusion_and_filters_leave_rows_in_the_sheet(user):
    user.method("petersen")
    user.enter("007", 90, 90, 11, "7", 80, 80, 12, "C", 70, 70, 13)
    user.click_cell(2, 0)
    with user.answering("<b>Torn</b> trap"):
        user.press("Shift+F2")
    user.press("Ctrl+K")
    assert "1 excluded row left out (row 3)" in user.warnings
    assert "Note: <b>Torn</b> trap" in user.window.sheet.hint.text()
    user.click_cell(0, 0)
    user.press("Ctrl+Shift+L")
    user.click(user.dialog(FilterDialog), "Apply")
    assert "1 row left out by the filters" in user.warnings
    assert (user.table_card().table.cells.rowCount(), len(user.rows)) == (1, 3)
    user.press("Ctrl+1")
    user.retype((dialog := user.dialog(ColumnDialog)).header, "Creek")
    user.click(dialog, "OK")
    assert user.window.workspace.bar.filter.text() == "Creek = 007 · 2 of 3 rows"


def test_a_deleted_column_is_missed_and_can_be_added_again(visits):
    visits.click_cell(0, 0)
    visits.menu("sheet", "Delete column")
    assert "no column for “Caught”" in visits.answer
    visits.click(visits.window.sheet.missing_columns_notice, "Add it")
    assert visits.view.cells.sheet.headers == ["Recaptured", "Released", "Caught"]


def test_lost_zeros_are_only_padded_on_request(user):
    user.method("echo")
    user.paste("width\thistory\n1\t101\n2\t11\n3\t1100\n")
    assert user.marks == {(0, 2): "bad", (1, 2): "bad"}
    assert user.rows[1][2] == "11"
    user.click(user.window.sheet.problems, "Pad with leading zeros to 4 digits")
    assert ([row[2] for row in user.rows], user.marks) == (["0101", "0011", "1100"], {})


def test_every_pane_is_reached_by_keyboard(visits):
    visits.settle()
    reached = set()
    for _ in range(6):
        visits.press("F6")
        reached.add(
            visits.window.focusWidget().accessibleName() or visits.window.focusWidget().text()
        )
    assert reached == {"Tabs", "Analyses", "Estimator", "Both", "Data sheet", "Results"}


def test_enter_goes_down_a_new_column_and_not_over_typed_cells(visits):
    before = visits.rows
    add_column(visits, "Tide")
    visits.click_cell(0, 3)
    tides = ["ebb", "", "flood"][: len(before)]
    visits.enter(*tides)
    assert visits.rows[: len(tides)] == [
        [*row, tide] for row, tide in zip(before, tides, strict=False)
    ]
