"""The Predation tab, through the window."""

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from crabwise.core.analysis.species import ROLE_LABELS
from support.stomach_tables import stomachs
from support.window import spot


def listed(menu):
    menu.aboutToShow.emit()
    return menu.actions()


def type_down(user, header, *texts):
    for row, text in enumerate(texts):
        user.click_cell(row, user.view.cells.sheet.headers.index(header))
        user.enter(text)


def test_stomachs_typed_at_the_bench(user):
    user.method("diet")
    user.view.setFocus()
    user.enter(7, 1, 45, "Crab", 3, 2, 1, "", "Worm", 9, "", 2, 50, "Empty", "", "")
    assert "too little to estimate the diet from: 2 stomachs from 1 haul" in user.answer
    user.click(user.window.results, "Follow Crab")
    assert "Of 2 stomachs from 1 haul, the prey was in 1. That is too little" in user.answer
    assert user.table().columns["percent_weight"][0] == 25


def test_the_gulf_of_alaskas_stomachs_give_the_whole_diet_by_year(user, public_data):
    path = next((public_data / "stomachs").glob("GOA_cod*"))
    user.method("diet")
    user.take(path)
    assert "25.4 % (95 % interval 18.5 to 33.3) for Gadus chalcogrammus" in user.answer
    assert user.bench.runs.shown.result.verdict == "ok"

    raw = pd.read_csv(path).query("PRED_LEN >= 30")
    raw["PREY_NAME"] = raw.PREY_NAME.str.strip()
    raw["size"] = np.where(raw.PRED_LEN < 60, "30-59", "60+")
    for title, keys, own in (
        ("Whole diet: by year and size", ["YEAR", "size"], ["year", "size_group"]),
        ("Whole diet: overall and by year", ["YEAR"], ["period"]),
    ):
        food, whole = (
            raw.query("PREY_NAME != 'Empty'").groupby([*keys, "PREY_NAME"]),
            raw.groupby(keys),
        )
        table = pd.DataFrame(user.table(title).records())
        table = table[table[own[0]] != "All"].astype({own[0]: int})
        table = table.set_index([*own, "prey"]).sort_index()
        weight = 100 * food.TWT.sum() / whole.TWT.sum()
        assert list(table.index) == list(weight.index)
        np.testing.assert_allclose(table.percent_weight, weight)
        occurrence = 100 * food.PREDJOIN.nunique() / whole.PREDJOIN.nunique()
        np.testing.assert_allclose(table.percent_occurrence, occurrence)

    figure = user.figure("Whole diet by year")
    assert len(figure.legend()) == 8
    large = raw.query("size == '60+'")
    pollock = large.TWT.where(large.PREY_NAME.str.contains("chalcogrammus"), 0)
    share = 100 * pollock.groupby(large.YEAR).sum() / large.groupby("YEAR").TWT.sum()
    np.testing.assert_allclose(figure.panels[1].marks[0].y, share)
    np.testing.assert_allclose(figure.panels[1].marks[-1].y, 100)


def test_noaas_files_run_through_to_the_share_removed(user, public_data):
    user.method("diet")
    user.take(next((public_data / "stomachs").glob("GOA_cod*")))
    user.show_sheet("Prey sizes")
    user.take(next((public_data / "stomachs").glob("GOA_Raw*")))
    user.tick("prey", "Chionoecetes bairdi")
    user.show_sheet("Stomachs")
    user.filter("YEAR", "is", 2009)
    user.use_in("For consumption", "How many do they eat")
    type_down(user, "Predator biomass (t)", 100000, 50000)
    assert "In 2009 the predators ate" in user.answer
    assert list(user.table("By age").columns["age"]) == ["0", "1", "2", "3"]
    tonnes, eaten = (user.table("By year").columns[name][0] for name in ("consumed_t", "eaten"))
    user.use_in("By year", "Does it matter")
    type_down(user, "Stock", round(10 * eaten))
    assert "removed 10.0 % (95 % interval" in user.answer
    user.set("unit", "Tonnes")
    type_down(user, "Stock", round(5 * tonnes))
    assert "removed 20.0 % (95 % interval" in user.answer

    user.method("diet")
    user.set("averaging", "Pooled")
    user.method("consumption")
    user.click(user.window.sheet.stale, "Refresh")
    user.settle()
    assert [row[2] for row in user.rows] == ["100000", "50000"]
    assert 0.5 * tonnes < user.table("By year").columns["consumed_t"][0] < tonnes


