"""Species, through the window."""

import pytest
from PySide6.QtWidgets import QApplication

from crabwise.gui.widgets.species.dialog import SpeciesDialog
from support.species import write_survey


@pytest.fixture
def eggs(open_window, cli, tmp_path):
    """A window on the eggs of the user's own survey."""
    path = tmp_path / "survey.crabwise"
    cli.json("eggs", *write_survey(tmp_path)[0], "--set=berried=berried", "--save", path)
    return open_window(path)


def pick(user, text, role="subject"):
    user.pick(user.window.settings.species_pickers[role], text)
    user.settle()


def open_dialog(user, command="New…", role="subject"):
    pick(user, command, role)
    return user.dialog(SpeciesDialog)


def fill(user, dialog, **values):
    for name, text in values.items():
        user.retype(dialog.fields[name].editor.widget, str(text))


def accept(user):
    user.press("Return")
    user.settle()
    assert QApplication.activeModalWidget() is None


def add_species(user, name, **values):
    dialog = open_dialog(user)
    user.type(name)
    fill(user, dialog, **values)
    dialog.name.setFocus()
    accept(user)


def take(user, dialog, group, source):
    panel = dialog.panels[group]
    if not panel.take.isVisible():
        user.click(panel.heading)
    user.menu(panel.sources, source)
    user.settle()


def source(user, name):
    line = user.row(name).source
    return line.text if line.isVisible() else ""


def borrowed(user):
    user.settle()
    notes = user.bench.runs.shown.result.caveats
    return " ".join(note.text for note in notes if note.kind.name == "borrowed-constants")


def test_by_keys_alone_a_king_crab_gets_its_own_fecundity_and_loses_the_caution(
    eggs, open_window, tmp_path
):
    assert "Squat lobster" in borrowed(eggs)
    assert (source(eggs, "eggs_a"), source(eggs, "weight_a")) == ("Squat lobster's", "")
    eggs.menu("analysis", "Species…")
    dialog = eggs.dialog(SpeciesDialog)
    assert dialog.height() <= 660
    assert dialog.latin.font().italic()
    for text in ("Red king crab", "Paralithodes camtschaticus", "CL", "135"):
        eggs.type(text)
        eggs.press("Tab")
    accept(eggs)
    assert eggs.answer.startswith("Red king crab")
    assert "Squat lobster, and not of Red king crab" in borrowed(eggs)

    eggs.bench.screen.species.edit("subject")
    dialog = eggs.dialog(SpeciesDialog)
    assert dialog.fields["eggs_a"].source.text == "If blank, Squat lobster's is used"
    eggs.press(*["Tab"] * 6)
    eggs.type("0.02")
    eggs.press("Tab")
    eggs.type("3.1")
    accept(eggs)
    assert (eggs.setting("eggs_a"), eggs.setting("eggs_b"), borrowed(eggs)) == (0.02, 3.1, "")
    assert source(eggs, "eggs_a") == "From Red king crab"
    eggs.press("Ctrl+Z")
    assert "Squat lobster" in borrowed(eggs)
    eggs.press("Ctrl+Y")
    eggs.save_as(tmp_path / "king.crabwise")
    (species,) = open_window(tmp_path / "king.crabwise").bench.document.project.species
    assert (species.latin, species.measure) == ("Paralithodes camtschaticus", "CL")
    assert (species.legal_size_mm, species.value("eggs_b")) == (135, 3.1)


def test_an_override_is_marked_and_one_click_or_defaults_ends_it(user):
    user.method("cohorts")
    add_species(user, "King crab", growth_k=0.1)
    form = user.window.settings
    user.set("k", 0.245)
    assert (user.setting("k"), source(user, "k")) == (0.245, "Your own value")
    user.click(user.row("k"), "Follow King crab")
    assert (user.setting("k"), source(user, "k")) == (0.1, "From King crab")
    user.press("Ctrl+Z")
    assert user.setting("k") == 0.245
    user.menu(form.presets, "Defaults")
    assert (user.setting("k"), source(user, "k")) == (0.1, "From King crab")
    steps = len(user.bench.document.history.done)
    user.set("k", "0.10")
    pick(user, "King crab")
    assert len(user.bench.document.history.done) == steps


