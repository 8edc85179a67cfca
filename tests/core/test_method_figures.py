"""What makes the methods' figures fit for a journal, checked on the figures' data."""

import re
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from crabwise.core.analysis.figure import (
    Annotation,
    Axis,
    Bars,
    Image,
    Line,
    Panel,
    Points,
    Text,
)
from crabwise.core.analysis.notes import NoteKind
from crabwise.core.analysis.rendering import compute_axis_range
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.methods.shared.contour_marks import labelled_contours
from crabwise.core.methods.shared.placement import LETTER, LINE, annotate, places_of, to_shares
from crabwise.core.project.conclusion import conclude
from support.coverage import Sample, run_sample
from support.examples import example_run

# These draw a model, or numbers that were typed in, and so have no n.
WITHOUT_SAMPLE = {"square-plan", "larvae-theory", "fitness", "cohorts", "consumption"}
WITHOUT_SAMPLE |= {"per-recruit"}


def example(name):
    return example_run(name)[1]


def drawn(method, figure):
    return example(method).figures[figure].draw(0)


def analyse(method, sheet, columns, **settings):
    return run_sample(method, Sample({sheet: columns}, {}, settings))


def marks(panel, kind, series=None):
    return [m for m in panel.marks if isinstance(m, kind) and series in (None, m.series)]


def hides_nothing(panel):
    (note,) = marks(panel, Annotation)
    lines = note.text.split("\n")
    size = np.array([LETTER * max(map(len, lines)), LINE * len(lines)])
    low = np.array([note.across, note.up]) * (1 - size)
    places = places_of(panel, marks(panel, Points | Line))
    return not ((low < places) & (places < low + size)).all(axis=1).any()


@pytest.mark.parametrize("method", METHODS)
def test_every_figure_has_a_caption_an_n_and_a_label_for_each_mark(method):
    for name in example(method).figures:
        figure = drawn(method, name)
        assert figure.caption.endswith(".")
        assert not re.search(r"\bn = \d", figure.caption), name
        if method not in WITHOUT_SAMPLE and name != "surfaces":
            assert figure.sample.size > 0, name
        panels = [*figure.panels, *filter(None, [figure.cell])]
        assert [(name, m.series) for p in panels for m in p.marks if not m.label] == []


@pytest.mark.parametrize("method", METHODS)
def test_each_entry_of_a_legend_is_a_series_that_can_be_styled_by_itself(method):
    for name in example(method).figures:
        ids = [mark.series_id for mark in drawn(method, name).legend()]
        assert len(ids) == len(set(ids)), name


def test_year_classes_stand_in_the_order_of_their_years():
    (panel,) = drawn("mixture", "biomass").panels
    (bars,) = marks(panel, Bars)
    assert panel.x.categories == ("1987", "1988", "1989")
    oldest, _, youngest = bars.y[bars.x.argsort()]
    assert (oldest, youngest) == pytest.approx((6500, 7300), rel=0.02)


def test_a_figures_n_is_what_it_draws():
    sizes, growth = drawn("catch-rate", "sizes"), drawn("catch-rate", "growth")
    assert sizes.sample == (sum(p.marks[0].y.sum() for p in sizes.panels), "animal")
    assert growth.sample == (len(marks(growth.panels[0], Points)[0].x), "recapture")
    weights = drawn("mixture", "length-weight")
    assert weights.sample.size == sum(len(m.x) for m in marks(weights.panels[0], Points))
    assert weights.sample.size < drawn("mixture", "lengths").sample.size


def log_of(sexes, sizes):
    days = [f"2024-06-0{1 + at % 3}" for at in range(len(sizes))]
    return analyse("catch-rate", "captures", {"date": days, "sex": sexes, "size": sizes})


def test_sexes_stack_in_one_panel_on_classes_that_line_up_whatever_was_caught():
    both = log_of(["M", "F", "M", "F"], [61.0, 63, 72, 88]).figures["sizes"].draw(0)
    males, females = both.cell.marks
    assert (males.x - males.width / 2).tolist() == [60, 65, 70, 75, 80, 85]
    assert males.y.tolist() == females.base.tolist() == [1, 0, 1, 0, 0, 0]
    assert females.y.tolist() == [2, 0, 1, 0, 0, 1]
    assert [males.keyed, females.keyed] == [True, True]
    other = log_of(["F"] * 3, [43.0, 47, 58]).figures["sizes"].draw(0)
    (alone,) = other.cell.marks
    assert (alone.x - alone.width / 2).tolist() == [40, 45, 50, 55]
    assert (alone.group, alone.colour, other.caption) == ("female", females.colour, both.caption)


