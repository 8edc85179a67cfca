"""The style editor and the house style, by keys and clicks."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QColorDialog

from crabwise.core.analysis.figure import Annotation, Bars, Guide, Line, Points
from crabwise.gui.widgets.dialogs.figure_export import FigureExportDialog
from crabwise.gui.widgets.dialogs.house_style import HouseStyleDialog
from crabwise.gui.widgets.dialogs.split import SplitDialog
from support.composing import check, choose, open_style, texts, toggle


@pytest.fixture
def traps(user):
    user.example("catch-rate")
    return user


def marks(user, kind):
    return [m for panel in user.figure().panels for m in panel.marks if isinstance(m, kind)]


def test_a_double_click_on_a_series_opens_its_style_and_escape_goes_back(traps):
    traps.figure("Catch rate by date")
    points = marks(traps, Points)[-1]
    place = traps.spot(0, points.x[2], points.y[2])
    traps.point_at(place)
    QTest.mouseDClick(traps.plot.canvas.viewport(), Qt.MouseButton.LeftButton, pos=place)
    traps.settle()
    editor = traps.window.workspace.style_editor
    assert editor.isVisible()
    assert editor.series.list.key == points.series_id
    traps.press("Escape")
    assert (editor.isVisible(), traps.bench.document.view) == (False, "both")


def test_a_series_is_restyled_and_each_change_is_one_step_to_undo(traps):
    series = open_style(traps, "Catch rate by date", "series")
    before = traps.bench.document.project
    traps.retype(series.name, "North pots")
    traps.pick(series.symbol, "▲")
    traps.pick(series.dash, "Dashed")
    traps.click(series.other)
    dialog = traps.dialog(QColorDialog)
    dialog.setCurrentColor("#123456")
    traps.click(dialog, "OK")
    for kind in (Line, Points):
        (mark,) = [each for each in marks(traps, kind) if each.label == "North pots"]
        assert mark.rgb == "#123456"
    assert (mark.symbol, marks(traps, Line)[0].dash) == ("triangle", "dashed")
    assert "North pots" in [each.label for each in traps.figure().legend()]
    for _ in range(4):
        traps.window.ask("undo")
    traps.settle()
    assert traps.bench.document.project == before
    assert series.name.text() != "North pots"


def test_axes_take_a_range_and_a_log_scale_and_refuse_what_cannot_be(traps):
    axes = open_style(traps, "Catch rate by date", "axes")
    traps.retype(axes.boxes["y_label"], "Crabs per pot")
    traps.retype(axes.boxes["y_low"], "0")
    traps.retype(axes.boxes["y_high"], "40")
    assert traps.figure().panels[0].y.range == (0, 40)
    check(traps, axes.logs["y"])
    axis = traps.figure().panels[0].y
    assert (axis.label, axis.scale, axis.range) == ("Crabs per pot", "log", (None, 40))
    notice = traps.window.workspace.style_editor.notice
    for typed in ("-1", "50", "few"):
        traps.retype(axes.boxes["y_low"], typed)
        assert notice.text
        assert axes.boxes["y_low"].text() == typed
    traps.retype(axes.boxes["y_low"], "0.5")
    assert (notice.text, traps.figure().panels[0].y.range) == ("", (0.5, 40))


def test_a_closure_is_a_band_between_dates_and_survives_a_new_row(traps):
    overlays = open_style(traps, "Catch rate by date", "overlays")
    traps.click(overlays.add_line)
    traps.type("2024-06-01")
    traps.retype(overlays.lines[0].to, "2024-07-01")
    traps.retype(overlays.lines[0].text, "Closed")
    traps.click(overlays.add_label)
    traps.type("New moon")
    traps.pick(overlays.labels[0].place, "Top right")
    traps.click(traps.window.workspace.style_editor.done)
    answer = traps.answer
    traps.click_cell(0, 0)
    traps.window.ask("delete_rows")
    assert traps.answer != answer
    traps.figure("Catch rate by date")
    (band,), (label,) = marks(traps, Guide), marks(traps, Annotation)
    assert (band.at, band.to, band.text) == (19875, 19905, "Closed")
    assert (label.text, label.across, label.up) == ("New moon", 0.98, 0.98)


def test_groups_are_ordered_renamed_and_coloured_alike_in_every_figure(traps):
    order = open_style(traps, "Catch rate by sex", "order")
    heights = {bars.group: bars.y[0] for bars in marks(traps, Bars)}
    choose(traps, order.list, "female")
    traps.press("Ctrl+Up")
    traps.retype(order.name, "Hens")
    assert traps.figure().panels[0].x.categories[:2] == ("Hens", "male")
    assert [bars.y[0] for bars in marks(traps, Bars) if bars.x[0] == 0] == [heights["female"]]
    series = open_style(traps, section="series")
    choose(traps, series.list, texts(series.list)[0])
    traps.click(series.swatches[6])
    (chosen,) = {(bars.group, bars.rgb) for bars in marks(traps, Bars) if bars.rgb}
    traps.figure("Size distributions")
    assert {(bars.group.lower(), bars.rgb) for bars in marks(traps, Bars) if bars.rgb} == {chosen}
    traps.click(traps.window.workspace.style_editor, "Reset")
    assert not any(bars.rgb for bars in marks(traps, Bars))


def test_the_last_panel_cannot_be_hidden(traps):
    panels = open_style(traps, "Size distributions", "panels")
    for name in texts(panels.list):
        toggle(traps, panels.list, name)
    assert len(traps.figure().panels) == 1
    assert traps.window.workspace.style_editor.notice.text == "A figure needs at least one panel."


def test_cancelling_a_panel_for_each_leaves_no_copy(traps):
    traps.click(open_style(traps, "Size distributions", "panels").split)
    dialog = traps.dialog(SplitDialog)
    traps.click(dialog, "Apply")
    assert "Choose" in dialog.error_notice.text
    traps.click(dialog, "Cancel")
    assert len(traps.bench.document.project.analyses) == 1


def test_the_caption_is_the_users_but_its_n_follows_the_data(traps):
    caption = open_style(traps, "Size distributions", "caption")
    size = traps.figure().sample.size
    traps.retype(caption.caption, "Widths <b>in situ</b>.")
    traps.retype(caption.italics, "in situ; sensu")
    figure = traps.figure()
    assert figure.caption.startswith("Widths <b>in situ</b>.")
    assert figure.caption.endswith(f"n = {size:,} animals.")
    assert figure.look.italics[-2:] == ("in situ", "sensu")
    check(traps, caption.sample)
    assert traps.figure().caption == "Widths <b>in situ</b>."


def test_the_chilean_surveys_are_exported_as_one_grid_of_maps(user, public_data, tmp_path):
    user.method("biomass")
    dialog = user.preview(public_data / "trawl" / "SurveyCrustaceos2003-2022.csv")
    user.give_role(dialog, "ABkm", "Area swept")
    user.give_role(dialog, "Ypleumon", "Catch")
    user.click(dialog.accept_button)
    user.show_view("results")
    user.figure("Map: density")
    user.click(user.window.results.main_figure.as_grid)
    maps = user.figure().panels
    assert (len(maps), maps[0].group, maps[-1].group) == (19, "2003", "2022")
    grid, beside = user.window.results.figure_cards[:2]
    assert grid.plot.canvas.viewport().size() == grid.plot.canvas.size()
    assert beside.height() < grid.height() / 2
    assert len({(each.x.range, each.y.range, each.coloured.limits()) for each in maps}) == 1
    user.press("Ctrl+E")
    dialog = user.dialog(FigureExportDialog)
    with user.answering(tmp_path / "maps.svg"):
        user.click(dialog, "Export…")
    drawn = (tmp_path / "maps.svg").read_text(encoding="utf-8")
    assert all(each.group in drawn for each in maps)


def test_a_house_style_serves_the_project_and_can_be_kept(traps, open_window):
    traps.menu("edit", "House style")
    dialog = traps.dialog(HouseStyleDialog)
    traps.pick(dialog.colours, "Okabe")
    traps.pick(dialog.width_mm, "One column")
    traps.pick(dialog.font_pt, "7 pt")
    check(traps, dialog.keep)
    traps.click(dialog, "Apply")
    assert traps.figure().look.palette == "okabe-ito"
    traps.press("Ctrl+E")
    sizes = traps.dialog(FigureExportDialog).sizes
    assert (sizes["width_mm"].value(), sizes["font_pt"].value()) == (85, 7)
    assert open_window().bench.document.project.house_style.palette == "okabe-ito"


def test_a_huge_name_is_kept_whole_and_breaks_no_layout(traps):
    series, name = open_style(traps, "Catch rate by date", "series"), "crab " * 8000
    series.name.setFocus()
    traps.press("Ctrl+A")
    traps.paste(name)
    assert name in [mark.label for mark in traps.figure().legend()]
    caption = open_style(traps, section="caption")
    caption.caption.setFocus()
    traps.paste(name)
    assert name in traps.figure().caption
    assert traps.window.size().toTuple() == (1366, 700)
    assert traps.window.results.main_figure.height() < 1400


def test_a_groups_new_name_is_in_every_figure_and_one_step_to_undo(traps):
    series = open_style(traps, "Size distributions", "series")
    choose(traps, series.list, "Female")
    traps.retype(series.name, "Hens")
    traps.figure("Catch rate by sex")
    assert traps.figure().panels[0].x.categories == ("male", "Hens")
    traps.window.ask("undo")
    assert traps.figure("Catch rate by sex").panels[0].x.categories == ("male", "female")


def test_a_hidden_group_leaves_no_place_that_would_read_as_zero(traps):
    series = open_style(traps, "Catch rate by sex", "series")
    toggle(traps, series.list, texts(series.list)[0])
    (bars,) = marks(traps, Bars)
    assert traps.figure().panels[0].x.categories == ("female",)
    assert (bars.x[0], bars.y[0]) == (0, pytest.approx(233 / 140))


def test_a_figure_that_grows_with_its_room_is_drawn_to_its_foot(traps):
    traps.figure("Size distributions")
    for view in ("results", "both", "results"):
        traps.show_view(view)
        traps.settle()
        assert traps.plot.canvas.viewport().size() == traps.plot.canvas.size()


def test_a_new_layout_forgets_the_size_of_the_old(traps):
    panels = open_style(traps, "Size distributions", "panels")
    traps.press("Ctrl+E")
    dialog = traps.dialog(FigureExportDialog)
    traps.pick(dialog.presets, "One column")
    traps.click(dialog, "Close")
    assert traps.bench.document.analysis.figures["sizes"].style.width_mm == 85
    traps.pick(panels.columns, "2")
    assert traps.bench.document.analysis.figures["sizes"].style is None


def test_leaving_for_the_gallery_closes_the_editor(traps):
    editor = open_style(traps)
    traps.press("Ctrl+T")
    traps.settle()
    assert not editor.isVisible()
