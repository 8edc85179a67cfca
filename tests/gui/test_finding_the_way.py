"""The gallery, the left column and the three views."""

import pytest
from PySide6.QtWidgets import QAbstractButton, QWidget

from crabwise.core.methods.registry import METHODS
from crabwise.gui.widgets.dialogs.file_import import ImportDialog
from crabwise.gui.widgets.dialogs.questions import QuestionsDialog
from crabwise.gui.widgets.species.dialog import SpeciesDialog

LOG = "date,site,tag,sex\n" + "".join(
    f"2024-05-0{day},{'AB'[n % 2]},T{n * day % 23},{'MF'[n % 2]}\n"
    for day in range(1, 6)
    for n in range(1, 13)
)


def listed(items):
    return [(entry.name, entry.status) for entry in items.entries]


def names(items):
    return [entry.name for entry in items.entries]


def test_the_window_opens_on_the_questions_and_one_click_starts_typing(user):
    assert user.window.gallery.isVisible()
    assert user.window.focusWidget() is user.window.gallery.search
    user.click(user.window.gallery.cards["petersen"])
    user.enter("A", 948, 421, 167)
    assert "2,383 animals" in user.answer
    assert listed(user.window.navigator.analyses) == [("Petersen", "Checks passed")]
    assert user.bench.document.view == "both"


def test_looking_about_leaves_nothing_in_the_project(user):
    for name in ("square", "larvae", "diet"):
        user.start(name)
    user.tab("Recapture")
    assert user.window.gallery.isVisible()
    assert (user.bench.document.history.project.sheets, user.window.isWindowModified()) == (
        (),
        False,
    )


def test_the_search_reaches_every_tab_by_keyboard_alone(user):
    user.type("stomach")
    assert "diet" in user.window.gallery.cards
    user.press("Down")
    assert user.window.about.title.text() == METHODS["diet"].title
    user.press("Return")
    assert (user.bench.document.method.name, user.window.focusWidget()) == ("diet", user.view)
    user.press("Ctrl+T")
    user.type("zzz")
    assert user.window.gallery.nothing.text() == "No question matches “zzz”."


def test_a_file_that_comes_first_is_offered_its_questions(user, cli):
    user.drop(cli.file(LOG))
    dialog = user.dialog(QuestionsDialog)
    assert {"schnabel", "cjs", "catch-rate", "summary"} <= set(dialog.cards)
    assert "biomass" not in dialog.cards
    user.click(dialog.cards["catch-rate"])
    user.click(user.dialog(ImportDialog).accept_button)
    assert "60 in" in user.answer


def test_next_brings_the_data_and_undo_goes_back(user):
    user.example("jolly-seber")
    sheet = user.view.cells.sheet
    (button,) = [b for b in user.window.results.next.buttons if "Cormack" in b.text()]
    user.click(button)
    assert "Survival per month" in user.answer
    assert (user.bench.document.method.name, user.view.cells.sheet.id) == ("cjs", sheet.id)
    user.press("Ctrl+Z")
    assert (user.bench.document.method.name, len(user.window.navigator.analyses.entries)) == (
        "jolly-seber",
        1,
    )


def test_each_analysis_keeps_its_view_and_figure_in_the_project(user, open_window, tmp_path):
    user.example("square")
    user.figure("Joint posterior")
    user.pick(user.window.results.main_figure.subjects, "Plot 3")
    user.table("Plots: movement")
    user.show_view("results")
    user.example("cjs")
    assert user.window.results.main_figure.subjects.currentText() == "Model average"
    user.show_view("enter")
    assert len(user.bench.document.history.done) == 2
    user.save_as(path := tmp_path / "views.crabwise")

    again = open_window(path)
    assert (again.bench.document.method.name, again.bench.document.view) == ("cjs", "enter")
    assert again.window.workspace.strip.lead.plain.startswith("Survival per month was 88 %")
    again.method("square")
    assert (again.window.sheet.isVisible(), again.figure().title) == (
        False,
        "Simulated data: Plot 3",
    )
    assert [card.key for card in again.window.results.table_cards if card.is_open][1:] == [
        "Plots: movement"
    ]


