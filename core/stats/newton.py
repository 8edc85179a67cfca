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
_DIFFERENCE, _LAST_STEP = 1e-6, 1e-4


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


def maximize(
    log_likelihood: LogLikelihood, starts: Floats, patience: int, is_even: Mask
) -> Steps[Maxima]:
    """`starts` has shape (starts, k), on a scale like a logit's.

    `patience` is how many gradients cost as much as a Hessian, and so how often one is taken.
    `is_even` marks the coordinates whose sign makes no difference.
    """
    points, count = starts.copy(), len(starts)
    value, gradient, curvature = yield from log_likelihood(points, True)
    radius, age = np.full(count, _LONGEST_STEP), np.zeros(count)
    is_exact, converged, is_done, is_following = np.zeros((4, count), bool)
    noise, is_early, last = 1e-14 * (1 + abs(value)), True, 0 * points
    for number in range(_MOST_STEPS):
        step, gain, is_flat, is_firm = _propose(curvature, gradient, radius)
        # So short a step lands where Newton says, and leaves the Hessian as it is.
        if (is_last := is_exact & is_firm & ~is_done & (abs(step).max(axis=1) < _LAST_STEP)).any():
            points[is_last] += step[is_last]
            value[is_last] += gain[is_last]
            is_flat, gain = is_flat | is_last, gain * ~is_last
        is_early &= number < _MOST_OUTER_STEPS and gain.max() > 0.05
        is_near = (is_flat | (gain < noise) | (radius < 1e-7)) & ~is_done
        converged |= is_near & is_exact & (gain < 1e-5)
        is_done = is_done | (is_near & is_exact)
        if count > 1:
            standing = np.where(is_following, -np.inf, value)
            is_following |= _follows(np.where(is_even, abs(points), points), standing)
        if (is_done := is_done | is_following).all():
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
    kept = ~is_following
    return Maxima(points[kept], value[kept], curvature[kept], converged[kept])


def _follows(points: Floats, value: Floats) -> Mask:
    """The searches that have come upon a better one's path, and need not go on."""
    is_close = abs(points[:, None] - points).max(axis=2) < 0.05
    place = np.argsort(np.argsort(-value, kind="stable"))
    return np.asarray((is_close & (place < place[:, None])).any(axis=1))


def _propose(
    curvature: Floats, gradient: Floats, radius: Floats
) -> tuple[Floats, Floats, Mask, Mask]:
    """Newton's step, its gain, whether no slope is left, and whether all directions curve well.

    No direction's curvature counts as less than the steepest slope over the radius. That keeps
    the step uphill and within the radius, and stops it from sliding along a ridge.
    """
    values, vectors = np.linalg.eigh(curvature)
    slopes = np.einsum("pk,pkj->pj", gradient, vectors)
    steepest = abs(slopes).max(axis=1)
    moves = slopes / np.maximum(abs(values), (steepest / radius)[:, None] + 1e-300)
    gain = (slopes * moves).sum(axis=1) / 2
    is_firm = values[:, 0] > np.maximum(np.maximum(1e-4 * values[:, -1], 1), steepest / radius)
    return np.einsum("pkj,pj->pk", vectors, moves), gain, steepest < 1e-6, is_firm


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
