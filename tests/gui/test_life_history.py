"""From one sheet of measured crabs to a legal size, through the window."""

import numpy as np
import pandas as pd
import pytest

from crabwise.core import run
from crabwise.core.methods.registry import method_named
from crabwise.core.project.next_steps import available_steps
from crabwise.core.sheets.form_input import parse_setting
from crabwise.core.sheets.sheet import ParseOptions
from support.fished_population import Stock, claws

TRUTH = Stock()


@pytest.fixture
def crabs(tmp_path):
    animals = pd.DataFrame(TRUTH.animals(np.random.default_rng(5)))
    # A header that only the user can tell is the size.
    animals.rename(columns={"size": "Notch"}).to_csv(path := tmp_path / "Crabs.csv", index=False)
    return path


def values(user):
    return user.bench.runs.shown.result.values


def go_on(user, label):
    user.click(user.window.results, f"Go on to {label}")
    user.settle()


def holds(user, name, truth):
    return values(user)[f"{name}_low"] < truth < values(user)[f"{name}_high"]


def test_the_whole_path_recovers_the_stock_with_nothing_typed_twice(user, crabs, tmp_path):
    user.method("size-weight")
    dialog = user.preview(crabs)
    user.give_role(dialog, "Notch", "Size")
    user.click(dialog.accept_button)
    user.settle()
    assert holds(user, "b", TRUTH.weight_b)
    with user.answering("Blue crab"):
        go_on(user, "the size at maturity")
    assert user.answer.startswith("Blue crab")
    assert holds(user, "l50", TRUTH.maturity[0])
    go_on(user, "growth (ELEFAN)")
    growth = dict(values(user))
    assert abs(growth["l_infinity"] - TRUTH.l_infinity) < growth["l_infinity_se"]
    assert abs(growth["k"] - TRUTH.k) < 1.5 * growth["k_se"]
    go_on(user, "mortality (catch curve)")
    assert user.setting("k_se") == pytest.approx(growth["k_se"], rel=1e-5)
    assert values(user)["z"] == pytest.approx(TRUTH.z, rel=0.1)
    assert "rests on estimates from “ELEFAN" in user.warnings
    user.set("oldest_age", 12)
    go_on(user, "legal sizes (per recruit)")
    assert len(user.bench.document.project.sheets) == 2
    true = {"l_infinity": 160, "k": 0.6, "mortality": 0.45, "fishing_mortality": 0.5}
    true = run(
        "per-recruit", settings=true | {"selection": (40, 52), "maturity": (100, 118)}
    ).values
    assert holds(user, "egg_share", true["egg_share"])
    assert values(user)["legal_size_eggs"] == pytest.approx(true["legal_size_eggs"], rel=0.1)
    assert "Of the legal sizes compared" in user.answer
    assert "earlier estimates" not in user.warnings
    assert "99.9" not in user.answer
    assert user.bench.document.view == "results"
    user.save_as(tmp_path / "crabs.crabwise")


def test_new_growth_marks_the_mortality_that_rested_on_the_old(user):
    user.example("elefan")
    growth = user.bench.document.analysis.name
    go_on(user, "mortality (catch curve)")
    user.set("oldest_age", 12)
    go_on(user, "legal sizes (per recruit)")
    rules = user.bench.document.analysis.name
    assert "changed" not in user.row("fishing_mortality").source.text
    user.open_analysis(growth)
    user.set("window", 9)
    go_on(user, "mortality (catch curve)")
    user.set("oldest_age", 15)
    assert values(user)["mortality"] == pytest.approx(5.4 / 15)
    user.set("oldest_age", 12)
    user.open_analysis(rules)
    assert "changed" in user.row("fishing_mortality").source.text
    assert "rests on earlier estimates from “Catch curve" in user.warnings
    assert len(user.bench.document.project.analyses) == 3


def test_a_result_says_that_its_growth_is_out_of_date_until_it_is_passed_on_again(user):
    user.example("elefan")
    growth = user.bench.document.analysis.name
    go_on(user, "mortality (catch curve)")
    mortality = user.bench.document.analysis.name
    user.open_analysis(growth)
    user.set("curve", "190; 0.8; 0.2")
    user.open_analysis(mortality)
    assert f"rests on earlier estimates from “{growth}”" in user.warnings
    user.open_analysis(growth)
    go_on(user, "mortality (catch curve)")
    assert user.setting("k") == 0.8
    assert "earlier estimates" not in user.warnings


def test_a_new_file_is_not_taken_for_the_last_species(user, crabs, tmp_path):
    pd.read_csv(crabs).rename(columns={"Notch": "Size"}).to_csv(crabs, index=False)
    other = Stock(weight_b=2.7).animals(np.random.default_rng(6))
    pd.DataFrame(other).to_csv(tmp_path / "Others.csv", index=False)
    for path, name in ((crabs, "Blue crab"), (tmp_path / "Others.csv", "Mud crab")):
        user.start("size-weight")
        user.take(path)
        assert "crab" not in user.answer
        with user.answering(name):
            go_on(user, "the size at maturity")
        assert user.answer.startswith(name)
    powers = [each.value("weight_b") for each in user.bench.document.project.species]
    assert powers == pytest.approx([TRUTH.weight_b, 2.7], abs=0.03)


