"""The recapture methods beyond the first three, through the window."""

import pytest
from PySide6.QtGui import QGuiApplication

from crabwise.core.methods.registry import GUIDES, METHODS, guide_to, methods_in
from crabwise.gui.widgets.dialogs.column import ColumnDialog
from crabwise.gui.widgets.dialogs.file_import import ImportDialog
from crabwise.gui.widgets.dialogs.guide import GuideDialog


def table(user, title):
    cells = user.table_card(title).table.cells
    return [[value for value, _ in cells.texts(row)] for row in range(cells.rowCount())]


def importing(user, path):
    with user.answering(path):
        user.press("Ctrl+I")
    return user.dialog(ImportDialog)


def test_one_click_leads_from_the_squares_to_the_papers_analysis(user, tmp_path, cli):
    user.start("square")
    user.click(user.window.sheet.empty, "Load example")
    user.settle()
    user.click(user.window.results.next.buttons[0])
    anova = table(user, "ANOVA")
    assert {"Loss (per m²)", "Colonisation (per m²)", "Mortality ÷ loss", "Emigration ÷ loss"} <= {
        row[0] for row in anova
    }
    assert sum(row[1] == "Size class × Density × Time of day" for row in anova) == 8
    assert "by Time of day" in user.answer
    assert "Covariates were dropped" in user.warnings
    assert user.plot.figure.title == "Simulated data"
    user.pick(user.window.results.main_figure.subjects, "Mortality by Density")
    user.settle()
    assert "pooled estimates" in user.window.results.main_figure.caption.text().lower()
    user.pick(user.row("estimates").control, "Each plot's peak")
    assert "density effect that is not there" in user.warnings
    user.save_as(path := tmp_path / "paper.crabwise")
    assert (
        cli.json(path)[1]["tables"]["anova"]
        == user.bench.runs.shown.result.table("anova").records()
    )


def test_typed_tags_become_histories_and_one_log_feeds_every_method(user, tmp_path):
    user.method("jolly-seber")
    for date, animals in (("1/5/2024", "ABC"), ("8/5/2024", "ADE"), ("15/5/2024", "ABD")):
        user.click_cell(len(user.rows), 0)
        user.enter(date, *[""] * 2 * (not user.rows))
        for tag in animals:
            user.enter(tag, "f" if date[:2] == "15" and tag == "B" else "m", "", "")
    assert user.rows[1][:5] == ["1/5/2024", "", "", "B", "male"]
    assert table(user, "Capture histories") == [
        ["111", "1"],
        ["101", "1"],
        ["100", "1"],
        ["011", "1"],
        ["010", "1"],
    ]
    assert table(user, "Method B")[2] == ["3", "2024-05-15", "3", "3", "3", "1", "2"]
    assert "Tag “B” has changed sex" in user.problems.item(0).text()
    with user.answering(tmp_path / "for-mark"):
        user.menu("for_others", "Program MARK")
    assert "101 1;" in (tmp_path / "for-mark.inp").read_text()
    for method, words in (
        ("schnabel", "4 recaptures in 3 visits"),
        ("petersen", "animals"),
        ("depletion", "At the start"),
        ("cjs", "Too few recaptures: 4 over 3 occasions"),
        ("catch-rate", "9 in 3"),
    ):
        user.method(method)
        user.click(user.window.sheet.empty, "Use the sheet “Captures”")
        assert words in user.answer
        notes = user.window.results.answer.notes
        user.click(notes.fold_button)
        assert notes.assumptions.text() == f"Assumes: {user.bench.document.method.assumptions}"
        user.click(notes.fold_button)
    assert len([sheet for sheet in user.bench.document.project.sheets if len(sheet)]) == 1


def test_settings_appear_only_where_they_apply(user):
    user.method("cjs")
    user.click(user.window.sheet.empty, "Load example")
    assert [user.row(name).isHidden() for name in ("trip_gap_days", "breaks", "intervals")] == [
        False,
        True,
        True,
    ]
    user.pick(user.row("occasions").control, "Between")
    user.retype(user.row("breaks").control, "1/6/2024; 1 Aug 2024")
    assert [row[1] for row in table(user, "Method B")] == ["2024-04-02", "2024-06-04", "2024-09-03"]


