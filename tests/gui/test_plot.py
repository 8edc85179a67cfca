"""A figure on screen, by itself: that it agrees with its export, and what the mouse does on it."""

import io
from dataclasses import replace

import numpy as np
import pytest
import scipy
from PIL import Image as Bitmap
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from crabwise.core.analysis.figure import (
    Annotation,
    Axis,
    Bars,
    ColourScale,
    Figure,
    Handle,
    Line,
    Look,
    Points,
)
from crabwise.core.analysis.figure_style import Style
from crabwise.core.analysis.layout.marks import to_view
from crabwise.core.export.figures import default_settings, lay_out_export, render
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.plot.view import PlotView
from support import figures
from support.clipping import list_texts
from support.figures import X, one_panel, random_figure

LEFT = Qt.MouseButton.LeftButton
TEN = Axis("", range=(0, 10))


@pytest.fixture
def show(qtbot):
    theme.apply("light")
    qtbot.addWidget(plot := PlotView())

    def shown(figure, identity=None):
        plot.resize(700, 420)
        plot.show()
        plot.show_figure(figure, identity)
        for _ in range(3):
            QApplication.processEvents()
        return plot

    return shown


def at(plot, x, y, panel=0):
    place = plot.canvas.drawing.panels[panel]
    axes = place.panel.x, place.panel.y
    return QPointF(*place.to_page(*map(to_view, axes, (x, y)))).toPoint()


def at_words(plot, text):
    (label,) = (each for each in plot.canvas.drawing.labels if each.text.startswith(text))
    return QPointF(*label.box.at(0.5, 0.5)).toPoint()


def drag(plot, start, end):
    """pyqtgraph drops moves that come too close together."""
    viewport = plot.canvas.viewport()
    for place in (start + QPoint(1, 1), start):
        QTest.qWait(15)
        QTest.mouseMove(viewport, place)
    QTest.mousePress(viewport, LEFT, pos=start)
    for place in ((start + end) / 2, end):
        QTest.qWait(15)
        QTest.mouseMove(viewport, place)
    QTest.mouseRelease(viewport, LEFT, pos=end)


def turn_wheel(plot, place, keys=Qt.KeyboardModifier.ControlModifier):
    place, phase = QPointF(place), Qt.ScrollPhase.NoScrollPhase
    turn = QPoint(), QPoint(0, 240), Qt.MouseButton.NoButton, keys, phase, False
    QApplication.sendEvent(plot.canvas.viewport(), QWheelEvent(place, place, *turn))


def views(plot):
    return np.array([place.view for place in plot.canvas.drawing.panels])


def photograph(plot):
    image = plot.canvas.grab().toImage().convertToFormat(QImage.Format.Format_RGBA8888)
    pixels = np.array(image.constBits()).reshape(image.height(), image.width(), 4)
    return Bitmap.fromarray(pixels).convert("RGB")


def with_scale(panel, **scale):
    land, dots = panel.marks
    return Figure((replace(panel, marks=(land, replace(dots, colour_scale=ColourScale(**scale)))),))


def without_words(figure):
    """They are set in another font on screen, and may find room in another place."""
    (panel,) = figure.panels
    marks = (replace(m, text="") if hasattr(m, "text") else m for m in panel.marks)
    return replace(figure, panels=(replace(panel, marks=tuple(marks)),))


AGREEING = {
    "styled": without_words(figures.styled()),
    "look": replace(without_words(figures.styled()), look=Look("okabe-ito", "DejaVu Serif", 1.6)),
    "log": figures.logarithmic(),
    "map": Figure((figures.bubble_map(),)),
    "ranged": with_scale(figures.bubble_map(), range=(0, 20)),
    "surface": figures.surface(),
    "stack": figures.prey(6),
    "grid": figures.maps(2, 2),
}


def count_differences(plot, figure):
    """The share of the coloured places in the panels that have no like nearby in the other."""
    style = Style(700 / 96 * 25.4, plot.canvas.height() / 96 * 25.4, 96, 11)
    exported = Bitmap.open(io.BytesIO(render(figure, style, "png")))
    with default_settings(style):
        boxes = [96 / 72 * np.array(p.box) for p in lay_out_export(figure, style)[0].panels]

    def cut(image, boxes):
        parts = (image.crop((x + 2, y + 2, x + w - 2, y + h - 2)) for x, y, w, h in boxes)
        return np.vstack([part.resize((100, 60), Bitmap.Resampling.BOX) for part in parts]) / 1

    screen = cut(photograph(plot), [place.box for place in plot.canvas.drawing.panels])
    paper, unlike = cut(exported, boxes), False
    for one, other in ((screen, paper), (paper, screen)):
        low = scipy.ndimage.minimum_filter(other, (5, 5, 1))
        high = scipy.ndimage.maximum_filter(other, (5, 5, 1))
        unlike |= ((one < low - 45) | (one > high + 45)).any(axis=2)
    return unlike.sum() / (np.minimum(screen, paper).min(axis=2) < 230).sum()


