"""Importing and exporting through the window, and keeping work."""

import os
import sys

import pytest
from pypdf import PdfReader
from PySide6.QtGui import QGuiApplication

from crabwise.core.common.steps import finish
from crabwise.core.project.model import Project
from crabwise.core.storage.journal import Journal, Snapshot
from crabwise.core.storage.migrations import FORMAT
from crabwise.core.storage.project_file import open_project
from crabwise.gui import system_libraries
from crabwise.gui.controllers.errors import ErrorReporter
from crabwise.gui.widgets.dialogs.error import ErrorDialog
from crabwise.gui.widgets.dialogs.file_import import ImportDialog
from crabwise.gui.widgets.dialogs.questions import QuestionsDialog
from support import saving


def first_cell(path):
    return finish(open_project(path)).sheets[0].columns[1].cells[0]


def test_importing_a_clean_file_by_menu(user, public_data):
    user.method("schnabel")
    with user.answering(public_data / "recapture" / "SunfishIN.csv"):
        user.press("Ctrl+I")
    assert user.dialog(ImportDialog).summary.text() == "14 rows used; nothing looks wrong."
    user.press("Return")
    assert "448 animals" in user.answer
    user.press("Ctrl+Z")
    assert user.rows == []


def test_the_preview_shows_what_was_detected_and_asks_the_rest(user, cli):
    user.method("echo")
    path = cli.file(
        "Our crabs\r\n\r\nBreite;date\r\n1,234;03/04/1991\r\n7;04/04/1991\r\nTotal;\r\n".encode(
            "utf-16"
        )
    )
    dialog = user.preview(path)
    shown = [dialog.pickers[name].currentText() for name in ("encoding", "separator", "dates")]
    assert (shown, dialog.header_row.value()) == (["UTF-16", "Semicolon", "Choose…"], 3)
    assert "“Total” row" in dialog.questions.notes.text
    for picker, text, question in (
        (lambda: dialog.table.cellWidget(0, 0), "Width", "No column is recognised"),
        (lambda: dialog.pickers["decimal"], "Comma", "could be 1.234 or 1234"),
        (lambda: dialog.pickers["dates"], "Day", "could be 4 March 1991"),
    ):
        assert question in dialog.questions.text
        assert not dialog.accept_button.isEnabled()
        user.pick(picker(), text)
        user.settle()
    user.pick(dialog.table.cellWidget(1, 0), "cm")
    user.settle()
    user.click(dialog, "Import")
    user.settle()
    read = user.bench.runs.shown.result.table("read").columns
    assert (read["width"].tolist(), read["date"][0]) == (pytest.approx([12.34, 70]), 7762)

    dialog = user.preview(cli.file("Breite\n25.5\n", "next.csv"))
    assert dialog.table.cellWidget(0, 0).currentText() == "Width"
    with user.answering("Convert and add"):
        user.click(dialog, "Import")
    assert user.rows[-1][0] == "2,55"


def test_a_worksheet_is_chosen_and_replaces_the_rows(user, cli):
    user.method("total")
    user.enter(1, "a")
    dialog = user.preview(
        cli.file(
            saving.workbook({"2019": [["width"], [5]], "2020": [["width"], [7], [8]]}), "book.xlsx"
        ),
    )
    user.pick(dialog.pickers["worksheet"], "2020")
    user.settle()
    dialog.replace.click()
    user.click(dialog, "Import")
    assert user.answer == "Total 15."


def test_the_header_and_separator_can_be_corrected(user, cli):
    user.method("total")
    dialog = user.preview(cli.file("5\n6\n7\n"))
    assert dialog.header_row.value() == 0
    user.retype(dialog.header_row, "1")
    user.pick(dialog.pickers["separator"], "Comma")
    user.settle()
    user.pick(dialog.table.cellWidget(0, 0), "Width")
    user.settle()
    user.click(dialog, "Import")
    assert user.answer == "Total 13."


def test_a_table_that_the_program_is_started_with_is_offered_its_questions(open_window, cli):
    user = open_window(cli.file("marked,caught,recaptured\n100,80,20\n"))
    user.qtbot.waitUntil(lambda: user.window.findChild(QuestionsDialog) is not None)
    assert user.window.findChild(QuestionsDialog).isVisible()


