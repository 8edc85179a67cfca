"""Type counts, see the estimate, export the figure, save, and find it all again."""

import csv

import pytest
from PIL import Image
from PySide6.QtGui import QGuiApplication

from crabwise.core.methods.registry import METHODS
from crabwise.gui.widgets.controls import keep_together
from crabwise.gui.widgets.dialogs.figure_export import FigureExportDialog


def export_at_85_mm(user, path, title):
    user.press("Ctrl+E")
    dialog = user.dialog(FigureExportDialog)
    user.pick(dialog.presets, "One column (85 mm)")
    user.retype(dialog.labels.boxes["title"], title)
    user.retype(dialog.labels.boxes["y_high"], "0.9")
    with user.answering(path):
        user.click(dialog, "Export…")
    assert not dialog.preview.pixmap().isNull()
    user.click(dialog, "Close")
    with Image.open(path) as image:
        assert (image.width, round(image.info["dpi"][0])) == (1004, 300)


def reopened(user, open_window, path):
    user.save_as(path)
    assert user.window.close()
    again = open_window(path)
    again.qtbot.waitUntil(lambda: again.bench.files.path == path)
    again.settle()
    assert again.bench.document.project == user.bench.document.project
    assert not again.window.isWindowModified()
    return again


def test_sunfish(user, open_window, public_data, tmp_path, cli):
    with (public_data / "recapture" / "SunfishIN.csv").open() as file:
        visits = [row[1:] for row in csv.reader(file)][1:]
    user.method("schnabel")
    assert user.window.sheet.empty.isVisible()
    answers = set()
    for number, visit in enumerate(visits, 1):
        user.enter(*visit)
        answers.add(user.answer)
        assert len(user.figure("Is the population closed?").panels[0].marks[-1].x) == number
    assert len(answers) == len(visits)
    assert "448 animals (95 % interval 301 to 698)" in user.answer
    export_at_85_mm(user, tmp_path / "sunfish.png", "Sunfish")

    again = reopened(user, open_window, tmp_path / "sunfish.crabwise")
    assert (again.rows, again.answer) == (visits, user.answer)
    figure = again.plot.figure
    assert (figure.title, figure.panels[0].y.range[1]) == ("Sunfish", 0.9)
    (edits,) = again.bench.document.analysis.figures.values()
    assert edits.style.width_mm == 85
    assert (
        cli.json(tmp_path / "sunfish.crabwise")[0]["values"] == again.bench.runs.shown.result.values
    )


def test_square(user, open_window, tmp_path, cli):
    user.start("square")
    diagram = user.window.sheet.companion.squares
    user.enter(16, 2, 1, 1, 4, "")
    user.type("5")
    assert diagram.lit == [1]
    assert (diagram.diagram.squares[1].home, diagram.diagram.squares[1].counts[0][2]) == (
        "red",
        "5",
    )
    user.enter("", 5, "", 1, 6, "", 0, 3, "")
    assert user.rows == [
        ["1", "16", "2", "red", "1", "4", "", "5", "5", "", "1", "6", "", "0", "3", ""]
    ]
    assert "44 % (95 % interval 12 to 65) died" in user.answer
    assert user.table_card("Plots").table.cells.texts(0)[1:3] == [
        ("0.445", "(0.122–0.648)"),
        ("0.479", "(0.145–0.807)"),
    ]
    user.click_cell(0, 1)
    assert [label.text() for label in user.window.sheet.companion.estimates[0]] == [
        "Mortality",
        "44 % (12–65)",
    ]
    user.click_cell(1, 1)
    user.enter(4, 4, "b", 1, 0, "", 1, 0, "", 1, 0, "", 0, 1, "")
    user.figure("Joint posterior")
    user.click_cell(1, 1)
    user.settle()
    assert user.plot.figure.title == "Plot 2"
    user.figure("Estimates by plot")
    export_at_85_mm(user, tmp_path / "square.png", "Seagrass")

    again = reopened(user, open_window, tmp_path / "square.crabwise")
    assert (again.rows, again.answer) == (user.rows, user.answer)
    printed = cli.json(tmp_path / "square.crabwise")[0]["tables"]["plots"]
    assert printed == again.bench.runs.shown.result.table("plots").records()
    assert printed[1]["survival"] == pytest.approx(0.405, abs=0.001)


def test_the_other_layout_starts_a_sheet_and_keeps_the_first(user):
    user.start("square")
    user.enter(16, 2)
    user.pick(user.window.settings.layouts.picker, "From the home square")
    user.enter(16, 5, 1)
    assert [
        user.window.sheet.companion.squares.diagram.squares[at].name
        for at in user.window.sheet.companion.squares.lit
    ] == ["Diagonal"]
    user.enter(0, 1, 18)
    assert "44 % (95 % interval 12 to 65) died" in user.answer
    user.pick(user.window.settings.sheets.picker, "Plots")
    assert user.rows[0][:3] == ["1", "16", "2"]


