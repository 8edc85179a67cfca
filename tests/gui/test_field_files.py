"""Field files and slips, through the window."""

import pytest
from PIL import Image
from PySide6.QtCore import QLocale, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from crabwise.gui.widgets.dialogs.column import ColumnDialog
from crabwise.gui.widgets.dialogs.figure_export import FigureExportDialog
from crabwise.gui.widgets.dialogs.file_import import ImportDialog
from crabwise.gui.widgets.dialogs.transform import TransformDialog
from support import saving
from support.workbooks import field_workbook


def accept(user, dialog):
    user.settle()
    user.click(dialog.accept_button)
    user.settle()


def test_the_green_crab_log_goes_from_import_to_an_exported_figure(user, public_data, tmp_path):
    user.method("catch-rate")
    with user.answering(public_data / "traps" / "DFO_markrecapture.csv"):
        user.press("Ctrl+I")
    dialog = user.dialog(ImportDialog)
    assert (len(dialog.questions.notices), dialog.accept_button.isEnabled()) == (3, False)
    user.reply(dialog, "could each be “Size”", "WidthNotch")
    user.reply(dialog, "“1” means", "Male")
    user.reply(dialog, "“3” means", "Female")
    assert dialog.questions.notices == []
    accept(user, dialog)
    assert "2,161 in 208 hauls and 189 trap-nights" in user.answer
    assert "88 recaptures" in user.answer
    assert user.table("Sizes").columns["sex"].tolist() == ["male", "female"]

    user.method("schnabel")
    user.click(user.window.sheet.empty.use_sheet)
    assert "from 88 recaptures in 11 visits" in user.answer
    visits = user.table("Visits").columns
    assert f"about {(visits['caught'] @ visits['at_large']) / 88:,.0f} animals" in user.answer
    assert visits["caught"].sum() == 2161
    user.press("Ctrl+E")
    with user.answering(tmp_path / "closed.png"):
        user.click(user.dialog(FigureExportDialog), "Export…")
    with Image.open(tmp_path / "closed.png") as picture:
        assert picture.convert("L").getextrema()[0] < 60


def test_the_lobster_hauls_give_catch_rates(user, public_data):
    user.method("catch-rate")
    dialog = user.preview(path := public_data / "traps" / "lobster_bait_2022.csv")
    assert not dialog.accept_button.isEnabled()
    user.reply(dialog, "Which column holds the count?", "Lobster")
    accept(user, dialog)
    assert "648 in 286 hauls and 1,235 trap-nights" in user.answer
    assert "34 hauls have no count" in user.warnings

    dialog = user.preview(path)
    assert "“Lobster” was read as “Count”" in dialog.questions.notes.text
    user.give_role(dialog, "Num_short", "Count")
    user.reply(dialog, "can be added", "Add Num_legalsize")
    user.click(dialog.replace)
    accept(user, dialog)
    assert "538 in 286 hauls" in user.answer


LOG = "Date,Trap,Sex\n2024-05-01,1,m\n2024-05-01,1,m\n2024-05-02,2,f\n"


def test_rows_that_are_already_there_are_counted_and_left_out(user, cli):
    user.method("catch-rate")
    user.take(cli.file(LOG))
    dialog = user.preview(longer := cli.file(LOG + "2024-05-03,1,f\n", "later.csv"))
    assert "already has: 3 of the file’s 4 rows" in dialog.skip_repeats.text()
    accept(user, dialog)
    assert len(user.rows) == 4
    user.take(longer)
    assert len(user.rows) == 4
    dialog = user.preview(longer)
    dialog.skip_repeats.setFocus()
    user.press("Space")
    accept(user, dialog)
    assert len(user.rows) == 8


def test_a_file_for_each_year_is_labelled_the_first_one_afterwards(user, cli):
    user.method("biomass")
    user.set("area_km2", 10)
    user.take(cli.file("haul,swept_km2,catch_kg\n1,0.1,10\n2,0.1,30\n", "tows 2020.csv"))
    dialog = user.preview(
        cli.file("haul,swept_km2,catch_kg\n1,0.1,10\n2,0.1,70\n", "tows 2021.csv")
    )
    user.settle()
    assert dialog.label_header.text() == "Year"
    assert "already there are labelled “2020”" in dialog.questions.notes.text
    accept(user, dialog)
    surveys = user.bench.runs.shown.result.table("surveys").columns
    assert list(surveys["survey"]) == ["2020", "2021"]
    assert surveys["biomass_t"] == pytest.approx([2, 4])

    user.take(later := cli.file("haul,swept_km2,catch_kg\n1,0.1,10\n", "tows 2022.csv"))
    user.take(later)
    assert [row[0] for row in user.rows] == ["2020", "2020", "2021", "2021", "2022"]
    dialog = user.preview(cli.file("haul,swept_km2,catch_kg\n1,0.1,10\n", "extra.csv"))
    user.retype(dialog.label_header, "Year", then=None)
    user.retype(dialog.label_text, "2023", then=None)
    accept(user, dialog)
    assert user.rows[-1] == ["2023", "1", "0.1", "10"]


