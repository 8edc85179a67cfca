"""Design matrices from factors, covariates and terms. A model's terms are data, never code."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import product
from typing import Literal

import numpy as np
import scipy

from crabwise.core.common.arrays import Array, Floats, Ints, Mask, Sparse
from crabwise.core.stats.groups import factorize

# The names of the variables that are multiplied together. The empty term is the intercept.
Term = tuple[str, ...]
INTERCEPT: Term = ()


@dataclass(frozen=True, eq=False)
class Factor:
    levels: tuple[str, ...]
    # Each row's level, from 0.
    codes: Ints
    # "sum": a column for each level but the last, which is minus their sum.
    # "treatment": a column for each level but the first, which is the baseline.
    # "indicator": a column for each level, for a design that has no intercept.
    coding: Literal["sum", "treatment", "indicator"] = "sum"

    @classmethod
    def from_labels(cls, labels: Array, coding: Literal["sum", "treatment"] = "sum") -> "Factor":
        """With the levels in the order of their first rows."""
        return cls(tuple(dict.fromkeys(labels.tolist())), factorize(labels), coding)

    @property
    def width(self) -> int:
        return len(self.levels) - (self.coding != "indicator")

    def encode(self, codes: Array) -> Floats:
        if self.coding != "sum":
            return np.asarray(np.eye(len(self.levels))[codes, len(self.levels) - self.width :])
        return np.asarray(np.vstack([np.eye(self.width), -np.ones(self.width)])[codes])


@dataclass(frozen=True, eq=False)
class Covariate:
    """Enters as u, u², … up to `degree`, where u = (x − centre)/scale."""

    values: Floats
    centre: float = 0.0
    scale: float = 1.0
    degree: int = 1

    @classmethod
    def standardised(cls, values: Floats) -> "Covariate":
        return cls(values, float(values.mean()), float(values.std()))

    @property
    def width(self) -> int:
        return self.degree

    def encode(self, values: Array) -> Floats:
        return polynomial((values - self.centre) / self.scale, self.degree)[:, 1:]


def polynomial(x: Floats, degree: int) -> Floats:
    """1, x, x², … along a new last axis."""
    return np.asarray(x[..., None] ** np.arange(degree + 1))


@dataclass(frozen=True, eq=False)
class Design:
    """An intercept, then each term's columns: every product of its variables' columns."""

    rows: int
    variables: Mapping[str, Factor | Covariate]
    terms: tuple[Term, ...]

    def with_terms(self, terms: Sequence[Term]) -> "Design":
        return replace(self, terms=tuple(terms))

    @cached_property
    def matrix(self) -> Floats:
        """Shape (rows, columns)."""
        used = {name: self.variables[name] for term in self.terms for name in term}
        own = {name: v.codes if isinstance(v, Factor) else v.values for name, v in used.items()}
        return self._build(own, self.rows)

    @cached_property
    def sparse_matrix(self) -> Sparse:
        """`matrix` without its zeros, for terms of one variable each."""
        blocks = [np.ones((self.rows, 1)), *(self._sparse_columns(name) for (name,) in self.terms)]
        return scipy.sparse.hstack(list(map(scipy.sparse.csr_array, blocks)), "csr")

    def _sparse_columns(self, name: str) -> Sparse | Floats:
        variable = self.variables[name]
        if isinstance(variable, Covariate):
            return variable.encode(variable.values)
        by_level = variable.encode(np.arange(len(variable.levels)))
        return scipy.sparse.csr_array(by_level)[variable.codes]

    def at(self, values: Mapping[str, Array]) -> Floats:
        """The matrix for other rows, from factors' codes and covariates' values.

        A variable that is left out has columns of zeros: a covariate is then at its centre, and a
        factor at its baseline or, if sum-coded, averaged over its levels.
        """
        return self._build(values, len(next(iter(values.values()))))

    @property
    def columns(self) -> list[tuple[Term, tuple[int, ...]]]:
        """Each column's term, and which of each of that term's variables' columns it multiplies."""
        return [
            (term, which)
            for term in (INTERCEPT, *self.terms)
            for which in product(*(range(self.variables[name].width) for name in term))
        ]

    def _build(self, values: Mapping[str, Array], rows: int) -> Floats:
        def encoded(name: str) -> Floats:
            variable = self.variables[name]
            if name in values:
                return variable.encode(values[name])
            return np.zeros((rows, variable.width))

        blocks = (reduce(row_products, map(encoded, term)) for term in self.terms)
        return np.hstack([np.ones((rows, 1)), *blocks])


def row_products(left: Floats, right: Floats) -> Floats:
    """Every product of a column of each. A single row stands for all."""
    products = left[:, :, None] * right[:, None, :]
    return products.reshape(len(products), left.shape[1] * right.shape[1])


def has_full_rank(matrix: Floats) -> bool:
    """Whether every coefficient can be told apart, whatever the columns' units."""
    scaled = matrix / np.maximum(abs(matrix).max(axis=0), 1e-300)
    return bool(np.linalg.matrix_rank(scaled, 1e-8) == matrix.shape[1])


def weighted_gram(matrix: Sparse, weights: Floats) -> Floats:
    """XᵀWX."""
    return np.asarray((matrix.T @ scale_rows(matrix, weights)).toarray())


def scale_rows(matrix: Sparse, factors: Floats) -> Sparse:
    values = matrix.data * factors.repeat(np.diff(matrix.indptr))
    return scipy.sparse.csr_array((values, matrix.indices, matrix.indptr), matrix.shape)


def invert_gram(gram: Floats) -> Floats:
    """The pseudo-inverse of XᵀWX, whatever the sizes of the columns."""
    sizes = np.sqrt(np.maximum(gram.diagonal(), 1e-300))
    scale = np.outer(sizes, sizes)
    return np.asarray(np.linalg.pinv(gram / scale, hermitian=True) / scale)


def find_dependence(matrix: Sparse) -> tuple[Mask, Floats]:
    """Which columns are independent of those before them, and the others in terms of these.

    The second has shape (independent, others). The columns should be of like sizes.
    """
    gram = (matrix.T @ matrix).toarray()
    left, independent = gram.copy(), np.zeros(len(gram), bool)
    for at in range(len(gram)):
        if left[at, at] > 1e-9 * max(gram[at, at], 1):
            independent[at] = True
            left[at:, at:] -= np.outer(left[at, at:], left[at, at:] / left[at, at])
    own = gram[independent]
    return independent, np.linalg.solve(own[:, independent], own[:, ~independent])
