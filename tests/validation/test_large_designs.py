"""What is done for the sake of large data gives the numbers of the plain, dense way."""

from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common.steps import finish
from crabwise.core.geo import coast, stock_outline
from crabwise.core.recapture.catch_rates import pooled_rates
from crabwise.core.recapture.hauls import TrapHauls
from crabwise.core.settlement.density_regression import (
    DensityModel,
    SettlerCounts,
    fit_density_regression,
)
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.sheet import Column, Heading, ParseOptions
from crabwise.core.sheets.values import read_cell, read_column
from crabwise.core.stats import negative_binomial
from crabwise.core.stats.design import Covariate, Design, Factor
from crabwise.core.stats.linear_model import LinearModel
from crabwise.core.stats.poisson_diagnostics import sandwich_covariance


@pytest.fixture
def random():
    return np.random.default_rng(1)


@pytest.mark.filterwarnings("ignore:The design matrix is rank-deficient")
@pytest.mark.parametrize("extra", [[], [("a", "b")], [("x", "a")], [("x", "b"), ("z", "a")]])
def test_condensed_rows_give_the_least_squares_of_all_rows(random, extra):
    a, b = np.append(random.integers(0, 5, 199), 5), random.integers(0, 3, 200)
    variables = {
        # The last level has one row, so its slope and its interaction are aliased.
        "a": Factor(tuple("abcdef"), a),
        "b": Factor(tuple("abc"), b),
        "x": Covariate.standardised(random.normal(1e4, 2, 200)),
        "z": Covariate.standardised(random.gamma(2, 1, 200) + a),
    }
    design = Design(200, variables, (("x",), ("z",), ("a",), ("b",), *extra))
    model = LinearModel(random.normal(a, 1), random.uniform(0.2, 3, 200), design)
    plain = sm.WLS(model.y, design.matrix, model.weights).fit()
    assert model.residual_df == plain.df_resid
    assert model.residuals == pytest.approx(plain.resid, abs=1e-9)
    assert model.fit.coefficients == pytest.approx(plain.params, abs=1e-9)
    assert model.fit.covariance == pytest.approx(plain.cov_params(), abs=1e-9)


@pytest.mark.parametrize("theta", [0.2, 3, np.inf])
def test_the_sparse_count_model_agrees_with_statsmodels(random, monkeypatch, theta):
    site, x, offset = random.integers(0, 8, 3000), *random.normal(0, 0.5, (2, 3000))
    variables = {"site": Factor(tuple("abcdefgh"), site, "treatment"), "x": Covariate(x)}
    design = Design(3000, variables, (("site",), ("x",)))
    assert np.array_equal(design.sparse_matrix.toarray(), design.matrix)
    means = np.exp(site / 4 + x + offset)
    counts = (
        means.round() if np.isinf(theta) else random.poisson(random.gamma(theta, means / theta))
    )
    monkeypatch.setattr(negative_binomial, "_MOST_DENSE_CELLS", 0)
    fit = finish(
        negative_binomial.fit_negative_binomial(1.0 * counts, design.sparse_matrix, offset)
    )
    assert fit.converged
    assert fit.theta == pytest.approx(theta, rel=0.2)
    families = sm.families
    family = (
        families.Poisson() if np.isinf(theta) else families.NegativeBinomial(alpha=1 / fit.theta)
    )
    plain = sm.GLM(counts, design.matrix, family, offset=offset).fit(tol=1e-12)
    assert fit.coefficients == pytest.approx(plain.params, abs=1e-6)
    assert fit.standard_errors == pytest.approx(plain.bse, rel=1e-5)
    assert fit.log_likelihood == pytest.approx(plain.llf)
    ends, fit = np.arange(12.0), replace(fit, theta=2.0)
    below = stats.nbinom.cdf(ends[:, None], 2, 2 / (2 + fit.means)).sum(axis=1)
    expected = negative_binomial.expected_frequencies(fit, ends)
    assert expected == pytest.approx(np.diff(below, prepend=0), rel=1e-5)