def test_a_file_goes_to_the_sheet_that_it_fits(user, cli):
    user.method("mixture")
    user.show_sheet("Hauls")
    dialog = user.preview(cli.file("Length,Males,Females\n40,2,5\n42,6,1\n"))
    assert "It fits the sheet “Lengths”" in dialog.questions.notes.text


def test_another_column_can_take_the_place_of_the_count(user, cli):
    user.method("catch-rate")
    dialog = user.preview(cli.file("Date,Trap,Edible,Velvet\n2024-05-01,1,4,9\n"))
    user.reply(dialog, "Which column", "Edible")
    accept(user, dialog)
    user.click_cell(0, 3)
    user.press("Ctrl+1")
    dialog = user.dialog(ColumnDialog)
    user.pick(dialog.meaning, "Count")
    user.click(dialog, "OK")
    assert user.answer.startswith("Catch in “Velvet”: ")
    assert "9 in 1 haul and 1 trap-night." in user.answer


def test_the_barnacles_are_offered_their_pivot(user, public_data):
    user.method("settlement-counts")
    dialog = user.preview(public_data / "statistics" / "SVSWS_barnacle_recruit.csv")
    assert dialog.accept_button.text() == "Import as it is"
    user.reply(dialog, "can be pivoted", "Pivot, filling from count")
    assert "“species” has “balanus” and “chthamalus”" in dialog.questions.notes.text
    accept(user, dialog)
    assert user.view.cells.sheet.headers[-2:] == ["adult", "recruit"]
    assert user.bench.runs.shown.result.table("fits").columns["n"][0] > 600


def test_an_answer_can_be_taken_back(user, cli):
    user.method("summary")
    dialog = user.preview(cli.file(field_workbook(), "cages.xlsx"))
    user.reply(dialog, "1 hidden row", "Leave them out")
    assert "1 excluded" in dialog.summary.text()
    user.click(dialog.undo)
    user.settle()
    assert "excluded" not in dialog.summary.text()
    assert "1 hidden row" in dialog.questions.text


def test_tables_in_one_file_are_offered(user, cli):
    user.method("summary")
    dialog = user.preview(
        cli.file("Type,Tow,Gear\nTOW,1,18\nType,Tow,Length\nLEN,1,40\nLEN,2,44\n")
    )
    user.pick(dialog.pickers["table"], "LEN")
    accept(user, dialog)
    assert user.rows == [["LEN", "1", "40"], ["LEN", "2", "44"]]


def test_a_missing_code_is_settled_in_the_preview_or_in_the_sheet(user, cli):
    user.method("summary")
    dialog = user.preview(cli.file("value\n61\n-999\n67\n"))
    assert not dialog.accept_button.isEnabled()
    user.reply(dialog, "-999 looks like", "It means missing")
    accept(user, dialog)
    assert "averages 64" in user.answer
    user.click_cell(3, 0)
    user.enter("9999")
    assert user.marks == {(3, 0): "query"}
    user.press("F9")
    assert (user.marks, user.rows[3], "averages 64" in user.answer) == ({}, ["9999"], True)


def test_prey_take_their_predators_from_another_file(user, cli):
    user.method("diet")
    dialog = user.preview(cli.file("Stomach,Prey,Prey weight\n1,Crab,3\n1,Worm,1\n2,Crab,4\n"))
    user.click(dialog, "Import as it is")
    user.settle()
    user.menu("data", "another table")
    dialog = user.dialog(TransformDialog)
    with user.answering(
        cli.file("Stomach,Predator length (mm)\n2,450\n1,400\n3,500\n", "fish.csv")
    ):
        user.pick(dialog.fields["From"], "A file")
    user.settle()
    user.pick(dialog.fields["Rows that only it has"], "Add them")
    accept(user, dialog)
    assert user.rows[2:] == [["2", "Crab", "4", "450"], ["3", "Empty", "", "500"]]
    checked = user.bench.runs.shown.checked["stomachs"]
    assert checked.data["predator_length"] == pytest.approx([40, 40, 45, 50])


