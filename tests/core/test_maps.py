"""Maps: zeros, colour scales, the locator and the scale bar, on real surveys."""

from collections import Counter
from dataclasses import replace

import msgspec
import numpy as np
import pandas as pd
import pytest
import shapely

from crabwise.core.analysis.figure import Line, Points, Text
from crabwise.core.analysis.figure_edits import FigureEdits
from crabwise.core.analysis.figure_style import default_style
from crabwise.core.analysis.grids import make_grid
from crabwise.core.analysis.layout.marks import outline_colour, prepare_marks
from crabwise.core.analysis.rendering import GREY
from crabwise.core.analysis.styling import apply_figure_edits
from crabwise.core.common.colours import luminance
from crabwise.core.export.figures import default_settings, lay_out_export
from crabwise.core.geo.coast import land_in
from crabwise.core.geo.earth import project_km
from crabwise.core.methods.shared.placement import CORNERS, places_of
from support.coverage import Sample, run_sample
from support.examples import example_run
from support.legibility import find_text_faults


def survey(**columns):
    columns |= {"distance_km": np.ones(len(columns["latitude"]))}
    return run_sample("biomass", Sample({"hauls": columns}, {}))


@pytest.fixture
def chile(public_data):
    raw = pd.read_csv(public_data / "trawl" / "SurveyCrustaceos2003-2022.csv")
    raw = raw.query("Year in (2003, 2022) and ABkm > 0")
    places = {"longitude": raw.Lon, "latitude": raw.Lat}
    return survey(survey=raw.Year, width_m=1000 * raw.ABkm, catch_kg=raw.Ypleumon, **places)


def test_nineteen_surveys_make_one_page_of_maps_on_one_scale(public_data):
    raw = pd.read_csv(public_data / "trawl" / "SurveyCrustaceos2003-2022.csv").query("ABkm > 0")
    places = {"longitude": raw.Lon, "latitude": raw.Lat}
    result = survey(survey=raw.Year, width_m=1000 * raw.ABkm, catch_kg=raw.Ypleumon, **places)
    maps = result.figures["density"]
    each = {name: maps.draw(at) for at, name in enumerate(maps.subjects[:-1])}
    grid = apply_figure_edits(make_grid(each, ""), FigureEdits())
    assert grid.caption.startswith("Density at each haul")
    style = default_style(grid, 170)
    assert style.height_mm <= 230
    assert find_text_faults(grid, msgspec.structs.replace(style, dpi=60)) == []
    with default_settings(style):
        drawing, _ = lay_out_export(grid, style)
    assert [p.panel.group for p in drawing.panels] == sorted(map(str, raw.Year.unique()))
    assert (len(drawing.panels), len(drawing.ramps), len(drawing.insets)) == (19, 1, 1)
    ((view, limits),) = {(p.view, p.panel.coloured.limits()) for p in drawing.panels}
    assert view[1][0] < raw.Lat.min() < raw.Lat.max() < view[1][1]
    assert limits[1] == pytest.approx((raw.Ypleumon / raw.ABkm).max() / 1000)
    ticks = Counter(label.text for label in drawing.labels if label.role.endswith("tick"))
    assert (ticks["30°S"], ticks["70°W"]) == (grid.rows, grid.columns)


def find(panel, series, kind=object):
    (mark,) = (m for m in panel.marks if m.series == series and isinstance(m, kind))
    return mark


def check_scenery(panel):
    hauls = places_of(panel, [mark for mark in panel.marks if isinstance(mark, Points)])
    from_corner = abs(hauls - CORNERS[panel.inset.corner])
    assert not (from_corner < 0.22).all(axis=1).any()
    box, region = find(panel.inset.panel, "mapped"), panel.inset.panel
    assert (box.x.min(), box.x.max()) == pytest.approx(panel.x.range)
    assert (box.y.min(), box.y.max()) == pytest.approx(panel.y.range)
    assert region.y.range[0] < box.y.min() < box.y.max() < region.y.range[1]
    assert find(region, "land").rings

    bar, text = find(panel, "scale_bar", Line), find(panel, "scale_bar", Text)
    ends = np.column_stack([bar.x, bar.y])
    km = np.linalg.norm(project_km(ends, ends[0])[1])
    assert float(text.text.removesuffix(" km")) == pytest.approx(km, rel=0.01)
    with_text = shapely.LineString(np.add(ends, [(0, 0), (0.15 * np.ptp(panel.x.range), 0)]))
    assert not land_in(with_text.buffer(0.1).bounds).intersects(with_text)
    start, end = places_of(panel, [bar])
    assert 0 < start[0] < end[0] < 0.85
    assert not ((start - 0.03 < hauls) & (hauls < np.add(end, [0.15, 0.03]))).all(axis=1).any()