def test_a_users_preset_does_not_carry_one_species_constants_to_the_next(user):
    user.method("cohorts")
    add_species(user, "King crab", growth_k=0.1)
    user.set("closure_years", 5)
    with user.answering("Long closure"):
        user.menu(user.window.settings.presets, "Save these settings")
    add_species(user, "Tanner", growth_k=0.3)
    user.set("closure_years", 2)
    user.menu(user.window.settings.presets, "Long closure")
    assert (user.setting("closure_years"), user.setting("k")) == (5, 0.3)
    assert source(user, "k") == "From Tanner"


def test_bad_values_are_refused_beside_their_fields_and_nothing_is_lost(user):
    user.method("mixture")
    add_species(user, "Snow crab")
    dialog = open_dialog(user)
    fill(user, dialog, growth_k="fast", l_infinity=150, weight_a=0.0003)
    k, b = dialog.fields["growth_k"], dialog.fields["weight_b"]
    assert "must be a number from 0.001 to 10" in k.error.text
    user.press("Return")
    assert dialog.name_error.text == "Give the species a name."
    user.type("snow crab")
    user.press("Return")
    assert "already has a species called “Snow crab”" in dialog.name_error.text
    user.type(", females")
    user.press("Return")
    assert (k.editor.widget.text(), k.editor.widget.hasFocus()) == ("fast", True)
    assert b.error.text == "Enter the b that goes with a."
    with user.answering("Keep editing"):
        user.press("Escape")
    fill(user, dialog, growth_k=0.2, weight_b=3)
    accept(user)
    assert [user.setting(name) for name in ("k", "l_infinity", "weight_a")] == [0.2, 150, 0.0003]
    dialog = open_dialog(user, "Edit…")
    fill(user, dialog, growth_k=0.9)
    with user.answering("Discard"):
        user.press("Escape")
    assert user.setting("k") == 0.2
    assert user.window.settings.species_pickers["subject"].currentText() == "snow crab, females"


def test_a_preset_is_its_own_species_and_borrowed_by_any_other(eggs):
    dialog = open_dialog(eggs)
    eggs.pick(dialog.start, "Squat lobster")
    assert dialog.latin.text() == "Pleuroncodes monodon"
    assert dialog.fields["eggs_a"].source.text == "From the preset “Squat lobster”"
    eggs.retype(dialog.name, "King crab", then=None)
    assert dialog.latin.text() == ""
    assert dialog.fields["eggs_a"].source.text == "Borrowed from Squat lobster"
    take(eggs, dialog, "Size and weight", "Tanner crab")
    accept(eggs)
    assert source(eggs, "weight_a") == "Tanner crab's"
    assert "Squat lobster" in borrowed(eggs)
    dialog = open_dialog(eggs, "Edit…")
    take(eggs, dialog, "Size and weight", "clear these")
    fill(eggs, dialog, eggs_a=0.02, eggs_b=3.1)
    dialog.name.setFocus()
    accept(eggs)
    assert (borrowed(eggs), eggs.setting("weight_a")) == ("", None)


def test_starting_from_a_preset_keeps_what_was_typed(user):
    user.method("cohorts")
    dialog = open_dialog(user)
    user.type("King crab")
    fill(user, dialog, mortality=0.2)
    user.pick(dialog.start, "Squat lobster")
    assert (dialog.name.text(), dialog.latin.text()) == ("King crab", "")
    assert [dialog.fields[n].editor.widget.text() for n in ("mortality", "growth_k")] == [
        "0.2",
        "0.245",
    ]
    with user.answering("Discard"):
        user.click(dialog, "Cancel")