def test_a_method_b_table_is_typed_from_paper(user):
    user.method("jolly-seber")
    user.pick(user.window.settings.layouts.picker, "Method B")
    for row in ((22, 0, 21), (41, 15, 41, 15), (48, 16, 46, 1, 15), (82, 37, 82, 0, 0, 37)):
        user.enter(*row, *[""] * (8 - len(row)))
    assert user.marks == {}
    assert table(user, "Occasions: survival")[0][1] == "0.839"
    user.press("Ctrl+Shift+A")
    user.pick((dialog := user.dialog(ColumnDialog)).meaning, "Last caught 6")
    user.click(dialog, "Add")
    assert user.view.cells.specs[-1].name == "last_caught_6"


def test_the_real_mud_crab_log_goes_in_unedited(user, public_data):
    user.method("catch-rate")
    user.click(importing(user, public_data / "recapture" / "Heeia_crabdata_Apr2019.csv"), "Import")
    assert "885 in 202 hauls and 202 trap-nights" in user.answer
    listed = user.problems
    assert (
        sum("no record of its release" in listed.item(at).text() for at in range(listed.count()))
        == 8
    )
    for title in ("Catch rate by date", "Sex ratio", "Size distributions", "Growth"):
        user.figure(title)
        user.press("Ctrl+Shift+E")
        user.settle()
        assert QGuiApplication.clipboard().image().width() == 1890
        QGuiApplication.clipboard().clear()


def test_the_users_own_codes_are_mapped_in_the_preview(user, cli):
    user.method("schnabel")
    dialog = importing(
        user, cli.file("date,tag,fate\n2024-05-01,A,r\n2024-05-01,B,Topf\n2024-05-02,A,r\n")
    )
    assert not dialog.accept_button.isEnabled()
    first_code = dialog.table.cellWidget(1, 2).codes.actions()[0]
    user.menu(first_code.menu(), "kept")
    user.settle()
    user.click(dialog, "Import")
    assert table(user, "Visits")[0][:4] == ["1", "2", "0", "1"]


def test_a_mark_file_is_imported(user, public_data):
    user.method("cjs")
    dialog = importing(user, public_data / "recapture" / "dipper.inp")
    assert dialog.pickers["groups"].currentText() == "2"
    user.click(dialog, "Import")
    assert table(user, "Models")[0][:3] == ["phi(.)p(.)", "2", "670.87"]


def test_the_planner_fills_in_and_stops_on_cancel(user, cli):
    user.method("square-plan")
    pane = user.window.results
    user.retype(user.row("replicates").control, "600")
    user.press("F5")
    user.qtbot.waitUntil(
        lambda: any(card.plot.figure for card in pane.figure_cards[:1]), timeout=30_000
    )
    first = len(user.bench.runs.shown.result.tables[0])
    user.qtbot.waitUntil(
        lambda: len(user.bench.runs.shown.result.tables[0]) > first, timeout=30_000
    )
    user.click(pane, "Cancel")
    assert user.window.results.answer.stale.text.startswith("Unfinished")
    user.settle()
    assert len(user.bench.runs.shown.result.tables[0]) < 48
    user.retype(user.row("replicates").control, "10")
    user.click(pane, "Run")
    assert user.answer.startswith("The smallest design")
    assert user.bench.runs.shown.result.tables[0].records() == cli.rows(
        "designs", "square-plan", "--set", "replicates=10"
    )


def test_the_guide_leads_to_a_method(user):
    user.click(user.window, "Which method do I need?")
    user.dialog(GuideDialog)
    user.press("Return", "Tab", "Return", "Tab", "Return", "Return")
    assert user.bench.document.method.name == "cjs"


@pytest.mark.parametrize("tab", GUIDES)
def test_the_guide_reaches_every_method(tab):
    def ends(fork):
        return {fork} if isinstance(fork, str) else set().union(*map(ends, fork.answers.values()))

    assert set(METHODS) >= ends(guide_to(tab)) >= {method.name for method in methods_in(tab)}


def test_histories_show_only_the_settings_that_apply(user, public_data):
    user.method("cjs")
    user.click(importing(user, public_data / "recapture" / "dipper.inp"), "Import")
    assert "for Males" in user.answer
    assert user.row("groups").control.currentText() == "The sheet's own groups, if any"
    assert user.window.results.main_figure.caption.text().count("Model average") == 1
    assert not user.row("time_unit").isVisible()
    user.retype(user.row("intervals").control, "1; 1; 1; 1; 1; 1")
    assert "Survival per month" in user.answer
    assert user.row("time_unit").isVisible()
