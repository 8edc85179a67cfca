"""Fitting one model, and finding what its data and its design leave undetermined."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np
import scipy

from crabwise.core.common.arrays import Array, Floats, Mask
from crabwise.core.common.steps import Steps
from crabwise.core.recapture.models.encounters import values_of
from crabwise.core.recapture.models.likelihood import Likelihood
from crabwise.core.stats.design import Factor
from crabwise.core.stats.linearised import Linearised
from crabwise.core.stats.model import FittedModel
from crabwise.core.stats.newton import maximize
from crabwise.core.stats.optimize import flat_directions

_DIFFERENCE = 1e-6
# Maxima whose lnL are nearer than this are taken to be one.
_SAME_MAXIMUM = 0.01
# From coefficients of shape (points, size) to quantities of shape (…, points).
Quantity = Callable[[Floats], Floats]


class Ridge(NamedTuple):
    """The directions, shape (size, count), in which the likelihood is flat at a point."""

    point: Floats
    directions: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit(FittedModel):
    """`coefficients` are on the covariates' own scales, and `point` on standardised ones."""

    likelihood: Likelihood
    point: Floats
    # The point's covariance is dispersion·root·rootᵀ.
    root: Floats
    # At the maximum; and at an ordinary point, where only the design's own show.
    ridges: tuple[Ridge, ...]
    # lnL at each lower maximum that a start led to.
    false_maxima: tuple[float, ...] = ()

    def linearise(self, quantity: Quantity) -> Linearised:
        """By the delta method. What changes along a ridge cannot be estimated."""
        return self.propagate(lambda point: _differentiate(quantity, point))

    def propagate(self, with_gradient: Callable[[Floats], tuple[Floats, Floats]]) -> Linearised:
        """As `linearise`, from a function that gives a quantity and its gradient at one point."""
        value, gradient = here = with_gradient(self.point)
        is_free = np.zeros(value.shape, bool)
        for point, directions in self.ridges:
            own, slopes = here if point is self.point else with_gradient(point)
            along, whole = (np.sqrt((g**2).sum(axis=-1)) for g in (slopes @ directions, slopes))
            # At 0 or 1 a rate has all but stopped moving, and is known.
            least = 3e-4 * np.maximum(abs(own), 1) if point is self.point else 1e-7
            is_free |= along > np.maximum(0.01 * whole, least)
        loadings = np.sqrt(self.dispersion) * gradient @ self.root
        return Linearised(np.where(is_free, np.nan, value), loadings * ~is_free[..., None])

    @property
    def is_confounded(self) -> bool:
        return self.parameters < len(self.point)


def _differentiate(quantity: Quantity, point: Floats) -> tuple[Floats, Floats]:
    found = quantity(np.vstack([point, point + _DIFFERENCE * np.eye(len(point))]))
    return found[..., 0], (found[..., 1:] - found[..., :1]) / _DIFFERENCE


def fit_model(likelihood: Likelihood) -> Steps[Fit]:
    """By maximum likelihood, from the family's starts. Errors are from the Hessian."""
    starts = start_points(likelihood)
    patience = likelihood.patience(len(starts))
    maxima = yield from maximize(likelihood.evaluate, starts, patience, likelihood.is_angle)
    # Of starts that tie, one that converged is to be preferred.
    best = int(np.argmax(maxima.values + 1e-6 * maxima.converged))
    point, information = maxima.points[best], maxima.information[best]
    rank, ridges, on_boundary = likelihood.size, list[Ridge](), False
    values, vectors = np.linalg.eigh(information)
    if values[0] > max(0.02, 1e-5 * values[-1]) and not _is_near_pole(likelihood, point).any():
        root = vectors / np.sqrt(values)
    else:
        free, on_boundary = _interior_directions(likelihood, point)
        inner, flat = flat_directions(free.T @ information @ free, 1e-5)
        root, held = free @ inner, np.linalg.qr(free, "complete")[0][:, free.shape[1] :]
        own = Ridge(point, np.linalg.qr(np.hstack([free @ flat, held]))[0])
        design = yield from _design_ridge(likelihood, starts[0])
        rank -= design.directions.shape[1]
        ridges = [ridge for ridge in (own, design) if ridge.directions.shape[1]]
    lower = maxima.values[maxima.converged & (maxima.values < maxima.values[best] - _SAME_MAXIMUM)]
    fit = Fit(
        coefficients=point,
        covariance=information,
        log_likelihood=float(maxima.values[best]),
        parameters=rank,
        sample_size=likelihood.family.sample_size,
        converged=bool(maxima.converged[best]),
        on_boundary=on_boundary,
        likelihood=likelihood,
        point=point,
        root=root,
        ridges=tuple(ridges),
        false_maxima=tuple(np.unique(lower.round(2)).tolist()),
    )
    return _on_own_scales(fit)


def _is_near_pole(likelihood: Likelihood, point: Floats) -> Mask:
    """The angles whose rates are within about 0.001 of a bound."""
    here, there = likelihood.coefficients(point + np.array([[0], [1e-3]]))[1].T
    return np.asarray(np.maximum(abs(here), abs(there)) > 15)


