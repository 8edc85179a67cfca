"""From the window to a report, a folder of figures, the manual and the self-test."""

import subprocess
import sys

import docx
import pytest
from PIL import Image
from PySide6.QtCore import QTimer, QUrl
from PySide6.QtWidgets import QProgressDialog

from crabwise.core.cli import self_check
from crabwise.core.methods.registry import METHODS
from crabwise.gui.widgets.dialogs.all_figures import AllFiguresDialog


def headings(path):
    return [
        p.text for p in docx.Document(path).paragraphs if p.style.name in ("Title", "Heading 2")
    ]


def test_reports_of_one_analysis_and_of_the_project(user, tmp_path):
    user.example("schnabel")
    user.method("petersen")
    user.settle()
    with user.answering("OK"):
        user.press("Ctrl+P")
    assert user.said[0].startswith("There is no result to export.")
    user.view.setFocus()
    user.enter("A", 100, 80, 20, "B", 50, 40)
    user.type("12")
    with user.answering(tmp_path / "one"):
        user.press("Ctrl+P")
    text = " ".join(p.text for p in docx.Document(tmp_path / "one.docx").paragraphs)
    # The cell that was still being typed is in it.
    assert "for A and 160 animals" in text

    user.save_as(tmp_path / "Season.crabwise")
    with user.answering(tmp_path / "all.docx"):
        user.press("Ctrl+Shift+P")
    names = [analysis.name for analysis in user.bench.document.project.analyses]
    assert headings(tmp_path / "all.docx") == ["Season", *names, *names]


@pytest.mark.parametrize("keys", ["Ctrl+P", "Ctrl+E"])
def test_an_export_that_waits_for_a_result_says_why_none_came(user, keys):
    user.method("petersen")
    user.view.setFocus()
    user.enter("A", 100, 80)
    # The command itself enters the cell, so the bad row is only found while it waits.
    user.type("many")
    with user.answering("OK"):
        user.press(keys)
    assert user.said[0].startswith("There is no ")
    assert user.said[0].endswith(f" to export. {user.answer}")


def test_a_report_can_be_cancelled(user, tmp_path):
    user.example("square-plan")
    user.set("replicates", 2000)

    def press_cancel():
        if dialog := user.window.findChild(QProgressDialog):
            user.click(dialog, "Cancel")

    timer = QTimer(interval=200)
    timer.timeout.connect(press_cancel)
    timer.start()
    with user.answering(tmp_path / "never.docx"):
        user.press("Ctrl+Shift+P")
    timer.stop()
    assert not (tmp_path / "never.docx").exists()


def test_all_figures_come_in_one_style(user, tmp_path):
    user.example("schnabel")
    user.example("depletion")
    user.menu("file", "Export all figures")
    dialog = user.dialog(AllFiguresDialog)
    user.pick(dialog.scope, "The whole project")
    user.pick(dialog.preset, "One column")
    dialog.greyscale.setFocus()
    user.press("Space")
    with user.answering(tmp_path):
        user.click(dialog, "Choose where…")
    (folder,) = tmp_path.glob("*-figures")
    looks = []
    for path in folder.glob("*.png"):
        with Image.open(path) as image:
            looks.append((image.width, image.mode))
        assert path.name in (folder / "captions.txt").read_text(encoding="utf-8-sig")
    assert looks == [(1004, "L")] * 3


def test_f1_opens_the_methods_page(user):
    user.method("eggs")
    user.press("F1")
    manual = user.bench.help.manual
    assert manual.text.toPlainText().startswith("Where are the eggs?")
    manual.text.anchorClicked.emit(QUrl("published.md#settlement"))
    assert manual.pages.currentText() == "Published values beside ours"
    assert manual.text.verticalScrollBar().value() > 0
    user.click(manual.back)
    assert manual.pages.currentText() == "Where are the eggs?"


def test_the_self_test_passes(tmp_path):
    command = [sys.executable, "-m", "crabwise", "self-test", "--offscreen", "--folder", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.stdout.endswith(f"All {len(METHODS) + 2} checks passed.\n"), (
        done.stdout + done.stderr
    )
    assert done.returncode == 0
    assert (tmp_path / "window.png").stat().st_size > 10_000


def test_the_help_menus_check_notices_numbers_that_are_off(user, monkeypatch):
    monkeypatch.setattr(self_check, "METHODS", ("schnabel", "biomass"))
    with user.answering("OK"):
        user.menu("help", "Check this installation")
    digest = self_check.digest_result
    monkeypatch.setattr(
        self_check, "digest_result", lambda result: {k: 1.01 * v for k, v in digest(result).items()}
    )
    with user.answering("OK"):
        user.menu("help", "Check this installation")
    assert user.said[0].startswith("All 3 checks passed")
    assert user.said[1].startswith("Some checks failed")
