"""The Trawl survey tab, through the window."""

import json
import re

import pandas as pd
import pytest

from crabwise.core.analysis.figure import Bars, Polygon
from crabwise.core.analysis.prose import ProseContext
from crabwise.gui.widgets.dialogs.column import ColumnDialog
from crabwise.gui.widgets.dialogs.file_import import ImportDialog
from support.plain_survey import plain_totals, read_pribilof


def value(user, name):
    user.settle()
    return user.bench.runs.shown.result.values[name]


def test_hauls_and_tallies_are_typed_once_for_every_method(user):
    user.method("biomass")
    user.set("area_km2", 100)
    user.view.setFocus()
    user.enter("", "", 2, 10, 40, "", "", "", 60)
    assert [row[0] for row in user.rows] == ["1", "2"]
    user.click_cell(1, 3)
    user.enter(2)
    assert "biomass is 250 t" in user.answer
    user.show_sheet("Specimens")
    user.pick(user.window.settings.layouts.picker, "Tallies")
    user.enter(1, "m", 20, 2, 9, 20, 8, 1)
    assert user.rows[-1] == ["1", "male", "24", "1"]
    user.method("mixture")
    assert "1 year-class, at 21.9 mm" in user.answer
    assert user.table("Biomass by age").columns["biomass_t"] == pytest.approx([250])


def test_from_the_map_to_a_quota_with_no_file_between(user, open_window, tmp_path):
    user.example("biomass")
    total = value(user, "biomass_t")
    user.method("eggs")
    assert "Tick the “Codes that mean berried”" in user.answer
    user.tick("berried", "berried")
    eggs = value(user, "eggs")
    user.set("catchability", 0.5)
    assert "also holds for “Swept-area biomass”" in user.message
    assert value(user, "eggs") == pytest.approx(2 * eggs)
    user.method("mixture")
    by_age = user.table("Biomass by age").columns
    assert list(by_age["cohort"]) == ["1989", "1988", "1987"]
    assert by_age["biomass_t"].sum() == pytest.approx(2 * total)
    user.use_in("Biomass by age", "rebuilding")
    assert value(user, "increase_t_per_year") == pytest.approx(
        by_age["biomass_t"][:2].sum() / 3, rel=1e-5
    )
    assert "95 % interval" in user.answer
    user.save_as(tmp_path / "survey.crabwise")
    again = open_window(tmp_path / "survey.crabwise")
    assert again.bench.document.method.name == "cohorts"
    again.method("biomass")
    assert value(again, "biomass_t") == pytest.approx(2 * total)
    again.set("catchability", 1)
    again.method("cohorts")
    again.settle()
    assert "Out of date" in again.window.results.answer.stale.text


def test_filtering_by_sex_splits_the_biomass(user):
    user.example("biomass")
    total = value(user, "biomass_t")
    user.show_sheet("Specimens")
    user.filter("Sex", "is", "f")
    assert 0.3 * total < value(user, "biomass_t") < 0.5 * total
    assert "female animals" in user.answer.lower()
    user.method("mixture")
    assert "Males show 3 year-classes" in user.answer


