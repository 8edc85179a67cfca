import csv
import dataclasses
import io
import re
import zipfile
from xml.etree import ElementTree

import numpy as np
import pytest
from fontTools import subset
from msgspec.structs import replace
from PIL import Image
from pypdf import PdfReader

from crabwise.core.analysis.figure import (
    Axis,
    Band,
    Figure,
    Line,
    Look,
    Panel,
    Plate,
    Points,
    category_axis,
)
from crabwise.core.analysis.figure_edits import (
    ALL_PANELS,
    AxisEdits,
    FigureEdits,
    FreeLabel,
    PanelEdits,
    ReferenceLine,
)
from crabwise.core.analysis.figure_style import Style, default_style
from crabwise.core.analysis.grids import make_grid
from crabwise.core.analysis.rendering import LIGHT, choose_hatch, choose_symbol
from crabwise.core.analysis.styling import apply_figure_edits
from crabwise.core.common.steps import finish
from crabwise.core.export.field_sheet import render_field_sheet
from crabwise.core.export.figure_numbers import figure_to_csv
from crabwise.core.export.figures import lay_out_export, render, render_preview
from crabwise.core.export.fonts import find_font_with
from crabwise.core.export.sheets import export_sheet
from crabwise.core.export.tables import format_for_clipboard
from crabwise.core.importers.files import import_file
from crabwise.core.importers.grid import ReadOptions
from crabwise.core.methods import registry
from crabwise.core.project.batch import BatchJob, run_batch
from crabwise.core.project.bindings import blank_sheet
from crabwise.core.sheets.checks import BoundSheet, check_sheet
from crabwise.core.sheets.sheet import ParseOptions
from support.examples import example_run
from support.figures import logarithmic, one_panel, random_figure, wordy
from support.legibility import find_text_faults
from support.methods import ANIMALS, MARKS, figure_of

AWKWARD = "$5 & up_1 <b>x</b> $9"
POINTS = Points(
    np.array([0.0, 1]),
    np.array([2.5, 4]),
    label="_" + AWKWARD,
    keyed=True,
    colour=2,
    series="trial",
)
FIGURE = Figure(
    (Panel("main", category_axis(AWKWARD, ["=1+1", "007"]), Axis("Width (mm)"), (POINTS,)),),
    title="Étang",
)


def render_image(figure, style, file_format="png"):
    return Image.open(io.BytesIO(render(figure, style, file_format)))


@pytest.mark.parametrize("file_format", ["png", "tiff"])
@pytest.mark.parametrize(
    ("size", "pixels"), [((85, 60, 300), (1004, 709)), ((170, 33.3, 96), (643, 126))]
)
def test_a_bitmap_has_exactly_the_size_asked(file_format, size, pixels):
    image = render_image(FIGURE, Style(*size, font_pt=6), file_format)
    assert (image.format.lower(), image.size, image.mode) == (file_format, pixels, "RGB")
    assert image.info["dpi"] == pytest.approx((size[2], size[2]), abs=0.02)


def test_text_stays_editable_and_literal_in_svg_and_pdf():
    svg = ElementTree.fromstring(render(FIGURE, Style(85, 60, font_pt=8), "svg"))
    assert {AWKWARD, "_" + AWKWARD, "Étang", "=1+1", "007"} <= {node.text for node in svg.iter()}
    assert float(svg.get("width").removesuffix("pt")) == pytest.approx(85 / 25.4 * 72)
    (page,) = PdfReader(io.BytesIO(render(FIGURE, Style(85, 60, font_pt=8), "pdf"))).pages
    assert AWKWARD in page.extract_text()
    assert float(page.mediabox.height) == pytest.approx(60 / 25.4 * 72)


