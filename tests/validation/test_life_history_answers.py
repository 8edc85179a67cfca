"""The Life history tab on simulated animals: what it recovers, and what it admits."""

import json
import os
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate

from crabwise.core import InputError, run
from crabwise.core.life_history.elefan import LengthSamples, Scorer
from crabwise.core.life_history.length_classes import LengthClasses, choose_classes
from support import plain_elefan
from support.coverage import Sample, run_sample
from support.examples import example_run
from support.fished_population import Stock, claws, logistic

pytestmark = pytest.mark.validation
STOCK = {"l_infinity": 160, "k": 0.6, "mortality": 0.45, "fishing_mortality": 0.5}
STOCK |= {"selection": (40, 52), "maturity": (100, 118), "legal_size": 90}


@pytest.fixture(scope="module")
def crabs():
    return pd.DataFrame(Stock().animals(np.random.default_rng(3))).astype({"date": str})


def answer(method, columns, **given):
    sheet = "animals" if method in ("size-weight", "maturity") else "lengths"
    return run(method, {sheet: pd.DataFrame(columns)}, given)


def kinds(result):
    return {note["name"] for note in result.notes if note["level"] in ("caution", "blocking")}


@settings(max_examples=40)
@given(st.integers(0, 2**32), st.sampled_from([3, 5, 9]))
def test_curves_scored_together_score_as_they_do_in_plain_loops(seed, window):
    random = np.random.default_rng(seed)
    counts = random.poisson(random.exponential(6, (4, 14))) * (random.random((4, 14)) < 0.8)
    counts[np.arange(4), random.integers(14, size=4)] += 1
    times = np.sort(2020 + 2 * random.random(4))
    curves = random.uniform([20, 0.1, 0, 0, 0], [50, 3, 1, 1, 1], (30, 5))
    ours = Scorer(LengthSamples(LengthClasses(7, 2.5, 14), times, counts * 1.0), window)
    plain = plain_elefan.make_scorer(7, 2.5, times, counts.tolist(), window)
    for own in (curves, curves[:, :3]):
        assert ours(own.T) == pytest.approx(list(map(plain, own)))


@given(
    st.lists(st.integers(1, 2000), min_size=1, max_size=40),
    st.sampled_from([0.01, 0.1, 0.5, 1]),
    st.sampled_from([None, 5, 10]),
)
def test_every_size_falls_inside_one_class_and_on_no_edge(steps, step, multiple):
    sizes = np.round(np.array(steps) * step, 6)
    classes = choose_classes(sizes, False, multiple and multiple * step)
    counts = classes.tally(sizes, np.ones(len(sizes)))[0]
    assert counts.sum() == len(sizes)
    assert counts[0] > 0 < counts[-1]
    assert multiple or abs(sizes[:, None] - classes.edges).min() > step / 4


def test_the_mean_weight_is_unbiased_and_condition_follows_the_months(crabs):
    noise = np.exp(np.random.default_rng(1).normal(0, 0.4, len(crabs)))
    is_june = crabs.date.str.startswith("2024-06")
    heavy = crabs.assign(weight_g=1e-4 * crabs["size"] ** 3 * noise * np.where(is_june, 1.2, 1))
    result = answer("size-weight", heavy)
    assert result.values["correction"] == pytest.approx(np.exp(0.4**2 / 2), rel=0.01)
    condition = result.tables["condition"].set_index("month").condition
    assert condition["2024-06"] / condition.drop("2024-06").mean() == pytest.approx(1.2, abs=0.06)


def test_eggs_are_fitted_as_weight_is_and_a_flag_is_no_count(crabs):
    weight = answer("size-weight", crabs[["size", "weight_g"]])
    eggs = answer("size-weight", {"size": crabs["size"], "eggs": 1000 * crabs.weight_g})
    assert eggs.values["b"] == pytest.approx(weight.values["b"])
    assert eggs.answer.startswith("Fecundity rose")
    flagged = answer("size-weight", crabs[["size", "weight_g"]].assign(eggs=crabs.index % 2))
    assert flagged.tables["fecundity"].empty