def test_the_lower_point_slides_the_curve_whichever_way_it_is_dragged(user):
    user.example("elefan")
    best, (_, handle, _) = dict(values(user)), user.plot.figure.panels[0].handles
    user.drag(0, (handle.x, handle.y), (handle.x, handle.y - 5), (handle.x, handle.y - 15))
    later = np.log((best["l_infinity"] - handle.y + 15) / (best["l_infinity"] - handle.y))
    assert (values(user)["anchor"] - best["anchor"]) % 1 == pytest.approx(
        later / best["k"], abs=0.04
    )


def test_the_curve_follows_a_drag_and_the_search_can_be_had_back(user):
    user.example("elefan")
    best, (_, _, handle) = dict(values(user)), user.plot.figure.panels[0].handles
    user.drag(0, (handle.x, handle.y), (handle.x, handle.y + 5), (handle.x, handle.y + 15))
    assert values(user)["k"] > 1.15 * best["k"]
    assert values(user)["score"] < best["score"]
    user.click(user.window.results, "Search again")
    user.settle()
    assert values(user) == best


def test_the_fitted_classes_are_dragged_on_the_catch_curve(user):
    user.example("catch-curve")
    first, _ = user.plot.figure.panels[0].handles
    user.drag(0, (first.x, 5), (first.x + 0.2, 5), (-np.log(1 - 92 / 160) / 0.6, 5))
    assert values(user)["from_size"] == user.setting("from_size") == 92


def test_the_surfaces_follow_the_slider(user):
    user.example("per-recruit")
    shares = [values(user)["egg_share"] for _ in user.slide("fishing_mortality", 0.3, 0.5)]
    assert shares[0] > shares[1]
    star = user.plot.figure.panels[0].marks[-1]
    assert star.x[0] == user.setting("fishing_mortality") == pytest.approx(1.5, abs=0.1)


def test_a_growth_matrix_from_tags_leads_to_legal_sizes(user, public_data):
    user.method("tag-growth")
    user.take(public_data / "growth" / "tags_goldenking.csv")
    user.click(user.window.results, "Compare legal sizes (per recruit)")
    user.settle()
    assert "This needs M and today's F" in user.answer
    for name, value in {"mortality": 0.22, "fishing_mortality": 0.3, "maturity": 116}.items():
        user.set(name, value)
    user.set("legal_size", 136)
    assert values(user)["egg_share"] == pytest.approx(0.54, abs=0.05)


def test_a_typed_mortality_goes_on_with_its_f_and_no_f_goes_nowhere(user):
    user.example("catch-curve")
    go_on(user, "legal sizes (per recruit)")
    source, rules = (each.name for each in user.bench.document.project.analyses)
    assert (user.setting("l_infinity"), user.setting("mortality")) == (160, 0.45)
    user.open_analysis(source)
    user.set("mortality", 5)
    assert not available_steps(
        user.bench.document.project, user.bench.document.analysis, user.bench.runs.shown.result
    )
    user.set("mortality", 0.3)
    z = values(user)["z"]
    go_on(user, "legal sizes (per recruit)")
    assert (user.bench.document.analysis.name, user.setting("mortality_se")) == (rules, None)
    assert (user.setting("mortality"), user.setting("fishing_mortality")) == pytest.approx(
        (0.3, z - 0.3), 1e-5
    )
    assert "earlier estimates" not in user.warnings


@pytest.mark.parametrize("typed", ["150 to 190", "150-190", "150 – 190"])
def test_a_range_is_typed_as_it_is_said(typed):
    setting = method_named("elefan").setting("l_infinity_range")
    assert parse_setting(setting, typed, ParseOptions()) == (150, 190)


def test_one_click_gives_the_females_their_own_part(user, tmp_path):
    crabs = pd.DataFrame(claws(np.random.default_rng(2), 400))
    crabs["sex"] = np.resize(["M", "F"], len(crabs))
    crabs["abdomen"] = crabs.part.where(crabs.sex == "F")
    crabs["part"] = crabs.part.where(crabs.sex == "M")
    crabs.round(1).to_csv(path := tmp_path / "crabs.csv", index=False)
    user.method("maturity")
    user.give_role(dialog := user.preview(path), "part", "Claw or abdomen")
    user.click(dialog.accept_button)
    user.settle()
    user.click(user.window.results, "Use “abdomen” for them")
    panels = user.figure("Who is on which line").panels
    assert [panel.y.label for panel in panels] == ["Abdomen (mm)", "Part (mm)"]
