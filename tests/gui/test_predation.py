"""The Predation tab, through the window."""

import numpy as np
import pytest


def type_down(user, header, *texts):
    for row, text in enumerate(texts):
        user.click_cell(row, user.view.cells.sheet.headers.index(header))
        user.enter(text)


def test_stomachs_typed_at_the_bench(user):
    user.method("diet")
    user.view.setFocus()
    user.enter(7, 1, 45, "Crab", 3, 2, 1, "", "Worm", 9, "", 2, 50, "Empty", "", "")
    assert "Choose the “Prey”" in user.answer
    user.click(user.window.results, "Crab")
    assert "Of 2 stomachs from 1 haul, the prey was in 1. That is too little" in user.answer
    assert user.table().columns["percent_weight"][0] == 25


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
    before = user.table("For consumption").columns["biomass_t"][-1]
    corners = user.figure("Map").panels[0].handles
    west, middle = min(corners, key=lambda c: c.x), np.mean([(c.x, c.y) for c in corners], axis=0)
    user.drag(0, (west.x, west.y), (west.x + 0.5, west.y), tuple(middle))
    assert user.setting("area")
    assert user.table("For consumption").columns["biomass_t"][-1] < before
    user.press("Ctrl+Z")
    assert user.table("For consumption").columns["biomass_t"][-1] == pytest.approx(before)