@pytest.mark.parametrize("name", ["map", "density"])
def test_off_chile_the_locator_and_scale_bar_hide_nothing(chile, name):
    for at in range(3):
        check_scenery(chile.figures[name].draw(at).panels[0])


@pytest.mark.parametrize(
    ("method", "name"), [("biomass", "males"), ("eggs", "map"), ("diet", "map")]
)
def test_so_do_those_of_the_examples(method, name):
    check_scenery(example_run(method)[1].figures[name].draw(0).panels[0])


def test_a_survey_that_fills_a_square_is_given_a_corner_for_the_locator():
    x, y = np.mgrid[-75:-74:12j, -36:-35:12j].reshape(2, -1)
    result = survey(
        longitude=x, latitude=y, width_m=np.full(144, 20), catch_kg=np.arange(144) % 7 + 5
    )
    (panel,) = result.figures["density"].draw(0).panels
    check_scenery(panel)
    assert not find(panel, "value").colour_scale.is_log
    close_up = replace(
        panel, x=replace(panel.x, range=(-74.8, -74.2)), y=replace(panel.y, range=(-35.8, -35.2))
    )
    assert panel.reframe(close_up).inset is None


def test_zeros_are_crosses_and_skewed_catches_spread_over_the_colours(chile):
    figure = chile.figures["density"].draw(0)
    zeros, catches = (find(figure.panels[0], series) for series in ("zero", "value"))
    assert (zeros.symbol, zeros.keyed, zeros.values, catches.symbol) == ("cross", True, None, None)
    assert catches.values.min() > 0
    assert 0.25 < np.median(catches.shades()) < 0.75
    assert "logarithmic" in figure.caption
    assert figure.sample == (len(zeros.x) + len(catches.x), "haul")


@pytest.mark.parametrize(("name", "series"), [("density", "zero"), ("map", "zero_excluded")])
def test_a_crowd_of_zeros_is_pale_in_grey_and_a_few_are_dark(chile, name, series):
    def lightness(result):
        return luminance(outline_colour(find(result.figures[name].draw(0).panels[0], series), GREY))

    assert lightness(example_run("biomass")[1]) < 0.2
    assert lightness(chile) > 0.25


def test_every_surveys_catches_fall_in_the_same_round_classes(chile):
    drawn = [chile.figures["catches"].draw(at) for at in range(2)]
    first, second = (figure.panels[0].marks[0] for figure in drawn)
    assert first.width == second.width in (5, 10, 20)
    assert first.x[0] == second.x[0] == first.width / 2
    assert [first.y.sum(), second.y.sum()] == [figure.sample.size for figure in drawn]


def test_the_largest_catches_are_drawn_on_top_and_a_crowd_of_them_smaller(chile):
    (panel,) = chile.figures["density"].draw(0).panels
    order = list(prepare_marks(panel))
    zeros, catches = (mark for mark in order if isinstance(mark, Points))
    assert zeros.series == "zero"
    assert catches.values.tolist() == sorted(find(panel, "value").values)
    assert (catches.diameters() < replace(catches, small=False).diameters()).all()


def test_a_map_is_made_again_for_other_ranges(chile):
    (panel,) = chile.figures["density"].draw(0).panels
    x, y = replace(panel.x, range=(-76.0, -71.0)), replace(panel.y, range=(-38.0, -33.0))
    moved = panel.reframe(replace(panel, x=x, y=y))
    check_scenery(moved)
    assert moved.aspect == pytest.approx(1 / np.cos(np.radians(35.5)))
    assert [m.series for m in moved.marks] == [m.series for m in panel.marks]
    assert find(moved, "value") is find(panel, "value")


def test_on_a_slender_map_the_scale_bar_and_its_words_still_stand_at_sea(chile):
    (panel,) = chile.figures["density"].draw(1).panels
    x, y = replace(panel.x, range=(-74.8, -69.2)), replace(panel.y, range=(-37.7, -22.3))
    slender = panel.reframe(replace(panel, x=x, y=y))
    bar, text = (find(slender, "scale_bar", kind) for kind in (Line, Text))
    assert (text.x, text.y > bar.y[0]) == (bar.x[0], True)
    covered = shapely.box(text.x, bar.y[0], text.x + 0.45 * 5.6, text.y + 0.3)
    assert not land_in(covered.bounds).intersects(covered)


@pytest.mark.parametrize("ranges", [((0, 360), (-100, 100)), ((10, 10.001), (89.999, 90))])
def test_any_ranges_that_can_be_typed_give_a_map(chile, ranges):
    (panel,) = chile.figures["density"].draw(0).panels
    x, y = (
        replace(axis, range=ends) for axis, ends in zip((panel.x, panel.y), ranges, strict=True)
    )
    bar = find(panel.reframe(replace(panel, x=x, y=y)), "scale_bar", Line)
    assert ranges[0][0] < bar.x[0] < bar.x[1] < ranges[0][1]
