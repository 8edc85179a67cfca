"""What later methods will rely on, shown with methods that exist only in the tests."""

import threading

import pytest
from PySide6.QtTest import QTest

from crabwise.core.recapture.square.summary import summarise_posterior
from crabwise.gui.controllers.worker import Worker
from crabwise.gui.widgets.dialogs.column import ColumnDialog
from crabwise.gui.widgets.plot.view import PlotView
from crabwise.gui.widgets.settings.rows import TableDialog
from support.clipping import list_texts
from support.methods import MARKS, MAY_FINISH, figure_of
from support.window import spot


def test_two_analyses_share_a_sheet(user):
    user.method("echo")
    user.enter(10, "a", 20, "b")
    user.method("total")
    user.pick(user.window.settings.sheets.picker, "Animals")
    assert user.answer == "Total 30."
    user.click_cell(2, 0)
    user.enter(5, "c")
    assert len(user.rows) == 3
    user.method("echo")
    assert user.answer == "3 animals."
    user.menu("analysis", "Delete")
    user.method("total")
    assert user.answer == "Total 35."


def test_a_method_with_two_sheets(user):
    user.method("echo")
    user.enter(10)
    user.press("Ctrl+PgDown")
    user.enter("x")
    assert "Sites: 1 row left out" in user.warnings
    user.press("Ctrl+PgDown", "Ctrl+Z")
    assert (user.window.sheet.inputs[1].isChecked(), user.rows) == (True, [])


def test_a_copied_result_goes_stale_and_refreshes_round_the_users_columns(
    user, open_window, tmp_path, cli
):
    user.method("petersen")
    user.enter("A", 99, 99, 9, "B", 49, 49, 9, "C", 19, 19, 9)
    user.settle()
    user.menu(user.table_card().use_in_menu, "mean?")
    user.tick("value", "Population")
    assert user.answer == "Mean 429.0."
    assert user.view.cells.sheet.headers[2:4] == ["Population, 95 % low", "Population, 95 % high"]
    user.press("Ctrl+Shift+A")
    user.dialog(ColumnDialog)
    user.enter("Habitat")
    assert user.view.cells.sheet.headers[8:] == ["Habitat"]
    for row, habitat in enumerate(("mud", "sand")):
        user.click_cell(row, 8)
        user.enter(habitat)

    user.method("petersen")
    user.click_cell(0, 0)
    user.press("Ctrl+-")
    user.enter("B", 99)
    user.method("mean")
    user.settle()
    assert user.window.sheet.stale.isVisible()
    assert user.window.results.answer.badge.text() == "Out of date"
    with user.answering("OK"):
        user.press("Ctrl+Shift+T")
    assert "Out of date" in user.said[-1]
    user.save_as(path := tmp_path / "chain.crabwise")
    assert "has changed since" in cli.json(path)[1]["warnings"][0]

    again = open_window(path)
    again.qtbot.waitUntil(lambda: again.bench.files.path == path)
    again.method("mean")
    again.click(again.window.sheet.stale, "Refresh")
    assert again.answer == "Mean 269.0."
    assert [(row[0], row[8]) for row in again.rows] == [("B", "sand"), ("C", ""), ("A", "mud")]
    assert "1 excluded row" in again.warnings
    assert not again.window.sheet.stale.isVisible()


def start_long_run(user):
    user.method("slow")
    user.retype(user.row("size").control, "2")
    user.click(user.window.results, "Run")
    user.qtbot.waitUntil(lambda: user.window.results.answer.text == "Half way.")


def test_a_live_edit_and_a_save_land_during_a_long_run(user, tmp_path):
    user.save_as(tmp_path / "a.crabwise")
    start_long_run(user)
    assert user.window.results.answer.run_bar.progress.value() == 500
    user.qtbot.waitUntil(lambda: user.window.results.main_figure.plot.figure is not None)
    user.method("petersen")
    user.enter("A", 948, 421, 167)
    user.qtbot.waitUntil(lambda: "2,383 animals" in user.window.results.answer.text)
    user.press("Ctrl+S")
    user.qtbot.waitUntil(lambda: not user.window.isWindowModified())
    assert user.bench.worker.busy
    MAY_FINISH.set()
    user.method("slow")
    assert user.answer == "Finished with 2."


@pytest.mark.parametrize("how", ["cancel", "edit"])
def test_a_stopped_run_never_lands_and_is_not_exported(user, how):
    start_long_run(user)
    if how == "cancel":
        user.click(user.window.results, "Cancel")
    else:
        user.retype(user.row("size").control, "3")
    MAY_FINISH.set()
    user.qtbot.wait(50)
    assert user.answer == "Half way."
    assert user.window.results.answer.stale.text.startswith("Unfinished")
    with user.answering("OK"):
        user.press("Ctrl+E")
    assert user.said[-1].startswith("There is no figure to export")