@pytest.mark.parametrize("text", ["$x$", "<b>a</b>", r"\alpha $\frac{1$ \\", "a\x00b\x1b"])
def test_a_users_words_are_never_markup_wherever_they_stand(text):
    figure, style = wordy(text), Style(120, 90, 60, 8)
    shown = text.replace("\x00", "\ufffd").replace("\x1b", "\ufffd")
    svg = ElementTree.fromstring(render(figure, style, "svg"))
    assert [node.text for node in svg.iter()].count(shown) == 10
    (page,) = PdfReader(io.BytesIO(render(figure, style, "pdf"))).pages
    assert (
        page.extract_text().replace("\n", "").replace(" ", "").count(shown.replace(" ", "")) == 10
    )
    png, tiff = (np.asarray(render_image(figure, style, kind)) for kind in ("png", "tiff"))
    assert (png == tiff).all()


@pytest.mark.parametrize("text", ["$x$", "<b>x</b>"])
def test_a_bitmap_spells_out_what_looks_like_markup(text):
    def measure_title(title):
        pixels = render_image(one_panel(title=title), Style(60, 50, 150, 8)).convert("L")
        return np.ptp(np.nonzero(np.asarray(pixels)[:30] < 128)[1])

    assert measure_title(text) > 0.8 * len(text) * measure_title("x")


@pytest.mark.parametrize("file_format", ["png", "tiff", "svg", "pdf"])
def test_endless_labels_are_cut_short_and_leave_room_for_the_data(file_format):
    figure, style = wordy("蟹 $crab$ " * 4500), Style(160, 160, 50, 8)
    assert len(render(figure, style, file_format)) < 400_000
    faults = find_text_faults(figure, style)
    assert {fault.split(":")[0] for fault in faults} == {"cut short"}


@pytest.mark.parametrize("file_format", ["png", "tiff", "svg", "pdf"])
def test_endless_group_names_and_edits_leave_a_grid_its_panels(file_format):
    text = "2020 crabs" * 4000
    edits = FigureEdits(
        panels={ALL_PANELS: PanelEdits(y=AxisEdits(text))},
        lines=(ReferenceLine("x", 0.5, text=text), ReferenceLine("y", 0.2, 0.4, text)),
        labels=(FreeLabel(text),),
    )
    grid = make_grid({text + end: one_panel() for end in "abcd"}, "")
    figure, style = apply_figure_edits(grid, edits), Style(160, 160, 50, 8)
    assert len(render(figure, style, file_format)) < 400_000
    drawing, font_pt = lay_out_export(figure, style)
    assert font_pt == 8
    assert min(side for place in drawing.panels for side in place.box[2:]) > 100


def test_an_endless_label_is_cut_short_in_each_row_of_a_figures_numbers():
    assert len(figure_to_csv(wordy("x" * 40_000))) < 20_000


def test_in_grey_a_pale_line_shows_against_a_dark_band():
    x, low, high = np.array([[0, 1], [0, 0], [1, 1.0]])
    marks = Band(x, low, high, series="band"), Line(x, high / 2, series="fit", colour=1)
    pixels = np.asarray(render_image(one_panel(*marks), Style(85, 60, 300, 8, True)), float)
    across = pixels[150:450, 600]
    assert np.median(across) - across.min() > 35


def test_japanese_is_set_in_a_font_that_has_it():
    if not find_font_with("蟹"):
        pytest.skip("No installed font has Japanese.")
    # Boxes would all look alike.
    first, second = (render(one_panel(title=t), Style(dpi=60), "png") for t in ("毛蟹", "ガニ"))
    assert first != second


@pytest.mark.parametrize("seed", range(30))
def test_any_data_can_be_exported(seed):
    figure = random_figure(seed)
    assert render_image(figure, Style(127, 127, 50)).size == (250, 250)
    assert figure_to_csv(figure).startswith(b"\xef\xbb\xbf")