def test_pulses_in_blocks_agree_with_statsmodels_on_the_whole_matrix(random):
    densities = {"adults": random.uniform(0, 9, 300), "colonisers": random.uniform(0, 4, 300)}
    settlers = 1.0 * random.poisson(random.gamma(3, 2 + densities["adults"]))
    counts = SettlerCounts(settlers, densities, random.choice([*"abcd"], 300).astype(object))
    found = fit_density_regression(counts, DensityModel("log", 2, "pearson", counts.mean_densities))
    matrix = found.design.matrix
    plain = sm.GLM(settlers, matrix, sm.families.Poisson()).fit(scale="X2", tol=1e-12)
    assert found.fit.coefficients == pytest.approx(plain.params, abs=1e-6)
    assert found.fit.standard_errors == pytest.approx(plain.bse, rel=1e-5)
    root = np.sqrt(found.means)
    weighted = sm.OLS((settlers - found.means) / root, matrix * root[:, None]).fit()
    robust = sandwich_covariance(found.matrix, settlers, found.means, "log")
    assert robust == pytest.approx(weighted.cov_HC3, rel=1e-4, abs=1e-9)


def test_many_traps_at_once_have_the_rates_of_each_alone(random):
    trap = np.sort(np.append(np.arange(40), random.integers(0, 40, 120)))
    day, nights = random.integers(0, 4, (2, 160)) + 1.0
    catch, blank = random.poisson(random.gamma(0.5, 4, 160)) * 1.0, np.full(160, "", object)
    hauls = TrapHauls(day, blank, blank, np.ones(160), nights, day < 0, np.arange(160))
    found = pooled_rates(hauls, catch, trap).rate
    for at in range(40):
        days, replicate = np.unique(day[trap == at], return_inverse=True)
        replicate = replicate if len(days) >= 3 else np.arange(len(replicate))
        caught, effort = (np.bincount(replicate, each[trap == at]) for each in (catch, nights))
        rate, df, inflation = caught.sum() / effort.sum(), len(caught) - 1, 1
        if rate and df:
            scatter = stats.chisquare(caught, rate * effort).statistic / df
            inflation = max(scatter * (stats.t.ppf(0.975, df) / stats.norm.ppf(0.975)) ** 2, 1)
        high = stats.gamma.ppf(0.975, caught.sum() / inflation + 1) * inflation / effort.sum()
        assert (found.value[at], found.high[at]) == pytest.approx((rate, high))


def test_an_outline_of_many_tiles_is_their_union(random, monkeypatch):
    hauls = random.uniform(50, 53, (400, 2)), random.random(400) < 0.6, None, True
    quick = stock_outline.trace_outline(*hauls)
    monkeypatch.setattr(stock_outline, "_MANY_TILES", np.inf)
    plain = stock_outline.trace_outline(*hauls)
    assert quick.shape.equals(plain.shape)
    assert np.array_equal(quick.open_edges, plain.open_edges)


@pytest.mark.parametrize("box", [(-85, 43, -79, 47), (175, 64, 186, 70), (-140, 0, -139, 1)])
def test_land_is_the_same_in_parts_with_its_lakes_islands_and_seams(monkeypatch, box):
    whole = coast.land_in(box)
    monkeypatch.setattr(coast, "_MANY_CORNERS", -1)
    assert coast._cached_land.__wrapped__(box, "i").equals(whole)


@pytest.mark.parametrize("decimal", [".", ","])
@pytest.mark.parametrize(
    ("kind", "words"),
    [
        ("latitude", ["57.25", "-0.5", "90.01", "-99.0", "57,25", "57 15 N", "", "-9.999", "."]),
        ("longitude", ["-170.1234", "190.5", "-190", "-99", "1.000"]),
        (
            "date",
            ["3/5/2021 7:05", "13/5/21 23:59:59", "5/13/2021 7:05", "3/5/2021 24:00", "3/5 7:05"],
        ),
    ],
)
def test_a_column_reads_as_its_cells_do(kind, words, decimal):
    options = ParseOptions(decimal, "dmy", missing=("-99", "-9999"))
    spec = ColumnSpec("", "", kind)
    values, unreadable = read_column(Column(Heading("", "", options), Cells.of(words)), spec)
    for word, value, is_bad in zip(words, values, unreadable, strict=True):
        try:
            expected = read_cell(word, spec, options), False
        except ValueError:
            expected = None, True
        assert (None if np.isnan(value) else value, is_bad) == expected
