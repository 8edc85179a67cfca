"""The shared statistical layer, against statsmodels and scipy."""

import numpy as np
import pandas as pd
import patsy
import pytest
import scipy.stats
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st

from crabwise.core.analysis.estimates import estimate_marks, format_estimate
from crabwise.core.analysis.table import Field, TableSpec, standard_error, with_interval
from crabwise.core.stats import intervals
from crabwise.core.stats.design import Covariate, Design, Factor
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.logistic_regression import fit_logistic
from crabwise.core.stats.optimize import fisher_scoring
from crabwise.core.stats.regression import fit_line
from crabwise.core.stats.selection import akaike_weights, model_average

pytestmark = pytest.mark.validation
seeds = st.integers(0, 10_000)


@pytest.mark.parametrize(("coding", "contrast"), [("sum", "Sum"), ("treatment", "Treatment")])
def test_a_design_has_the_columns_that_patsy_gives(coding, contrast):
    site, size = np.array(list("abcabcab"), object), np.arange(8.0) ** 1.5
    variables = {"site": Factor.from_labels(site, coding), "size": Covariate(size, 2, 4)}
    design = Design(8, variables, (("site",), ("size",), ("site", "size")))
    frame = pd.DataFrame({"site": site, "size": (size - 2) / 4})
    expected = patsy.dmatrix(f"C(site, {contrast}) * size", frame)
    assert design.matrix == pytest.approx(np.asarray(expected))
    assert design.columns[-1] == (("site", "size"), (1, 0))
    assert design.at({"size": np.array([6.0])}).tolist() == [[1, 0, 0, 1, 0, 0]]


@given(seeds)
def test_logistic_regression_agrees_with_statsmodels(seed):
    random = np.random.default_rng(seed)
    size, trials = random.uniform(40, 160, 30), random.integers(5, 40, 30) * 1.0
    hits = random.binomial(trials.astype(int), scipy.special.expit((size - 100) / 25)) * 1.0
    design = np.column_stack([np.ones(30), size])
    ours = fit_logistic(design, hits, trials)
    theirs = sm.GLM(np.column_stack([hits, trials - hits]), design, sm.families.Binomial()).fit(
        tol=1e-12
    )
    assert ours.coefficients == pytest.approx(theirs.params, rel=1e-6)
    assert ours.covariance == pytest.approx(theirs.cov_params(), rel=1e-5)
    assert (ours.deviance, ours.converged, ours.on_boundary) == (
        pytest.approx(theirs.deviance),
        True,
        False,
    )


def test_logistic_regression_knows_separation_and_aliased_columns():
    x, trials = np.arange(6.0), np.full(6, 50.0)
    design = np.column_stack([np.ones(6), x])
    assert fit_logistic(design, trials * (x > 2), trials).on_boundary
    hits = np.array([3.0, 9, 20, 31, 40, 48])
    aliased = fit_logistic(np.column_stack([design, 2 * x]), hits, trials)
    assert aliased.parameters == 2
    assert aliased.deviance == pytest.approx(fit_logistic(design, hits, trials).deviance)


@given(seeds)
def test_a_line_agrees_with_statsmodels(seed):
    x, noise = np.random.default_rng(seed).normal(size=(2, 12))
    ours, theirs = fit_line(x, x + noise), sm.OLS(x + noise, sm.add_constant(x)).fit()
    assert [ours.intercept, ours.slope.value] == pytest.approx(theirs.params)
    assert [ours.slope.low, ours.slope.high] == pytest.approx(theirs.conf_int()[1])
    assert (ours.p, ours.model.log_likelihood) == pytest.approx((theirs.pvalues[1], theirs.llf))
    band = ours.predict(x)
    assert np.column_stack([band.low, band.high]) == pytest.approx(
        theirs.get_prediction().conf_int()
    )


def test_scoring_ends_each_fit_at_its_own_maximum_and_says_when_it_ran_out_of_steps():
    counts = np.array([0.5, 3.0, 4000.0])

    def scorer(logs, fits):
        means = np.exp(logs[:, 0])
        deviance = 2 * (means - counts[fits] * logs[:, 0])
        return deviance, (counts[fits] - means)[:, None], means[:, None, None]

    found = fisher_scoring(scorer, np.zeros((3, 1)), longest_step=1)
    assert (np.exp(found.parameters[:, 0]), found.converged.all()) == (pytest.approx(counts), True)
    assert not fisher_scoring(scorer, np.zeros((3, 1)), steps=6, longest_step=1).converged[2]


@given(st.integers(0, 60), st.integers(1, 60))
def test_exact_intervals_agree_with_scipy(hits, misses):
    share = intervals.binomial_interval(float(hits), float(hits + misses))
    assert (share.low, share.high) == pytest.approx(
        scipy.stats.binomtest(hits, hits + misses).proportion_ci(), abs=1e-9
    )
    high = intervals.poisson_interval(float(hits)).high
    assert scipy.stats.poisson.cdf(hits, high) == pytest.approx(0.025)


def test_a_share_of_nothing_has_no_limits():
    share = intervals.binomial_interval(np.zeros(2), np.array([0.0, 3.0]))
    assert np.isnan(share.at(0).parts).all()
    assert (share.low[1], share.high[1]) == pytest.approx((0, 1 - 0.025 ** (1 / 3)))


def test_averaging_adds_the_spread_between_models():
    weights = akaike_weights(np.array([100, 100 + 2 * np.log(3), np.nan]))
    assert weights == pytest.approx([0.75, 0.25, 0])
    values = np.array([[0.4, np.nan], [0.8, 0.6], [0.1, 0.1]])
    average = model_average(Estimate(values, 0.1), weights)
    assert average.value == pytest.approx([0.5, 0.6])
    assert average.se**2 == pytest.approx([0.01 + 0.75 * 0.01 + 0.25 * 0.09, 0.01])


def test_one_estimate_becomes_columns_marks_and_words():
    mass = Field("mass", "Mass", unit="t")
    spec = TableSpec("", "", (*with_interval(mass, "", "_t"), standard_error(mass)))
    estimate = intervals.normal_interval(np.array([10_000.0, 1000.0]), 1000.0).scaled(0.001)
    table = spec.from_columns({"mass": estimate})
    assert table.records()[0] == pytest.approx(
        {"mass": 10, "low_t": 8.04, "high_t": 11.96, "mass_se": 1}, abs=1e-4
    )
    assert spec.from_rows([{"mass": estimate.at(0)}]).records() == table.records()[:1]
    assert [f.header_beside(mass) for f in spec.fields[1:]] == ["95 % low", "95 % high", "SE (t)"]
    bars, points = estimate_marks(np.arange(2.0), table.estimate("mass"), series="mass", group="A")
    assert (bars.low, bars.series_id, points.series_id) == (
        pytest.approx(estimate.low),
        "mass/A",
        "mass/A",
    )
    assert format_estimate(estimate.at(0), unit="t") == "10.0 t (95 % interval 8.04 to 12.0)"
    assert format_estimate(estimate.at(1), brief=True) == "1.00 (-0.960 to 2.96)"
    assert format_estimate(estimate.at(1).clipped(0), brief=True) == "1.00 (0–2.96)"
    assert (
        format_estimate(Estimate(5.0, low=2.0))
        == "5.00 (95 % interval from 2.00, with no upper limit)"
    )
