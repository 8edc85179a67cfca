"""The Settlement tab against reference values, statsmodels and plain loops."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
import scipy.optimize
import scipy.stats
import statsmodels.api as sm

from crabwise.core import run
from crabwise.core.settlement import Life
from crabwise.core.settlement.habitat import HabitatModel, draw_habitat
from crabwise.core.settlement.patch_choice import settle
from crabwise.core.stats.poisson_regression import poisson_coefficients, poisson_deviance
from support import settlement as simulated

pytestmark = [pytest.mark.validation, pytest.mark.filterwarnings("ignore:The Identity link")]


def counts(table, **settings):
    return run("settlement-counts", {"counts": pd.DataFrame(table)}, settings)


def habitat(replicates, patches=100):
    model = HabitatModel(
        patch_count=patches, adults_shape=2, adults_scale=10, mean_kappa=0.0136, quality_cv=0.2
    )
    return draw_habitat(model, [np.random.default_rng(n) for n in range(replicates)])


def settled(life, patches, rule, draws):
    found = np.zeros(patches.adults.shape)
    list(settle(life, patches, rule, draws, found))
    return found


def test_horseshoe_crabs(cli, public_data):
    options = (
        "settlement-counts",
        public_data / "statistics" / "Agresti_Crabs.dat",
        "--column=settlers=sat",
    )
    options += ("--column=adults=width", "--set=degree=1", "--set=centre=false")
    plain, log = (
        cli.json(*options),
        cli.json(*options, "--set=link=log", "--set=dispersion=pearson"),
    )
    assert [row["estimate"] for row in plain["tables"]["coefficients"]] == pytest.approx(
        [-11.532, 0.5495], rel=1e-4
    )
    assert [row["estimate"] for row in log["tables"]["coefficients"]] == pytest.approx(
        [-3.30476, 0.16405], rel=4e-5
    )
    assert (plain["values"]["deviance"], log["values"]["dispersion"]) == pytest.approx(
        (557.708, 3.1822), abs=5e-4
    )


@pytest.mark.parametrize("link", ["identity", "log"])
def test_pulses_and_colonisers_agree_with_statsmodels(link):
    table = pd.DataFrame(simulated.count_rows(np.random.default_rng(3))).assign(
        settlers=lambda t: t.settlers + 3
    )
    result, caged = counts(table, link=link), table.query("control == 'no'")
    powers = [
        (caged[name] - caged[name].mean()) ** power
        for name in ("adults", "colonisers")
        for power in (1, 2)
    ]
    may = np.where(caged.pulse == "May", 1, -1)
    design = np.column_stack([may**0, may, *powers, *(power * may for power in powers)])
    family = sm.families.Poisson(getattr(sm.families.links, link.capitalize())())
    fit, ours = (
        sm.GLM(caged.settlers, design, family).fit(scale="dev", tol=1e-13),
        result.tables["coefficients"],
    )
    assert [*ours.estimate, *ours.se, *ours.p] == pytest.approx(
        [*fit.params, *fit.bse, *fit.pvalues], rel=1e-3
    )
    assert tuple(result.tables["correlation"].loc[0, ["spearman", "p"]]) == pytest.approx(
        tuple(scipy.stats.spearmanr(caged.adults, caged.colonisers))
    )
    sides = (
        own.settlers for _, own in table.query("pulse == 'May' and adults == 0").groupby("control")
    )
    assert result.tables["controls"].p[0] == pytest.approx(
        scipy.stats.ttest_ind(*sides, equal_var=False).pvalue
    )


def test_the_constrained_optimum_on_a_thousand_data_sets():
    """The Karush–Kuhn–Tucker conditions, which for this concave problem prove the optimum."""
    random, on_boundary, world = np.random.default_rng(2006), 0, habitat(250)
    sets = [
        settled(Life(beta_ratio=b), world.patches(rho), "best", random.random((250, 1000)))
        for b, rho in ((0.875, 0), (0.875, 0.9), (0, 0.45))
    ]
    sparse = random.poisson(0.002 * world.adults) + (np.arange(100) == 0)
    designs = (world.adults - world.adults.mean(axis=1, keepdims=True))[..., None] ** np.arange(
        3
    ) / [1, 10, 100]
    for data in (*sets, sparse * 1.0):
        for design, y, beta in zip(
            designs, data, poisson_coefficients(designs, data, "identity"), strict=True
        ):
            means = design @ beta
            assert means.min() > -1e-9
            score, touching = design.T @ (y / np.maximum(means, 1e-12) - 1), means < 1e-6
            on_boundary += touching.any()
            left = (
                scipy.optimize.nnls(design[touching].T, -score)[1]
                if touching.any()
                else np.linalg.norm(score)
            )
            assert left < 1e-4
    assert 250 < on_boundary < 950


def test_a_fit_on_the_boundary_says_so():
    table = {"adults": [0, 1, 2, 3, 4, 5, 6, 7], "settlers": [0, 0, 0, 0, 2, 5, 6, 12]}
    result = counts(table, degree=1, centre=False)
    assert list(result.tables["coefficients"].estimate) == pytest.approx([0, 25 / 28], abs=1e-7)
    assert "cannot be trusted" in " ".join(result.warnings)
    rise = (
        poisson_deviance(np.array(table["settlers"]), np.full(8, 25 / 8))
        - result.values["deviance"]
    )
    assert result.tables["coefficients"].p_deviance[1] == pytest.approx(
        scipy.stats.chi2.sf(rise / result.values["dispersion"], 1)
    )


@pytest.mark.parametrize("link", ["identity", "log"])
@pytest.mark.parametrize(
    ("shape", "curve"),
    [
        ("rises", lambda n: 5 + n / 2 + (n / 12) ** 2),
        ("saturates", lambda n: 5 + 2 * n - n**2 / 65),
        ("peaks", lambda n: 5 + 2 * n - n**2 / 32),
        ("falls", lambda n: 40 - n / 2),
        ("no trend", lambda n: 9 + 0 * n),
    ],
)
def test_the_shape_in_words(shape, curve, link):
    adults = np.repeat(np.arange(0, 61, 10), 4)
    table = {
        "adults": adults,
        "settlers": (curve(adults) * np.tile([0.7, 0.9, 1.1, 1.3], 7)).round(),
    }
    assert counts(table, link=link).tables["fits"]["shape"][0] == shape


def test_a_pulse_of_zeros_is_named():
    table = {
        "adults": [0, 5, 9, 20] * 2,
        "settlers": [1, 5, 4, 9, 0, 0, 0, 0],
        "pulse": ["May"] * 4 + ["June"] * 4,
    }
    result = counts(table)
    assert "Pulse June: There are only zeros, which were left out." in result.warnings
    assert list(result.tables["coefficients"].term) == ["Intercept", "Adults", "Adults²"]


@pytest.mark.parametrize(
    ("settings", "survival", "size"),
    [
        ({"adults": 5}, 0.62531, 5.3763),
        ({"adults": 20, "settlers": 10}, 0.098267, 4.2194),
        ({"adults": 20, "allee": "no"}, 3.2620e-5, 4.6532),
    ],
)
def test_fitness(settings, survival, size):
    values = run("fitness", {}, settings | {"mass_constant": 0.001}).values
    assert (values["survival"], values["size_mm"], values["fitness"]) == pytest.approx(
        (survival, size, 0.346 * survival * size**3), rel=5e-5
    )


@pytest.mark.parametrize(
    ("settings", "best"),
    [
        ({}, 6.4),
        ({"settlers": 10}, 36.5),
        ({"allee": "no"}, 0),
        ({"settlers": 16}, 46.4),
        ({"settlers": 17}, 47.4),
        ({"settlers": 50}, None),
        ({"settlers": 200}, None),
    ],
)
def test_the_best_density(settings, best):
    result = run("fitness", {}, settings)
    assert result.values["best_density"] == pytest.approx(best, abs=0.05)
    assert ("there is no best density" in " ".join(result.warnings)) == (best is None)
    assert ("only a local one" in " ".join(result.warnings)) == (settings == {"settlers": 17})


def test_sensitivity_and_the_integral():
    rows = run("fitness", {}).tables["sensitivity"].set_index("parameter")
    best = scipy.optimize.minimize_scalar(
        lambda n: -simulated.fitness(Life(beta_ratio=1.05), n, 1, 0.0136), bounds=(0, 20)
    )
    assert rows.higher["Shelter βR"] == pytest.approx(best.x, abs=0.001)
    steep = Life(kappa=0.03, beta_length=2, l0=0.5, days=1000, delta=0.003)
    assert np.exp(steep.log_fitness(1, 3, predators=2)) == pytest.approx(
        simulated.fitness(steep, 1, 3, 0.03, 2), rel=1e-6
    )


def test_the_copula():
    patches = habitat(200).patches(0.45)
    adults, kappa = patches.adults.ravel(), patches.kappa.ravel()
    assert scipy.stats.kstest(adults, "gamma", (2, 0, 10)).pvalue > 0.01
    scores = scipy.stats.norm.ppf(scipy.stats.gamma.cdf(adults, 2, scale=10))
    assert (np.corrcoef(scores, kappa)[0, 1], kappa.std() / 0.0136) == pytest.approx(
        (0.45, 0.2), abs=0.015
    )
    variant = habitat(200).patches(0.45, predators_vary=True)
    assert (
        np.ptp(variant.kappa),
        np.corrcoef(scores, variant.predators.ravel())[0, 1],
    ) == pytest.approx((0, -0.45), abs=0.015)


def oracle(life, patches, replicate):
    own = (patches.adults[replicate], patches.kappa[replicate], patches.predators[replicate])
    return cache(lambda at, n: simulated.fitness(life, own[0][at], n, own[1][at], own[2][at]))


@pytest.mark.parametrize("rule", ["best", "within-10", "within-25"])
@pytest.mark.parametrize(("shelter", "variant"), [(0.875, False), (0, False), (0.875, True)])
def test_rules_against_a_one_by_one_oracle(rule, shelter, variant):
    life, patches = Life(beta_ratio=shelter), habitat(3, patches=30).patches(0.45, variant)
    draws, share = np.random.default_rng(1).random((3, 200)), 1 - int(rule[7:] or 0) / 100
    for replicate, found in enumerate(settled(life, patches, rule, draws)):

        def choose(worths, settler, replicate=replicate):
            good = [at for at, worth in enumerate(worths) if worth >= share * max(worths)]
            return good[int(draws[replicate, settler] * len(good))]

        assert list(found) == simulated.one_by_one(
            oracle(life, patches, replicate), 30, 200, choose
        )


@pytest.mark.parametrize(("rule", "seen"), [("sample-10", 2), ("sample-25", 5)])
def test_sampling_rules_against_settlers_that_really_sample(rule, seen):
    random, one = np.random.default_rng(2), habitat(1, patches=20).patches(0.45)
    many = type(one)(
        *(np.repeat(each, 400, axis=0) for each in (one.adults, one.kappa, one.predators))
    )
    ours, worth = settled(Life(), many, rule, random.random((400, 40))), oracle(Life(), one, 0)

    def choose(worths, _):
        return max(random.permutation(20)[:seen], key=worths.__getitem__)

    theirs = np.array([simulated.one_by_one(worth, 20, 40, choose) for _ in range(400)])
    errors = np.sqrt((ours.var(axis=0) + theirs.var(axis=0)) / 400) + 1e-3
    assert abs((ours.mean(axis=0) - theirs.mean(axis=0)) / errors).max() < 3.5


def test_the_slope_rises_with_rho_and_the_curvature_weakens(cli):
    result = cli.json("habitat-choice", "--example")
    paper = pd.DataFrame(result["tables"]["paper"])
    assert list(paper.slope) == pytest.approx([0.35, 0.44, 0.49], abs=0.02)
    assert list(paper.curvature) == pytest.approx([-0.009, -0.007, -0.005], abs=0.001)
    assert list(paper.paper_slope) == [0.260, 0.460, 0.694]
    assert list(paper.paper_curvature) == [-0.0137, -0.0153, -0.0060]
    assert min(row["occupied"] for row in result["tables"]["scenarios"]) >= 0.5
    alone = cli.json("habitat-choice", "--set=scenarios=one", "--set=rho=0.45")["values"]
    assert alone["slope"] == pytest.approx(paper.slope[1])


@pytest.mark.parametrize(
    ("shelter", "rho", "name"), [(0, 0.9, "Cueing only, ρ = 0.9"), (0.875, 0, "Allee only, ρ = 0")]
)
def test_field_counts_find_the_scenario_that_made_them(shelter, rho, name):
    patches = habitat(3).patches(rho)
    made = settled(Life(beta_ratio=shelter), patches, "best", np.zeros((3, 1000)))
    field = pd.DataFrame({"adults": patches.adults.ravel(), "settlers": made.ravel()})
    assert (
        run("habitat-choice", {"counts": field}, {"replicates": 20}).tables["field"].scenario[0]
        == name
    )


def test_own_patches():
    own = pd.DataFrame({"adults": [2, 10, 30, 30], "kappa": 0.0136})
    chosen = {"settlers": 21, "replicates": 2, "scenarios": "one"}
    expected = simulated.one_by_one(
        lambda at, n: simulated.fitness(Life(), own.adults[at], n, 0.0136),
        4,
        21,
        lambda w, _: np.argmax(w),
    )
    fit = counts({"adults": own.adults, "settlers": expected})
    assert run("habitat-choice", {"patches": own}, chosen).values["slope"] == pytest.approx(
        fit.values["slope"], rel=1e-6
    )
