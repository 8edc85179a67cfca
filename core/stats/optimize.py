"""Finding a likelihood's maximum, and its curvature there.

`fisher_scoring` is for likelihoods whose information is known, and `minimize_bounded` for those
that have only a gradient.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints, Mask

# From parameters (fits, k), and which of the fits those are, to each one's deviance (fits,),
# score ∂ lnL/∂θ (fits, k) and expected information (fits, k, k).
Scorer = Callable[[Floats, Ints], tuple[Floats, Floats, Floats]]
# From parameters (k,) to the value to minimise and its gradient (k,).
Objective = Callable[[Floats], tuple[float, Floats]]


class ScoringResult(NamedTuple):
    parameters: Floats
    deviance: Floats
    converged: Mask


def fisher_scoring(
    scorer: Scorer,
    starts: Floats,
    *,
    steps: int = 200,
    damping: float = 1e-7,
    longest_step: float = np.inf,
    tolerance: float = 1e-11,
) -> ScoringResult:
    """Many fits at once, by steps of (I + λ·diag I)⁻¹U, as Levenberg and Marquardt damp them.

    λ starts at `damping`, falls after a step that lowers the deviance, and rises after one that
    does not, which is then not taken. A fit ends when its deviance changes by under `tolerance`.
    scipy's optimisers take one problem at a time, and mixtures and simulations have hundreds.
    """
    parameters, active = starts.copy(), np.arange(len(starts))
    deviance, score, information = scorer(parameters, active)
    ridge, identity = np.full(len(starts), damping), np.eye(starts.shape[1])
    # Any less would be lost in rounding, and leave a flat direction singular.
    least_ridge = max(1e-7 * damping, 1e-14)
    for _ in range(steps):
        diagonal = np.einsum("sii->si", information[active])
        diagonal = diagonal + 1e-6 * diagonal.max(axis=1, keepdims=True) + 1e-9
        damped = information[active] + identity * (ridge[active, None] * diagonal)[:, None]
        step = np.linalg.solve(damped, score[active, :, None])[..., 0]
        step /= np.maximum(abs(step).max(axis=1, keepdims=True) / longest_step, 1)
        trial = scorer(parameters[active] + step, active)
        gain = deviance[active] - trial[0]
        better = gain > 0
        parameters[active[better]] += step[better]
        for kept, new in zip((deviance, score, information), trial, strict=True):
            kept[active[better]] = new[better]
        ridge[active] = np.maximum(ridge[active] * np.where(better, 0.2, 8), least_ridge)
        active = active[~(abs(gain) < tolerance) & (ridge[active] < 1e7)]
        if not len(active):
            break
    return ScoringResult(parameters, deviance, ~np.isin(np.arange(len(starts)), active))


def minimize_bounded(
    objective: Objective, start: Floats, bounds: tuple[float, float], scale: Floats, size: float
) -> tuple[Floats, float]:
    """The parameters and the least value, by L-BFGS-B on parameters multiplied by `scale`.

    The objective is divided by `size`, the number of observations, so that the search takes the
    same steps for a thousand times the data.
    """

    def scaled(point: Floats) -> tuple[float, Floats]:
        value, gradient = objective(np.clip(point / scale, *bounds))
        return value / size, gradient / scale / size

    best = scipy.optimize.minimize(
        scaled,
        start * scale,
        jac=True,
        method="L-BFGS-B",
        bounds=scipy.optimize.Bounds(bounds[0] * scale, bounds[1] * scale),
        options={"ftol": 1e-14, "gtol": 1e-8, "maxcor": 20, "maxiter": 2000},
    )
    return np.clip(best.x / scale, *bounds), float(best.fun) * size


def numerical_hessian(objective: Objective, at: Floats, steps: Floats, free: Mask) -> Floats:
    """Over the `free` parameters, by forward differences of the exact gradient."""
    gradient = objective(at)[1]
    rows = [
        (objective(at + step)[1] - gradient)[free] / step.sum() for step in np.diag(steps)[free]
    ]
    hessian = np.array(rows).reshape(free.sum(), free.sum())
    return np.asarray((hessian + hessian.T) / 2)


class InverseInformation(NamedTuple):
    covariance: Floats
    rank: int
    # The parameters that have no part in a direction along which the likelihood is flat.
    identifiable: Mask


def invert_information(information: Floats, flat: float) -> InverseInformation:
    """The pseudo-inverse, leaving out eigenvalues of the correlation form at or below `flat`."""
    size = np.sqrt(np.where(np.diag(information) > 1e-9, np.diag(information), np.inf))
    values, vectors = np.linalg.eigh(information / np.outer(size, size))
    curved = values > flat
    inverse = (vectors[:, curved] / values[curved]) @ vectors[:, curved].T / np.outer(size, size)
    identifiable = (vectors[:, ~curved] ** 2).sum(axis=1) < 1e-4
    return InverseInformation(inverse, int(curved.sum()), identifiable)


def flat_directions(information: Floats, flat: float) -> tuple[Floats, Floats]:
    """A root R of the pseudo-inverse RRᵀ, and the directions that it leaves out, as columns.

    Those are the eigenvectors of the correlation form whose eigenvalues are at or below `flat`.
    """
    diagonal = np.diag(information)
    size = np.sqrt(np.where(is_known := diagonal > 1e-9, diagonal, 1))
    values, vectors = np.linalg.eigh(information * np.outer(is_known / size, is_known / size))
    curved, vectors = values > flat, vectors / size[:, None]
    return vectors[:, curved] / np.sqrt(values[curved]), vectors[:, ~curved]
