"""Growth from tags, through the window."""

import pytest


def test_a_file_of_pairs_goes_to_its_sheet_and_the_model_follows_the_setting(user, public_data):
    user.method("tag-growth")
    user.take(public_data / "growth" / "tags_goldenking.csv")
    assert "fell to half at 142 mm" in user.answer
    user.set("legal_size_mm", "136")
    user.settle()
    assert "legal size of 136 mm" in user.answer
    assert "legal" in {mark.series for mark in user.plot.figure.panels[0].marks}
    user.pick(user.row("model").control, "Smooth curve")
    user.settle()
    assert "The final size L∞ was 172 mm" in user.answer


def test_pairs_without_times_are_offered_the_line(user, public_data):
    user.method("tag-growth")
    user.take(public_data / "growth" / "moult_dungeness.csv")
    assert "time at liberty" in user.answer
    user.click(user.window.results, "Each moulted once")
    user.settle()
    assert user.bench.runs.shown.result.values["slope"] == pytest.approx(0.91396, abs=1e-5)


def test_the_green_crab_log_shows_that_nothing_moulted(user, public_data):
    user.method("tag-growth")
    dialog = user.preview(public_data / "traps" / "DFO_markrecapture.csv")
    user.reply(dialog, "could each be “Size”", "WidthNotch")
    user.reply(dialog, "“1”", "Male")
    user.reply(dialog, "“3”", "Female")
    user.click(dialog.accept_button)
    user.settle()
    assert "No moult was seen" in user.answer
    assert {mark.series for mark in user.plot.figure.panels[0].marks} == {"observed", "reference"}


def test_typed_pairs_are_counted_as_they_come(user):
    user.method("tag-growth")
    user.show_sheet("Pairs")
    user.click_cell(0, 0)
    user.enter("A1", "m", "", "100", "", "121", "1")
    user.enter("A2", "f", "", "110", "", "129", "1")
    user.settle()
    assert "only 2 animals" in user.answer
