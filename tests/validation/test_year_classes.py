"""`mixture` and `cohorts` against published fits and the paper's tables."""

import numpy as np
import pandas as pd
import pytest
import scipy.optimize
import scipy.stats

from crabwise.core import InputError, run
from crabwise.core.life_history.growth import VonBertalanffy
from crabwise.core.trawl.mixture.length_classes import measurement_precision
from crabwise.core.trawl.mixture.year_classes import biomass_shares

pytestmark = pytest.mark.validation


def simulate_lengths(*parts, seed=1, decimals=0):
    random = np.random.default_rng(seed)
    return np.concatenate([random.normal(mean, sd, n) for n, mean, sd in parts]).round(decimals)


def mixture(lengths, **settings):
    sheet = lengths if isinstance(lengths, pd.DataFrame) else pd.DataFrame({"length": lengths})
    return run("mixture", {"lengths": sheet}, settings)


TWO = simulate_lengths((400, 24, 2.5), (600, 35, 3))


def test_pearsons_crabs(cli, public_data):
    result = cli.json(
        *("mixture", public_data / "lengths" / "pearson.txt", "--column=length=ratio"),
        *("--set=lengths_are=upper_edges", "--set=components=2"),
    )
    found = pd.DataFrame(result["tables"]["components"])
    assert list(found.proportion) == pytest.approx([0.4528, 0.5472], abs=2e-4)
    assert list(found["mean"].round(5)) == [0.63262, 0.65469]
    assert [*found["mean"], *found.sd] == pytest.approx(
        [0.63262, 0.65469, 0.01862, 0.01248], abs=2e-5
    )
    assert (result["values"]["deviance"], result["values"]["df"]) == pytest.approx(
        (22.11, 23), abs=0.005
    )
    assert "overlap too much" in " ".join(result["warnings"])


def test_pike_finds_the_best_of_its_optima(cli, public_data):
    options = ("mixture", public_data / "lengths" / "pike65.txt", "--set=components=5")
    shape = ("--set=lengths_are=upper_edges", "--set=family=lognormal", "--set=spread=cv")
    result = cli.json(*options, *shape)
    found = pd.DataFrame(result["tables"]["components"])
    assert [*found["mean"], found.sd[0]] == pytest.approx(
        [23.073, 33.607, 41.103, 49.882, 60.467, 2.372], abs=2e-3
    )
    assert list(found.proportion) == pytest.approx(
        [0.0997, 0.5189, 0.2268, 0.1071, 0.0476], abs=2e-4
    )
    assert result["values"]["deviance"] == pytest.approx(11.95, abs=0.005)
    assert found.age.isna().tolist() == [False] * 4 + [True]
    assert "open last class. Set “Lengths are” to “Upper edges of classes”" in cli.refusal(*options)


@pytest.mark.parametrize("family", ["normal", "lognormal", "gamma"])
@pytest.mark.parametrize("spread", ["free", "equal", "cv"])
def test_against_a_plain_optimiser(family, spread):
    edges = np.arange(TWO.min() + 0.5, TWO.max())
    counts = np.bincount(np.searchsorted(edges, TWO))

    def cdf(mean, sd):
        variance = np.log1p((sd / mean) ** 2)
        return {
            "normal": lambda: scipy.stats.norm.cdf(edges, mean, sd),
            "lognormal": lambda: scipy.stats.lognorm.cdf(
                edges, variance**0.5, scale=mean / np.exp(variance / 2)
            ),
            "gamma": lambda: scipy.stats.gamma.cdf(edges, (mean / sd) ** 2, scale=sd**2 / mean),
        }[family]()

    def chances(x):
        second = {"free": x[-1], "equal": x[3], "cv": x[3] * x[2] / x[1]}[spread]
        return np.diff(x[0] * cdf(x[1], x[3]) + (1 - x[0]) * cdf(x[2], second), prepend=0, append=1)

    start = [0.4, 24, 35, 2.5, 3][: 5 if spread == "free" else 4]
    best = scipy.optimize.minimize(
        lambda x: -counts @ np.log(chances(x)),
        start,
        method="SLSQP",
        tol=1e-10,
        bounds=[(v * 0.7, v * 1.3) for v in start],
    ).x
    slopes = scipy.optimize.approx_fprime(best, chances, 1e-6)
    errors = np.diag(np.linalg.inv(1000 * slopes.T / chances(best) @ slopes)) ** 0.5
    found = mixture(TWO, components=2, family=family, spread=spread).tables["components"]
    assert [found.proportion[0], *found["mean"], found.sd[0]] == pytest.approx(best[:4], rel=2e-4)
    assert [found.proportion_se[0], *found.mean_se, found.sd_se[0]] == pytest.approx(
        errors[:4], rel=0.01
    )


