"""Factorial ANOVA and ANCOVA, with checks of their assumptions (Quinn and Keough 2002)."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, product
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints
from crabwise.core.common.steps import Steps, map_steps
from crabwise.core.stats.design import Covariate, Design, Factor, Term
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import rows_by_group
from crabwise.core.stats.linear_model import (
    LinearModel,
    SumsOfSquares,
    TermTest,
    weight_by_variances,
)
from crabwise.core.stats.multiple_comparisons import MOST_COMPARED, MeanComparison, compare_means

MOST_CELLS = 400
AnovaFailure = Literal["nothing_varies", "too_many_cells", "no_replicates", "aliased"]
# One level of each factor in a term.
CellLevels = tuple[str, ...]


@dataclass(frozen=True)
class LeveneTests:
    """One-way ANOVAs of the residuals' distances from the centre of their cell."""

    about_means: TermTest
    # Brown and Forsythe's form, which keeps its level with skewed data.
    about_medians: TermTest


@dataclass(frozen=True, eq=False)
class Anova:
    # The positions in the data of the model's rows: those with no missing value.
    rows: Ints
    model: LinearModel
    tests: Mapping[Term, TermTest]
    # Factors and covariates that are left out for having only one value.
    constant_variables: Sequence[str]
    # Interactions that are left out, with their cells that have no rows.
    empty_cells: Mapping[Term, Sequence[CellLevels]]
    # Interactions that serve as the error, there being no replicates.
    error_terms: Sequence[Term]
    # For each covariate and factor, the test that the slopes are equal.
    slope_tests: Mapping[Term, TermTest]
    # In the order of dropping, each with its test at that point.
    dropped_covariates: Mapping[str, TermTest]
    # None without factors.
    levene: LeveneTests | None

    @property
    def factor_terms(self) -> list[Term]:
        return [term for term in self.model.terms if term[0] in self.model.factors]

    @property
    def covariates(self) -> list[str]:
        """Those that are in the model. Their coefficients follow the intercept."""
        return [term[0] for term in self.model.terms if term[0] not in self.model.factors]

    @property
    def is_testable(self) -> bool:
        """Whether there is any residual variation to test against."""
        return not any(np.isnan(test.f) for test in self.tests.values())


@dataclass(frozen=True, eq=False)
class CellMeans:
    """The cells of one term, with its last factor changing fastest."""

    term: Term
    # Each cell's positions in the data.
    rows: Mapping[CellLevels, Ints]
    # Evenly over the other factors, at the covariates' means. NaN if the term is not in the model.
    adjusted: Estimate[Floats]
    # None if the term has no test, or over MOST_COMPARED cells.
    comparison: MeanComparison | None = None


def fit_anova(
    y: Floats,
    factors: Mapping[str, Array],
    covariates: Mapping[str, Floats],
    *,
    sums: SumsOfSquares = "3",
    drop_above_p: float | None = None,
    variances: Floats | None = None,
) -> Steps[Anova | AnovaFailure]:
    """The covariates, then the sum-coded factors crossed up to three at a time.

    Every array has shape (rows,), with NaN or "" where it is missing, and no name is both a factor
    and a covariate. With `drop_above_p`, covariates with a larger p are dropped, the largest first.
    With `variances`, the rows' known sampling variances, the fit is weighted.
    """
    present = [~np.isnan(values) for values in (y, *covariates.values())]
    rows = np.flatnonzero(np.all([*present, *(v != "" for v in factors.values())], axis=0))
    coded = {name: Factor.from_labels(labels[rows]) for name, labels in factors.items()}
    crossed = {name: factor for name, factor in coded.items() if len(factor.levels) > 1}
    measured = {
        name: Covariate.standardised(values[rows])
        for name, values in covariates.items()
        if len(rows) and np.ptp(values[rows]) > 0
    }
    if not crossed and not measured:
        return "nothing_varies"
    if np.prod([len(factor.levels) for factor in crossed.values()], dtype=float) > MOST_CELLS:
        return "too_many_cells"

    def refit(model: LinearModel, terms: Sequence[Term]) -> LinearModel:
        model = model.with_terms(terms)
        if variances is None or not model.residual_df:
            return model
        return weight_by_variances(model, variances[rows])

    design = Design(len(rows), {**crossed, **measured}, ())
    factor_terms, empty_cells = _estimable_terms(crossed)
    terms = [*((name,) for name in measured), *factor_terms]
    model, error_terms = refit(LinearModel(y[rows], np.ones(len(rows)), design), terms), []
    while not model.residual_df and len(terms[-1]) > 1:
        error_terms.append(terms.pop())
        model = refit(model, terms)
    if not model.residual_df:
        return "no_replicates"
    if model.is_aliased:
        return "aliased"
    slope_terms: list[Term] = list(product(measured, crossed))
    slope_tests = yield from _test_each(partial(_test_addition, model), slope_terms)
    dropped: dict[str, TermTest] = {}
    if crossed and drop_above_p is not None:
        model, dropped = yield from _drop_covariates(model, drop_above_p, refit)
    tests = yield from _test_each(partial(model.test_term, sums=sums), model.terms)
    return Anova(
        rows=rows,
        model=model,
        tests=tests,
        constant_variables=[v for v in (*factors, *covariates) if v not in design.variables],
        empty_cells=empty_cells,
        error_terms=error_terms,
        slope_tests=slope_tests,
        dropped_covariates=dropped,
        levene=levene_tests(model) if crossed else None,
    )