@pytest.mark.parametrize(
    ("change", "kind"),
    [
        (lambda f: f[f["size"].between(100, 110)], "narrow-sizes"),
        (lambda f: f.assign(weight_g=(f.weight_g / 20).round().clip(1) * 20), "coarse-weights"),
        (lambda f: f.assign(weight_g=1e-4 * f["size"] ** 3), "weights-from-a-formula"),
        (
            lambda f: f[::90].assign(weight_g=lambda g: g.weight_g.mask(g.index == 0, 900)),
            "far-off-the-curve",
        ),
        (lambda f: f[:6], "too-few-weighed"),
    ],
)
def test_weights_that_would_fool_the_fit(crabs, change, kind):
    assert kind in kinds(answer("size-weight", change(crabs)))


def test_claws_part_mature_from_immature_and_not_large_from_small():
    result = answer("maturity", claws(np.random.default_rng(1), 600))
    assert result.values["l50_low"] < 100 < result.values["l50_high"] < 106
    assert result.tables["lines"].b.tolist() == pytest.approx([1.2, 1.2], abs=0.06)


@pytest.mark.parametrize("seed", range(4))
def test_claws_on_one_line_give_no_size_at_maturity(seed):
    result = answer("maturity", claws(np.random.default_rng(seed), 400, gap=0))
    assert (result.verdict, result.values["l50"]) == ("unsupported", None)


def test_without_overlap_there_is_no_curve_but_the_gap_is_named():
    result = answer("maturity", {"size": range(60, 120, 5), "mature": ["no"] * 5 + ["yes"] * 7})
    assert (result.values["l50"], "between 80 and 85 mm" in result.answer) == (None, True)


def test_berried_is_not_passed_off_as_mature(crabs):
    result = answer("maturity", crabs.drop(columns="mature"))
    assert {"berried-is-not-mature", "ogive-misfit"} <= kinds(result)
    assert "were berried at" in result.answer


def test_stages_wait_for_their_codes_and_a_blank_is_not_immature(crabs):
    staged = crabs[["size"]].assign(stage=crabs.mature.map({"yes": "III", "no": "I"}))
    with pytest.raises(InputError, match="Which stages are mature\\? The sheet has “I” and “III”"):
        answer("maturity", staged)
    whole = answer("maturity", staged[1::2], mature=["III"])
    holed = answer("maturity", staged.assign(stage=staged.stage[1::2]), mature=["III"])
    assert holed.values["l50"] == pytest.approx(whole.values["l50"])


def test_instars_that_stay_put_are_not_taken_for_growth():
    random, dates = np.random.default_rng(1), pd.date_range("2024-01-15", periods=12, freq="MS")
    sizes = random.normal(random.choice([45, 60, 80, 105, 135], 3600), 3).round()
    result = answer("elefan", {"date": dates.astype(str).repeat(300), "size": sizes})
    assert (result.verdict, kinds(result)) == ("unsupported", {"modes-do-not-move"})


def test_sizes_heaped_on_fives_are_noticed_unless_the_classes_are_fives(crabs):
    heaped = crabs.assign(
        size=crabs["size"].mask(crabs.index % 2 == 0, (crabs["size"] / 5).round() * 5)
    )
    assert "sizes-heaped" in kinds(answer("elefan", heaped, class_width=4))
    assert "sizes-heaped" not in kinds(answer("elefan", heaped, class_width=5))


def test_thin_dates_are_pooled_by_month_and_resampling_gives_limits(crabs):
    days = pd.to_datetime(crabs.date) + pd.to_timedelta(crabs.index % 9 - 4, "D")
    result = answer("elefan", crabs.assign(date=days.astype(str)), intervals=True, replicates=10)
    assert len(result.tables["samples"]) == 12
    assert result.values["k_low"] < result.values["k_high"]


