"""Verdicts, remedies, splits and the richer filters, through the real window."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from crabwise.gui.widgets.dialogs.filters import FilterDialog
from crabwise.gui.widgets.dialogs.split import SplitDialog

THIN_LOG = "date,trap,tag\n" + "".join(
    f"2024-0{month}-01,{n % 5},T{month * 100 * (n > 0) + n + 1}\n"
    for month in range(3, 8)
    for n in range(30)
)


def verdict(user):
    user.settle()
    return user.window.results.answer.badge.verdict


def split_by(user, *choices):
    user.press("Ctrl+Shift+B")
    dialog = user.dialog(SplitDialog)
    for row, (column, *more) in zip(dialog.keys, choices, strict=False):
        user.pick(row.column, column)
        if more:
            user.retype(row.breaks, more[0], then=None)
    user.click(dialog, "Apply")
    return dialog


def test_an_unsupported_answer_gives_its_reason_and_one_click_opens_a_better_method(user, tmp_path):
    user.method("jolly-seber")
    (path := tmp_path / "log.csv").write_text(THIN_LOG)
    user.take(path)
    assert verdict(user) == "unsupported"
    assert "recaptures" in user.answer
    assert user.table_card().caveat.isVisible()
    user.menu("edit", "Copy result table")
    assert "Not supported by these data" in QGuiApplication.clipboard().text()
    user.click(user.window.results, "See catch rates")
    assert user.bench.document.method.name == "catch-rate"
    assert verdict(user) != "unsupported"


def test_a_caveat_stands_in_full_is_copied_and_follows_a_table_to_the_next_method(user):
    user.method("petersen")
    user.enter("Creek", 60, 50, 5)
    assert verdict(user) == "caution"
    caveat = user.window.results.answer.notes.texts[0]
    user.click(user.window.results, "Copy answer")
    assert QGuiApplication.clipboard().text() == f"{user.answer}\nUse with caution. {caveat}"
    user.use_in("Estimates", "Summary and plots")
    assert caveat in user.warnings


def test_other_notes_are_folded_and_lead_to_their_cell(user):
    user.method("petersen")
    user.paste("".join(f"S{n}\t200\t200\t60\n" for n in range(12)) + "X\t200\t2oo\t60\n")
    user.click_cell(0, 0)
    notes = user.window.results.answer.notes
    assert verdict(user) == "ok"
    user.click(notes, "1 note on the data, and what it assumes")
    user.click(notes, "Go to the cell")
    assert user.window.sheet.view.cursor_cell == (12, 2)


def test_splitting_compares_the_groups_follows_edits_and_can_be_undone(user):
    user.example("catch-rate")
    whole = user.answer
    split_by(user, ["Site"], ["Size (mm)", "140"])
    assert "for Creek (Size (mm) under 140)" in user.answer
    assert user.figure_titles[0] == "Groups compared"
    assert len(user.table("Groups compared")) == 4
    before = user.answer
    user.click_cell(0, 0)
    user.press("Ctrl+K")
    assert user.answer != before
    user.press("Ctrl+Z", "Ctrl+Z")
    assert user.answer == whole


def test_classes_without_a_break_are_refused_in_the_dialog(user):
    user.example("catch-rate")
    dialog = split_by(user, ["Size (mm)"])
    assert "at least one break" in dialog.error_notice.text
    user.click(dialog, "Cancel")


def test_one_of_and_between_and_hiding_rows_changes_no_estimate(user):
    user.example("catch-rate")
    user.press("Ctrl+Shift+L")
    dialog = user.dialog(FilterDialog)
    user.click(dialog, "Add a condition")
    traps, sizes = dialog.conditions
    user.pick(traps.column, "Trap")
    user.pick(traps.comparison, "is one of")
    for label in ("T1", "T2"):
        (item,) = traps.labels.list.findItems(label, Qt.MatchFlag.MatchExactly)
        user.click_item(traps.labels.list, traps.labels.list.row(item))
    user.pick(sizes.column, "Size (mm)")
    user.pick(sizes.comparison, "is between")
    user.retype(sizes.value, "120", then=None)
    user.retype(sizes.upper, "150", then=None)
    user.click(dialog, "Apply")
    answer, cells = user.answer, user.window.sheet.view.cells
    assert "Trap T1 or T2, Size (mm) from 120 to 150: " in answer

    user.click(user.window.workspace.bar, "Hide the other rows")
    traps = {cells.text(row, cells.sheet.headers.index("Trap")) for row in range(len(cells.rows))}
    assert (traps, user.answer) == ({"T1", "T2"}, answer)
    # A row that is being typed stays in view, though it does not pass.
    shown = len(cells.rows)
    user.click_cell(shown, 2)
    user.enter("T9")
    assert len(cells.rows) == shown + 1
    user.click(user.window.workspace.bar, "Show all rows")
    assert len(cells.rows) == len(cells.sheet)


def test_looking_up_a_tag_shows_only_its_rows_and_changes_no_estimate(user):
    user.example("cjs")
    answer, sheet = user.answer, user.window.sheet
    user.press("Ctrl+F")
    user.type("Y0003")
    user.click(sheet.search.only_matches)
    user.settle()
    cells = sheet.view.cells
    tags = {cells.text(row, cells.sheet.headers.index("Tag")) for row in range(len(cells.rows))}
    assert (tags, user.answer) == ({"Y0003"}, answer)
    user.click(sheet.search, "Close")
    assert len(cells.rows) == len(cells.sheet)


def test_every_panel_of_a_split_is_on_screen(user):
    user.example("catch-rate")
    split_by(user, ["Trap"])
    assert len(user.figure("Catch rate by date").panels) == 10
    canvas = user.plot.canvas
    user.qtbot.wait(50)
    edges = [view.box.sceneBoundingRect().right() for view in canvas.panels]
    assert max(edges) <= canvas.width()


def test_a_remedy_opens_the_setting_that_it_names(user):
    user.example("eggs")
    for code in user.setting("berried"):
        user.tick("berried", code)
    user.settle()
    assert user.window.results.answer.badge.text() == "No answer yet"
    user.click(user.window.results, "Tick the codes")
    menu = user.row("berried").control.popup
    assert menu.isVisible()
    menu.close()
