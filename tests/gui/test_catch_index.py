"""The catch index, through the window."""

import sys
from importlib.resources import files

import pytest
from PySide6.QtCore import QObject

from crabwise.core.analysis.method import MethodEntry
from crabwise.gui.controllers import preloading


def test_the_bait_trial_needs_only_its_factors_ticked(user, public_data):
    user.method("catch-index")
    user.take(public_data / "traps" / "lobster_bait_2023.csv")
    user.tick("factors", "site")
    user.tick("factors", "bait")
    assert "in September it was 1.71 (95 % interval 1.19 to 2.47) times that in June" in user.answer
    assert user.table("Coefficients").records()[-1]["estimate"] == pytest.approx(-0.009, abs=5e-4)


def test_a_studys_log_shows_its_change_of_gear_and_one_click_allows_for_it(user):
    user.method("catch-index")
    user.take(files("crabwise.resources") / "examples" / "simulated-study-log.csv")
    assert "catch rose" in user.answer
    assert {"gear", "sex"} & set(user.choices("factors")) == {"gear"}
    user.click(user.window.results.answer, "Allow for gear")
    user.tick("factors", "Month of the year")
    assert user.bench.document.settings["factors"] == ("gear", "date:month")
    assert "catch fell" in user.answer
    assert {"index", "raw"} <= {mark.series for mark in user.figure().panels[0].marks}


def test_catch_rates_that_soak_misleads_lead_to_the_index_of_the_same_log(user, public_data):
    user.method("catch-rate")
    user.take(public_data / "traps" / "lobster_bait_2023.csv")
    user.click(user.window.results.answer, "Open the catch index")
    assert user.bench.document.method.name == "catch-index"
    assert len(user.table("Index").records()) == 4
    assert "in September 2023" in user.answer


def test_slow_libraries_load_only_once_the_typing_has_stopped(user, qtbot, monkeypatch, tmp_path):
    (tmp_path / "slow_library.py").touch()
    monkeypatch.syspath_prepend(tmp_path)
    entry = MethodEntry("", "", "", "", "", preload=("absent_library", "slow_library"))
    monkeypatch.setattr(preloading, "METHODS", {"": entry})
    monkeypatch.setattr(preloading, "_QUIET_SECONDS", 0.5)
    monkeypatch.setattr(preloading.gc, "freeze", lambda: None)
    user.method("catch-index")
    user.type("1")
    preloader = preloading.Preloader(user.bench.worker, owner := QObject())
    for _ in range(8):
        user.type("1")
        qtbot.wait(80)
    assert len(preloader.waiting) == 2
    qtbot.waitUntil(lambda: "slow_library" in sys.modules)
    owner.deleteLater()