def test_rows_are_not_called_sound_while_a_needed_column_is_missing(user, cli):
    user.method("settlement-counts")
    user.click(
        user.preview(cli.file("tile,stage,count\n1,adult,4\n1,recruit,9\n")), "Import as it is"
    )
    user.settle()
    assert "Pivot rows into columns" in user.window.sheet.missing_columns_notice.text
    assert "nothing looks wrong" not in user.window.sheet.problems.line.text()


def test_a_dropped_picture_is_refused(user, cli):
    with user.answering("OK"):
        user.drop(cli.file(b"\x89PNG\r\n\x1a\n\0\0", "crab.png"))
    assert user.said[0].startswith("crab.png is not a table")


def test_a_sheet_and_a_field_sheet_are_exported(user, cli, tmp_path):
    user.start("square")
    user.click(user.window.sheet.empty, "Load example")
    for name in ("plots.xlsx", "plots.csv"):
        with user.answering(tmp_path / name):
            user.menu("file", "Export sheet")
        survival = [row["survival"] for row in cli.rows("plots", "square", tmp_path / name)]
        assert survival == user.bench.runs.shown.result.table("plots").columns["survival"].tolist()
    with user.answering(tmp_path / "blank"):
        user.menu("field_sheet", "Letter")
    assert "Square 3" in PdfReader(tmp_path / "blank.pdf").pages[0].extract_text()


def test_a_read_only_target_gets_a_message_and_another_try(user, tmp_path):
    user.start("square")
    user.enter(16)
    (locked := tmp_path / "locked.csv").write_text("keep")
    locked.chmod(0o444)
    with user.answering(locked, "Try again", "Choose another place…", tmp_path / "free.csv"):
        user.menu("file", "Export sheet")
    assert "open in another program, or it or its folder is read-only" in user.said[1]
    assert (locked.read_text(), (tmp_path / "free.csv").exists()) == ("keep", True)


def test_closing_asks_and_a_failed_save_keeps_the_window_open(user, tmp_path):
    user.start("square")
    user.enter(16)
    (folder := tmp_path / "stick").mkdir()
    user.save_as(folder / "a.crabwise")
    folder.rename(tmp_path / "pulled")
    user.enter(2)
    with user.answering("Cancel", "Save", "Cancel"):
        assert not user.window.close()
        assert not user.window.close()
    assert "A drive may have been removed" in user.said[-1]
    assert user.window.isWindowModified()


def test_new_open_and_recent_files(user, tmp_path):
    user.start("square")
    user.enter(16)
    user.save_as(tmp_path / "first & best.crabwise")
    user.press("Ctrl+N")
    assert user.window.gallery.isVisible()
    user.start("square")
    assert user.rows == []
    user.enter(4)
    with user.answering("Discard them"):
        user.menu("recent", "first")
    assert (user.rows[0][1], user.window.windowTitle()) == ("16", "first & best[*] – Crabwise")


def test_a_damaged_project_offers_its_backup(user, tmp_path):
    user.start("square")
    user.enter(16)
    user.save_as(path := tmp_path / "a.crabwise")
    user.click_cell(0, 1)
    user.enter(4)
    user.press("Ctrl+S", "Ctrl+N")
    path.write_bytes(b"rubbish")
    with user.answering(path, "Open the backup"):
        user.press("Ctrl+O")
    assert "is damaged" in user.said[0]
    assert (user.rows[0][1], user.window.isWindowModified(), path.read_bytes()) == (
        "16",
        True,
        b"rubbish",
    )


def test_a_second_window_and_a_change_on_disk_each_get_a_warning(user, open_window, tmp_path):
    user.start("square")
    user.enter(16)
    user.save_as(path := tmp_path / "a.crabwise")
    second = open_window(path)
    second.qtbot.waitUntil(lambda: second.bench.files.path == path)
    second.click_cell(0, 1)
    second.enter(400)
    with second.answering("Overwrite it"):
        second.press("Ctrl+S")
    assert "open in another Crabwise window" in second.said[0]
    user.activate(user.window)
    with user.answering("Cancel"):
        user.press("Ctrl+S")
    assert "changed by something else" in user.said[0]
    assert first_cell(path) == "400"