@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_bic_finds_the_number_and_is_the_same_every_time(count):
    lengths = simulate_lengths(
        *[(500, 15 + 11 * at, 2.2) for at in range(count)], seed=count, decimals=1
    )
    found = mixture(lengths).tables["components"]
    assert list(found["mean"]) == pytest.approx([15 + 11 * at for at in range(count)], abs=0.4)
    pd.testing.assert_frame_equal(found, mixture(lengths[::-1]).tables["components"])


def test_measurements_tallies_and_both_kinds_of_edges_agree():
    lengths, counts = np.unique(TWO, return_counts=True)
    expected = mixture(TWO, components=2).values["deviance"]
    for kind, shift in (("measurements", 0), ("upper_edges", 0.5), ("lower_edges", -0.5)):
        result = mixture(
            pd.DataFrame({"length": lengths + shift, "count": counts}),
            components=2,
            lengths_are=kind,
        )
        assert result.values["deviance"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("lengths", "step"),
    [([30, 35, 50], 5), ([1.5, 2, 4], 0.5), ([10.1, 10.3, 11], 0.1), ([*range(99), 7.25], 1)],
)
def test_the_precision_of_measurements(lengths, step):
    assert measurement_precision(np.array(lengths, float)) == pytest.approx(step)


@pytest.mark.parametrize("decimals", [0, 1, 3])
@pytest.mark.parametrize("components", [2, None])
def test_a_spike_of_tied_values_does_not_collapse_an_sd(decimals, components):
    lengths = np.append(
        simulate_lengths((300, 24, 2.5), (300, 35, 3), decimals=decimals), [30.0] * 80
    )
    result = mixture(lengths, components=components)
    assert result.tables["components"].sd.min() > 0.5
    assert "spike of tied values near 30" in " ".join(result.warnings)


def test_an_empty_or_tiny_group_is_named_and_the_others_are_fitted():
    sheet = pd.DataFrame(
        {"length": [*TWO, 30, 31], "sex": ["m"] * 1000 + ["f", "u"], "count": [1] * 1000 + [0, 1]}
    )
    result = mixture(sheet)
    assert set(result.tables["components"].sex) == {"male"}
    assert "Females: It is empty, so it was not fitted." in result.warnings
    assert (
        "Unsexed: There are too few lengths to show year-classes (1 animal of 1 size)"
        in " ".join(result.warnings)
    )


def test_fixed_parameters_and_guides():
    free, held = (
        mixture(TWO, components=2),
        mixture(TWO, components=2, fixed=[(1, 0.3, 25, None), (2, None, None, 4)]),
    )
    found = held.tables["components"]
    assert (found.proportion[1], found["mean"][0], found.sd[1]) == pytest.approx((0.7, 25, 4))
    assert (held.values["df"], np.isnan(found.mean_se[0])) == (free.values["df"] + 3, True)
    with pytest.raises(InputError, match="Year-class 3 is held fixed, but there are 2"):
        mixture(TWO, components=2, fixed=[(3, None, 40, None)])
    three = simulate_lengths((300, 15, 1.5), (500, 30, 1.5), (400, 41, 1.5))
    guided = mixture(three, modes=[22, 41])
    assert guided.tables["components"]["mean"][1] == pytest.approx(41, abs=0.5)
    assert "without your modes the fit is better" in " ".join(guided.warnings).lower()


def test_means_on_a_growth_curve():
    truth = 60 * (1 - np.exp(-0.25 * np.arange(1, 6)))
    lengths = simulate_lengths(*[(900 - 150 * at, mean, 1.6) for at, mean in enumerate(truth)])
    free, curved = (
        mixture(lengths, components=5, spread="equal", means=how) for how in ("free", "growth")
    )
    steps = np.diff(curved.tables["components"]["mean"])
    assert steps[1:] / steps[:-1] == pytest.approx([np.exp(-0.25)] * 3, abs=0.01)
    assert np.ptp(steps[1:] / steps[:-1]) < 1e-9
    assert curved.values["df"] == free.values["df"] + 2


def test_ages():
    ages = VonBertalanffy(l_infinity=59.9, k=0.245, t0=-0.06).age_at(np.array([24, 59.9, 70]))
    assert list(ages) == pytest.approx([2.03, np.nan, np.nan], abs=0.005, nan_ok=True)


def test_table_2():
    numbers = np.array([2177, 1907, 2776, 2216, 783, 290])
    weights = np.array([10.59, 7.22, 23.13, 19.27, 34.65, 34.73])
    published = [4976, 2972, 13804, 9216, 5855, 2174]
    assert 38997 * biomass_shares(numbers, weights) == pytest.approx(published, rel=0.003)