def test_a_plate_is_lettered_in_bold_and_its_numbers_say_which_part_they_are_from():
    plate = Plate((FIGURE, logarithmic()), 2)
    svg = ElementTree.fromstring(render(plate, Style(170, 70, font_pt=8), "svg"))
    letters = [node for node in svg.iter() if node.text in ("A", "B")]
    assert [bool(re.search("700|bold", node.get("style"))) for node in letters] == [True, True]
    assert find_text_faults(plate, Style(170, 70, 100, 8)) == []
    rows = list(csv.DictReader(io.StringIO(figure_to_csv(plate).decode("utf-8-sig"))))
    assert [row["y"] for row in rows if row["part"] == "A"] == ["2.5", "4"]
    bars = [row for row in rows if row["mark"] == "bars"]
    assert [(row["part"], row["x"], row["y"]) for row in bars[1::6]] == [
        ("B", "2017-09-11", "10"),
        ("B", "2018-09-06", "10000"),
    ]


def test_greyscale_has_no_colour_even_in_vectors():
    colours = re.findall(
        r"#([0-9a-f]{2})([0-9a-f]{2})([0-9a-f]{2})\b",
        render(FIGURE, Style(greyscale=True), "svg").decode(),
    )
    assert {len(set(colour)) for colour in colours} == {1}
    assert render_image(FIGURE, Style(greyscale=True, dpi=50)).mode == "L"


def test_the_preview_is_the_export_at_another_resolution():
    assert render_preview(FIGURE, Style(127, 76.2, 600), (500, 900)) == render(
        FIGURE, Style(127, 76.2, 100), "png"
    )


@pytest.mark.parametrize("name", MARKS)
def test_each_mark_is_drawn_where_it_belongs(name):
    mark, covered, bare = MARKS[name]
    style = Style(100, 100, 100)
    # The image fills the axes, which shows where they are.
    empty = np.asarray(
        render_image(figure_of(replace_values(MARKS["image"][0], 0)), style).convert("L"), int
    )
    full = np.asarray(
        render_image(figure_of(replace_values(MARKS["image"][0], 1)), style).convert("L"), int
    )
    rows, columns = np.nonzero(empty != full)
    drawn = np.asarray(render_image(figure_of(mark), style).convert("L"))

    def has_ink(x, y):
        row, column = (
            int(rows.max() - y / 10 * np.ptp(rows)),
            int(columns.min() + x / 10 * np.ptp(columns)),
        )
        return drawn[row - 3 : row + 4, column - 3 : column + 4].min() < 240

    assert (has_ink(*covered), has_ink(*bare)) == (True, False)


def replace_values(image, value):
    values = np.full((50, 50), float(value))
    values[25, 25] = 0
    return type(image)(values, image.x_edges, image.y_edges, series=image.series)


@pytest.mark.parametrize("name", registry.METHODS)
def test_no_words_of_an_examples_figures_are_cut_off_or_overlap(name):
    # The widest font, and the only one that every machine has.
    look = Look(font="DejaVu Sans")
    for title, lazy_figure in example_run(name)[1].figures.items():
        figure = dataclasses.replace(lazy_figure.draw(0), look=look)
        for size in ((85, 8), (135, 9)):
            assert find_text_faults(figure, replace(default_style(figure, *size), dpi=100)) == [], (
                title,
                size,
            )


@pytest.mark.parametrize("count", [3, 7, 30])
def test_long_names_stay_legible_in_one_column(count):
    names = [f"WEST MOUTH of Wallaby Creek {at}" for at in range(count)]
    marks = [
        Points(np.array([at]), np.array([at]), label=names[at], keyed=True, series="trial")
        for at in range(3)
    ]
    axes = category_axis("Site", names), Axis("Mean carapace width of the males (mm)")
    figure = Figure((Panel("main", *axes, tuple(marks)),))
    assert find_text_faults(figure, Style(85, 100, 100, 8)) == []


@pytest.mark.parametrize("pattern", [choose_symbol, choose_hatch])
def test_no_two_of_a_dozen_series_look_alike(pattern):
    assert len({(LIGHT.colour(series), pattern(series)) for series in range(12)}) == 12