def test_growths_errors_widen_z_as_far_as_refitting_shows(crabs):
    given = {"l_infinity": 160, "k": 0.6, "from_size": 60, "to_size": 125}
    errors = {"l_infinity_se": 3.2, "k_se": 0.03, "growth_correlation": -0.5}
    exact, rough = (answer("catch-curve", crabs, **given, **own).values for own in ({}, errors))
    longer = answer("catch-curve", crabs, **given | {"l_infinity": 161.6}).values["z"]
    by_size, by_rate = 2 * (longer - exact["z"]), 0.05 * exact["z"]
    variance = exact["z_se"] ** 2 + by_size**2 + by_rate**2 - by_size * by_rate
    assert (rough["z"], rough["z_se"] ** 2) == pytest.approx((exact["z"], variance), rel=0.01)


@pytest.mark.parametrize(
    ("rows", "given", "kind"),
    [
        (slice(None), {"mortality": 2}, "m-exceeds-z"),
        (slice(None), {"l_infinity": 125}, "animals-beyond-l-infinity"),
        (slice(None), {"l_infinity": 16}, "too-few-classes"),
        (slice(None), {"from_size": 22, "to_size": 42}, "no-decline"),
        (slice(700), {"from_size": 60, "to_size": 130}, "catch-of-one-season"),
    ],
)
def test_catch_curves_that_are_fooled(crabs, rows, given, kind):
    assert kind in kinds(
        answer("catch-curve", crabs[rows], **{"l_infinity": 160, "k": 0.6} | given)
    )


def test_a_mortality_above_the_total_gives_no_fishing_mortality(crabs):
    result = answer("catch-curve", crabs, l_infinity=160, k=0.6, mortality=2)
    assert [result.values[f"fishing_mortality{end}"] for end in ("", "_high")] == [None, None]
    assert "leaves nothing for fishing" in result.answer


def test_the_clams_limits_are_honest(public_data):
    sheets = {"lengths": pd.read_csv(public_data / "lengths" / "lfq_alba.csv")}
    deaths = run("catch-curve", sheets, settings={"l_infinity": 12.34, "k": 1.115, "k_se": 0.3})
    assert deaths.values["z_low"] == 0
    assert "animals-not-aged" in {note["name"] for note in deaths.notes}
    growth = run("elefan", sheets, settings={"intervals": True, "replicates": 40})
    assert growth.values["score"] == pytest.approx(0.6937, abs=1e-4)
    assert (growth.verdict, "curve-at-edge" in kinds(growth)) == ("caution", False)
    narrow = {"intervals": True, "replicates": 10, "l_infinity_range": (9.5, 11)}
    assert "interval-at-edge" in kinds(run("elefan", sheets, settings=narrow))


def test_snow_crabs_claws_do_not_follow_a_logistic_curve(public_data):
    animals = pd.read_csv(public_data / "lengths" / "maturity_snowcrab.csv")
    animals = animals.rename(columns={"width_mm": "size", "chela_mm": "part"})
    result = answer("maturity", animals.loc[animals.sex == "M", ["size", "part"]].dropna())
    assert "ogive-misfit" in kinds(result)
    assert "95 % at" not in result.answer


def test_discards_and_berried_females_against_the_differential_equations():
    def rates(age, state, fishing):
        size = 160 * -np.expm1(-0.6 * age)
        mature, caught = logistic(size, 100, 118), fishing * logistic(size, 40, 52)
        kept = (size >= 90) * (1 - 0.4 * mature)
        deaths = 0.45 + caught * (kept + 0.3 * (1 - kept))
        return state[0] * np.array([-deaths, caught * kept * (size / 160) ** 2.8, mature * size**2])

    fished, unfished = (
        integrate.solve_ivp(rates, (0, 40), [1, 0, 0], args=(own,), max_step=0.05, rtol=1e-6).y[
            :, -1
        ]
        for own in (0.5, 0)
    )
    rule = {"berried_share": 0.4, "discard_mortality": 0.3, "weight_b": 2.8, "eggs_b": 2}
    values = run("per-recruit", settings=STOCK | rule).values
    expected = fished[1], fished[2] / unfished[2]
    assert (values["relative_yield"], values["egg_share"]) == pytest.approx(expected, rel=0.003)