def test_biomass_is_split_by_the_weight_of_each_year_class():
    lengths = simulate_lengths((700, 20, 1.5), (300, 35, 2), decimals=1)
    found = mixture(lengths, biomass_t=1000, weight_a=0.001, weight_b=3).tables["components"]
    assert found.biomass_t[0] == pytest.approx(
        1000 * (lengths[:700] ** 3).sum() / (lengths**3).sum(), rel=0.003
    )


def test_specimens_are_weighted_by_catch_and_errors_come_from_those_measured():
    hauls = pd.DataFrame({"haul": [1, 2], "catch_kg": [10, 10], "swept_km2": 1})
    specimens = pd.DataFrame(
        {
            "haul": [1] * 200 + [2] * 200,
            "length": simulate_lengths((200, 20, 2), (200, 40, 2)),
            "raising": [9] * 200 + [1] * 200,
        }
    )
    for weighting, share in (("catch", 0.9), ("measured", 0.5)):
        result = run(
            "mixture",
            {"hauls": hauls, "specimens": specimens},
            {"weighting": weighting, "area_km2": 100},
        )
        found = result.tables["components"]
        assert (found.proportion[0], found.proportion_se[0] ** 2) == pytest.approx(
            (share, share * (1 - share) / 400), rel=1e-3
        )
        assert found.biomass_t.sum() == pytest.approx(1)


def test_length_weight_and_the_sexes_agree_with_scipy(public_data):
    crabs = pd.read_csv(public_data / "trawl" / "pribilof" / "specimens-2008.csv")
    tables = mixture(crabs, components=1, class_width=1).tables
    weighed = crabs.dropna(subset="weight_g")
    line = scipy.stats.linregress(np.log(weighed.length), np.log(weighed.weight_g))
    ours = tables["length_weight"].iloc[0]
    assert (ours.a, ours.b, ours.b_se) == pytest.approx(
        (np.exp(line.intercept), line.slope, line.stderr)
    )
    test = scipy.stats.ttest_ind(*(crabs.length[crabs.sex == sex] for sex in "MF"), equal_var=False)
    assert tuple(tables["sexes"].loc[0, ["t", "p", "df"]]) == pytest.approx(
        (test.statistic, test.pvalue, test.df)
    )


def test_the_papers_rebuilding_and_table_3(cli):
    result = cli.json("cohorts", "--example")
    trajectory = [row["biomass_t"] for row in result["tables"]["trajectory"]]
    assert trajectory[:4] == pytest.approx([0, 5059, 19288, 30968], abs=0.5)
    values = result["values"]
    rates = [
        values[name]
        for name in ("increase_t_per_year", "advance_km_per_year", "gain_t_per_km", "quota_t")
    ]
    assert rates == pytest.approx([10323, 20, 30968 / 60, 0.4 * 10323], abs=0.5)
    published = [-24.3, -16.9, -8.8, -9.3, 0, 10.2, 9.5, 21.3, 34.2]
    deviations = [row["deviation_percent"] for row in result["tables"]["sensitivity"]]
    assert deviations == pytest.approx(published, abs=1)
    assert (min(deviations), max(deviations)) == pytest.approx((-24.6, 33.4), abs=0.05)
    ages = np.linspace(0, 10, 10_001)
    biomass = (1 - np.exp(-0.245 * ages)) ** 3.177 * np.exp(-0.63 * ages)
    assert values["peak_age"] == pytest.approx(ages[biomass.argmax()], abs=0.001)


def test_errors_carry_through_and_older_cohorts_can_be_left_out():
    sheet = pd.DataFrame({"age": [3, 2, 5], "biomass_t": [2000, 1000, 9000], "se_t": [200, 100, 1]})
    values = run("cohorts", {"cohorts": sheet}, {"older": "leave"}).values
    assert (values["increase_t_per_year"], values["increase_high"]) == pytest.approx(
        (1000, 1196), abs=0.01
    )


def test_narrow_young_of_the_year_beside_a_wide_old_class_are_no_spike(public_data):
    """A plain fit of three normal curves to the pike gives these means, and a deviance of 13.42."""
    pike = pd.read_csv(public_data / "lengths" / "pike65.txt", sep=r"\s+").replace(np.inf, 67.75)
    result = run("mixture", {"lengths": pike}, {"lengths_are": "upper_edges"})
    assert list(result.tables["components"]["mean"]) == pytest.approx(
        [22.38, 34.22, 42.74], abs=0.02
    )
    assert result.values["deviance"] == pytest.approx(13.42, abs=0.01)