def test_work_that_was_never_saved_is_offered_back_with_the_open_cell(user, open_window, tmp_path):
    user.start("square")
    user.enter(16, 2)
    user.type("b")
    user.bench.stop()
    with user.answering("Ask me next time"):
        user = open_window()
    assert not user.bench.document.history.project.sheets
    with user.answering("Recover"):
        user = open_window()
    assert (user.rows[0][:4], user.window.isWindowModified()) == (["1", "16", "2", "blue"], True)
    user.save_as(tmp_path / "a.crabwise")
    user.bench.stop()
    assert not list((tmp_path / "home").glob("*.journal"))


@pytest.mark.parametrize("lock", ["", "\0" * 60, "1\npythonw\nrenamed-laptop\n"])
def test_work_is_offered_back_whatever_a_power_cut_left_of_its_lock(
    user, open_window, tmp_path, lock
):
    user.start("square")
    user.enter(16)
    user.bench.stop()
    (journal,) = (home := tmp_path / "home").glob("*.journal")
    for path in (journal.with_suffix(".lock"), home / "idle.lock", home / "open-0a1b.lock"):
        path.write_text(lock)
    with user.answering("Recover"):
        user = open_window()
    assert user.rows[0][1] == "16"
    assert list(home.glob("*.lock")) == [
        user.bench.files.recovery.journal.path.with_suffix(".lock")
    ]


def test_a_newer_versions_work_waits_for_it_and_a_damaged_journal_is_set_aside(
    user, open_window, tmp_path
):
    user.bench.stop()
    newer = Journal((home := tmp_path / "home") / "newer.journal", pytest.fail)
    newer.begin(Snapshot(Project(), "", None, True, FORMAT + 1))
    newer.close()
    (home / "torn.journal").write_bytes(b"rubbish")
    with user.answering("OK", "OK"):
        open_window().settle()
    assert {"newer.journal", "torn.unreadable"} <= {path.name for path in home.iterdir()}
    assert "left by a newer version" in " ".join(user.said)


def test_a_running_windows_work_is_not_offered_to_another(user, open_window):
    user.start("square")
    user.enter(16)
    user.bench.files.recovery.journal.flush()
    with user.answering():
        second = open_window()
        second.settle()
    assert not second.bench.document.history.project.sheets


@pytest.mark.qt_no_exception_capture
@pytest.mark.parametrize("where", ["worker", "override"])
def test_an_unexpected_error_is_shown_calmly_logged_and_loses_nothing(
    user, monkeypatch, tmp_path, where
):
    user.start("square")
    reporter = ErrorReporter(user.window, tmp_path)
    monkeypatch.setattr(sys, "excepthook", reporter.report)
    user.enter(16)
    with monkeypatch.context() as broken:
        # int() raises from C, the kind of error that PySide cannot carry by itself.
        if where == "worker":
            broken.setattr("crabwise.gui.controllers.runs.compute", lambda *_: int("planted"))
            user.enter(2)
        else:
            broken.setattr(user.view, "attach_editor", lambda *_: int("planted"))
            user.press("2")
        user.qtbot.waitUntil(reporter.log.exists)
    user.qtbot.waitUntil(lambda: user.window.findChild(ErrorDialog) is not None)
    user.click(dialog := user.window.findChild(ErrorDialog), "Copy details")
    assert "planted" in QGuiApplication.clipboard().text()
    assert "planted" in reporter.log.read_text()
    user.click(dialog, "Carry on")
    user.activate(user.window)
    user.save_as(tmp_path / "a.crabwise")
    assert first_cell(tmp_path / "a.crabwise") == "16"


@pytest.mark.skipif(not sys.platform.startswith("linux"), reason="other systems have what Qt needs")
def test_missing_system_libraries_are_named_by_their_packages(monkeypatch):
    monkeypatch.setattr(
        system_libraries, "_loads", lambda name: not name.startswith(("libEGL", "libxcb-cursor"))
    )
    assert "apt-get install libegl1\n" in system_libraries.diagnose_display()
    monkeypatch.setitem(os.environ, "QT_QPA_PLATFORM", "xcb")
    assert "apt-get install libegl1 libxcb-cursor0\n" in system_libraries.diagnose_display()