def test_the_reference_points_do_what_they_are_named_for():
    def at(**changes):
        return run("per-recruit", settings=STOCK | changes).values

    def slope(fishing):
        low, high = (at(fishing_mortality=fishing + own)["relative_yield"] for own in (0, 1e-4))
        return high - low

    found = at()
    assert at(fishing_mortality=found["f_eggs"])["egg_share"] == pytest.approx(0.35, abs=0.002)
    assert slope(found["f01"]) / slope(0) == pytest.approx(0.1, abs=0.002)
    assert abs(slope(found["f_max"]) / slope(0)) < 0.001
    under, over = (
        at(legal_size=found["legal_size_eggs"] + own)["egg_share"] for own in (-1.5, 0.5)
    )
    assert under < 0.35 < over
    assert at(legal_size=135)["f_max"] is None


def test_a_protected_sex_keeps_its_eggs_and_halves_the_yield():
    alike, males = (run("per-recruit", settings=STOCK | {"sexes": s}) for s in ("both", "males"))
    assert males.values["egg_share"] == pytest.approx(1)
    assert males.values["relative_yield"] == pytest.approx(alike.values["relative_yield"] / 2)
    assert "sperm-not-modelled" in kinds(males)


def test_doubt_about_m_reaches_the_share_of_eggs():
    values = run("per-recruit", settings=STOCK | {"mortality_se": 0.09}).values
    ends = [
        run("per-recruit", settings=STOCK | {"mortality": 0.45 * np.exp(z * 0.2)})
        for z in (-1.96, 1.96)
    ]
    expected = [own.values["egg_share"] for own in ends]
    assert [values["egg_share_low"], values["egg_share_high"]] == pytest.approx(expected, rel=0.08)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("From,To 100,To 110\n100,0.4,0.3\n110,0,1\n", "Row 2 of the matrix adds up to 0.7"),
        ("From,To 100,To 120\n100,0.4,0.6\n110,0,1\n", "no column for growing to 110 mm"),
        ("From,To 100,To 110\n100,0.4,most\n110,0,1\n", "“To 110” must hold nothing but numbers"),
    ],
)
def test_a_matrix_that_is_none_is_refused(cli, text, words):
    sets = "--set=mortality=0.2", "--set=fishing_mortality=0.3"
    assert words in cli.refusal("per-recruit", cli.file(text), *sets)


def odd_sample(random, method):
    if method == "per-recruit":
        choices = {
            name: (0.1 * np.array(own), own, own, 2 * np.array(own)) for name, own in STOCK.items()
        }
        given = {name: np.array(own[random.integers(4)]).tolist() for name, own in choices.items()}
        given |= {
            name: random.choice([0, 0, 0.3, 1])
            for name in ("mortality_se", "k_se", "berried_share")
        }
        return Sample(
            {}, {}, given | {random.choice(["legal_size", "fishing_mortality", "k_se"]): 0}
        )
    count, sizes = random.choice([1, 3, 12, 40, 400]), random.choice([1, 3, 100])
    size = 50 + random.choice([0.1, 1]) * random.integers(sizes, size=count)
    date = np.datetime64("2024-01-01") + 45 * random.integers(random.choice([1, 9]), size=count)
    noise = np.exp(random.normal(0, random.choice([0, 0.1, 1]), count))
    mature = np.where(size * noise > random.choice([0, 51, 100]), "yes", "no")
    shared = {
        "date": date,
        "sex": random.choice(["m", "f", ""], count, p=random.dirichlet([0.5] * 3)),
    }
    if method == "size-weight":
        return Sample({"animals": shared | {"size": size, "weight_g": size**3 * noise}}, {})
    if method == "maturity":
        name = random.choice(["mature", "berried", "part"]).item()
        sign = size * noise * np.where(mature == "yes", 1.3, 1) if name == "part" else mature
        return Sample({"animals": shared | {"size": size, name: sign}}, {}, {"legal_size": 60})
    growth = (
        {"l_infinity": random.choice([30, 52, 160]), "k": 0.5} if method == "catch-curve" else {}
    )
    return Sample({"lengths": shared | {"length": size}}, {}, growth)