def _test_each(
    test: Callable[[Term], TermTest], terms: Sequence[Term]
) -> Steps[dict[Term, TermTest]]:
    return dict(zip(terms, (yield from map_steps(test, terms)), strict=True))


def _test_addition(model: LinearModel, term: Term) -> TermTest:
    return model.with_terms([*model.terms, term]).test_term(term)


def cell_means(anova: Anova, term: Term, alpha: float) -> CellMeans:
    """Lβ with covariance LΣLᵀ, where L has the design's row for each cell of some factors."""
    model = anova.model
    factors = [model.factors[name] for name in term]
    rows = {levels: anova.rows[members] for levels, members in _cell_members(factors).items()}
    if term not in model.terms:
        return CellMeans(term, rows, Estimate(np.full(len(rows), np.nan)))
    codes = np.indices([len(factor.levels) for factor in factors]).reshape(len(term), -1)
    L, fit = model.design.at(dict(zip(term, codes, strict=True))), model.fit
    means = replace(fit, coefficients=L @ fit.coefficients, covariance=L @ fit.covariance @ L.T)
    if len(rows) > MOST_COMPARED or np.isnan(anova.tests[term].f):
        return CellMeans(term, rows, means.estimates)
    comparison = compare_means(means.coefficients, means.covariance, model.residual_df, alpha)
    return CellMeans(term, rows, means.estimates, comparison)


def covariate_slopes(anova: Anova) -> dict[str, Estimate[float]]:
    """The change in the response for one unit of each covariate."""
    slopes = {}
    for at, name in enumerate(anova.covariates, 1):
        covariate = anova.model.design.variables[name]
        assert isinstance(covariate, Covariate)
        slopes[name] = anova.model.fit.estimates.at(at).scaled(1 / covariate.scale)
    return slopes


def filled_cells(model: LinearModel) -> list[Ints]:
    """The model's rows in each combination of all its factors that has any."""
    return [rows for rows in _cell_members(list(model.factors.values())).values() if len(rows)]


def _cell_members(factors: Sequence[Factor]) -> dict[CellLevels, Ints]:
    """Each combination of levels, with its positions among the model's rows."""
    cell_of_row = np.ravel_multi_index([f.codes for f in factors], [len(f.levels) for f in factors])
    cells = list(product(*(factor.levels for factor in factors)))
    return dict(zip(cells, rows_by_group(cell_of_row, len(cells)), strict=True))


def _estimable_terms(
    factors: Mapping[str, Factor],
) -> tuple[list[Term], dict[Term, list[CellLevels]]]:
    """The terms whose cells all have rows, and the empty cells of the smallest other terms."""
    terms: list[Term] = []
    empty_cells: dict[Term, list[CellLevels]] = {}
    for term in (term for size in (1, 2, 3) for term in combinations(factors, size)):
        if any(set(smaller) < set(term) for smaller in empty_cells):
            continue
        members = _cell_members([factors[name] for name in term])
        if empty := [levels for levels, rows in members.items() if not len(rows)]:
            empty_cells[term] = empty
        else:
            terms.append(term)
    return terms, empty_cells


def _drop_covariates(
    model: LinearModel, above_p: float, refit: Callable[[LinearModel, Sequence[Term]], LinearModel]
) -> Steps[tuple[LinearModel, dict[str, TermTest]]]:
    """Backward elimination, on type 3 tests."""
    dropped = {}
    while covariates := [term for term in model.terms if term[0] not in model.factors]:
        tests = yield from _test_each(model.test_term, covariates)
        weakest = max(tests, key=lambda term: tests[term].p)
        if not tests[weakest].p > above_p:
            break
        dropped[weakest[0]] = tests[weakest]
        model = refit(model, [term for term in model.terms if term != weakest])
    return model, dropped


def levene_tests(model: LinearModel) -> LeveneTests:
    cells = filled_cells(model)
    residuals, codes = model.weighted_residuals, np.zeros(len(model.y), np.int64)
    for code, rows in enumerate(cells):
        codes[rows] = code
    one_way = Design(len(codes), {"cell": Factor(("",) * len(cells), codes)}, (("cell",),))

    def test_about(centre: Callable[[Floats], np.floating]) -> TermTest:
        distances = abs(residuals - np.array([centre(residuals[rows]) for rows in cells])[codes])
        return LinearModel(distances, np.ones(len(codes)), one_way).test_term(("cell",))

    return LeveneTests(test_about(np.mean), test_about(np.median))