def test_a_finished_run_goes_stale_and_undo_makes_it_current_again(user):
    start_long_run(user)
    MAY_FINISH.set()
    user.settle()
    user.retype(user.row("size").control, "3")
    assert (user.answer, user.window.results.answer.stale.text[:11]) == (
        "Finished with 2.",
        "Out of date",
    )
    user.menu("edit", "Undo")
    assert (user.answer, user.window.results.answer.stale.text) == ("Finished with 2.", "")


def test_a_result_that_was_overtaken_never_lands(qtbot):
    worker, landed, started, release = Worker("test"), [], threading.Event(), threading.Event()
    worker.submit("key", lambda: (started.set(), release.wait(), "old")[2], landed.append)
    assert started.wait(10)
    worker.submit("key", lambda: "new", landed.append)
    release.set()
    qtbot.waitUntil(lambda: not worker.busy)
    worker.stop()
    assert landed == ["new"]


def test_an_edit_recomputes_only_its_own_plot_and_pool(user):
    user.start("square")
    user.click(user.window.sheet.empty, "Load example")
    user.settle()
    before = summarise_posterior.cache_info().misses
    user.click_cell(2, 1)
    user.enter(17)
    user.settle()
    assert summarise_posterior.cache_info().misses - before == 2


def test_dragging_a_handle_edits_its_setting_in_one_step(user):
    user.method("shapes")
    user.settle()
    plot, settings = user.plot, lambda: user.bench.document.settings
    assert list_texts(plot.canvas, "heading") == ["(a) Cut-off", "(b)"]
    assert "<b>x" in list_texts(plot.canvas, "axis")[0]
    user.drag(0, (3, 30), (4, 30), (5, 30), (6, 30))
    assert settings()["cut"] == pytest.approx(6, abs=0.1)
    assert user.answer == f"Cut at {float(user.row('cut').control.text())}."
    user.drag(0, (settings()["cut"], 30), (7, 30), (9.5, 30))
    assert settings()["cut"] == plot.canvas.panels[0].handles.lines[0].value() == 8
    user.drag(1, (9, 9), (8, 8), (7, 6))
    assert settings()["outline"][0][0][2] == pytest.approx((7, 6), abs=0.15)
    for _ in range(3):
        user.menu("edit", "Undo")
    assert (user.answer, user.window.isWindowModified()) == ("Cut at 3.0.", False)


def test_hovering_reads_out_a_point_on_a_log_axis_and_a_date(user):
    user.method("shapes")
    for figure, place, words in (
        ("Pair", (9, 1000), "second · _crabs"),
        ("Dated", (19_905, 9), "Date: 2024-07-01"),
    ):
        user.figure(figure)
        user.settle()
        user.qtbot.wait(30)
        QTest.mouseMove(user.plot.canvas.viewport(), user.spot(0, *place))
        user.qtbot.waitUntil(
            lambda words=words: user.plot.readout.isVisible() and words in user.plot.readout.text()
        )


def test_lists_and_small_tables_are_typed_in_the_form_and_its_dialog(user):
    user.method("shapes")
    user.retype(user.row("breaks").control, "10, 20.5 40")
    user.click(user.row("key"), "Edit the table (1 row)")
    user.dialog(TableDialog)
    table = user.row("key").editor.table
    for column, text in enumerate(("2", "25")):
        table.setFocus()
        table.setCurrentCell(1, column)
        user.enter(text)
        user.settle()
    settings = user.bench.document.settings
    assert (settings["breaks"], settings["key"]) == ((10, 20.5, 40), ((1, 5), (2, 25)))


@pytest.mark.parametrize("name", MARKS)
def test_each_mark_is_drawn_where_it_belongs(qtbot, name):
    mark, covered, bare = MARKS[name]
    qtbot.addWidget(plot := PlotView())
    plot.resize(400, 400)
    plot.show_figure(figure_of(mark))
    plot.show()
    qtbot.wait(20)
    picture = plot.grab().toImage()
    paper = picture.pixelColor(390, 5).lightness()

    def ink(x, y):
        at = plot.canvas.mapTo(plot, spot(plot, 0, x, y))
        near = [
            picture.pixelColor(at.x() + dx, at.y() + dy)
            for dx in range(-3, 4)
            for dy in range(-3, 4)
        ]
        return any(abs(colour.lightness() - paper) > 15 for colour in near)

    assert (ink(*covered), ink(*bare)) == (True, False)