@pytest.mark.parametrize("name", AGREEING)
def test_the_screen_shows_what_the_export_does(show, name):
    figure = AGREEING[name]
    assert count_differences(show(figure), figure) < 0.03


@pytest.mark.parametrize(("shown", "exported"), [("styled", "log"), ("map", "ranged")])
def test_that_comparison_sees_other_marks_and_other_colours(show, shown, exported):
    assert count_differences(show(AGREEING[shown]), AGREEING[exported]) > 0.08


def test_a_point_or_a_line_on_the_edge_is_whole(show):
    ends, top = np.array([1.0, 9]), np.array([10.0, 10])

    def measure_ink(mark):
        pixels = np.asarray(photograph(show(one_panel(mark, x=TEN, y=TEN))), int)
        return np.maximum(pixels[..., 0] - pixels[..., 2], 0).sum()

    for kind in (Points, Line):
        on_edge, inside = (kind(ends, y, series="trial", rgb="#ff0000") for y in (top, top / 2))
        assert measure_ink(on_edge) == pytest.approx(measure_ink(inside), rel=0.1)


def test_a_new_theme_repaints_the_same_figure(show):
    figure = figures.styled()
    plot = show(figure)
    theme.apply("dark")
    try:
        plot.show_figure(figure)
        pixels = np.asarray(photograph(plot).convert("L"))
    finally:
        theme.apply("light")
    assert np.median(pixels) < 60
    assert pixels[:, :40].max() > 200


def test_dragging_pans_and_fit_comes_back(show):
    plot = show(one_panel(Points(X, X, series="trial"), x=TEN, y=TEN))
    assert not plot.fit_button.isVisible()
    drag(plot, at(plot, 7, 3), at(plot, 3, 5))
    np.testing.assert_allclose(views(plot)[0], [(4, 14), (-2, 8)], atol=0.05)
    assert "12" in list_texts(plot.canvas, "x tick")
    QTest.mouseClick(plot.fit_button, LEFT)
    assert views(plot).tolist() == [[[0, 10], [0, 10]]]
    assert not plot.fit_button.isVisible()


def test_ctrl_and_the_wheel_zoom_about_the_pointer_and_a_new_result_keeps_the_zoom(show):
    figure = one_panel(Points(X, X, series="trial"), x=TEN, y=TEN)
    plot = show(figure, "first")
    turn_wheel(plot, at(plot, 2, 5), Qt.KeyboardModifier.NoModifier)
    assert not plot.canvas.is_zoomed
    turn_wheel(plot, at(plot, 2, 5))
    zoomed = views(plot)
    np.testing.assert_allclose(zoomed[0], [(0.91, 6.36), (2.27, 7.73)], atol=0.05)
    assert (views(show(replace(figure), "first")) == zoomed).all()
    assert not show(replace(figure), "second").canvas.is_zoomed


def test_under_an_axis_the_wheel_zooms_only_that_and_a_grid_follows(show):
    plot = show(figures.histograms(6, 3))
    turn_wheel(plot, at(plot, 100, 0, 4) + QPoint(0, 12))
    np.testing.assert_allclose(views(plot), [[(45.5, 154.5), (0, 50)]] * 6, atol=1)


def test_months_and_then_days_are_named_as_dates_are_enlarged(show):
    plot, seen = show(one_panel(x=Axis("", "date", (16_000, 19_000)), y=TEN)), []
    for _ in range(9):
        seen += list_texts(plot.canvas, "x tick")
        turn_wheel(plot, at(plot, 17_300, 5))
    assert {"2017", "Jul", "15 May"} <= set(seen)
    assert not any("…" in text for text in seen)


def test_hovering_reads_out_a_point_as_plain_text(show):
    plot = show(figures.styled())
    QTest.mouseMove(plot.canvas.viewport(), at(plot, 6.3, 0.45))
    assert plot.readout.text().split("\n")[::2] == ["<b>$x$</b>", "Share mature: 0.4500"]
    assert plot.readout.textFormat() == Qt.TextFormat.PlainText
    QTest.mouseMove(plot.canvas.viewport(), at(plot, 1.5, 0.7))
    assert not plot.readout.isVisible()