# Figures that need what the example lacks, such as a second year or a legal size.
NOT_IN_THE_EXAMPLE = {
    "catch-rate": ("years", "shares"),
    "larvae": ("map",),
    "biomass": ("classes",),
    "habitat-choice": ("rules",),
    "impact": ("survivors",),
    **dict.fromkeys(("cjs", "multistate", "robust", "tag-returns"), ("effects", "plan")),
    **dict.fromkeys(("closed", "popan"), ("plan",)),
    "tag-loss": ("counts",),
    "size-weight": ("fecundity",),
    "maturity": ("classified",),
}


@pytest.mark.parametrize(
    ("name", "look"),
    [*((name, "Light") for name in METHODS if name != "square-plan"), ("square", "Dark")],
)
def test_every_figure_and_table_of_an_example_shows(user, name, look):
    user.menu("theme", look)
    user.method(name)
    user.window.commands["example"].trigger()
    page, method = user.window.results, user.bench.document.method
    origin = method.example.origin if method.example.files else ""
    if method.long is True:
        user.set("replicates", 5)
        user.click(page, "Run")
    assert origin in user.warnings
    absent = ("sweep", "series", *NOT_IN_THE_EXAMPLE.get(name, ()))
    titles = [title for key, title in method.figures.items() if not key.startswith(absent)]
    assert sorted(user.figure_titles) == sorted(titles)
    for title in titles:
        assert user.figure(title).title.startswith(origin)
        assert page.main_figure.caption.text().startswith(keep_together(origin))
        assert all(view.items for view in user.plot.canvas.panels)
        is_dark = user.plot.canvas.grab().toImage().pixelColor(1, 1).lightness() < 128
        assert is_dark is (look == "Dark")
    for title in [card.key for card in page.table_cards]:
        assert user.table(title).title == title
    assert user.window.size().toTuple() == (1366, 700)


def test_the_window_settles_at_every_size(user):
    user.start("square")
    user.click(user.window.sheet.empty, "Load example")
    user.settle()
    for height in range(480, 780, 6):
        user.window.resize(900 + height * 7 % 500, height)
        user.qtbot.wait(1)
        assert user.window.results.content.width() <= user.window.results.viewport().width()


def test_an_example_never_replaces_typed_rows(user):
    user.start("square")
    user.enter(16)
    user.menu("analysis", "Load example")
    assert len(user.rows) == 48
    user.open_analysis("Square within a square")
    assert user.rows[0][1] == "16"


def test_the_table_the_figure_and_its_numbers_leave_the_window(user, tmp_path):
    user.method("petersen")
    user.enter("A", 948, 421)
    user.type("167")
    user.press("Ctrl+Shift+T")
    user.settle()
    copied = QGuiApplication.clipboard().mimeData()
    assert copied.text().splitlines()[1].split("\t")[:4] == ["A", "2383", "2154", "2682"]
    assert "<table" in copied.html()
    user.press("Ctrl+E")
    dialog = user.dialog(FigureExportDialog)
    user.retype(dialog.sizes["width_mm"], "127", then=None)
    user.click(dialog, "Copy")
    user.settle()
    assert QGuiApplication.clipboard().image().width() == 1500
    with user.answering(tmp_path / "numbers"):
        user.click(dialog, "Save numbers…")
    assert "2154,2682" in (tmp_path / "numbers.csv").read_text()
    for name, start in (("TIFF", b"II*"), ("SVG", b"<?xml"), ("PDF", b"%PDF")):
        user.pick(dialog.formats, name)
        with user.answering(tmp_path / "figure"):
            user.click(dialog, "Export…")
        assert (tmp_path / f"figure.{name.lower()}").read_bytes().startswith(start)
    user.activate(dialog)
    user.retype(dialog.labels.boxes["y_low"], "many")
    assert "not a number" in dialog.error_notice.text


def test_settings_are_checked_undone_and_kept_as_presets(user):
    user.start("square")
    form, settings = user.window.settings, lambda: user.bench.document.settings
    user.click(user.window.sheet.empty, "Load example")
    user.retype(user.row("hours").control, "12")
    assert "in 12 h" in user.answer
    user.retype(user.row("efficiency").control, "2")
    assert "from 0.01 to 1" in user.row("efficiency").error
    assert (user.row("efficiency").control.text(), settings()["efficiency"]) == ("2", 1)
    user.tick("pool_by", "Density")
    assert user.answer.count("for “J3–J5, night”") >= 2
    with user.answering("Night tide"):
        user.menu(form.presets, "Save these settings")
    user.menu(form.presets, "Defaults")
    assert settings()["hours"] == 6
    user.menu(form.presets, "Night tide")
    assert (settings()["hours"], len(settings()["pool_by"])) == (12, 2)
    user.menu("edit", "Undo")
    assert user.row("hours").control.text() == "6"
    assert user.row("hours").control.hasFocus()