def test_constants_are_taken_from_analyses_and_flagged_when_those_change(eggs):
    eggs.method("mixture")
    eggs.set("k", 0.2)
    dialog = open_dialog(eggs)
    eggs.type("King crab")
    take(eggs, dialog, "Size and weight", "Each sex")
    take(eggs, dialog, "Maturity", "Egg production")
    assert dialog.fields["maturity_l50"].source.text == "From “Egg production and maturity”"
    accept(eggs)
    assert "also holds for “Egg production" in eggs.message
    (species,) = eggs.bench.document.project.species
    found = [species.value(name) for name in ("weight_b", "female_weight_b", "maturity_l50")]
    assert found == pytest.approx([3.1, 2.8, 90], rel=0.03)
    assert source(eggs, "weight_b") == "From King crab"
    eggs.show_sheet("Specimens")
    eggs.click_cell(0, 3)
    eggs.enter(500)
    assert "has changed since" in source(eggs, "weight_b")
    dialog = open_dialog(eggs, "Edit…")
    assert "which has changed since" in dialog.fields["maturity_l50"].source.text
    take(eggs, dialog, "Maturity", "Egg production")
    assert dialog.fields["maturity_l50"].source.text == "From “Egg production and maturity”"
    accept(eggs)


def test_an_unsupported_result_gives_no_constant_and_says_why(eggs):
    eggs.tick("berried", "berried")
    dialog = open_dialog(eggs)
    take(eggs, dialog, "Maturity", "Egg production")
    assert "do not support its result" in dialog.panels["Maturity"].notice.text
    assert dialog.fields["maturity_l50"].editor.widget.text() == ""
    eggs.press("Escape")
    assert QApplication.activeModalWidget() is None


def test_a_rearing_table_is_typed_with_enter_or_imported(user, tmp_path):
    user.method("larvae-theory")
    dialog = open_dialog(user)
    user.type("Green crab")
    field = dialog.fields["days_by_temperature"]
    field.editor.table.setFocus()
    field.editor.table.setCurrentCell(0, 0)
    user.enter(12, 62, 18)
    assert (dialog.isVisible(), field.error.text) == (True, "")
    user.click(dialog, "Add")
    assert field.error.text == "Row 2 needs a number for “Days”."
    user.enter(32, 25, 20)
    (path := tmp_path / "rearing.csv").write_text("temperature,days\n10,0\n")
    with user.answering(path):
        user.click(field.editor.widget, "Import…")
    assert "must be from 1 to 2000" in field.error.text
    user.click(dialog, "Add")
    assert user.setting("days_to_megalopa") == ((12, 62), (18, 32), (25, 20))

    dialog = open_dialog(user, "Edit…")
    field = dialog.fields["days_by_temperature"]
    path.write_text("temperature,days\n10,70\n15,45\n20,30\n")
    with user.answering(path):
        user.click(field.editor.widget, "Import…")
    field.editor.table.setFocus()
    field.editor.table.setCurrentCell(1, 0)
    user.press("Shift+Right", "Delete")
    user.click(dialog, "OK")
    assert user.setting("days_to_megalopa") == ((10, 70), (20, 30))


def test_each_role_has_a_picker_and_a_deleted_species_comes_back_with_undo(user):
    user.method("consumption")
    dialog = open_dialog(user, role="prey")
    user.pick(dialog.start, "Tanner crab")
    user.click(dialog, "Add")
    pickers = user.window.settings.species_pickers
    assert [picker.currentText() for picker in pickers.values()] == ["None", "Tanner crab"]
    assert source(user, "weight_a") == "From Tanner crab"
    user.click(open_dialog(user, "Edit…", "prey"), "Delete species")
    assert (user.bench.document.project.species, user.setting("weight_a")) == ((), None)
    user.press("Ctrl+Z")
    assert user.setting("weight_a") == 0.00027


def test_naming_the_species_offers_those_that_the_project_has(user):
    user.method("cohorts")
    add_species(user, "King crab", growth_k=0.1)
    pick(user, "None")
    user.bench.screen.species.edit("subject")
    user.pick(user.dialog(SpeciesDialog).start, "King crab, in this project")
    user.click(user.dialog(SpeciesDialog), "OK")
    assert (len(user.bench.document.project.species), user.setting("k")) == (1, 0.1)


def test_catch_rates_take_the_legal_size_from_the_species(user, tmp_path):
    (path := tmp_path / "log.csv").write_text("Date,Trap,Size\n2024-05-01,1,135\n2024-05-01,2,134")
    user.method("catch-rate")
    user.take(path)
    add_species(user, "King crab", legal_size=135)
    assert "50 % (1–99) were of legal size (135 mm or more)" in user.answer
