"""From a real trap log to a report that could be handed in."""

import docx

from crabwise.core.analysis.figure import Guide
from crabwise.core.common.steps import finish
from crabwise.core.project.figures import draw_figure, draw_plate
from crabwise.core.project.report import FigureItem
from crabwise.core.project.results import project_results
from crabwise.gui.widgets.dialogs.split import SplitDialog
from support.composing import (
    choose,
    export_pdf,
    follow_menus,
    open_report,
    open_style,
    toggle,
)

OWN_WORDS = "Traps were set overnight inside the pond wall. Nothing was set in summer 2018."
NEW_ROWS = "".join(
    f"14-May-2019\t\t15-May-2019\t\tT{trap}\tScylla_serrata\t{sex}\t{size}\n"
    for trap, sex, size in ((1, "M", 171), (1, "F", 158), (2, "M", 149), (3, "M", 183))
)


def draw_report(project):
    """The report's figures by name, and its plate."""
    results = {a.id: r for a, r in finish(project_results(project, project.analyses, {}))}
    refs = [item.figure for item in project.report.items if isinstance(item, FigureItem)]
    figures = {ref.figure: draw_figure(project, ref, results[ref.analysis]) for ref in refs}
    return figures, draw_plate(project, project.plates[0], results)


def style_the_figures(user):
    series = open_style(user, "Size distributions", "series")
    for old, new, colour in (("Male", "Cocks", 3), ("Female", "Hens", 7)):
        choose(user, series.list, old)
        user.retype(series.name, new)
        user.click(series.swatches[colour])
    toggle(user, open_style(user, section="panels").list, "Unknown")
    overlays = open_style(user, section="overlays")
    user.click(overlays.add_legal)
    user.type("152.4")
    user.settle()

    user.click(open_style(user, section="panels").split)
    dialog = user.dialog(SplitDialog)
    user.pick(dialog.keys[0].column, "RetrieveDate")
    user.click(dialog, "Apply")
    assert len(user.figure().panels) == 21
    assert user.bench.document.analysis.name.endswith(", by month")


def compose(user):
    page = open_report(user)
    whole, monthly = (each.name for each in user.bench.document.project.analyses)
    user.retype(page.editor.boxes["title"], "Mud crabs in a Hawaiian fishpond")
    user.retype(page.editor.boxes["authors"], "The trapping team")
    for _figure_and_table in range(2):
        choose(user, page.outline, f"Groups compared · {monthly}")
        user.press("Delete")
    choose(user, page.outline, "Methods")
    follow_menus(user, page.add_menu, "Paragraph")
    user.type(OWN_WORDS)
    choose(user, page.outline, "Catch rate by month")
    follow_menus(user, page.add_menu, "Plate")
    for figure in ("Catch rate by sex", "Size distributions"):
        follow_menus(user, page.editor.parts_menu, whole, figure)
    user.pick(page.editor.pickers["columns"], "Two across")
    # It is in the plate now.
    choose(user, page.outline, "Size distributions")
    user.press("Delete")
    user.settle()


def test_the_report_is_made_saved_and_follows_new_rows(user, open_window, public_data, tmp_path):
    user.start("catch-rate")
    user.take(public_data / "recapture" / "Heeia_crabdata_Apr2019.csv")
    style_the_figures(user)
    compose(user)

    pages = export_pdf(user, tmp_path / "report.pdf")
    assert len(pages) <= 6
    assert user.window.report.status.text() == f"{len(pages)} pages"
    assert pages[0].startswith("Mud crabs in a Hawaiian fishpond The trapping team")
    assert OWN_WORDS in pages[0]
    assert "885 in 202 hauls" in " ".join(pages)
    figures, plate = draw_report(user.bench.document.project)
    assert len(figures["sizes"].panels) == 21
    for panel in figures["sizes"].panels:
        assert [mark.at for mark in panel.marks if isinstance(mark, Guide)] == [152.4]
    assert [mark.label for mark in figures["sizes"].legend()][:2] == ["Cocks", "Hens"]
    assert [p.title.split(",")[0] for p in plate.parts[1].panels] == ["Cocks", "Hens"]
    colours = [
        {m.rgb for panel in figure.panels for m in panel.marks} - {""}
        for figure in (*plate.parts, figures["sizes"])
    ]
    assert colours[0] == colours[1] == colours[2]
    assert len(colours[0]) == 2

    user.save_as(saved := tmp_path / "pond.crabwise")
    again = open_window(saved)
    open_report(again)
    assert export_pdf(again, tmp_path / "again.pdf") == pages

    again.open_analysis(again.bench.document.project.analyses[0].name)
    again.show_view("both")
    again.click_cell(885, 0)
    again.paste(NEW_ROWS)
    page = open_report(again)
    with again.answering(tmp_path / "next.docx"):
        again.click(page.export)
    word = docx.Document(tmp_path / "next.docx")
    text = " ".join(" ".join(p.text for p in word.paragraphs).split())
    assert "889 in 205 hauls" in text
    assert OWN_WORDS in text
    assert len(word.inline_shapes) == 3
    assert len(draw_report(again.bench.document.project)[0]["sizes"].panels) == 22
