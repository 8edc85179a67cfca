"""The layout that the screen and the export share, with text of a known width."""

import math
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest

from crabwise.core.analysis.figure import (
    Annotation,
    Axis,
    Band,
    Guide,
    Line,
    Plate,
    Points,
    Text,
    category_axis,
)
from crabwise.core.analysis.grids import choose_columns, make_grid
from crabwise.core.analysis.layout.drawing import Box, Medium
from crabwise.core.analysis.layout.marks import prepare_marks
from crabwise.core.analysis.layout.page import lay_out
from support import figures
from support.figures import LATIN, X, one_panel, random_figure

EM = 8
PAPER = Medium(EM, 4, lambda text, face: 0.55 * EM * face.scale * len(text))


def texts(drawing, role):
    return [label.text for label in drawing.labels if label.role == role]


def find(drawing, text):
    (label,) = (label for label in drawing.labels if label.text == text)
    return label


def find_faults(drawing, width, height):
    page = Box(0, 0, width, height).padded(1)
    boxes = [(label.text, label.box) for label in drawing.labels]
    boxes += [(place.panel.name, place.box) for place in (*drawing.panels, *drawing.insets)]
    boxes += [("swatch", each.box) for each in (*drawing.swatches, *drawing.ramps)]
    faults = [
        f"off the page: {name}"
        for name, box in boxes
        if not (page.contains(*box.at(0, 0)) and page.contains(*box.at(1, 1)))
    ]
    words = [label for label in drawing.labels if label.role != "mark"]
    return faults + [
        f"{a.role} {a.text} / {b.role} {b.text}"
        for a, b in combinations(words, 2)
        if a.box.padded(-1).overlap(b.box.padded(-1))
    ]


@pytest.mark.parametrize("seed", range(300))
def test_nothing_leaves_the_page_or_is_overprinted_whatever_the_data(seed):
    figure, random = random_figure(seed), np.random.default_rng(seed)
    width = random.uniform(240, 400) * figure.columns
    height = random.uniform(200, 400) * figure.rows
    assert find_faults(lay_out(figure, width, height, PAPER), width, height) == []


@pytest.mark.parametrize("seed", range(60))
def test_every_panel_has_a_place_on_a_page_of_any_size(seed):
    figure = random_figure(seed)
    for size in ((0, 0), (1, 900), (900, 1), (40, 30), (50_000, 50_000)):
        drawing = lay_out(figure, *size, PAPER)
        assert len(drawing.panels) == len(figure.panels)
        boxes = [each.box for each in (*drawing.panels, *drawing.labels)]
        assert np.isfinite(boxes).all()
        assert all(min(place.box.width, place.box.height) > 0 for place in drawing.panels)


@pytest.mark.parametrize(
    ("axis", "width", "ticks"),
    [
        (Axis("", "longitude", (-73.5, -72.7)), 240, "73.4°W|73.2°W|73.0°W|72.8°W"),
        (Axis("", "date", (17_220, 18_040)), 240, "Jul 2017|Jan 2018|Jul|Jan 2019"),
        (Axis("", "date", (17_220, 17_330)), 240, "Mar 2017|Apr|May|Jun"),
        (Axis("", "log", (0.5, 20_000)), 240, "1|10|100|1,000|10,000"),
        (Axis("", range=(-1, 1)), 240, "−1.0|−0.5|0.0|0.5|1.0"),
    ],
)
def test_ticks_are_round_and_written_alike(axis, width, ticks):
    assert texts(lay_out(one_panel(x=axis), width, 200, PAPER), "x tick") == ticks.split("|")


def test_a_log_axis_has_a_tick_at_each_digit():
    drawing = lay_out(one_panel(x=Axis("", "log", (1, 100))), 400, 200, PAPER)
    box = drawing.panels[0].box
    below = {rule[0][0] for rule in drawing.rules if len(rule) == 2 and rule[1][1] > box.bottom}
    values = sorted({round(100 ** ((x - box.left) / box.width), 6) for x in below})
    assert values == [*range(1, 10), *range(10, 101, 10)]


