"""Styling changes how a figure looks, and never what it says."""

import dataclasses
import random

import numpy as np
import pytest
from msgspec.structs import replace

from crabwise.core.analysis.figure import Axis, Bars, Figure, Guide, Line, Panel, Points
from crabwise.core.analysis.figure_edits import (
    ALL_PANELS,
    AxisEdits,
    FigureEdits,
    GroupStyle,
    PanelEdits,
    ReferenceLine,
    SeriesEdits,
)
from crabwise.core.analysis.grids import MOST_PANELS, make_grid
from crabwise.core.analysis.layout.sharing import share_between_panels
from crabwise.core.analysis.ordering import list_categories, list_legend
from crabwise.core.analysis.rendering import (
    PALETTES,
    choose_palette,
    compute_axis_range,
    unwrap_label,
)
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.analysis.series import is_stacked
from crabwise.core.analysis.styling import apply_figure_edits, panel_key
from crabwise.core.common.steps import finish
from crabwise.core.methods.registry import METHODS
from crabwise.core.methods.shared.maps import zero_marks
from crabwise.core.project.figures import draw_figure, draw_unstyled
from crabwise.core.project.report import FigureRef
from support.prose import run


def read_off(figure):
    """Each bar and point as a reader takes it: by the names on the axes, not by their places."""

    def name(axis, places):
        if not axis.categories:
            return [f"{place:.6g}" for place in places]
        last = len(axis.categories) - 1
        return [unwrap_label(axis.categories[min(max(round(p), 0), last)]) for p in places]

    found = []
    for panel in figure.panels:
        for mark in panel.marks:
            if isinstance(mark, Bars | Points):
                y = mark.y - mark.bottoms if isinstance(mark, Bars) else mark.y
                known = np.isfinite(mark.x + y) & (y != 0)
                pairs = zip(name(panel.x, mark.x[known]), name(panel.y, y[known]), strict=True)
                found += [(panel.name, mark.series_id, *pair) for pair in pairs]
    return sorted(found)


@pytest.mark.parametrize("name", METHODS)
def test_no_order_gives_a_group_anothers_value(name):
    shuffle = random.Random(name).shuffle
    for drawing in run(name)[2].figures.values():
        figure = drawing.draw(0)
        labels = [*list_categories(figure), *list_legend(figure), *map(panel_key, figure.panels)]
        shuffle(labels)
        ordered = apply_figure_edits(figure, FigureEdits(order=tuple(labels)))
        assert read_off(ordered) == read_off(figure)


def stack():
    x, tops = np.arange(2.0), np.cumsum([[0, 0], [1, 2], [10, 20], [100, 200]], axis=0)
    bars = (
        Bars(x, top, base=base, series="n", group=group, label=group, keyed=True)
        for group, base, top in zip("abc", tops, tops[1:], strict=False)
    )
    return Figure((Panel("p", Axis("", "category", categories=("N", "S")), Axis("n"), (*bars,)),))


def test_a_stack_closes_up_over_a_hidden_series():
    edits = FigureEdits(series={"n/b": SeriesEdits(hidden=True)}, order=("c", "S"))
    (panel,) = apply_figure_edits(stack(), edits).panels
    assert panel.x.categories == ("S", "N")
    assert is_stacked(panel.marks)
    assert [(bars.group, bars.y.tolist()) for bars in panel.marks] == [
        ("c", [100, 200]),
        ("a", [101, 202]),
    ]


def curve(top):
    line = Line(np.array([0.0, top]), np.array([0.0, top]), series="fit")
    return Figure((Panel("p", Axis("Width (mm)"), Axis("n", range=(0, None)), (line,)),))


def test_a_grid_has_common_axes_that_make_room_for_a_line_beyond_the_data():
    grid = make_grid({"May": curve(10), "June": curve(100)}, "")
    may, june = apply_figure_edits(grid, FigureEdits(lines=(ReferenceLine("x", 150),))).panels
    assert (may.x.range, may.y.range) == (june.x.range, june.y.range)
    assert may.x.range[1] > 150 > may.y.range[1] >= 100
    assert [m.at for p in (may, june) for m in p.marks if isinstance(m, Guide)] == [150, 150]
    assert apply_figure_edits(grid, FigureEdits(free_y=True)).panels[0].y.range == (0, None)