def test_dragging_the_area_changes_the_diet_and_the_predators_in_it(user):
    user.example("diet")
    user.press("F4")
    *others, before = user.table("For consumption").columns["biomass_t"]
    corners = user.figure("Map").panels[0].handles
    west, middle = min(corners, key=lambda c: c.x), np.mean([(c.x, c.y) for c in corners], axis=0)
    user.drag(0, (west.x, west.y), (west.x + 0.5, west.y), tuple(middle))
    assert [label for label, _ in user.setting("areas")] == ["Tanner crab, 2023"]
    biomass = user.table("For consumption").columns["biomass_t"]
    assert biomass[-1] < before
    assert list(biomass[:4]) == others[:4]
    user.click_action(menu := user.row("areas").editor.menu, listed(menu)[0])
    assert user.setting("areas") == ()
    user.press("Ctrl+Z")
    assert user.table("For consumption").columns["biomass_t"][-1] == biomass[-1]
    user.press("Ctrl+Z")
    assert user.table("For consumption").columns["biomass_t"][-1] == pytest.approx(before)


def test_a_map_beside_the_main_figure_stays_there_while_it_is_dragged(user):
    user.example("diet")
    user.show_view("results")
    (plot,) = [
        c.plot for c in user.window.results.figure_cards if c.title.text().startswith("Map: w")
    ]
    corner, viewport = plot.figure.panels[0].handles[0], plot.canvas.viewport()
    start, end = (spot(plot, 0, corner.x + shift, corner.y) for shift in (0, 0.7))
    QTest.mouseMove(viewport, start)
    QTest.mousePress(viewport, Qt.MouseButton.LeftButton, pos=start)
    user.qtbot.wait(20)
    QTest.mouseMove(viewport, end)
    QTest.mouseRelease(viewport, Qt.MouseButton.LeftButton, pos=end)
    assert user.figure().panels[0].name == "percent_weight"
    assert user.setting("areas")


def test_from_several_prey_to_the_numbers_eaten(user, tmp_path):
    meals = [{"Tanner crab": 1 + at % 3, "Young pollock": 4} for at in range(8)]
    table = stomachs(*meals, haul=np.arange(8), predator="Pacific cod", temperature=4)
    table.assign(predator_length=40 + table.haul % 2 * 30).to_csv(tmp_path / "a.csv", index=False)
    (tmp_path / "b.csv").write_text("prey,width\nTanner crab,20\nYoung pollock,90\n")
    user.method("diet")
    user.take(tmp_path / "a.csv")
    user.show_sheet("Prey sizes")
    user.take(tmp_path / "b.csv")
    user.show_sheet("Prey groups")
    user.view.setFocus()
    user.enter("pollock", "Pollock group")
    assert {"Pollock group", "pollock"} & {*user.choices("prey")} == {"Pollock group"}

    # With no prey followed there is nothing to send, and the diet says what it needs.
    user.method("consumption")
    assert "Predator biomass (t)" in user.view.cells.sheet.headers
    user.click(user.window.sheet.empty, "Use the results of “Diet from stomach contents”")
    assert "nothing to send on yet" in user.message
    user.tick("prey", "Tanner crab")
    user.tick("prey", "Pollock group")
    user.click(user.row("separate").control)
    user.settle()
    (button,) = user.window.results.answer.next.buttons
    assert not button.visibleRegion().isEmpty()

    user.method("consumption")
    assert user.bench.document.method.setting("prey").label not in ROLE_LABELS.values()
    user.click(user.window.sheet.empty.use_result)
    user.settle()
    assert [each.method for each in user.bench.document.project.analyses] == ["diet", "consumption"]
    type_down(user, "Predator biomass (t)", 100000, 50000)
    assert list(user.table("By size group: inputs").columns["biomass_t"]) == [1e5, 5e4] * 2
    assert user.answer.startswith("Predator Pacific cod")
    assert np.isnan(user.table("By year").columns["eaten"]).tolist() == [False, True]

    user.set("weight_a", 0.00001)
    user.set("weight_b", 3)
    user.click(user.window.results.answer, "Enter each prey's a and b")
    headers = user.view.cells.sheet.headers
    for header, value in (("Prey's a", 0.00001), ("Prey's b", 3)):
        user.click_cell(2, headers.index(header))
        user.enter(value)
    assert not np.isnan(user.table("By year").columns["eaten"]).any()