def _on_own_scales(fit: Fit) -> Fit:
    likelihood, change = fit.likelihood, np.zeros((len(fit.point), len(fit.point)))
    for name, own in likelihood.slices.items():
        change[own, own] = likelihood.designs[name].to_reported()
    # Rows of one length, so that a covariate's unit has no say in what counts as flat.
    size = np.sqrt((change**2).sum(axis=1, keepdims=True))

    def with_gradient(point: Floats) -> tuple[Floats, Floats]:
        slopes = likelihood.coefficients(point[None])[1].T
        # At the pole itself the slope is rounded off to zero.
        return 0 * point, change / size * np.where(abs(slopes) < 0.3, 1e3, slopes)

    found = fit.propagate(with_gradient)
    loadings = found.loadings * size + found.value[:, None]
    coefficients = change @ likelihood.coefficients(fit.point[None])[0][:, 0] + found.value
    return replace(fit, coefficients=coefficients, covariance=loadings @ loadings.T)


def sample_values(likelihood: Likelihood) -> dict[str, Array]:
    """A few rows that span the design: each combination of labels, of flags, and of extremes."""
    traits = likelihood.family.encounters.traits
    labels = [name for name in likelihood.traits if isinstance(traits[name], Factor)]
    records = likelihood.records
    codes = np.column_stack([0 * records.first, *(records.traits[name] for name in labels)])
    ends = {
        name: np.percentile(values_of(traits[name]), [10, 90])
        for name in likelihood.traits
        if name not in labels
    } | dict.fromkeys(likelihood.flags, (0, 1))
    rows = [
        (*own[1:], *more) for own in np.unique(codes, axis=0) for more in product(*ends.values())
    ]
    return {name: np.array([row[at] for row in rows]) for at, name in enumerate([*labels, *ends])}


def project(
    likelihood: Likelihood, values: Mapping[str, Array], etas: Mapping[str, Array]
) -> Floats:
    """The points, shape (points, size), that come nearest to η of (*cells, rows, points)."""
    parts = []
    for name, design in likelihood.designs.items():
        matrix = design.matrix(values)
        eta = np.broadcast_to(etas[name], (*matrix.shape[:-1], etas[name].shape[-1]))
        rows, eta = matrix.reshape(-1, design.size), eta.reshape(-1, eta.shape[-1])
        # The least of ridges, for the columns that others make redundant.
        parts.append(np.linalg.solve(rows.T @ rows + 1e-9 * np.eye(design.size), rows.T @ eta))
    return likelihood.to_points(np.vstack(parts))


def start_points(likelihood: Likelihood) -> Floats:
    starts, family = likelihood.family.starts(likelihood.model), likelihood.family
    etas = {
        name: np.stack([np.broadcast_to(own[name], family.rates[name].shape) for own in starts], -1)
        for name in likelihood.designs
    }
    # The starts do not tell animals apart, so one at the baseline of everything stands for all.
    baseline: dict[str, Array] = {name: np.zeros(1, int) for name in likelihood.flags}
    for name in likelihood.traits:
        trait = family.encounters.traits[name]
        baseline[name] = np.array([0 if isinstance(trait, Factor) else trait.centre])
    return project(likelihood, baseline, {n: eta[..., None, :] for n, eta in etas.items()})


def _interior_directions(likelihood: Likelihood, point: Floats) -> tuple[Floats, bool]:
    """Directions, shape (size, count), that each move one rate that is not at a bound.

    All others are left out, so that a rate at 0 or 1 is held there. Also whether there is one.
    """
    values, blocks, on_boundary = sample_values(likelihood), [], False
    coefficients = likelihood.coefficients(point[None])[0][:, 0]
    for name, design in likelihood.designs.items():
        matrix = design.matrix(values)
        eta = (matrix @ coefficients[likelihood.slices[name]])[..., None, :]
        is_interior = design.rate.link.is_interior(eta).ravel()
        rows = matrix.reshape(-1, design.size)
        on_boundary |= bool((~is_interior & rows.any(axis=1)).any())
        rows = np.vstack([np.zeros(design.size), rows[is_interior]])
        triangle, order = scipy.linalg.qr(rows.T, mode="r", pivoting=True)
        pivots = order[: np.count_nonzero(abs(np.diag(triangle)) > 1e-8)]
        blocks.append(np.linalg.pinv(rows[pivots]))
    return scipy.linalg.block_diag(*blocks), on_boundary


def _design_ridge(likelihood: Likelihood, start: Floats) -> Steps[Ridge]:
    """What no data from this design could tell apart (Catchpole and Morgan 1997)."""
    # Any point will do that is not special, and these are spread by the golden ratio.
    shifts = np.arange(1, likelihood.size + 1)[:, None] ** 2 * 0.618034 % 1 - 0.5
    point = likelihood.to_points(likelihood.coefficients(start[None])[0] + shifts)[0]
    information = yield from likelihood.information_of_design(point, None)
    if flat_directions(information, 1e-9)[1].shape[1]:
        probes = likelihood.family.probes(likelihood)
        information = information + (yield from likelihood.information_of_design(point, probes))
    return Ridge(point, np.linalg.qr(flat_directions(information, 1e-9)[1])[0])
