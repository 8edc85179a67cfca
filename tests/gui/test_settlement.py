"""The Settlement tab, through the window."""

import numpy as np


def test_typed_counts_get_a_verdict_and_lie_over_the_simulation(user, cli):
    user.method("settlement-counts")
    user.view.setFocus()
    user.enter(0, 2, "May")
    user.enter(0, 3, 10, 14, 10, 17, 20, 22, 20, 25, 30, 16, 30, 13, 40, 3, 40, 1)
    assert user.answer.startswith("Pulse May: Settlement peaks at about 19.8 adults (95 %")
    user.set("centre", "No")
    assert "At the mean density of 20.0 adults" in user.answer

    user.method("fitness")
    user.set("days", 300)
    user.method("habitat-choice")
    assert (user.answer, user.setting("days"), len(user.rows)) == ("Press Run.", 300, 10)
    user.set("replicates", 25)
    user.set("seed", 7)
    user.click(user.window.results.answer.run_bar.run)
    assert "The counts of settlers are nearest to" in user.answer
    assert "Four things that the paper omits" in user.warnings
    assert "Counts, rescaled" in [mark.label for mark in user.figure().legend()]
    options = ("--set=replicates=25", "--set=seed=7", "--set=days=300")
    assert user.table("Beside the paper").records() == cli.rows("paper", "habitat-choice", *options)


def test_the_curve_and_the_surface_follow_the_sliders(user):
    user.method("fitness")
    assert "the best patch for 1 settler has 6.4 adults" in user.answer
    peaks = [user.figure().panels[0].marks[-1].x[0] for _ in user.slide("settlers", 0.15, 0.3)]
    assert 7 < peaks[0] < peaks[1]
    user.figure("Adults × quality")
    tops = [
        np.max(user.figure().panels[0].marks[0].values) for _ in user.slide("predators", 0.6, 0.9)
    ]
    assert tops[0] > tops[1]


def test_the_grid_fills_in_and_can_be_cancelled(user):
    user.method("habitat-choice")
    user.set("replicates", 50_000)
    user.click(user.window.results.answer.run_bar.run)
    card = user.window.results.main_figure
    user.qtbot.waitUntil(lambda: bool(card.body and card.plot.figure), timeout=20_000)
    assert [len(panel.marks) for panel in card.plot.figure.panels] == [3, 3]
    user.click(user.window.results.answer.run_bar.cancel)
    assert "of 20 runs" in user.answer
    assert "Unfinished" in user.window.results.answer.stale.text
