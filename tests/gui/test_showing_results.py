"""What the page of results shows, and what it leaves undone or behind."""

import gc

from PySide6.QtCore import QPoint, QPointF, QRect, Qt
from PySide6.QtGui import QColor, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from crabwise.gui.widgets import theme
from crabwise.gui.widgets.dialogs.figure_export import FigureExportDialog
from crabwise.gui.widgets.settings.rows import TableDialog


def colours_of(widget):
    image = widget.grab().toImage()
    return {image.pixel(x, y) for x in range(image.width()) for y in range(image.height())}


def test_a_stale_result_is_dimmed_with_no_trace_of_the_screen_before(user):
    user.example("square")
    user.use_in("Plots", "Do treatments differ?")
    user.method("square")
    user.click_cell(0, 1)
    user.enter(5)
    user.example("biomass")
    user.method("compare")
    user.settle()
    assert user.window.results.answer.badge.text() == "Out of date"
    assert user.window.results.main_figure.veil.isVisible()
    on_screen = user.window.screen().grabWindow(user.window.winId()).toImage()
    afresh = user.window.grab().toImage().convertToFormat(on_screen.format())
    page = QRect(user.window.results.mapTo(user.window, QPoint()), user.window.results.size())
    assert on_screen.copy(page) == afresh.copy(page)
    user.click(user.window.results.answer.stale, "Refresh")
    user.settle()
    assert not user.window.results.main_figure.veil.isVisible()


def test_an_error_after_a_good_result_is_in_full_ink(user, cli):
    user.example("larvae")
    user.click(user.row("survival_to_megalopa").control)
    dialog = user.dialog(TableDialog)
    rows = "".join(f"{t},{s},{t * 40}\n" for t in (10, 15) for s in (25, 30))
    with user.answering(cli.file("temperature,salinity,survival\n" + rows)):
        user.click(dialog, "Import…")
    user.click(dialog, "Close")
    assert "enter 45 % as 0.45" in user.answer
    answer = user.window.results.answer
    assert (answer.badge.text(), user.window.results.figure_cards) == ("No answer yet", [])
    darkest = min(QColor(each).lightness() for each in colours_of(answer.lead))
    assert darkest <= QColor(theme.current().text).lightness() + 10


def test_figures_out_of_view_are_not_drawn(user):
    user.example("square")
    user.show_view("enter")
    user.enter(5)
    user.settle()
    drawn = user.bench.screen.figures._drawn
    result = user.bench.runs.shown.result
    assert not any(figure in drawn for figure in result.figures.values())
    user.bench.document.change_view(view="both", unfolded=frozenset(result.figures))
    user.settle()
    assert [name for name, figure in result.figures.items() if figure in drawn] == ["treatments"]
    last = user.window.results.figure_cards[-1]
    user.window.results.scroll_to(last)
    user.settle()
    assert last.plot.figure is not None


def test_any_figure_is_exported_from_its_own_card_and_from_enter(user):
    user.example("schnabel")
    user.show_view("results")
    second = user.window.results.figure_cards[1]
    user.click(second.export)
    dialog = user.dialog(FigureExportDialog)
    user.retype(dialog.labels.boxes["title"], "Closure")
    user.click(dialog, "Close")
    assert list(user.bench.document.analysis.figures) == [second.key]
    assert user.plot.figure.title != "Closure"
    user.show_view("enter")
    user.enter(35)
    user.press("Ctrl+Shift+E")
    user.settle()
    assert QApplication.clipboard().image().width() == 1890


def test_the_wheel_scrolls_the_page_and_zooms_only_with_ctrl(user):
    user.example("schnabel")
    canvas = user.plot.canvas

    def turn(modifier):
        place = QPointF(canvas.rect().center())
        event = QWheelEvent(
            place, canvas.mapToGlobal(place), QPoint(), QPoint(0, -120), Qt.MouseButton.NoButton,
            modifier, Qt.ScrollPhase.NoScrollPhase, False,
        )  # fmt: skip
        QApplication.sendEvent(canvas.viewport(), event)
        return event.isAccepted(), canvas.panels[0].zoomed

    assert turn(Qt.KeyboardModifier.NoModifier) == (False, False)
    assert turn(Qt.KeyboardModifier.ControlModifier) == (True, True)


def test_all_of_a_plots_columns_fit_beside_its_results_under_two_tiers(user):
    user.example("square")
    grid = user.view
    assert [heading for heading, _ in grid.cells.groups] == [
        "Home",
        *(f"Square {n}" for n in "1234"),
    ]
    assert grid.visualRect(grid.cells.index(0, 17)).right() < grid.viewport().width()


def test_key_columns_stay_and_are_edited_in_place_and_a_hidden_mark_shows_on_its_row(user):
    user.example("square")
    user.window.resize(911, 467)
    user.click_cell(1, 15)
    user.enter("x")
    user.settle()
    grid = user.view
    assert grid.horizontalScrollBar().value() > 0
    assert grid.visualRect(grid.currentIndex()).left() >= grid.frozen[0].size
    grid.horizontalScrollBar().setValue(grid.horizontalScrollBar().maximum())
    QTest.mouseClick(
        grid.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(8, grid.rowViewportPosition(2) + 8)
    )
    user.type("P")
    assert grid.editor.x() == 0
    user.press("Return")
    assert user.rows[2][0] == "P"
    grid.horizontalScrollBar().setValue(0)
    user.settle()
    assert grid.visualRect(grid.cells.index(1, 15)).left() > grid.viewport().width()
    assert QColor(theme.current().tones["bad"][1]).rgb() in colours_of(grid.verticalHeader())


def test_opening_projects_in_turn_leaves_nothing_behind(user, tmp_path):
    paths = []
    for name in ("square", "cjs", "biomass"):
        user.press("Ctrl+N")
        user.example(name)
        user.save_as(tmp_path / f"{name}.crabwise")
        paths.append(tmp_path / f"{name}.crabwise")

    def open_all():
        for path in paths:
            user.bench.files.open(path)
            user.settle()
        gc.collect()
        user.settle()
        return len(QApplication.allWidgets()), len(gc.get_objects())

    counts = [open_all() for _ in range(6)]
    assert counts[-1][0] == counts[1][0]
    assert counts[-1][1] - counts[1][1] < 500


def test_a_key_column_in_the_middle_of_a_sheet_stays_once_it_reaches_the_edge(user, cli):
    own = [f"Remark number {n}" for n in range(14)]
    user.start("schnabel")
    user.take(
        cli.file(",".join([*own[:2], "date", "tag", *own[2:]]) + "\na,b,2024-05-01,T1" + ",c" * 12)
    )
    assert user.view.frozen == []
    user.click_cell(0, 15)
    assert [span.at for span in user.view.frozen] == [2, 3]


def test_a_slip_in_a_small_table_is_marked_and_undone(user):
    user.example("larvae")
    before = user.setting("days_to_megalopa")
    user.click(user.row("days_to_megalopa").control)
    user.dialog(TableDialog)
    table = user.row("days_to_megalopa").editor.table
    table.setCurrentCell(0, 2)
    user.enter("150", "9x")
    assert table.item(1, 0).background().color() == QColor(theme.current().tones["bad"][1])
    assert user.setting("days_to_megalopa")[0][2] == 150
    user.press("Ctrl+Z", "Ctrl+Z")
    assert (user.setting("days_to_megalopa"), user.row("days_to_megalopa").error) == (before, "")
