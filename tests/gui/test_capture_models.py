"""The capture-recapture models, through the window."""

import pytest

from support.prose import example_frame


def test_a_ticked_column_gets_its_models_and_its_curve(user, public_data):
    user.method("cjs")
    user.take(public_data / "recapture" / "laake_example.csv")
    user.tick("survival_effects", "weight")
    assert "survival rising with weight" in user.answer
    assert user.plot.figure.panels[0].x.label == "weight"
    user.set("models", "phi(sex+weight)p(sex+t)")
    (model,) = user.bench.runs.shown.result.table("models").records()
    assert model["minus_2_log_likelihood"] == pytest.approx(1380.8779, abs=0.005)


def test_a_failed_test_of_fit_offers_its_cure(user, public_data):
    user.method("cjs")
    user.take(public_data / "recapture" / "transients.csv")
    user.click(user.window.results, "Let new animals differ")
    user.settle()
    assert user.setting("survival_effects") == ("by:transient",)
    assert "first gap after tagging" in user.answer


def test_the_simulated_studies_fill_in_and_stop_on_cancel(user, cli):
    user.example("popan")
    page, runs = user.window.results, user.bench.runs
    user.click(page, "Is this study enough?")
    user.qtbot.waitUntil(lambda: "Simulated so far" in runs.shown.result.answer, timeout=30_000)
    assert list(runs.shown.result.figures) == ["plan"]
    user.click(page, "Cancel")
    user.settle()
    assert page.answer.stale.text.startswith("Unfinished")
    user.set("replicates", 5)
    user.click(page, "Run")
    user.settle()
    assert "In 5 simulated studies like this one" in user.answer
    scripted = cli.rows("plan", "popan", "--example", "--set=plan=yes", "--set=replicates=5")
    assert runs.shown.result.table("plan").records() == scripted


def test_tag_loss_corrects_the_returns_and_undo_takes_it_back(user, public_data):
    user.method("tag-returns")
    user.take(public_data / "recapture" / "hoenig_trout.csv")
    user.method("tag-loss")
    user.take(public_data / "recapture" / "bear_tags.csv")
    loss = user.bench.runs.shown.result.values
    user.click(user.window.results, "Correct the tag returns for it")
    user.settle()
    assert user.setting("shedding_rate") == pytest.approx(loss["shedding_rate"], rel=1e-3)
    assert user.setting("retention") == pytest.approx(loss["initial_retention"], abs=1e-3)
    assert "Less the shedding of tags" in user.answer
    user.press("Ctrl+Z")
    user.settle()
    assert user.setting("shedding_rate") == 0


def test_a_finished_run_stays_current_when_another_method_takes_its_sheet(user, tmp_path):
    example_frame("closed", "captures").to_csv(path := tmp_path / "Pots.csv", index=False)
    user.method("closed")
    user.take(path)
    user.set("plan", "Yes")
    user.set("replicates", 5)
    user.press("F5")
    user.settle()
    name = user.bench.document.analysis.name
    user.method("cjs")
    user.click(user.window, "Use the sheet “Pots”")
    user.settle()
    user.open_analysis(name)
    assert user.bench.runs.shown.is_current
