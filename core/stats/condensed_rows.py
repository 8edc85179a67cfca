"""A least-squares problem in a few rows for each cell of its factors, however many rows it had."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.stats.design import Covariate, Design, Factor
from crabwise.core.stats.groups import (
    distinct_in_columns,
    group_sums,
    representative_rows,
    rows_by_group,
)


@dataclass(frozen=True, eq=False)
class CondensedRows:
    """Rows with the same XᵀWX and XᵀWy as a design whose terms each have at most one covariate.

    A row is its cell's mean plus a deviation, and the two parts are orthogonal. So each cell gives
    its mean times the root of its weight. Deviations bear only on slopes, so all those that share
    their slopes give way to the triangle R of their QR decomposition. Covariates are of degree 1.
    """

    design: Design
    y: Floats
    weights: Floats

    @cached_property
    def problem(self) -> tuple[Floats, Floats]:
        """The weighted matrix and response."""
        columns = [*self._covariates.values(), self.y]
        totals = group_sums(self._cell, self.weights)
        means = np.column_stack([self._cell_means(each, totals) for each in columns])
        root = np.sqrt(totals)[:, None]
        X, y = root * self._matrix(self._first_rows, means), (root * means)[:, -1]
        if not self._covariates:
            return X, y
        deviations = (np.column_stack(columns) - means[self._cell]) * np.sqrt(self.weights)[:, None]
        terms = (term for term in self.design.terms if self._covariates.keys() & set(term))
        groups = rows_by_group(self._combine([name for term in terms for name in term]))
        # The last row of a triangle has only what no slope can explain.
        triangles = [np.linalg.qr(deviations[g], "r")[: len(self._covariates)] for g in groups]
        rows = np.repeat([group[0] for group in groups], list(map(len, triangles)))
        R = np.vstack(triangles)
        return np.vstack([X, self._slope_matrix(rows, R)]), np.append(y, R[:, -1])

    def predict(self, coefficients: Floats) -> Floats:
        """Xβ for the design's own rows."""
        rows, count = self._first_rows, len(self._covariates)
        fitted = (self._matrix(rows, np.zeros((len(rows), count))) @ coefficients)[self._cell]
        for unit, values in zip(np.eye(count), self._covariates.values(), strict=True):
            slopes = self._slope_matrix(rows, np.tile(unit, (len(rows), 1))) @ coefficients
            fitted += slopes[self._cell] * values
        return fitted

    @cached_property
    def _covariates(self) -> dict[str, Floats]:
        """Centred and scaled."""
        used = {name: self.design.variables[name] for term in self.design.terms for name in term}
        return {
            name: (each.values - each.centre) / each.scale
            for name, each in used.items()
            if isinstance(each, Covariate)
        }

    @cached_property
    def _cell(self) -> Ints:
        return self._combine([name for term in self.design.terms for name in term])

    @cached_property
    def _first_rows(self) -> Ints:
        return representative_rows(self._cell)

    def _combine(self, names: list[str]) -> Ints:
        """Each row's combination of the levels of the factors among these variables."""
        variables = (self.design.variables[name] for name in dict.fromkeys(names))
        codes = [each.codes for each in variables if isinstance(each, Factor)]
        return distinct_in_columns(*codes)[1] if codes else np.zeros(len(self.y), np.int64)

    def _cell_means(self, values: Floats, totals: Floats) -> Floats:
        means = group_sums(self._cell, self.weights * values) / totals
        # A second pass takes out the round-off of long sums, which would hide an exact fit.
        return means + group_sums(self._cell, self.weights * (values - means[self._cell])) / totals

    def _matrix(self, rows: Ints, covariates: Floats) -> Floats:
        """With the levels of these rows, and the covariates in the first of these columns."""
        factors = {
            name: replace(each, codes=each.codes[rows])
            for name, each in self.design.variables.items()
            if isinstance(each, Factor)
        }
        given = dict(zip(self._covariates, map(Covariate, covariates.T), strict=False))
        return Design(len(rows), {**factors, **given}, self.design.terms).matrix

    def _slope_matrix(self, rows: Ints, covariates: Floats) -> Floats:
        return self._matrix(rows, covariates) - self._matrix(rows, np.zeros_like(covariates))
