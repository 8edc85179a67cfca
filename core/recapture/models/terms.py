"""A model as data: the terms of each of its rates, and the design that they make.

A design's column is a product of a part for the rate's cell (its occasion, site or class), a part
for the animal, and perhaps a flag such as "just caught". The parts are kept apart, since their
whole product would be as large as animals × occasions × coefficients.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from itertools import combinations
from math import prod
from typing import NamedTuple

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints
from crabwise.core.recapture.models.encounters import Variable, values_of
from crabwise.core.recapture.models.links import Link
from crabwise.core.stats.design import INTERCEPT, Design, Factor, Term, row_products

TIME, TREND, GROUP, STATE, SESSION, MIXTURE = "t", "T", "g", "state", "session", "mixture"
# Flags: they depend on the animal's history as well as on the occasion.
TRANSIENT, BEHAVIOUR = "transient", "behaviour"
FLAGS = (TRANSIENT, BEHAVIOUR)
_FLAG = Factor(("", ""), np.zeros(0, np.int64), "treatment")
# Sums of products of variables: sex*t+size is (("sex", "t"), ("size",)).
Formula = tuple[Term, ...]


@dataclass(frozen=True, eq=False)
class Model:
    name: str
    # By each rate's symbol.
    formulas: Mapping[str, Formula]
    # Tells apart models whose names are the same.
    variant: str = ""

    def variables(self, *rates: str) -> list[str]:
        """Those of these rates, or of all."""
        formulas = (f for rate, f in self.formulas.items() if not rates or rate in rates)
        return list(dict.fromkeys(name for f in formulas for term in f for name in term))


def expand(formula: Formula) -> tuple[Term, ...]:
    """With the lower terms of each product, and none twice."""
    terms = (t for own in formula for n in range(len(own)) for t in combinations(own, n + 1))
    first: dict[frozenset[str], Term] = {}
    for term in terms:
        first.setdefault(frozenset(term), term)
    return tuple(sorted(first.values(), key=len))


def numbered_factor(codes: Array, start: int = 1) -> Factor:
    levels = tuple(str(number + start) for number in range(int(codes.max(initial=0)) + 1))
    return Factor(levels, codes, "treatment")


@dataclass(frozen=True, eq=False)
class Rate:
    """A parameter of a family, with a value in each of its cells. Time is the first axis."""

    link: Link
    shape: tuple[int, ...]
    # The occasion that each step along the first axis belongs to.
    occasions: Ints
    # Those that it can depend on, with a value for each cell, flattened.
    variables: Mapping[str, Variable] = field(default_factory=dict)
    flags: tuple[str, ...] = ()
    # Cells with different numbers here share no coefficient, and those with −1 have η = 0.
    parts: Ints | None = None

    def over_time(self, values: Floats) -> Floats:
        """With a value for each step of time, where one may stand for all."""
        return values if len(values) == self.shape[0] else values.repeat(self.shape[0], axis=0)


class _Block(NamedTuple):
    columns: Ints
    # Shapes (cells, columns), (columns, 1, rows) and (occasions, 1…, 1, rows).
    cells: Floats
    rows: Floats
    mask: Floats | None


@dataclass(frozen=True, eq=False)
class BoundDesign:
    """A rate's design for some rows. Coefficients have shape (columns, points)."""

    # The rate's, but with one step of time if all are alike.
    shape: tuple[int, ...]
    blocks: list[_Block]

    def predict(self, coefficients: Floats) -> Floats:
        """η, of shape (*cells, points, rows), with one row if all are alike."""
        parts = []
        for columns, cells, rows, mask in self.blocks:
            weighted = coefficients[columns, :, None] * rows
            eta = cells @ weighted.reshape(len(columns), -1)
            eta = eta.reshape(*self.shape, *weighted.shape[1:])
            parts.append(eta if mask is None else eta * mask)
        return reduce(np.add, parts)

    def add_scores(self, d_eta: Floats, scores: Floats, weights: Floats | None) -> None:
        """Fills `scores`, of shape (columns, points, rows), from ∂lnP/∂η.

        With `weights`, it has one row: their weighted sum.
        """
        for columns, cells, rows, mask in self.blocks:
            own = d_eta if mask is None else d_eta * mask
            if weights is None:
                scores[columns] = (cells.T @ own.reshape(len(cells), -1)).reshape(
                    -1, *scores.shape[1:]
                ) * rows
            else:
                # Summing over the rows first spares a table of cells × rows × columns.
                sums = own.reshape(-1, len(weights)) @ (rows[:, 0] * weights).T
                sums = sums.reshape(len(cells), -1, sums.shape[1])
                scores[columns, :, 0] = (sums * cells[:, None]).sum(axis=0).T