@pytest.mark.parametrize(
    "method", ["size-weight", "maturity", "elefan", "catch-curve", "per-recruit"]
)
def test_any_sample_is_answered_or_refused_in_words(method):
    answers, seeds = 0, 25
    for seed in range(seeds):
        try:
            result = run_sample(method, odd_sample(np.random.default_rng(seed), method))
        except InputError:
            continue
        answers += bool(result.answer)
        assert not re.search(r"\b(nan|inf)\b", " ".join([result.answer, *result.warnings]))
        assert all(figure.draw(0).panels for figure in result.figures.values())
    assert answers > seeds / 2


def test_a_sex_that_has_its_own_part_is_offered_it_and_then_gets_the_same_curve_as_alone(
    public_data,
):
    crabs = pd.read_csv(public_data / "lengths" / "maturity_snowcrab.csv")[::4]
    crabs = crabs[["sex", "width_mm", "chela_mm", "abdomen_mm"]].rename(
        columns={"width_mm": "size"}
    )
    claws_only = answer("maturity", crabs.rename(columns={"chela_mm": "part"}))
    assert "The females have nothing in “part”" in " ".join(claws_only.warnings)
    both = answer("maturity", crabs.rename(columns={"chela_mm": "part"}), other_part="abdomen_mm")
    females = answer("maturity", crabs[crabs.sex == "F"].rename(columns={"abdomen_mm": "part"}))
    assert both.tables["fits"].l50.tolist() == [
        each.values["l50"] for each in (females, claws_only)
    ]


def test_a_catch_curve_says_when_the_classes_that_it_leaves_out_would_change_z():
    counts = [20, 60, 150, 140, 130, 120, 110, 100, 90, 20, 6]
    clams = {"length": np.arange(1.5, 12), "count": counts}
    usual, whole = (
        answer("catch-curve", clams, l_infinity=12.2, k=1.1, to_size=last) for last in (None, 11.5)
    )
    assert f"26 animals, and with them Z would be {whole.values['z']:.1f}" in " ".join(
        usual.warnings
    )
    assert "fitted-range-matters" not in kinds(whole)


@pytest.mark.parametrize(("first", "is_named"), [(1.5, False), (12, True), (0.5, False)])
def test_a_size_between_the_classes_is_named(first, is_named):
    clams = {"length": [first, *np.arange(2.5, 13)], "count": np.arange(130, 10, -10)}
    said = " ".join(answer("catch-curve", clams, l_infinity=16, k=1).warnings)
    assert ("1 mm apart, but row 1 has 12 mm" in said) == is_named == ("between" in said)


def test_elefan_finds_the_same_curve_without_the_processors_newer_instructions():
    """numpy's own sort orders ties by whichever it has."""
    newer = np.show_config("dicts")["SIMD Extensions"].get("found", [])
    older = os.environ | {"NPY_DISABLE_CPU_FEATURES": " ".join(newer)}
    command = [sys.executable, "-m", "crabwise", "run", "elefan", "--example", "--json"]
    found = json.loads(subprocess.check_output(command, env=older))["values"]
    here = example_run("elefan")[1].values
    assert [found["k"], found["anchor"]] == pytest.approx([here["k"], here["anchor"]], rel=1e-9)
