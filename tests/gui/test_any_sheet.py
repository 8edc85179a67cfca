"""Summarising, tidying and checking real sheets, through the window."""

import pandas as pd
import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from crabwise.core.common.steps import finish
from crabwise.core.storage.project_file import open_project
from crabwise.gui.widgets.dialogs.disagreements import DisagreementsDialog
from crabwise.gui.widgets.dialogs.figure_export import FigureExportDialog
from crabwise.gui.widgets.dialogs.transform import TransformDialog


def tidy(user, command, header=None):
    if header:
        user.click_cell(0, user.view.cells.sheet.headers.index(header))
    user.menu("data", command)
    return user.dialog(TransformDialog)


def accept(user, dialog):
    user.click(dialog.accept_button)
    user.settle()


def test_barnacles_in_separate_rows_reach_settlement_counts(user, public_data):
    path = public_data / "statistics" / "SVSWS_barnacle_recruit.csv"
    user.method("summary")
    user.take(path)
    dialog = tidy(user, "rows into columns", "size")
    assert "rows 1072 and 1307" in dialog.notes.text
    assert [dialog.preview.item(0, at).text() for at in (4, 5)] == ["148", "8"]
    accept(user, dialog)
    totals = pd.read_csv(path).groupby("size")["count"].sum().tolist()
    assert [sum(int(row[at] or 0) for row in user.rows) for at in (4, 5)] == totals
    user.press("Ctrl+Z")
    assert (len(user.rows), len(user.bench.document.project.sheets)) == (1400, 1)
    user.press("Ctrl+Y")

    user.method("settlement-counts")
    user.click(user.window.sheet.empty.use_sheet)
    user.filter("species", "is", "balanus")
    assert "differs by pulse" in user.answer
    assert user.table("Coefficients").records()[0]["term"] == "Intercept"


def test_a_tally_of_recaptures_is_counted_once_its_offer_is_taken(user, public_data):
    user.method("summary")
    user.take(public_data / "growth" / "tags_goldenking.csv")
    user.set("value", "recapture_mid")
    assert "n = 222" in user.answer
    user.click(user.window, "Use “number” as the frequency")
    assert "n = 1795" in user.answer
    user.press("Ctrl+Z")
    assert "n = 222" in user.answer


def test_king_crab_lengths_with_a_column_a_year_reach_the_mixture(user, public_data):
    path = public_data / "lengths" / "lfd_centolla.csv"
    user.method("summary")
    user.take(path)
    accept(user, tidy(user, "columns into rows"))
    user.menu("analyse", "Which year-classes")
    classes = pd.DataFrame(user.table().records())
    measured = pd.read_csv(path).iloc[:, 1:].sum().to_dict()
    assert classes.groupby("group")["n"].sum().to_dict() == pytest.approx(measured)


def test_the_mud_crab_log_gives_figures_for_a_report(user, public_data, tmp_path):
    path = public_data / "recapture" / "Heeia_crabdata_Apr2019.csv"
    log = pd.read_csv(path, na_values="na", encoding_errors="replace")
    user.method("summary")
    user.take(path)
    dialog = tidy(user, "Merge", "TrapNumber")
    user.click(dialog, "Fill in the look-alikes")
    accept(user, dialog)
    assert user.rows[779][4] == "T3"

    def export(name):
        user.press("Ctrl+E")
        dialog = user.dialog(FigureExportDialog)
        with user.answering(tmp_path / name):
            user.click(dialog.buttons["save"])
        user.press("Escape")
        with Image.open(tmp_path / name) as image:
            return image.width

    user.tick("value", "CWid_LR_mm")
    user.tick("by", "Sex")
    means = {row["group"]: row["mean"] for row in user.table().records()[:-1]}
    assert means == pytest.approx(log.groupby("Sex").CWid_LR_mm.mean().to_dict())
    assert user.figure("Boxes").panels[0].x.categories == ("F", "FJ", "J", "M", "(blank)")
    assert export("widths.png") == 1890

    user.tick("value", "Weight_lb")
    user.tick("against", "CWid_LR_mm")
    user.set("fit", "Power")
    assert "Power curves" in user.figure("Scatter").caption
    fits = {row["group"]: row["b"] for row in user.table("Fits").records()}
    assert 2.5 < fits["F"] < fits["M"] < 4
    assert export("weights.png") == 1890

    user.click(user.window.results, "Test whether the groups differ")
    assert "“Weight_lb” differs by Sex" in user.answer
    assert len(user.bench.document.project.sheets) == 1