def test_a_double_click_asks_for_the_style_of_what_is_there(show):
    def ask(plot, *places):
        asked = []
        plot.style_requested.connect(asked.append)
        for place in places:
            QTest.mouseDClick(plot.canvas.viewport(), LEFT, pos=place)
        return asked[:]

    plot = show(figures.logarithmic())
    places = (17_770, 10), (17_755, 12_000), (17_530, 8000), (17_380, 500), (17_380, 8000)
    found = ask(plot, *(at(plot, *place) for place in places), at_words(plot, "Interval"))
    assert found == ["bars", "band", "closure", "limit", "", "band"]
    line, points = Line(X, X, series="fit"), Points(X, X, series="observed", group="male")
    plot = show(one_panel(line, points))
    assert ask(plot, at(plot, 3, 3), at(plot, 3.5, 3.5)) == ["observed/male", "fit"]


def test_a_free_label_lands_where_it_is_dropped_and_a_methods_own_stays(show, qtbot):
    free = Annotation("Closed", 0.2, 0.8, series="label", group="0")
    own = Annotation("n = 410", 0.9, 0.9, series="fitted_values")
    plot = show(one_panel(free, own, x=TEN, y=TEN))
    with qtbot.waitSignal(plot.annotation_moved) as moved:
        drag(plot, at_words(plot, "Closed"), end := at(plot, 6, 3))
    series, across, up = moved.args
    assert (series, plot.canvas.is_zoomed) == ("label/0", False)
    show(one_panel(replace(free, across=across, up=up), own, x=TEN, y=TEN))
    assert (at_words(plot, "Closed") - end).manhattanLength() <= 2
    with qtbot.assertNotEmitted(plot.annotation_moved):
        QTest.mouseClick(plot.canvas.viewport(), LEFT, pos=end)
        drag(plot, at_words(plot, "n = 410"), at(plot, 5, 8))


@pytest.mark.parametrize(
    ("handle", "value"), [(Handle("mode", 3), 6), (Handle("corner", 3, 10), (6, 100))]
)
def test_a_handle_is_dragged_in_the_units_of_its_axes(show, handle, value):
    (panel,) = one_panel(x=TEN, y=Axis("", "log", (1, 1000))).panels
    plot, told = show(Figure((replace(panel, handles=(handle,)),))), []
    plot.dragged.connect(lambda *each: told.append(each))
    drag(plot, at(plot, 3, 10), at(plot, 6, 100))
    assert told[-1] == (handle, pytest.approx(value, rel=0.03), True)
    assert not told[0][2]
    assert not plot.canvas.is_zoomed


def test_a_legend_of_a_hundred_takes_a_few_lines_until_it_is_unfolded(show):
    few = show(figures.prey(3)).canvas.minimumHeight()
    plot = show(figures.prey(100), "many")
    assert plot.canvas.minimumHeight() < few + 70
    shown = len(list_texts(plot.canvas, "key"))
    QTest.mouseClick(plot.canvas.viewport(), LEFT, pos=at_words(plot, f"Show {100 - shown} more"))
    assert len(list_texts(plot.canvas, "key")) == 100
    QApplication.processEvents()
    QTest.mouseClick(plot.canvas.viewport(), LEFT, pos=at_words(plot, "Show fewer"))
    assert len(list_texts(plot.canvas, "key")) == shown


@pytest.mark.parametrize("text", ["x" * 40_000, "<b>$x$</b>\x07 " * 3400], ids=["word", "markup"])
def test_endless_labels_leave_the_figure_its_size_and_its_data(show, text):
    plot = show(figures.wordy(text))
    for place in ((0.5, 1.5), (1, 2)):
        QTest.mouseMove(plot.canvas.viewport(), at(plot, *place))
    assert (plot.width(), plot.minimumSizeHint().height() < 520) == (700, True)
    assert min(plot.canvas.drawing.panels[0].box[2:]) > 120
    assert 0 < len(plot.readout.text()) < 600
    assert all(line.startswith(text[:10]) for line in list_texts(plot.canvas, "axis"))


def test_any_data_can_be_shown_and_clicked(show):
    for seed in range(40):
        plot, asked = show(figure := replace(random_figure(seed), legend_place="below")), []
        photograph(plot)
        assert len(plot.canvas.drawing.panels) == len(figure.panels)
        plot.style_requested.connect(asked.append)
        middle = QPointF(*plot.canvas.drawing.panels[0].box.at(0.5, 0.5))
        QTest.mouseDClick(plot.canvas.viewport(), LEFT, pos=middle.toPoint())
        assert asked in ([""], ["trial"]), seed


def test_bars_on_a_log_axis_rise_from_its_foot(show):
    plot = show(one_panel(Bars(X, 10**X, series="trial", rgb="#ff0000"), y=Axis("", "log")))
    foot = QPoint(at(plot, 4, 10).x(), round(plot.canvas.drawing.panels[0].box.bottom) - 4)
    red, _, blue = photograph(plot).getpixel(foot.toTuple())
    assert red - blue > 100
