"""The manual's first study, as it is written. CRABWISE_PICTURES=docs takes its pictures again."""

import os
import re
from pathlib import Path

import docx
import pytest
from PySide6.QtGui import QTextDocument

from crabwise.core.common.manual import page_text
from crabwise.gui.widgets.dialogs.figure_export import FigureExportDialog
from support.composing import open_report

PAGE = page_text("first-study.md")
FOLDER = os.environ.get("CRABWISE_PICTURES")


@pytest.fixture
def trial_methods():
    """None, since their tab would be in the pictures."""


def picture(user, name):
    if FOLDER:
        user.window.resize(1366, 750)
        user.qtbot.wait(1500)
        assert user.window.grab().save(str(Path(FOLDER) / name))


def test_each_step_does_what_the_page_says(user, tmp_path):
    picture(user, "questions.png")
    user.start("schnabel")
    for visit in re.findall(r"^\| (\d+) \| (\d+) \| (\d+) \|$", PAGE, re.MULTILINE):
        user.enter(*visit)
    answer = re.search(r"\*\*(\d+ animals.*?)\*\*", PAGE)[1]
    assert (answer in user.answer, user.bench.runs.shown.result.verdict) == (True, "ok")
    picture(user, "typing.png")

    user.click_cell(4, 1)
    user.enter(71)
    assert (user.rows[4][1], user.problems.count()) == ("71", 1)
    assert "left out" in user.warnings
    user.press("Ctrl+Z")
    assert answer in user.answer

    with user.answering(tmp_path / "Pond.crabwise"):
        user.press("Ctrl+S")
    user.click(user.window.results.main_figure, "Export")
    dialog = user.dialog(FigureExportDialog)
    with user.answering(tmp_path / "pond.png"):
        user.click(dialog, "Export…")
    user.click(dialog, "Close")
    assert (tmp_path / "pond.png").read_bytes().startswith(b"\x89PNG")

    user.activate(user.window)
    page = open_report(user)
    user.retype(page.editor.boxes["title"], "Crabs in a simulated pond")
    picture(user, "report.png")
    with user.answering(tmp_path / "pond.docx"):
        user.click(page, "Export…")
    text = " ".join(
        " ".join(p.text for p in docx.Document(tmp_path / "pond.docx").paragraphs).split()
    )
    assert "Crabs in a simulated pond" in text
    assert answer in text


def test_the_first_screen_leads_to_it_and_its_pictures_fit(user):
    user.click(user.window.gallery, "Your first study")
    manual = user.bench.help.manual
    assert manual.text.toPlainText().startswith("Your first study")
    for name in re.findall(r"\]\((\w+\.png)\)", PAGE):
        image = manual.text.document().resource(QTextDocument.ResourceType.ImageResource, name)
        assert 500 < image.deviceIndependentSize().width() < manual.text.viewport().width()
    assert manual.text.horizontalScrollBar().maximum() == 0