def test_a_sex_is_the_same_group_and_colour_in_every_figure():
    figures = [
        *(drawn("catch-rate", name) for name in ("sex", "sizes")),
        *(drawn("mixture", name) for name in ("lengths", "growth", "length-weight")),
    ]
    for figure in figures:
        found = {(m.group, m.colour) for p in figure.panels for m in marks(p, Bars | Points)}
        assert found - {("unknown", 2)} == {("male", 0), ("female", 1)}


def test_a_pulse_that_another_would_flatten_has_its_own_panel(public_data):
    long = pd.read_csv(public_data / "statistics" / "SVSWS_barnacle_recruit.csv")
    keys = ["date", "block", "number"]
    long = long[long.species == "balanus"].copy()
    long["repeat"] = long.groupby([*keys, "size"]).cumcount()
    wide = long.pivot(index=[*keys, "repeat"], columns="size", values="count").dropna()
    wide = wide.reset_index()
    columns = {"adults": wide.adult, "settlers": wide.recruit, "pulse": wide.date}
    figure = analyse("settlement-counts", "counts", columns).figures["counts"].draw(0)
    assert [panel.title for panel in figure.panels] == sorted(wide.date.unique())
    for panel in figure.panels:
        (points,) = marks(panel, Points)
        assert points.y.tolist() == wide.recruit[wide.date == panel.title].tolist()
        assert max(points.y.max(), 1) > 0.8 * panel.y.range[1]
    assert len(marks(figure.cell, Points)) == len(figure.panels)
    assert len(drawn("settlement-counts", "counts").panels) == 1


@pytest.mark.parametrize(
    ("method", "name"), [("consumption", "ages"), ("larvae", "stations"), ("larvae", "scenarios")]
)
def test_amounts_that_differ_fiftyfold_are_points_on_a_log_axis(method, name):
    figure = drawn(method, name)
    panel = figure.panels[-1]
    values = np.concatenate([mark.y for mark in marks(panel, Points)])
    assert values.max() > 50 * values[values > 0].min()
    assert (panel.y.scale, marks(panel, Bars)) == ("log", [])
    assert "logarithmic" in figure.caption


@pytest.mark.parametrize(("method", "name"), [("larvae", "surfaces"), ("fitness", "surface")])
def test_every_contour_has_the_value_of_the_surface_written_on_it(method, name):
    for panel in drawn(method, name).panels:
        (image,), lines, texts = marks(panel, Image), marks(panel, Line), marks(panel, Text)
        assert len(lines) == len(texts) >= 3
        x, y = image.centres()
        for line, text in zip(lines, texts, strict=True):
            assert ((line.x == text.x) & (line.y == text.y)).any()
            there = image.values[abs(y - text.y).argmin(), abs(x - text.x).argmin()]
            assert float(text.text) == pytest.approx(there, abs=0.04 * np.ptp(image.values))


@pytest.mark.parametrize("values", [np.ones((5, 5)), np.full((5, 5), np.nan), np.eye(1, 5)])
def test_a_surface_that_is_flat_or_empty_or_one_row_has_no_contours(values):
    assert labelled_contours(Image(values, (0, 1), (0, 1), series="surface")) == []


def test_the_cross_of_those_released_shows_inside_the_ring_of_those_caught():
    caught, released = marks(drawn("cjs", "catches").panels[0], Points)
    assert (caught.hollow, released.symbol, released.hollow) == (True, "cross", False)


@pytest.mark.parametrize("name", ["tonnes", "diet"])
def test_of_many_prey_the_largest_are_named_and_the_others_are_dots(name):
    columns = {"prey": [f"Prey {at}" for at in range(40)], "percent_weight": np.arange(1, 41) / 10}
    same = {"year": 2020, "biomass_t": 1e5, "ration_percent": 1, "days": 100}
    columns |= {key: np.full(40, value) for key, value in same.items()}
    figure = analyse("consumption", "groups", columns).figures[name].draw(0)
    *named, others = figure.legend()
    assert [mark.label for mark in named] == [f"Prey {at}" for at in range(39, 34, -1)]
    assert (others.label, set(others.names)) == ("The other 35", set(columns["prey"][:35]))
    assert named[0].y[0] == pytest.approx(40 * others.y[others.names.index("Prey 0")])


def test_a_caption_explains_a_survival_of_one_that_has_no_interval():
    rates = example("cjs").figures["rates"]
    bounded = rates.draw(rates.subjects.index("Survival by occasion, capture by sex"))
    assert ["without a bar" in each.caption for each in (rates.draw(1), bounded)] == [False, True]


