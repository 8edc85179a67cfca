"""Users' text stays text in every kind of report, however odd or long it is."""

import csv
import io
import zipfile

import pypdfium2
import pytest
from msgspec.structs import replace

from crabwise.core.analysis.figure_edits import FigureEdits
from crabwise.core.export.fonts import find_font_with
from crabwise.core.project.report import HeadingItem, TableItem, TextItem
from crabwise.core.report.formats import REPORT_FORMATS
from crabwise.core.report.outline import default_items
from crabwise.core.report.right_to_left import order_for_drawing
from crabwise.core.report.typography import MARGIN_MM, MM, TEXT_WIDTH
from support.prose import run
from support.reports import WebPage, render, text_of, word_fields

ODD = [
    "=1+1",
    "{=1+1}",
    "<b>x</b> &amp; &",
    "$x^2$ *y* {0}",
    "<r>x</r>",
    "{ PAGE } </w:t>",
    "(a) Tj \\",
    '"><script>',
    "bell\x07\x13\ufffe",
]
HUGE = 40_000


def report_with(folder, labels, text):
    """A project, its results, and a report with `text` in every place that takes the user's."""
    with (path := folder / "sites.csv").open("w", encoding="utf-8", newline="") as file:
        header = ("site", "marked", "caught", "recaptured")
        csv.writer(file).writerows([header, *((label, 100, 80, 20) for label in labels)])
    project, analysis, result = run("petersen", (("samples", path),))
    edits = {"estimates": FigureEdits(caption=f"Drawn {text}")}
    first = replace(analysis, name=f"Named {text}", figures=edits)
    # With two, each has its name in a heading.
    project = replace(project, analyses=(first, replace(first, id="second")))
    results = {first.id: result, "second": result}
    items = (
        *default_items(project, project.analyses, results),
        HeadingItem("h", f"Headed {text}"),
        TextItem("p", f"Written {text}"),
        TableItem("t", first.id, "estimates", caption=f"Tabled {text}"),
    )
    names = ("title", "authors", "organisation", "study_area")
    return project, results, {name: f"{name} {text}" for name in names} | {"items": items}


def after_label(suffix):
    """The next cell of its row: the population in a workbook, and elsewhere the number marked."""
    return "388.57" if suffix == ".xlsx" else "100"


def squeezed(text):
    """Without the spaces, since a line may end anywhere."""
    return "".join(text.split())


@pytest.mark.parametrize("suffix", REPORT_FORMATS)
def test_markup_formulas_and_field_codes_stay_text(tmp_path, suffix):
    project, results, choices = report_with(tmp_path, ODD, " ".join(ODD))
    content = render(suffix, project, results, **choices)
    text = squeezed(text_of(suffix, content))
    shown = squeezed("".join(ODD[:-1])) + "bell\ufffd\ufffd\ufffd"
    places = [
        "title",
        "authors",
        "organisation",
        "study_area",
        "Named",
        "Drawn",
        "Headed",
        "Written",
    ]
    places += ["Tabled"] * (suffix != ".xlsx")
    assert [place for place in places if place + shown not in text] == []
    assert [
        label for label in ODD[:-1] if f"{squeezed(label)}{after_label(suffix)}" not in text
    ] == []
    if suffix == ".docx":
        assert {field.split()[0] for field in word_fields(content)} == {"SEQ", "REF"}
    elif suffix == ".html":
        assert {"b", "r", "script"}.isdisjoint(tag for tag, _ in WebPage(content).tags)
    elif suffix == ".xlsx":
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            sheets = [name for name in archive.namelist() if name.startswith("xl/worksheets/s")]
            assert sheets
            assert not any(b"<f" in archive.read(name) for name in sheets)


@pytest.mark.parametrize("suffix", REPORT_FORMATS)
def test_japanese_is_kept(tmp_path, suffix):
    if suffix == ".pdf" and not find_font_with("蟹"):
        pytest.skip("no Japanese font is installed")
    project, results, choices = report_with(tmp_path, ["ズワイガニ", "毛蟹"], "毛蟹の成長")
    text = squeezed(text_of(suffix, render(suffix, project, results, **choices)))
    assert "title毛蟹の成長" in text
    assert f"ズワイガニ{after_label(suffix)}" in text


@pytest.mark.parametrize("suffix", [".docx", ".html", ".xlsx"])
def test_an_arabic_label_does_not_turn_the_next_estimate_round(tmp_path, suffix):
    project, results, choices = report_with(tmp_path, ["سرطان البحر", "毛蟹", "蟹"], "")
    assert "سرطان البحر\u200e, 389 " in text_of(suffix, render(suffix, project, results, **choices))


@pytest.mark.parametrize(
    ("text", "drawn"),
    [
        # Final reh, medial hah, medial beh and initial lam, then an alef that joins nothing.
        ("in البحر, 4.3", "in \ufeae\ufea4\ufe92\ufedf\ufe8d, 4.3"),
        ("سلام", "\ufee1\ufefc\ufeb3"),
        ("אב (12.5) גד", "דג (12.5) בא"),
    ],
)
def test_a_pdf_draws_arabic_joined_and_from_the_right(text, drawn):
    assert order_for_drawing(text) == drawn


@pytest.mark.parametrize("word", ["W", "crab pot "])
@pytest.mark.parametrize("suffix", REPORT_FORMATS)
def test_huge_texts_are_cut_short_or_flow_within_the_margins(tmp_path, suffix, word):
    huge = (word * HUGE)[:HUGE]
    project, results, choices = report_with(tmp_path, [huge, "Bay"], huge)
    content = render(suffix, project, results, has_appendix=True, **choices)
    text = squeezed(text_of(suffix, content))
    # The paragraph and the captions are the user's prose, and are whole. Names are cut short,
    # but a workbook has the label in each analysis's table, and no caption of a table.
    copies = text.count(word.split()[0]) / huge.count(word.split()[0])
    assert 4 <= copies < (4.8 if suffix == ".xlsx" else 4.4)
    assert ")forBay" in text
    if suffix == ".pdf":
        with pypdfium2.PdfDocument(content) as document:
            for page in document:
                (width, height), boxes = (
                    page.get_size(),
                    [o.get_bounds() for o in page.get_objects()],
                )
                left, bottom, right, top = zip(*boxes, strict=True)
                assert min(*left, width - max(right)) > (width - TEXT_WIDTH) / 2 - 2
                assert max(top) < height - MARGIN_MM * MM + 2
                # Only the page's number is below the margin.
                assert sum(each < MARGIN_MM * MM - 2 for each in bottom) == 1