def test_the_plotted_numbers():
    rows = list(
        csv.DictReader(io.StringIO(figure_to_csv(FIGURE, ",").decode("utf-8-sig")), delimiter=";")
    )
    assert [(row["x"], row["y"], row["y axis"]) for row in rows] == [
        ("'=1+1", "2,5", "Width (mm)"),
        ("007", "4", "Width (mm)"),
    ]
    assert [row["series"] for row in rows] == [POINTS.label] * 2


def test_a_table_for_word_and_excel(cli):
    method = registry.method_named("petersen")
    path = cli.file("site,M,n,m\n=1+1,948,421,167\n<b>007</b>,30,20,0\n")
    table = finish(import_file(path, method.sheets[0], ReadOptions()))
    text, html = format_for_clipboard(
        finish(run_batch(BatchJob(method, {"samples": [table]}, {})))[1].tables[0], ","
    )
    assert [line.split("\t")[:4] for line in text.splitlines()[1:]] == [
        ["'=1+1", "2383", "2154", "2682"],
        ["<b>007</b>", "", "188", ""],
    ]
    assert re.search(r"mso-number-format[^>]*>&lt;b&gt;007", html)
    assert re.search(r'<td style="text-align:right[^>]*>2383<', html)


@pytest.mark.parametrize("decimal", ".,")
@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_an_exported_sheet_imports_as_the_same_data(cli, tmp_path, suffix, decimal):
    source = cli.file(
        "width;tag;date;weight\n1,234;007;03/04/1991;999\n12,5;=1+1;15/04/1991;2\n3a;7;;\n7;x;;1\n"
    )
    bound = finish(
        import_file(source, ANIMALS, ReadOptions(units={"width": "cm"}, missing=("999",)))
    ).bound
    bound = BoundSheet(
        replace(
            bound.sheet,
            excluded=frozenset({bound.sheet.rows[3]}),
            notes={bound.sheet.rows[1]: "Soft shell"},
        ),
        bound.layout,
        bound.roles,
    )
    export_sheet(bound, path := tmp_path / f"out{suffix}", ParseOptions(decimal))
    imported = finish(import_file(path, ANIMALS, ReadOptions())).bound
    before, after = check_sheet(bound), check_sheet(imported)
    assert (imported.sheet.excluded, imported.sheet.notes, after.states.tolist()) == (
        {imported.sheet.rows[3]},
        {imported.sheet.rows[1]: "Soft shell"},
        before.states.tolist(),
    )
    np.testing.assert_equal(dict(after.data.columns), dict(before.data.columns))
    if suffix == ".xlsx":
        page = zipfile.ZipFile(path).read("xl/worksheets/sheet1.xml").decode()
        assert "<v>1.234</v>" in page
        assert "<f>" not in page


@pytest.mark.parametrize(
    ("name", "paper", "size"),
    [
        *((name, "A4", {595, 842}) for name in registry.METHODS),
        *((name, "Letter", {612, 792}) for name in ("square", "cjs", "biomass")),
    ],
)
def test_a_field_sheet_has_its_columns_in_the_order_of_typing(name, paper, size, monkeypatch):
    # A PDF places each glyph itself, and these tables for placing them are slow to embed.
    whole, unread = subset.Options, [*subset.Options().drop_tables, "GPOS", "GSUB", "MATH", "kern"]
    monkeypatch.setattr(subset, "Options", lambda **given: whole(drop_tables=[*unread], **given))
    method = registry.method_named(name)
    for spec in method.sheets:
        for layout in spec.layouts:
            bound = blank_sheet("", layout, ParseOptions())
            (page,) = PdfReader(
                io.BytesIO(
                    render_field_sheet(method, spec, bound, method.checked_settings({}), paper)
                )
            ).pages
            assert {round(float(side)) for side in page.mediabox[2:]} == size
            text = "".join(page.extract_text().split())
            assert "".join("".join(bound.sheet.headers).split()) in text
            assert (name == "square") == ("Square4" in text or "Adjacent2Diagonal" in text)