def typed_visits(user):
    user.method("petersen")
    user.view.setFocus()
    user.enter("A", 100, 80, 20, "B", 50, 40, 12, "b", 60, 30, 11)


def test_any_tabs_sheet_and_any_result_can_be_summarised(user):
    typed_visits(user)
    user.click_cell(0, 2)
    user.click(user.window.sheet.summarise)
    assert "averages 50.00" in user.answer
    user.click_cell(0, 2)
    user.enter(110)
    assert "averages 60.00" in user.answer
    user.method("petersen")
    assert user.rows[0][2] == "110"
    user.use_in("", "What do my data look like?")
    assert user.answer.startswith("“Population” averages")


def test_a_capture_log_gives_the_catch_over_the_season(user):
    user.example("catch-rate")
    headers, rows = user.view.cells.sheet.headers, user.rows
    log = pd.DataFrame(rows, columns=headers)
    user.click_cell(0, headers.index("Site"))
    user.click(user.window, "Summarise")
    user.tick("against", "Date")
    user.set("period", "Month")
    marks = user.figure("Time series").legend()
    expected = log.groupby(["Site", log["Date"].str[:7]]).size()
    assert {mark.label: mark.y.tolist() for mark in marks} == {
        site: expected[site].tolist() for site in ("Creek", "Jetty")
    }
    assert user.plot.canvas.panels[0].items


def test_each_tidying_is_one_step_to_undo(user):
    typed_visits(user)
    user.filter(user.view.cells.sheet.headers[0], "is not", "b")
    before = user.bench.document.project
    merging = tidy(user, "Merge", user.view.cells.sheet.headers[0])
    user.press("Tab", "Down", "Down")
    user.type("B")
    accept(user, merging)
    assert [row[0] for row in user.rows] == ["A", "B", "B"]
    assert user.bench.document.analysis.filters[0].value == "B"

    calculating = tidy(user, "Calculate")
    user.type("Share")
    user.press("Tab")
    user.type("100 * ")
    user.settle()
    assert "ends where" in calculating.error_notice.text
    user.pick(calculating.fields["Insert"], "Recaptured")
    user.type(" / [Marked]")
    user.press("Return")
    user.settle()
    assert [row[4] for row in user.rows] == ["20", "24", "18.3333333333"]

    binning = tidy(user, "classes", "Share")
    user.retype(binning.fields["Class width"], "5")
    accept(user, binning)
    assert [row[5] for row in user.rows] == ["20 to <25", "20 to <25", "15 to <20"]

    headers = user.view.cells.sheet.headers
    tidy(user, "Reuse")
    user.enter("Next year")
    user.settle()
    assert (user.rows, user.view.cells.sheet.headers) == ([], headers)
    user.enter("C", 10, 10, 5)
    assert user.table().records()[0]["sample"] == "C"
    user.press(*["Ctrl+Z"] * 8)
    assert user.bench.document.project == before


def test_a_second_entry_finds_the_slip_and_survives_saving(user, tmp_path):
    typed_visits(user)
    user.menu("data", "typing it again")
    assert user.rows == []
    user.enter("A", 100, 80, 20, "b", 60, 30, 17)
    user.save_as(path := tmp_path / "half.crabwise")
    user.bench.document.reset(finish(open_project(path)))
    user.menu("data", "typing it again")
    user.click(user.window.sheet.second_entry_notice, "Compare…")
    dialog = user.dialog(DisagreementsDialog)
    shown = [[dialog.table.item(row, at).text() for at in (0, 2, 3)] for row in (0, 1)]
    assert shown == [["2", "B | 50 | 40 | 12", "(no such row)"], ["3", "11", "17"]]
    dialog.table.setFocus()
    user.press("Space", "Down", "Right", "Space")
    with user.answering("Remove the second entry"):
        QTest.mouseClick(dialog.accept_button, Qt.MouseButton.LeftButton)
    assert user.said == ["The two entries agree in all 3 rows."]
    assert [row[3] for row in user.rows] == ["20", "12", "17"]
    assert len(user.bench.document.project.sheets) == 1