@dataclass(frozen=True, eq=False)
class RateDesign:
    rate: Rate
    formula: Formula
    traits: Mapping[str, Variable]

    @cached_property
    def design(self) -> Design:
        flags = dict.fromkeys(self.rate.flags, _FLAG)
        return Design(0, {**self.traits, **self.rate.variables, **flags}, expand(self.formula))

    @cached_property
    def _crossed(self) -> dict[str, Factor] | None:
        """Its factors, if it has a coefficient for every combination of them and no other."""
        variables = {n: self.design.variables[n] for term in self.design.terms for n in term}
        factors = {n: v for n, v in variables.items() if isinstance(v, Factor) and n not in FLAGS}
        is_whole = len(self.design.terms) == 2 ** len(variables) - 1
        return factors if is_whole and len(factors) == len(variables) else None

    @property
    def is_saturated(self) -> bool:
        """Each column is then the indicator of one combination, and its coefficient that η."""
        return self._crossed is not None

    @cached_property
    def _coding(self) -> tuple[tuple[Term, ...], Mapping[str, Variable]]:
        if self._crossed is None:
            return (INTERCEPT, *self.design.terms), self.design.variables
        factors = {name: replace(own, coding="indicator") for name, own in self._crossed.items()}
        return (tuple(factors),), factors

    @cached_property
    def _parts(self) -> Floats:
        """Shape (cells, parts)."""
        if (parts := self.rate.parts) is None:
            return np.ones((int(np.prod(self.rate.shape)), 1))
        return np.asarray(parts.reshape(-1, 1) == np.arange(parts.max() + 1), float)

    @cached_property
    def size(self) -> int:
        terms, variables = self._coding
        return int(self._parts.shape[1] * sum(prod(variables[n].width for n in t) for t in terms))

    @property
    def columns(self) -> list[tuple[Term, tuple[int, ...], int]]:
        """Those that are reported: as `Design.columns`, each with its part."""
        return [(*own, part) for own in self.design.columns for part in range(self._parts.shape[1])]

    def bind(self, values: Mapping[str, Array], flags: Mapping[str, Array]) -> BoundDesign:
        """For rows with these traits, and flags of shape (occasions, rows).

        Any other variable among `values`, be it a flag or the cells' own, is held at that value.
        """
        blocks: dict[tuple[str, ...], list[tuple[Floats, Floats, Ints]]] = {}
        start = 0
        for term in self._coding[0]:
            masked = tuple(n for n in term if n in self.rate.flags and n not in values)
            cells, rows = self._encode([n for n in term if n not in masked], values)
            columns = np.arange(start, start := start + cells.shape[1])
            if len(columns):
                blocks.setdefault(masked, []).append((cells, rows, columns))
        joined = [self._join(own, [flags[name] for name in names]) for names, own in blocks.items()]
        count, *others = self.rate.shape
        if len(joined) == 1 and joined[0].mask is None:
            cells = joined[0].cells.reshape(count, prod(others), -1)
            if (cells == cells[0]).all():
                return BoundDesign((1, *others), [joined[0]._replace(cells=cells[0])])
        return BoundDesign(self.rate.shape, joined)

    def _encode(self, names: Iterable[str], values: Mapping[str, Array]) -> tuple[Floats, Floats]:
        """A term's columns: their parts for the cells, and for the rows."""
        cells: Floats = np.ones((len(self._parts), 1))
        rows: Floats = np.ones((1, 1))
        for name in names:
            variable = self._coding[1][name]
            ones = np.ones((1, variable.width))
            is_of_rows = name in values
            encoded = variable.encode(values[name] if is_of_rows else values_of(variable))
            cells = row_products(cells, ones if is_of_rows else encoded)
            rows = row_products(rows, encoded if is_of_rows else ones)
        return row_products(cells, self._parts), rows.repeat(self._parts.shape[1], axis=1)

    def _join(self, terms: list[tuple[Floats, Floats, Ints]], flags: list[Array]) -> _Block:
        cells, rows, columns = zip(*terms, strict=True)
        length = max(map(len, rows))
        stacked = np.vstack([np.broadcast_to(own, (length, own.shape[1])).T for own in rows])
        mask = None
        if flags:
            mask = np.prod(flags, axis=0, dtype=float)
            mask = mask.reshape(len(mask), *[1] * len(self.rate.shape), -1)
        return _Block(np.concatenate(columns), np.hstack(cells), stacked[:, None], mask)

    def matrix(self, values: Mapping[str, Array]) -> Floats:
        """The whole design, shape (*cells, rows, columns), with its flags among `values`."""
        eta = self.bind(values, {}).predict(np.eye(self.size))
        return np.swapaxes(self.rate.over_time(eta), -1, -2)

    def to_reported(self) -> Floats:
        """The matrix that gives the coefficients of `columns`, on the covariates' own scales."""
        if self._crossed:
            codes = np.indices([len(own.levels) for own in self._crossed.values()])
            rows = self.design.at(dict(zip(self._crossed, map(np.ravel, codes), strict=True)))
            return np.asarray(np.kron(np.linalg.inv(rows).round(), np.eye(self._parts.shape[1])))
        keys = [(dict(zip(term, own, strict=True)), part) for term, own, part in self.columns]
        place = {(frozenset(own.items()), part): at for at, (own, part) in enumerate(keys)}
        whole = np.eye(self.size)
        for name in dict.fromkeys(name for term in self.formula for name in term):
            if isinstance(variable := self.design.variables[name], Factor):
                continue
            # β·(x − c)/s is β/s on x, and −βc/s on the term without x.
            change = np.eye(self.size)
            for at, (own, part) in enumerate(keys):
                if name in own:
                    lower = place[frozenset(own.items() - {(name, 0)}), part]
                    change[[at, lower], at] = 1 / variable.scale, -variable.centre / variable.scale
            whole = change @ whole
        return whole