@pytest.mark.parametrize("is_log", [None, True])
def test_a_grid_only_puts_on_one_axis_what_the_figure_does(is_log):
    def tops(*figures):
        pairs = {
            str(at): Figure(
                tuple(
                    dataclasses.replace(curve(top).panels[0], name=name)
                    for name, top in zip(("without", "with"), pair, strict=True)
                )
            )
            for at, pair in enumerate(figures)
        }
        edits = FigureEdits(panels={ALL_PANELS: PanelEdits(y=AxisEdits(is_log=is_log))})
        return [p.y.range[1] for p in apply_figure_edits(make_grid(pairs, ""), edits).panels]

    first, second, third, fourth = tops((100, 0.1), (200, 0.2))
    assert first == second > 200 > 1 > third == fourth
    assert len(set(tops((100, 100), (200, 200)))) == 1


@pytest.mark.parametrize(
    ("captions", "expected"),
    [
        (("(a) Sizes. Bars are SD.", "(a) Sizes. Bars are SD. One is odd."), "Sizes. Bars are SD."),
        (("The mean is 1.5. Bars are SD.", "The mean is 2. Bars are SD."), "Title. Bars are SD."),
        (("After Reed et al. (1969), 1.", "After Reed et al. (1969), 2."), "Title."),
        (("", ""), "Title."),
    ],
)
def test_a_grids_caption_keeps_what_is_true_of_every_panel(captions, expected):
    figures = {str(at): dataclasses.replace(curve(1), caption=c) for at, c in enumerate(captions)}
    assert make_grid(figures, "Title.").caption == expected


def test_a_grid_says_what_it_leaves_out_and_hiding_a_panel_makes_room():
    _, analysis, result = run("square")
    names = [f"Plot {n}" for n in range(60)]
    drawing = LazyFigure(lambda at: curve(at + 1), [*names, "All"], pooled="All")
    result = dataclasses.replace(result, figures={"posterior": drawing})
    edits = FigureEdits(as_grid=True, hidden_panels=frozenset(names[:2]))
    grid = finish(
        draw_unstyled(replace(analysis, figures={"posterior": edits}), result, "posterior", 0)
    )
    assert [panel.group for panel in grid.panels] == names[2 : 2 + MOST_PANELS]
    assert grid.caption.endswith("Only 48 of the 58 are shown.")


def test_a_group_keeps_its_colour_when_another_is_filtered_out():
    def colours(project, analysis, result):
        project = replace(project, group_styles={"female": GroupStyle("#123456")})
        figure = draw_figure(project, FigureRef(analysis.id, "sizes"), result)
        bars = (mark for panel in figure.panels for mark in panel.marks if isinstance(mark, Bars))
        return {mark.group.lower(): (mark.colour, mark.rgb) for mark in bars}

    females = colours(*run("catch-rate", where=("sex=F",)))
    assert females == {"female": (1, "#123456")}
    assert females.items() < colours(*run("catch-rate")).items()


def test_with_their_own_y_axes_all_panels_have_numbers():
    grid = make_grid({"May": curve(10), "June": curve(10), "July": curve(100)}, "")
    for free_y, bare in ((False, [False, True, True]), (True, [False] * 3)):
        figure = apply_figure_edits(grid, FigureEdits(free_y=free_y))
        views = [tuple(compute_axis_range(p, along) for along in "xy") for p in figure.panels]
        assert [panel.y.bare for panel in share_between_panels(figure, views, 3).panels] == bare


def test_no_palette_gives_a_maps_zeros_a_colour_of_the_catches():
    (zeros,) = zero_marks(np.zeros((1, 2)), "zero", "Zero", is_crowded=True)
    coloured = (choose_palette(name) for name in PALETTES)
    assert {palette.mark_colour(zeros) for palette in coloured} == {"#bb5566"}


def test_every_figure_of_a_diet_names_its_prey():
    captions = {name: each.draw(0).caption for name, each in run("diet")[2].figures.items()}
    unnamed = {n for n, text in captions.items() if not text.endswith("The prey is “Tanner crab”.")}
    # These are of the whole diet, or name their prey as their subject.
    assert unnamed == {"composition", "main_prey", "ranking", "stations", "predator_size"}


def test_the_first_day_of_a_study_has_an_axis_of_days():
    point = Points(np.array([17_232.0]), np.array([3.0]), series="rate")
    panel = Panel("p", Axis("Date", "date"), Axis("n"), (point,))
    assert compute_axis_range(panel, "x") == (17_229, 17_235)