def test_biomass_follows_the_outline_as_it_is_dragged_and_reshaped(user):
    user.example("biomass")
    user.press("F4")
    area, corners = value(user, "area_km2"), user.figure("Map: hauls").panels[0].handles
    assert not user.window.sheet.isVisible()
    west = min(corners, key=lambda corner: corner.x)
    # So many corners would hide the hauls, so each waits for the pointer.
    handles = user.plot.canvas.panels[0].handles
    assert handles.shown == []
    user.point_at(user.spot(0, west.x, west.y))
    user.qtbot.waitUntil(lambda: len(handles.shown) == 1)
    user.drag(0, (west.x, west.y), (west.x - 0.05, west.y), (west.x - 0.12, west.y))
    assert "the drawn outline's" in user.answer
    assert area + 5 < value(user, "area_km2") < area + 100
    assert value(user, "biomass_t") == pytest.approx(
        value(user, "area_km2") * value(user, "density_t_km2")
    )
    moved = min(user.figure().panels[0].handles, key=lambda corner: corner.x)
    user.right_click(moved.x, moved.y)
    assert len(dict(user.setting("outlines"))["1991"][0][0]) == len(corners) - 1
    user.right_click(-73.35, -35.9)
    assert len(dict(user.setting("outlines"))["1991"][0][0]) == len(corners)
    user.press("F4", "Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert (value(user, "area_km2"), user.setting("outlines")) == (area, ())
    assert user.window.sheet.width() > 300


def test_dragging_a_mode_guides_the_fit(user):
    user.example("mixture")
    first = user.figure().panels[0].handles[0].x
    user.drag(0, (first, 200), (first - 1, 200), (first - 2, 200))
    assert user.setting("modes")[0] == pytest.approx(first - 2, abs=0.3)
    assert user.table().columns["mean"][0] == pytest.approx(first, abs=0.01)
    user.click(user.window.results, "Forget my modes")
    user.settle()
    assert user.setting("modes") == ()


def test_another_catch_column_in_a_scenario_leaves_the_original_alone(user, public_data):
    user.method("biomass")
    dialog = user.preview(next((public_data / "trawl").glob("Survey*")))
    user.give_role(dialog, "ABkm", "Area swept")
    user.give_role(dialog, "Ypleumon", "Catch")
    user.click(dialog.accept_button)
    user.settle()
    user.filter("Year", "is", 2022)
    original = value(user, "biomass_t")
    user.window.commands["scenario"].trigger()
    user.click_cell(0, user.view.cells.sheet.headers.index("Ycervjoh"))
    user.window.commands["edit_column"].trigger()
    dialog = user.dialog(ColumnDialog)
    user.pick(dialog.meaning, "Catch")
    user.click(dialog, "OK")
    assert "here, but not in “Swept-area biomass”" in user.message
    assert value(user, "biomass_t") != pytest.approx(original, rel=0.05)
    user.open_analysis("Swept-area biomass")
    assert value(user, "biomass_t") == original


def test_the_chilean_hauls(user, public_data):
    user.method("biomass")
    dialog = user.preview(next((public_data / "trawl").glob("Survey*")))
    user.give_role(dialog, "ABkm", "Area swept")
    user.reply(dialog, "Which column is “Catch”?", "Ypleumon")
    assert not dialog.questions.notices
    user.click(dialog.accept_button)
    assert "the latest of 19 surveys" in user.answer
    assert "8 rows left out for errors" in user.warnings
    assert "must be more than 0" in user.problems.item(0).text()
    result = user.bench.runs.shown.result
    assert "depth" in result.figures
    methods = " ".join(result.procedure(ProseContext()))
    assert "That was 20.2 km in 2003, 12 km in 2004" in methods
    assert "hauls in 14 surveys, with up to 1 % of a survey's catch" in methods
    drawn = [mark.series for mark in user.figure("Map: hauls").panels[0].marks]
    assert drawn.index("outline") > drawn.index("catch")
    user.pick(user.window.results.main_figure.subjects, "All surveys")
    assert sum(len(mark.x) for mark in user.figure().legend()) == 13_217 - 8
    user.filter("Year", "is", 2022)
    user.filter("Lat", "is below", -35)
    assert "from 40 hauls over the traced outline's 469" in user.answer
    land, outline = (m for m in user.figure().panels[0].marks if isinstance(m, Polygon))
    assert (land.scenery, outline.outers > 3) == (True, True)


def test_three_years_of_king_crab_go_in_as_their_own_files(user, public_data):
    folder = public_data / "trawl" / "pribilof"
    user.method("biomass")
    # Each finds its own sheet, whichever the one before it left in view.
    for name in (
        *("hauls-2008", "specimens-2008", "strata", "hauls-2010"),
        *("specimens-2010", "hauls-2016"),
    ):
        user.take(folder / f"{name}.csv")
    assert "Survey 2016: There are no specimens" in user.warnings
    user.take(folder / "specimens-2016.csv")
    for name, typed in (("weight_a", 0.0002988), ("weight_b", 3.135), ("legal_size_mm", 107)):
        user.set(name, typed)
    hauls, crabs = read_pribilof(folder)
    tonnes = crabs.assign(amount=0.0002988e-6 * crabs.length**3.135 * crabs.raising)
    found = pd.DataFrame(user.table("Estimate").columns)
    expected = plain_totals(hauls, tonnes, [])
    assert list(found.survey) == ["2008", "2010", "2016"]
    assert found[["biomass_t", "se_t", "low_t", "high_t"]].values == pytest.approx(expected.values)

    sizes = pd.DataFrame(user.table("Size composition").columns).set_index(
        ["survey", "sex", "length"]
    )
    numbers = crabs.assign(amount=crabs.raising, length=crabs.length // 5 * 5)
    expected = plain_totals(hauls, numbers, ["sex", "length"])
    parts = ["abundance", "abundance_se", "abundance_low", "abundance_high"]
    assert len(sizes) == len(expected)
    assert sizes.loc[expected.index, parts].values == pytest.approx(expected.values)
    assert sizes.abundance.groupby("survey").sum().values == pytest.approx(found.abundance.values)
    assert [panel.title for panel in user.figure("Size composition").panels[:2]] == [
        "2008: Males (n = 230)",
        "2008: Females (n = 97)",
    ]

    # The Alaska Department of Fish and Game's estimates are of males of 107 mm or more.
    classes = pd.DataFrame(user.table("By class").columns)
    legal = classes[classes["class"] == "Legal males"]
    assert list(legal.biomass_t) == pytest.approx([605.543, 705.769, 821.799], abs=1e-3)
    assert list(legal.se_t) == pytest.approx([187.477, 180.050, 257.559], abs=1e-3)
    user.show_sheet("Classes")
    user.enter("Big males", "m", 107, "", "")
    assert re.search(r"(822 t \S+) of legal males, .* and \1 of “Big males”", user.answer)


def test_an_outline_belongs_to_one_survey(user, tmp_path):
    grid = [(x, y) for x in range(5) for y in range(5)]
    rows = [
        f"{year},{-80 + x / 10},{-36 + y / 10},0.02,{(10 + x + y) * (0 < x < 4 and 0 < y < 4)}"
        for year in (2020, 2021)
        for x, y in grid
    ]
    (hauls := tmp_path / "hauls.csv").write_text(
        "\n".join(["year,lon,lat,swept_km2,catch_kg", *rows])
    )
    ring = [[-80.05, -36.05], [-79.55, -36.05], [-79.55, -35.55], [-80.05, -35.55]]
    (box := tmp_path / "box.geojson").write_text(
        json.dumps({"type": "Polygon", "coordinates": [ring]})
    )
    user.method("biomass")
    user.take(hauls)

    def areas():
        return list(user.table("Estimate").columns["area_km2"])

    traced = areas()[0]
    west = min(user.figure("Map: hauls").panels[0].handles, key=lambda corner: corner.x)
    user.drag(0, (west.x, west.y), (west.x - 0.02, west.y), (west.x - 0.04, west.y))
    assert areas()[0] == traced < (dragged := areas()[1])
    with user.answering(box):
        user.menu(user.row("outlines").editor.import_menu, "For 2020")
    assert areas() == [pytest.approx(45.2 * 55.5, rel=0.01), dragged]
    assert list(user.table("Estimate").columns["hauls"]) == [25, 9]
    user.menu(user.row("outlines").editor.menu, "2021")
    assert areas()[1] == traced
    assert list(dict(user.setting("outlines"))) == ["2020"]


def test_king_crab_from_seven_files_at_once_to_a_forecast(user, public_data):
    folder = public_data / "trawl" / "pribilof"
    user.method("biomass")
    with user.answering(" ".join(f'"{path}"' for path in sorted(folder.glob("*.csv")))):
        user.window.commands["import"].trigger()
    for _ in range(7):
        user.click(user.dialog(ImportDialog).accept_button)
        user.settle()
    sheets = {sheet.name: len(sheet) for sheet in user.bench.document.project.sheets}
    assert (sheets["hauls"], sheets["specimens"], sheets["strata"]) == (224, 1436, 5)
    for name, typed in (("weight_a", 0.0002988), ("weight_b", 3.135)):
        user.set(name, typed)
    assert "Surveys 2008, 2010 and 2016" in user.warnings
    user.set("interval", "Log-normal")
    assert "only more hauls cure it" in user.warnings
    sizes = user.figure("Size composition")
    tallest = max(m.y.max() for p in sizes.panels for m in p.marks if isinstance(m, Bars))
    assert sizes.panels[0].y.range[1] <= 1.501 * tallest

    user.method("mixture")
    for name, typed in (("l_infinity", 195), ("k", 0.12), ("t0", 0)):
        user.set(name, typed)
    result = user.bench.runs.shown.result
    assert result.figures["lengths"].subjects == result.figures["biomass"].subjects
    assert result.figures["lengths"].subjects == ["2016", "2010", "2008"]
    size, *_, last = result.table("components").sections()
    assert {f.part for f in size.fields} == {"value", "low", "high"}
    assert last.title == "Year-classes: ignoring hauls"
    assert list(size.columns["note"][:3]) == [*["not separate year-classes"] * 2, None]
    user.filter("Year", "is", 2016)
    assert user.answer.startswith("Year 2016: Males")

    user.use_in("Biomass by age", "rebuilding")
    for name, typed in (("mortality", 0.18), ("closure_years", 7), ("catch_t", 50)):
        user.set(name, typed)
    assert "Several ages have been taken for one in “2010”, with 99 %" in user.answer
    assert user.bench.runs.shown.result.verdict == "unsupported"
    user.window.commands["view_results"].trigger()
    user.click(user.window.results, "Only forecast the stock")
    user.settle()
    assert "Fishing at 50 t a year for 3 years would leave 2,108 t" in user.answer
    assert user.bench.runs.shown.result.caveats[0].kind.name == "several-ages"

    user.method("biomass")
    user.set("catchability", 0.5)
    user.method("cohorts")
    user.window.commands["view_results"].trigger()
    user.settle()
    user.click(user.window.results.answer.refresh)
    user.settle()
    assert "3,465 t at the survey" in user.answer
    assert not user.window.results.answer.stale.isVisible()


def test_a_second_part_of_a_table_has_a_caption_of_its_own_in_the_report(user):
    user.example("biomass")
    for _ in range(2):
        user.click(user.table_card("Estimate: numbers"), "Add to report")
    items = user.bench.document.project.report.items
    first, second = (each for each in items if getattr(each, "table", "") == "surveys")
    assert first.caption is None
    assert second.caption.endswith("Part shown: numbers.")