def test_verdicts_are_listed_for_analyses_that_have_not_been_opened(user, open_window, tmp_path):
    user.example("square")
    user.example("schnabel")
    user.save_as(path := tmp_path / "two.crabwise")
    again = open_window(path)
    expected = [("Square within a square", "Use with caution"), ("Schnabel", "Checks passed")]
    again.qtbot.waitUntil(
        lambda: listed(again.window.navigator.analyses) == expected, timeout=20_000
    )


def test_choosing_treatments_or_a_split_brings_their_figure_forward(user):
    user.example("square")
    user.figure("Recaptures by plot")
    user.tick("pool_by", "Density")
    assert user.figure_titles[0] == "Mortality and emigration by treatment"
    user.pick(user.window.workspace.bar.split, "Density")
    assert user.figure_titles[0] == "Groups compared"


def test_pickers_offer_only_columns_that_make_sense(user):
    user.example("square")
    offered = set(user.choices("pool_by"))
    assert offered >= {"Density", "Size class", "Time of day", "Released"}
    assert offered.isdisjoint({"Plot", "Red 1", "Unstained 4", "Planktonic"})
    user.example("catch-rate")
    (split := user.window.workspace.bar.split).showPopup()
    offered = [split.itemText(at) for at in range(1, split.count() - 1)]
    split.hidePopup()
    assert offered[:6] == ["Date (month)", "Date (year)", "Site", "Trap", "Sex", "Fate"]
    assert not {"Tag", "Size (mm)"} & set(offered)


def test_a_long_list_is_searched_and_stays_open_and_the_window_does_not_grow(user, cli):
    rows = (f"{n // 3},{n // 30},60,Prey kind {n % 369},1\n" for n in range(738))
    user.start("diet")
    user.take(cli.file("stomach,haul,predator length,prey,prey weight\n" + "".join(rows)))
    (picker := user.row("prey").control).showPopup()
    for sought in ("kind 368", "kind 207"):
        user.retype(picker.popup.choices.search, sought, then="Return")
        user.settle()
    assert (user.setting("prey"), picker.popup.isVisible()) == (
        ("Prey kind 368", "Prey kind 207"),
        True,
    )
    user.retype(picker.popup.choices.search, "kind 35", then=None)
    user.click(picker.popup, "Tick those found")
    assert {"Prey kind 368", "Prey kind 35", "Prey kind 359"} <= set(user.setting("prey"))
    assert picker.popup.height() < 500
    user.press("Esc")
    assert user.window.size().toTuple() == (1366, 700)


def test_uncommon_settings_are_folded_and_say_when_they_are_set(user):
    user.start("square")
    page = user.window.settings.page
    assert "seed" not in page.rows
    user.set("seed", 7)
    user.click(page.fold)
    assert (page.rows["seed"].isVisible(), page.count.text()) == (False, "1 of 3 set")


def test_an_analysis_is_renamed_copied_and_deleted_from_its_list(user):
    user.example("petersen")
    items = user.window.navigator.analyses
    with user.answering("<b>June</b> & July"):
        user.item_menu(items, "Petersen", "Rename")
    user.item_menu(items, "<b>June</b> & July", "Copy")
    assert names(items) == ["<b>June</b> & July", "<b>June</b> & July (2)"]
    for name in names(items):
        user.item_menu(items, name, "Delete")
    assert user.window.gallery.isVisible()
    assert "With it went the data in “Samples, example”" in user.message
    user.press("Ctrl+Z")
    assert len(user.rows) == 4


def test_a_sheet_is_copied_opened_and_deleted_from_its_list(user):
    user.start("petersen")
    user.enter("A", 948, 421, 167, "B", 10, 10, 5)
    user.click_cell(1, 0)
    user.press("Ctrl+K")
    sheets, original = user.window.navigator.sheets, user.view.cells.sheet
    user.click(sheets.fold)
    user.item_menu(sheets.list, "Samples", "Copy")
    user.open_item(sheets.list, "Samples, copy")
    copy = user.view.cells.sheet
    assert (user.bench.document.method.name, copy.columns[0].cells.texts()) == (
        "summary",
        ["A", "B"],
    )
    assert copy.excluded == {copy.rows[1]}
    assert not set(copy.rows.array) & set(original.rows.array)
    user.open_item(sheets.list, "Samples")
    with user.answering("Delete"):
        user.item_menu(sheets.list, "Samples", "Delete")
    assert (user.bench.document.method.name, user.rows, names(sheets.list)) == (
        "petersen",
        [],
        ["Samples, copy"],
    )
    user.press("Ctrl+Z")
    assert user.view.cells.sheet == original