@pytest.mark.parametrize(
    ("title", "width", "lines"),
    [
        ("Survival of males in the creek", 140, "Survival of males\nin the creek"),
        ("All surveys (n = 13,209)", 100, "All surveys\n(n = 13,209)"),
    ],
)
def test_a_title_breaks_evenly_and_between_its_phrases(title, width, lines):
    assert texts(lay_out(one_panel(title=title), width, 200, PAPER), "title") == [lines]


def test_a_symbol_in_a_legend_is_much_nearer_to_its_own_name_than_to_the_one_before():
    marks = (Points(X, X, series=name, label=name, keyed=True) for name in ("May", "June"))
    drawing = lay_out(one_panel(*marks), 300, 200, PAPER)
    symbol = drawing.swatches[1].box.at(0.5, 0.5)[0]
    before, own = (find(drawing, name).box for name in ("May", "June"))
    assert symbol - before.right > 1.8 * (own.left - symbol) > 0


@pytest.mark.parametrize(
    ("place", "across", "down"),
    [
        *(("below", 0, 1), ("above", 0, -1), ("right", 1, 0)),
        *(("top-left", -1, -1), ("top-right", 1, -1), ("bottom-left", -1, 1)),
        ("bottom-right", 1, 1),
    ],
)
def test_a_legend_stands_where_it_is_asked_to_in_the_order_given(place, across, down):
    figure = figures.styled(legend_place=place, legend_order=("ズワイガニ",))
    drawing = lay_out(figure, 500, 300, PAPER)
    assert texts(drawing, "key") == ["ズワイガニ", "Fit", f"Male {LATIN}", "<b>$x$</b>"]
    panel = drawing.panels[0].box
    for label in (label for label in drawing.labels if label.role == "key"):
        assert bool(panel.overlap(label.box)) == ("-" in place)
        sides = np.sign(np.subtract(label.box.at(0.5, 0.5), panel.at(0.5, 0.5)))
        assert min(sides * (across, down)) >= 0


def test_words_in_the_data_give_way_to_a_legend_in_their_corner():
    assert "0.25" in texts(lay_out(figures.styled(), 400, 200, PAPER), "mark")
    covered = figures.styled(legend_place="bottom-right")
    assert "0.25" not in texts(lay_out(covered, 400, 200, PAPER), "mark")


def test_the_name_of_a_reference_line_keeps_off_a_curve():
    ends = np.array([0.0, 10])
    figure = one_panel(
        Line(ends, np.array([9.8, 9.8]), series="fit"),
        Guide("x", 5, text="Legal size", series="legal"),
        y=Axis("", range=(0, 10)),
    )
    drawing = lay_out(figure, 300, 200, PAPER)
    assert find(drawing, "Legal size").box.top > drawing.panels[0].to_page(5, 9.8)[1]


def test_no_band_tints_the_points():
    marks = Points(X, X, series="a"), Band(X, X, X, series="b"), Text(1, 1, "c", series="c")
    assert [mark.series for mark in prepare_marks(one_panel(*marks).panels[0])] == ["b", "a", "c"]


def test_only_latin_names_are_in_italics():
    label = find(lay_out(figures.styled(), 500, 300, PAPER), f"Carapace width of {LATIN} (mm)")
    assert [(piece.text, piece.face.italic) for piece in label.pieces] == [
        ("Carapace width of", False),
        (LATIN, True),
        ("(mm)", False),
    ]


def test_a_grid_names_only_its_outer_axes():
    drawing = lay_out(figures.histograms(21, 4), 480, 600, PAPER)
    assert sorted(texts(drawing, "axis")) == ["Carapace width (mm)", "Crabs"]
    assert (texts(drawing, "x tick").count("200"), texts(drawing, "y tick").count("40")) == (4, 6)
    assert len({tuple(np.round(place.box[2:], 6)) for place in drawing.panels}) == 1


def test_a_grid_of_maps_has_one_colour_bar_that_is_true_for_all():
    drawing = lay_out(figures.maps(), 480, 480, PAPER)
    values = np.concatenate([panel.coloured.values for panel in figures.maps().panels])
    assert (len(drawing.ramps), len(drawing.dots)) == (1, 1)
    assert {p.panel.coloured.limits() for p in drawing.panels} == {(values.min(), values.max())}
    box = drawing.panels[0].box
    assert box.height / box.width == pytest.approx(1.8 * 6 / 12)