def test_a_misspelt_label_is_one_key_from_right(user, cli):
    user.method("summary")
    user.take(cli.file("group,value\nNorth,1\nNorth,2\n"))
    user.click_cell(2, 0)
    user.enter("Nroth")
    user.settle()
    assert user.window.sheet.problems.repair.text() == "Change “Nroth” to “North” (F9)"
    user.press("F9")
    assert user.rows[2][0] == "North"


@pytest.mark.parametrize(("locale", "first"), [("C", "3 May"), ("en_US", "5 March")])
def test_a_typed_date_is_read_shown_and_easily_changed(open_window, monkeypatch, locale, first):
    monkeypatch.setattr(QLocale, "system", lambda: QLocale(locale))
    user, other = open_window(), "5 March" if first == "3 May" else "3 May"
    user.method("catch-rate")
    user.view.setFocus()
    user.enter("3/5/2026", "", "1", "A", "m", "60", "")
    notice = user.window.sheet.date_order
    assert (user.marks, f"is read as {first} 2026" in notice.text) == ({}, True)
    user.click(notice, f"It is {other} 2026")
    day = "2026-03-05" if other == "5 March" else "2026-05-03"
    assert (list(user.table("By date").columns["date"]), notice.isVisible()) == ([day], False)

    with user.answering("Start a separate study"):
        user.press("Ctrl+Shift+N")
    user.enter("3/5/2027", "", "1", "A", "m", "60", "")
    assert list(user.table("By date").columns["date"]) == [day.replace("2026", "2027")]
    assert not notice.isVisible()


def pad(key):
    QTest.keyClick(QApplication.focusWidget(), key, Qt.KeyboardModifier.KeypadModifier)


@pytest.mark.parametrize(
    ("mark", "key"), [("Comma", Qt.Key.Key_Period), ("Point", Qt.Key.Key_Comma)]
)
def test_the_number_pads_decimal_key_types_the_users_mark(user, mark, key):
    user.menu("decimal", mark)
    user.method("biomass")
    user.retype(user.row("area_km2").control, "2", then=None)
    pad(key)
    user.type("500")
    user.press("Tab")
    assert user.setting("area_km2") == 2.5
    user.method("summary")
    user.click_cell(0, 0)
    user.type("A")
    pad(key)
    user.enter("1")
    user.type("1")
    pad(key)
    user.enter("250")
    assert user.rows[0][0] == ("A.1" if mark == "Comma" else "A,1")
    user.settle()
    assert user.bench.runs.shown.checked["data"].data["value"].tolist() == [1.25]


def test_the_cell_just_typed_is_named_first(user):
    user.method("petersen")
    user.view.setFocus()
    user.enter("A", 50, 40, 20)
    user.click_cell(0, 2)
    user.enter(10)
    assert user.marks == {(0, 2): "bad", (0, 3): "bad"}
    assert "Row 1, Caught, Recaptured:" in user.problems.item(0).text()
    user.click_cell(0, 3)
    user.enter(30)
    user.settle()
    assert "Row 1, Recaptured, Caught:" in user.problems.item(0).text()


def test_no_export_replaces_a_file_that_was_imported(user, cli, tmp_path):
    content = saving.workbook({"a": [["marked", "caught", "recaptured"], [90, 80, 20]]})
    user.method("petersen")
    user.take(path := cli.file(content, "counts.xlsx"))
    with user.answering(path, "OK", tmp_path / "copy.xlsx"):
        user.menu("file", "Export sheet")
    assert "counts.xlsx is a file that was read" in user.said[0]
    assert (path.read_bytes(), (tmp_path / "copy.xlsx").exists()) == (content, True)


@pytest.mark.parametrize(
    ("method", "text", "words"),
    [
        ("catch-rate", "Date\tTrap\tEdible\n2024-05-01\t1\t4\n", "use it as Count"),
        (
            "mixture",
            "Length\tSex\tReef\n" + "".join(f"{40 + n}\tm\t3\n" for n in range(8)),
            "even steps",
        ),
    ],
)
def test_pasted_counts_are_not_passed_over_in_silence(user, method, text, words):
    user.method(method)
    user.view.setFocus()
    user.paste(text)
    assert words in user.warnings


def test_a_date_in_the_other_order_is_one_key_from_read(user):
    user.method("catch-rate")
    user.view.setFocus()
    user.enter("5/25/2026")
    assert user.marks == {(0, 0): "bad"}
    user.press("F9")
    assert list(user.table("By date").columns["date"]) == ["2026-05-25"]