def test_years_of_nearly_the_same_stock_are_written_apart():
    stock = 1e6 * np.array([100, 101, 99, 100.5, 30, 31])
    columns = {"year": range(2001, 2007), "stock": stock, "eaten": 0.03 * stock}
    (panel,) = analyse("impact", "years", columns).figures["removed"].draw(0).panels
    texts = marks(panel, Text)
    assert [text.text for text in texts] == [str(year) for year in range(2001, 2007)]
    size = np.array([4 * LETTER, 0.8 * LINE])
    centres = [
        to_shares(panel, np.array([t.x]), np.array([t.y]))[0]
        + [size[0] / 2 if t.align == "left" else -size[0] / 2, 0]
        for t in texts
    ]
    assert not any((abs(a - b) < size).all() for a, b in combinations(centres, 2))


@pytest.mark.parametrize("name", ["trajectory", "sensitivity"])
def test_a_hindcast_is_solid_and_a_forecast_dashed_with_three_curves_to_a_panel(name):
    for panel in drawn("cohorts", name).panels:
        (survey,) = marks(panel, Points, "survey")[0].x
        before = [line for line in marks(panel, Line) if line.x[-1] == survey]
        after = [line for line in marks(panel, Line) if line.x[0] == survey]
        assert [line.dash for line in before + after] == 3 * ["solid"] + 3 * ["dashed"]
        assert [line.y[-1] for line in before] == [line.y[0] for line in after]


def test_the_sensitivity_band_holds_every_curve_and_reaches_beyond_them():
    for panel in drawn("cohorts", "sensitivity").panels:
        (band,) = (mark for mark in panel.marks if mark.series == "both")
        ends = [line.y[-1] for line in marks(panel, Line) if line.dash == "dashed"]
        assert band.low[-1] < min(ends) < max(ends) < band.high[-1]


def test_the_fitted_values_on_a_figure_are_those_of_the_tables():
    (panel,) = drawn("mixture", "length-weight").panels
    written = re.findall(r"(\w+): a = (\S+), b = (\S+), n = (\d+)", panel.marks[-1].text)
    rows = {row["sex"]: row for row in example("mixture").table("length_weight").records()}
    assert [sex for sex, *_ in written] == ["Male", "Female"]
    for sex, *numbers in written:
        expected = [rows[sex.lower()][key] for key in ("a", "b", "n")]
        assert list(map(float, numbers)) == pytest.approx(expected, rel=0.005)
    assert hides_nothing(panel)

    figure = drawn("eggs", "maturity")
    (l50,) = (e.estimate for e in example("eggs").estimates if "l50" in e.field.name)
    assert figure.panels[0].marks[-1].text == (
        f"L₅₀ = {l50.value:.1f} mm\n({l50.low:.1f}–{l50.high:.1f})\nn = {figure.sample.size:,}"
    )
    assert hides_nothing(figure.panels[0])


@pytest.mark.parametrize("scale", ["linear", "log"])
def test_where_every_corner_has_points_the_axis_grows_to_make_room(scale):
    x, y = np.mgrid[1:10, 1:10].reshape(2, -1).astype(float)
    panel = Panel("main", Axis("x"), Axis("y", scale), (Points(x, y, series="observed"),))
    annotated = annotate(panel, ["a = 1.00", "n = 81"], series="fitted_values", label="Fit")
    assert hides_nothing(annotated)
    assert not hides_nothing(replace(annotated, y=panel.y))
    assert compute_axis_range(annotated, "y")[0] == compute_axis_range(panel, "y")[0]


def test_a_sample_that_supports_no_estimate_shows_its_counts_under_their_own_title():
    result = analyse("petersen", "samples", {"marked": [9], "caught": [1], "recaptured": [1]})
    assert (result.verdict, list(result.figures)) == ("unsupported", ["counts"])
    assert [m.y[0] for m in result.figures["counts"].draw(0).panels[0].marks] == [9, 1, 1]


def unsupported(method, name, figure):
    result = replace(example(method), figures={name: LazyFigure(lambda _: figure)})
    doubt = NoteKind("doubt", "blocking").worded("Too few.")
    return conclude(method_named(method), result, [doubt]).figures[name].draw(0)


def test_an_unsupported_result_keeps_no_fitted_values_in_a_panel_or_a_grid():
    figure = drawn("eggs", "maturity")
    shown = unsupported("eggs", "maturity", replace(figure, cell=figure.panels[0]))
    assert [[m.series for m in p.marks] for p in (*shown.panels, shown.cell)] == 2 * [["observed"]]


def test_stacked_panels_that_name_their_x_axis_once_have_the_same_range():
    for method in METHODS:
        for name in example(method).figures:
            *upper, last = drawn(method, name).panels
            ranges = {compute_axis_range(panel, "x") for panel in upper if panel.x.bare}
            assert ranges <= {compute_axis_range(last, "x")}, (method, name)


def test_categories_take_the_colours_that_their_groups_have_in_other_figures():
    def colours(name):
        return {(m.group, m.colour) for m in marks(drawn("summary", name).panels[0], Bars)}

    assert colours("bars") == colours("box") == colours("histogram")
    assert len(colours("bars")) == 3