def test_a_colour_bars_label_stays_beside_it_where_the_sizes_cannot_stand_below():
    figure = replace(figures.maps(), panels=figures.maps().panels[:1], columns=1)
    drawing = lay_out(figure, 480, 100, PAPER)
    (label,) = (each for each in drawing.labels if each.text == figure.panels[0].colour_bar)
    assert (
        drawing.ramps[0].box.right < label.box.left < label.box.right < drawing.dots[0].mark.x.min()
    )


def test_three_wide_maps_stand_two_to_a_row():
    assert choose_columns(figures.maps().panels[:1] * 3) == 2


def test_a_plate_has_bold_letters_and_says_a_common_legend_once():
    drawing = lay_out(Plate((figures.styled(),) * 3, 2), 600, 500, PAPER)
    letters = [label for label in drawing.labels if label.role == "title"]
    assert [(label.text, label.pieces[0].face.bold) for label in letters] == [
        (letter, True) for letter in "ABC"
    ]
    assert len(texts(drawing, "key")) == 4
    first, second, third = (place.box for place in drawing.panels)
    assert (first.top, first.left) == (second.top, third.left)
    assert find_faults(drawing, 600, 500) == []


def test_a_plate_keeps_legends_that_differ():
    drawing = lay_out(Plate((figures.styled(), figures.logarithmic()), 2), 600, 300, PAPER)
    assert texts(drawing, "key")[3:] == ["<b>$x$</b>", "Catch", "Interval"]


@pytest.mark.parametrize("text", ["x" * 40_000, "crab " * 8000, "a\n" * 20_000], ids=list("xcn"))
def test_endless_labels_leave_room_for_the_data_and_are_hardly_measured(text):
    measured = []

    def measure(line, face):
        measured.append(len(line))
        return PAPER.measure(line, face)

    drawing = lay_out(figures.wordy(text), 450, 450, replace(PAPER, measure=measure))
    assert find_faults(drawing, 450, 450) == []
    panel = drawing.panels[0].box
    assert math.sqrt(panel.width * panel.height) > 150
    (note,) = (label for label in drawing.labels if isinstance(label.mark, Annotation))
    assert note.text.endswith("…")
    assert note.box.height <= panel.height / 2
    assert max(measured) <= 1000


@pytest.mark.parametrize(
    ("axis", "expected"),
    [
        (Axis("", range=(0, 40_000)), {"0", "20,000", "40,000"}),
        (Axis("", "log", (100, 100_000)), {"100", "1,000", "100,000"}),
        (Axis("", range=(1980, 2020)), {"1980", "2000"}),
    ],
)
def test_thousands_are_set_off_on_an_axis_that_reaches_five_digits(axis, expected):
    assert expected <= set(texts(lay_out(one_panel(y=axis), 240, 200, PAPER), "y tick"))


def test_neighbouring_names_stand_further_apart_than_their_own_words():
    figure = one_panel(x=category_axis("", ["North creek", "South creek", "Outer creek"]))
    for width in range(180, 260, 4):
        labels = [
            each for each in lay_out(figure, width, 200, PAPER).labels if each.role == "x tick"
        ]
        assert min(b.box.left - a.box.right for a, b in pairwise(labels)) > 0.9 * EM, width


@pytest.mark.parametrize(
    ("listed", "shown"),
    [
        (
            ["Autumn 2021", "Spring 2021", "2019", "All"],
            ["2019", "Spring 2021", "Autumn 2021", "All"],
        ),
        (["2019", "2021", "2020"], ["2019", "2021", "2020"]),
        (["Winter 2020", "Spring 2020"], ["Winter 2020", "Spring 2020"]),
    ],
)
def test_a_grid_turns_round_a_list_that_starts_with_the_latest_year(listed, shown):
    grid = make_grid(dict.fromkeys(listed, one_panel()), "")
    assert [panel.group for panel in grid.panels] == shown
