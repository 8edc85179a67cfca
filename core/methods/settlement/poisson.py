"""Poisson regression with an identity or a log link, for many data sets at once.

Designs are (sets, rows, terms), of full rank, and can make a constant. Counts are (sets, rows).
"""

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats

_MOST_STEPS = 200
# The share of the way to the boundary that one step may go.
_CAUTION = 0.995


def row_deviances(counts: Floats, means: Floats) -> Floats:
    terms = scipy.special.xlogy(counts, counts / np.maximum(means, 1e-300)) - counts + means
    doubled: Floats = 2 * terms
    return doubled


def deviance(counts: Floats, means: Floats) -> Floats:
    total: Floats = np.maximum(row_deviances(counts, means).sum(axis=-1), 0)
    return total


def _newton(basis: Floats, weights: Floats, residuals: Floats) -> Floats:
    """The change in each row's linear predictor."""
    across = basis.transpose(0, 2, 1)
    curvature = (across * weights[:, None]) @ basis
    # Zeros alone give no curvature, and a flat direction must not stop the others.
    ridge = 1e-15 * np.einsum("sii->s", curvature)[:, None, None] * np.eye(basis.shape[2])
    change: Floats = (basis @ np.linalg.solve(curvature + ridge, across @ residuals[..., None]))[
        ..., 0
    ]
    return change


def _room(values: Floats, change: Floats) -> Floats:
    """The longest step, up to a whole one, that keeps all values above zero."""
    room: Floats = 1 / np.maximum((-change / values).max(axis=1, keepdims=True) / _CAUTION, 1)
    return room


def _identity_means(basis: Floats, counts: Floats) -> Floats:
    """A primal–dual interior-point method, since the optimum often has a mean of exactly zero.

    At the optimum, mean × pull = count in every row, and the pulls balance. Zeros are given a
    small count, which keeps their means positive and shrinks to nothing.
    """
    is_zero, scale = counts == 0, counts.mean(axis=1, keepdims=True)
    counts = counts / scale
    means, pulls, active = np.ones(counts.shape), np.ones(counts.shape), np.arange(len(counts))
    caution = np.ones((len(counts), 1))
    for _ in range(_MOST_STEPS):
        mean, pull, zero = means[active], pulls[active], is_zero[active]
        gap = (mean * pull * zero).sum(axis=1, keepdims=True) / np.maximum(
            zero.sum(axis=1, keepdims=True), 1
        )
        # After a short step the small count falls more slowly, to come away from the boundary.
        wanted = counts[active] + zero * np.maximum(
            gap * np.maximum((1 - caution[active]) ** 2, 0.05), 1e-13
        )
        change = _newton(basis[active], pull / mean, wanted / mean - 1)
        pull_change = (wanted - pull * change) / mean - pull
        steps = _room(mean, change), _room(pull, pull_change)
        means[active], pulls[active] = mean + steps[0] * change, pull + steps[1] * pull_change
        caution[active] = np.minimum(*steps)
        moving = (abs(mean * pull - wanted) + abs(pull * change)).max(axis=1) > 1e-9
        active = active[moving | (gap[:, 0] > 1e-11) | (caution[active, 0] < 1)]
        if not len(active):
            break
    scaled: Floats = means * scale
    return scaled


def _log_means(basis: Floats, counts: Floats) -> Floats:
    logs = np.log(counts.mean(axis=1, keepdims=True)) + np.zeros(counts.shape)
    current = deviance(counts, np.exp(logs))
    for _ in range(_MOST_STEPS):
        change, previous = _newton(basis, np.exp(logs), counts - np.exp(logs)), current
        for _ in range(60):
            current = deviance(counts, np.exp(np.minimum(logs + change, 300)))
            if not (worse := current > previous + 1e-9).any():
                break
            change[worse] /= 2
        logs = logs + change
        if (previous - current < 1e-12 * (1 + current)).all():
            break
    found: Floats = logs
    return found


def fit_poisson(designs: Floats, counts: Floats, link: str) -> tuple[Floats, Floats]:
    """The coefficients, and the fitted means. No data set may be all zeros."""
    basis, triangle = np.linalg.qr(designs)
    linear = (_identity_means if link == "identity" else _log_means)(basis, counts)
    coefficients = np.linalg.solve(triangle, basis.transpose(0, 2, 1) @ linear[..., None])[..., 0]
    return coefficients, linear if link == "identity" else np.exp(linear)
