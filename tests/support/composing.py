"""Styling a figure and composing a report, by the real controls."""

import pypdf
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMenu


def open_style(user, figure="", section=""):
    """The editor; or with `section`, that part of it, unfolded."""
    user.figure(figure)
    editor = user.window.workspace.style_editor
    if not editor.isVisible():
        user.click(user.window.results.main_figure.restyle)
        user.settle()
    if not section:
        return editor
    part = getattr(editor, section)
    if not editor.folds[part].is_open:
        user.click(editor.folds[part])
        user.settle()
    return part


def texts(rows):
    return [row.text for row in rows.rows]


def choose(user, rows, text):
    """Click the first row of an ordered list that starts with these words."""
    user.settle()
    user.click_item(rows, [each.startswith(text) for each in texts(rows)].index(True))
    rows.setFocus()
    user.settle()


def toggle(user, rows, text):
    choose(user, rows, text)
    user.press("Space")
    user.settle()


def check(user, box):
    QTest.mouseClick(box, Qt.MouseButton.LeftButton, pos=QPoint(8, box.height() // 2))
    user.settle()


def follow_menus(user, menu, *path):
    """Each word of the path starts the text of a submenu or, at the end, of a command."""
    menu.aboutToShow.emit()
    for text in path:
        action = next(a for a in menu.actions() if a.text().replace("&", "").startswith(text))
        menu = next((m for m in menu.findChildren(QMenu) if m.menuAction() is action), None)
    action.trigger()
    user.settle()


def open_report(user):
    user.tab("Report")
    user.settle()
    return user.window.report


def export_pdf(user, path):
    """The text of each page, with its lines joined."""
    with user.answering(path):
        user.click(user.window.report.export)
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(path).pages]
