"""The Larvae tab, through the window."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from crabwise.core.analysis.figure import Points
from crabwise.gui.widgets.dialogs.file_import import ImportDialog
from crabwise.gui.widgets.settings.rows import TableDialog


@pytest.fixture
def example(user):
    user.method("larvae")
    user.click(user.window.sheet, "Load example")
    user.settle()
    return user


def days_drawn(user):
    """By scenario, the mean of one station's durations on screen."""
    panels = user.figure("Duration and survival by season").panels
    return {
        mark.group if panel.group else "As recorded": np.nanmean(mark.y)
        for panel in panels
        for mark in panel.marks
        if panel.name.startswith("days") and isinstance(mark, Points)
        if "Middle Bay" in (panel.group, mark.group)
    }


def test_two_scripps_files_dropped_together_each_find_their_sheet(user, public_data):
    user.method("larvae")
    user.drop(*sorted((public_data / "ocean").glob("LaJolla_*")))
    for header in ("SURF_SAL_PSU", "SURF_TEMP_C"):
        user.click(user.dialog(ImportDialog).accept_button)
        user.qtbot.waitUntil(lambda header=header: header in user.view.cells.sheet.headers)
    assert "Station La Jolla: Larvae settle after a mean of" in user.answer
    assert len(user.table("By season")) == 106
    assert {mark.label for mark in user.figure("The record").legend()} >= {"Short gap", "Spike"}


def test_a_file_with_both_fills_both_in_one_step(user, public_data):
    user.method("larvae")
    dialog = user.preview(public_data / "ocean" / "swmp_gndblwq2021.csv")
    assert "also fills the sheet “Salinity”" in dialog.questions.notes.text
    user.click(dialog.accept_button)
    assert list(user.table("The records").columns["measure"]) == ["temperature", "salinity"]
    user.press("Ctrl+Z")
    assert all(sheet.is_blank() for sheet in user.bench.document.project.sheets)


def test_a_summers_logger_is_led_to_an_answer(user, public_data):
    user.method("larvae")
    user.take(public_data / "ocean" / "hobo_hoboware_10755220.csv")
    assert "no salinity record" in user.answer
    assert user.figure().panels[0].name == "temperature"
    user.set("constant_salinity", 30)
    assert "misses the hatching window of 1 December to 1 March" in user.answer
    user.click(user.window.results, "Hatch from 30 May to 28 June")
    assert "by hatch date, in 2019" in user.answer
    user.set("hatch_end", "5/7")
    assert user.row("hatch_end").control.text() == "5 Jul"
    assert user.table("By season: what").columns["cohorts"] == [37]


def test_the_plot_follows_a_slider_while_it_is_held_and_the_drag_is_one_step(example):
    before = days_drawn(example)["As recorded"]
    example.click(example.window.results, "Keep this scenario")
    seen = [days_drawn(example) for _ in example.slide("warming", 0.5, 0.7, 0.9)]
    assert [drawn.pop("As recorded") for drawn in seen] == [before] * 3
    warmed = [days for drawn in seen for days in drawn.values()]
    assert before > warmed[0] > warmed[1] > warmed[2]
    assert f"{example.setting('warming'):g} °C warmer: Mean time" in example.answer
    example.press("Ctrl+Z")
    assert (example.setting("warming"), example.setting("scenarios")) == (0, ((0, 0, 0),))
    assert example.row("warming").editor.slider.value() == 0


def test_a_second_click_on_keep_loses_nothing(example):
    example.set("warming", 2)
    offers = example.window.results.answer.offers
    place = offers.buttons[0].geometry().center()
    for _ in range(2):
        QTest.mouseClick(offers.childAt(place), Qt.MouseButton.LeftButton)
        example.settle()
    assert example.setting("scenarios") == ((2, 0, 0),)
    assert not offers.buttons[0].isEnabled()
    assert set(days_drawn(example)) == {"As recorded", "2 °C warmer"}
    example.click(offers, "Clear kept scenarios")
    assert example.setting("scenarios") == ()


def test_a_slider_takes_keys_and_scenarios_survive_saving(example, open_window, tmp_path):
    example.row("hatch_shift").editor.slider.setFocus()
    example.press("PgUp", "Right")
    example.settle()
    example.click(example.window.results, "Keep this scenario")
    example.set("hatch_shift", 0)
    example.save_as(tmp_path / "larvae.crabwise")
    assert set(days_drawn(open_window(tmp_path / "larvae.crabwise"))) == {
        "As recorded",
        "Hatch 16 days later",
    }


def test_own_survival_data_lose_the_mark_of_being_assumed(example):
    assert "(assumed)" in example.answer
    assert "assumed" in example.figure("Duration and survival by season").panels[1].y.label
    example.click(example.window.results, "Enter your rearing data")
    dialog = example.dialog(TableDialog)
    table = example.row("survival_to_megalopa").editor.table
    table.setFocus()
    table.setCurrentCell(0, 2)
    example.type("0.1")
    example.press("Return")
    example.qtbot.waitUntil(lambda: "assumed" not in example.answer + example.warnings)
    example.click(dialog, "Close")
    assert "assumed" not in example.figure().panels[1].y.label
    example.menu(example.window.settings.presets, "Reed's unaltered")
    assert (13.9, 30, 47) in example.setting("days_to_megalopa")
    assert "(assumed)" in example.answer


def test_a_sweep_waits_for_run_fills_in_and_can_be_cancelled(example):
    example.set("mode", "A sweep")
    example.set("sweep_warming_step", 0.02)
    example.set("sweep_shift_step", 1)
    pane = example.window.results.answer.run_bar
    assert "Press Run" in example.window.results.answer.stale.text
    example.click(pane.run)
    example.qtbot.waitUntil(
        lambda: example.bench.screen.figures.main == "sweep-survival" and pane.progress.value() > 0
    )
    example.click(pane.cancel)
    assert 0 < np.isfinite(example.figure().panels[0].marks[0].values).mean() < 1
    assert "Unfinished" in example.window.results.answer.stale.text
    example.set("sweep_warming_step", 2.5)
    example.click(pane.run)
    assert "Over 273 scenarios" in example.answer
    assert len(example.table()) == 3 * 273


def test_the_theory_needs_no_sheet_until_a_station_is_wanted(user):
    user.method("larvae-theory")
    assert "0.74 to 1.35 times the hatching rate" in user.answer
    assert not user.window.sheet.isVisible()
    user.set("high_temperature", 10)
    assert "Every larva takes 103.4 days" in user.answer
    user.set("temperature_shape", "A station")
    user.click(user.window.sheet, "Load example")
    assert "“North Head” was used" in user.warnings
    assert user.figure("Its three factors").panels[0].x.scale == "season"


def test_a_patchy_record_is_led_to_a_lower_rule_and_back(user, public_data):
    user.method("larvae")
    user.take(next((public_data / "ocean").glob("TrinidadBeach*")))
    user.set("constant_salinity", 33)
    assert "over 9 seasons" in user.answer
    user.click(user.window.results, "Accept 50 % observed: 23 more seasons")
    assert "over 32 seasons" in user.answer
    assert "40 % of the days were filled in" in user.warnings
    user.click(user.window.results, "Go back to 70 % observed")
    assert "over 9 seasons" in user.answer
