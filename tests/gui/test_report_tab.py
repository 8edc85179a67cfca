"""Composing a report in its tab, by keys and clicks."""

import docx
import pytest
from PIL import Image
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from crabwise.gui.widgets.dialogs.figure_export import FigureExportDialog
from support.composing import check, choose, export_pdf, follow_menus, open_report, texts, toggle


@pytest.fixture
def page(user):
    user.example("schnabel")
    return open_report(user)


def test_an_empty_project_says_what_will_appear(user):
    page = open_report(user)
    assert (texts(page.outline), page.preview.count) == (["Title and authors"], 0)
    assert not page.export.isEnabled()


def test_new_analyses_join_the_outline_and_one_that_is_removed_stays_out(user, page, tmp_path):
    assert page.preview.pictures
    choose(user, page.outline, "Every answer")
    user.press("Delete")
    user.example("petersen")
    open_report(user)
    name, rows = "Petersen", texts(page.outline)
    assert [row for row in rows if row in (name, "Schnabel")] == ["Schnabel", name] * 2
    choose(user, page.outline, name)
    with user.answering("Remove all its parts"):
        user.press("Delete")
    assert not any(name in row for row in texts(page.outline))
    assert page.remark.text() == f"Not in the report: “{name}”."
    with user.answering(tmp_path / "report.html"):
        user.window.commands["project_report"].trigger()
    user.settle()
    assert user.window.toast.text() == f"Saved report.html. Not in the report: “{name}”."
    follow_menus(user, page.add_menu, name, "Its methods")
    assert texts(page.outline) == rows
    assert "Not in the report" not in page.remark.text()


def test_parts_are_moved_and_undo_comes_back_to_them(user, page, tmp_path):
    follow_menus(user, page.add_menu, "Heading")
    user.type("Introduction")
    follow_menus(user, page.add_menu, "Paragraph")
    user.type("First <i>words</i>.")
    user.press("Return")
    user.type("=1+1")
    assert export_pdf(user, tmp_path / "a.pdf")[0].count("Introduction First <i>words</i>. =1+1")
    before = texts(page.outline)
    choose(user, page.outline, "First")
    user.press("Ctrl+Down", "Ctrl+Down")
    assert texts(page.outline).index(before[2]) == 4
    user.tab("Recapture")
    user.window.ask("undo")
    user.window.ask("undo")
    user.settle()
    assert page.isVisible()
    assert (texts(page.outline), page.outline.currentRow()) == (before, 2)


def test_a_dragged_part_moves_in_the_report(user, page):
    before = texts(page.outline)
    # What Qt does to the list in a drag, whose own event loop a test cannot drive.
    page.outline.model().moveRow(page.outline.rootIndex(), 2, page.outline.rootIndex(), 0)
    page.outline.finish_drag()
    user.settle()
    assert texts(page.outline) == [before[0], before[2], before[1], *before[3:]]
    assert user.bench.document.project.report.items[0].id == page.outline.rows[1].key


def test_a_table_has_the_columns_and_caption_that_are_chosen(user, page, tmp_path):
    choose(user, page.outline, "Visits")
    fields = page.editor.fields
    first, second = texts(fields)[1:3]
    toggle(user, fields, first)
    choose(user, fields, second)
    user.press("Ctrl+Up")
    user.retype(page.editor.boxes["caption"], "My visits.")
    with user.answering(tmp_path / "a.docx"):
        user.click(page.export)
    word = docx.Document(tmp_path / "a.docx")
    headers = [[cell.text for cell in table.rows[0].cells] for table in word.tables]
    assert [row.text for row in fields.rows if row.ticked] in headers
    assert texts(fields)[0] == second
    assert any("My visits." in paragraph.text for paragraph in word.paragraphs)


def test_a_card_adds_itself_once(user, page):
    choose(user, page.outline, "Visits")
    user.press("Delete")
    count = page.outline.count()
    user.tab("Recapture")
    user.show_view("results")
    user.click(user.table_card("Visits").to_report)
    assert user.message.startswith("Added")
    user.click(user.table_card("Visits").to_report)
    assert "already" in user.message
    user.click(user.window.results.main_figure.to_report)
    assert "already" in user.message
    assert open_report(user).outline.count() == count + 1


def test_a_plate_joins_two_analyses_is_exported_and_outlives_one(user, page, tmp_path):
    user.example("depletion")
    open_report(user)
    follow_menus(user, page.add_menu, "Plate")
    names = [each.name for each in user.bench.document.project.analyses]
    for name in names:
        follow_menus(user, page.editor.parts_menu, name, "")
    user.click(page.editor.buttons["export"])
    dialog = user.dialog(FigureExportDialog)
    user.pick(dialog.presets, "One column")
    with user.answering(tmp_path / "plate.png"):
        user.click(dialog, "Export…")
    dialog.reject()
    assert Image.open(tmp_path / "plate.png").width == 1004
    assert "(B) " in " ".join(export_pdf(user, tmp_path / "a.pdf"))

    user.open_analysis(names[1])
    user.item_menu(user.window.navigator.analyses, names[1], "Delete")
    choose(user, open_report(user).outline, "Plate")
    assert len(page.editor.parts.rows) == 1
    assert names[1] not in " ".join(export_pdf(user, tmp_path / "b.pdf"))


def test_styling_from_the_report_comes_back_to_it(user, page):
    choose(user, page.outline, texts(page.outline)[texts(page.outline).index("The answer") + 1])
    key = page.outline.key
    user.click(page.editor.buttons["style"])
    user.settle()
    user.click(user.window.workspace.style_editor.done)
    user.settle()
    assert (page.isVisible(), page.outline.key) == (True, key)


def test_the_preview_follows_the_appendix_and_a_click_chooses_a_part(user, page):
    count = page.preview.count
    check(user, page.editor.appendix)
    assert page.preview.count > count
    view = page.preview.viewport()
    place = QPoint(view.width() // 2, view.height() - 5)
    QTest.mouseClick(view, Qt.MouseButton.LeftButton, pos=place)
    assert page.outline.currentRow() > 1


def test_a_size_that_was_set_from_the_report_is_undone_there(user, page):
    choose(user, page.outline, texts(page.outline)[texts(page.outline).index("The answer") + 1])
    user.click(page.editor.buttons["export"])
    dialog = user.dialog(FigureExportDialog)
    user.pick(dialog.presets, "One column")
    user.click(dialog, "Close")
    assert user.bench.document.project.analyses[0].figures
    user.window.ask("undo")
    user.settle()
    assert (page.isVisible(), user.bench.document.project.analyses[0].figures) == (True, {})