def test_a_species_is_edited_from_a_gallery_and_given_to_no_analysis(user):
    user.example("petersen")
    user.menu("analysis", "Species")
    user.retype(user.dialog(SpeciesDialog).name, "Mud crab", then="Return")
    user.tab("Larvae")
    species = user.window.navigator.species
    user.click(species.fold)
    user.item_menu(species.list, "Mud crab", "Copy")
    user.open_item(species.list, "Mud crab, copy")
    user.retype(user.dialog(SpeciesDialog).latin, "Scylla serrata", then="Return")
    user.item_menu(species.list, "Mud crab", "Delete")
    project = user.bench.document.project
    assert [(each.name, each.latin) for each in project.species] == [
        ("Mud crab, copy", "Scylla serrata")
    ]
    assert (user.window.gallery.isVisible(), project.analyses[0].species) == (True, {})


def test_a_new_site_keeps_the_users_columns(user, cli):
    user.start("petersen")
    user.take(cli.file("marked,caught,recaptured,Tide\n50,40,12,ebb\n"))
    user.press("Ctrl+Shift+N")
    assert (user.view.cells.sheet.headers[-1], user.rows) == ("Tide", [])


def test_no_cell_changes_while_the_sheet_is_out_of_sight(user):
    user.example("petersen")
    before = user.bench.document.project
    user.show_view("results")
    user.paste("1\t2")
    user.press("Delete", "Ctrl+-", "Ctrl+D", "7", "Return")
    user.settle()
    assert user.bench.document.project == before
    user.press("Ctrl+F")
    assert user.view.isVisible()


@pytest.mark.parametrize("name", ["", "square", "larvae", "diet"])
def test_whatever_takes_the_focus_has_a_name(user, name):
    if name:
        user.example(name)
    nameless = [
        type(each).__name__
        for each in user.window.findChildren(QWidget)
        if each.isVisible() and each.focusPolicy().value & 1 and not each.focusProxy()
        if not (each.accessibleName() or (isinstance(each, QAbstractButton) and each.text()))
    ]
    assert nameless == []


def test_after_a_click_in_the_list_delete_is_the_lists_and_typing_is_the_sheets(user):
    user.example("petersen")
    user.example("schnabel")
    items = user.window.navigator.analyses
    user.open_item(items, "Petersen")
    user.type("Reef")
    user.press("Return")
    assert user.rows[0][0] == "Reef"
    sheet = user.view.cells.sheet
    user.open_item(items, "Schnabel")
    user.press("Delete")
    assert (names(items), user.view.cells.sheet) == (["Petersen"], sheet)


def test_an_offer_goes_back_to_an_analysis_that_already_is_it(user):
    user.example("catch-rate")
    for _ in range(2):
        user.method("catch-rate")
        user.click_cell(0, 5)
        user.press("Ctrl+M")
    assert [each.method for each in user.bench.document.project.analyses] == [
        "catch-rate",
        "summary",
    ]


def test_several_ticked_prey_are_all_named(user):
    user.example("diet")
    user.tick("prey", "Shrimp")
    assert user.answer.startswith("Tanner crab or Shrimp was in")
    assert set(user.table("For consumption").columns["prey"]) == {"Tanner crab + Shrimp"}


def test_tab_goes_down_the_results_in_the_order_of_reading(user):
    user.example("petersen")
    user.press("Alt+3")
    user.settle()
    reached = []
    for _ in range(16):
        user.press("Tab")
        reached.append(
            user.window.focusWidget().accessibleName() or user.window.focusWidget().text()
        )
    assert reached == [
        *("Copy answer", "1 note, and what it assumes"),
        *("Choose another figure", "Enlarge", "Style", "Export", "Add to report"),
        *("Enlarge", "Put first", "Style", "Export", "Add to report"),
        *("Use in…", "Copy", "Add to report", "Estimates"),
    ]
