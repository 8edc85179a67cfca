"""Maximising a likelihood whose gradient is exact, from several starts at once.

The first steps take the curvature from the outer product of the scores (Berndt, Hall, Hall and
Hausman 1974), the next from BFGS updates, and the last from differences of the gradient. scipy's
optimisers can use neither the scores nor many points in one call, and cannot be paused.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.common.steps import Steps

_LONGEST_STEP, _MOST_STEPS, _MOST_OUTER_STEPS = 2.0, 400, 4
_DIFFERENCE = 1e-6


class Evaluation(NamedTuple):
    """At points of shape (points, k)."""

    # lnL (points,), its gradient (points, k) and, if asked for, Σ ssᵀ over the scores s.
    value: Floats
    gradient: Floats
    outer: Floats


# From points, and whether the outer product is wanted.
LogLikelihood = Callable[[Floats, bool], Steps[Evaluation]]


class Maxima(NamedTuple):
    """Where each start led, with the observed information there, shape (starts, k, k)."""

    points: Floats
    values: Floats
    information: Floats
    converged: Mask


def maximize(log_likelihood: LogLikelihood, starts: Floats, patience: int) -> Steps[Maxima]:
    """`starts` has shape (starts, k), on a scale like a logit's.

    `patience` is how many gradients cost as much as a Hessian, and so how often one is taken.
    """
    points, count = starts.copy(), len(starts)
    value, gradient, curvature = yield from log_likelihood(points, True)
    radius, age = np.full(count, _LONGEST_STEP), np.zeros(count)
    is_exact, converged, is_done = np.zeros((3, count), bool)
    noise, is_early, last = 1e-14 * (1 + abs(value)), True, 0 * points
    for number in range(_MOST_STEPS):
        step, gain, is_flat = _propose(curvature, gradient, radius)
        is_early &= number < _MOST_OUTER_STEPS and gain.max() > 0.05
        is_near = (is_flat | (gain < noise) | (radius < 1e-7)) & ~is_done
        converged |= is_near & is_exact & (gain < 1e-5)
        if (is_done := is_done | (is_near & is_exact) | _follows(points, value, is_done)).all():
            break
        due = ~is_done & ~is_exact & (is_near | ((age >= patience) & (not is_early)))
        if due.any():
            own = points[due], gradient[due], curvature[due]
            curvature[due] = yield from _information(log_likelihood, *own)
            is_exact[due], age[due], radius[due] = True, 0, np.maximum(radius[due], 0.01)
            continue
        # Towards a maximum at infinity Newton takes the same step again and again.
        is_crawling = abs(step - last).sum(axis=1) < 0.15 * abs(step).sum(axis=1)
        last, active = step.copy(), np.flatnonzero(~is_done)
        step[is_crawling & (gain < 0.01) & (radius == _LONGEST_STEP)] *= 3
        trial = yield from log_likelihood(points[active] + step[active], is_early)
        is_better = trial.value >= value[active] - noise[active]
        moved, stuck = active[is_better], active[~is_better]
        change = gradient[moved] - trial.gradient[is_better]
        curvature[moved] = (
            trial.outer[is_better] if is_early else _update(curvature[moved], step[moved], change)
        )
        points[moved] += step[moved]
        value[moved], gradient[moved] = trial.value[is_better], trial.gradient[is_better]
        radius[moved], is_exact[moved] = np.minimum(3 * radius[moved], _LONGEST_STEP), False
        radius[stuck] = np.minimum(radius[stuck], abs(step[stuck]).max(axis=1)) / 4
        age[active] += 1
        is_early &= not len(stuck)
    if len(left := np.flatnonzero(~is_done & ~is_exact)):
        own = points[left], gradient[left], curvature[left]
        curvature[left] = yield from _information(log_likelihood, *own)
    kept = ~_follows(points, value, np.zeros(count, bool))
    return Maxima(points[kept], value[kept], curvature[kept], converged[kept])


def _follows(points: Floats, value: Floats, is_done: Mask) -> Mask:
    """The searches that have come upon a better one's path, and need not go on."""
    if len(points) == 1:
        return is_done
    is_close = abs(points[:, None] - points).max(axis=2) < 0.05
    place = np.argsort(np.argsort(-value, kind="stable"))
    return np.asarray((is_close & (place < place[:, None])).any(axis=1))


def _propose(curvature: Floats, gradient: Floats, radius: Floats) -> tuple[Floats, Floats, Mask]:
    """Newton's step, the gain that it promises, and whether no slope is left.

    No direction's curvature counts as less than the steepest slope over the radius. That keeps
    the step uphill and within the radius, and stops it from sliding along a ridge.
    """
    values, vectors = np.linalg.eigh(curvature)
    slopes = np.einsum("pk,pkj->pj", gradient, vectors)
    steepest = abs(slopes).max(axis=1)
    moves = slopes / np.maximum(abs(values), (steepest / radius)[:, None] + 1e-300)
    gain = (slopes * moves).sum(axis=1) / 2
    return np.einsum("pkj,pj->pk", vectors, moves), gain, steepest < 1e-6


def _update(curvature: Floats, step: Floats, change: Floats) -> Floats:
    """BFGS, left out where the step shows no downward curve."""
    pushed = np.einsum("pjk,pk->pj", curvature, step)
    found, expected = (step * change).sum(axis=1), (step * pushed).sum(axis=1)
    is_usable = np.minimum(found, expected) > 1e-20
    gained, lost = (
        vector[:, :, None] * vector[:, None] / np.where(is_usable, size, np.inf)[:, None, None]
        for vector, size in ((change, found), (pushed, expected))
    )
    return np.asarray(curvature + gained - lost)


def _information(
    log_likelihood: LogLikelihood, points: Floats, gradient: Floats, guess: Floats
) -> Steps[Floats]:
    """−∂²lnL/∂θ², by forward differences of the gradient along the eigenvectors of a guess at it.

    Along the axes, the error in the steep directions would swamp the nearly flat ones.
    """
    count, size = points.shape
    directions = np.linalg.eigh(guess)[1].transpose(0, 2, 1)
    nearby = (points[:, None] + _DIFFERENCE * directions).reshape(-1, size)
    there = (yield from log_likelihood(nearby, False)).gradient.reshape(count, size, size)
    found = directions.transpose(0, 2, 1) @ (gradient[:, None] - there) / _DIFFERENCE
    return np.asarray((found + found.transpose(0, 2, 1)) / 2)
