"""Analyses that share a study, through the window."""

from pathlib import Path

SAVED = Path(__file__).parents[1] / "projects" / "format-1" / "shared-sheets.crabwise"


def status(user):
    return user.message


def test_an_old_projects_disagreement_is_told_until_it_is_settled(open_window):
    user = open_window(SAVED)
    user.method("schnabel")
    user.set("occasions", "A month")
    assert "does not hold for “Cormack–Jolly–Seber”" in status(user)
    user.set("occasions", "A trip")
    user.set("occasions", "A month")
    assert "also holds for “Cormack–Jolly–Seber”" in status(user)
    user.method("cjs")
    assert user.setting("occasions") == "month"


def test_an_import_names_the_other_analyses_that_it_will_change(open_window, tmp_path):
    user = open_window(SAVED)
    user.method("cjs")
    (path := tmp_path / "other.inp").write_text("110 3;\n011 2;\n")
    dialog = user.preview(path)
    assert "also changes “Schnabel" in dialog.questions.notes.text
    dialog.reject()


def test_undo_goes_on_from_a_settings_box(user):
    user.example("biomass")
    user.set("catchability", 0.5)
    user.set("catchability", 0.8)
    for key, expected in (("Ctrl+Z", 0.5), ("Ctrl+Z", 1), ("Ctrl+Shift+Z", 0.5)):
        user.press(key)
        assert user.setting("catchability") == expected
