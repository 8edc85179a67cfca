"""Fitting one model, and finding which of its parameters the data can tell."""

from dataclasses import dataclass

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints, Mask
from crabwise.core.recapture.cjs.likelihood import Counts, information, log_likelihood

# From each way that a rate can vary to its symbol in a model's name.
STRUCTURES = {"constant": ".", "time": "t", "group": "g", "both": "g*t"}
_EDGE = 1e-8
_NEAR_EDGE = 1e-4


@dataclass(frozen=True, eq=False)
class Model:
    name: str
    counts: Counts
    # Each interval over the mean one, for which the survival parameters are stated.
    lengths: Floats
    # The parameter behind each φ, and then behind each p.
    index: Ints

    @classmethod
    def of(cls, counts: Counts, lengths: Floats, phi: str, p: str) -> "Model":
        groups, times = np.indices(counts.released.shape)
        ways = {
            "constant": 0 * times,
            "time": times,
            "group": groups,
            "both": groups * len(lengths) + times,
        }
        index = np.array([ways[phi], ways[p] + ways[phi].max() + 1])
        return cls(f"phi({STRUCTURES[phi]})p({STRUCTURES[p]})", counts, lengths, index)

    @property
    def size(self) -> int:
        return int(self.index.max()) + 1

    def minus_log_likelihood(self, parameters: Floats) -> tuple[float, Floats]:
        survival, p = parameters[self.index]
        value, by_log_phi, by_p = log_likelihood(self.counts, survival**self.lengths, p)
        slopes = np.concatenate([by_log_phi * self.lengths / survival, by_p])
        return -value, -np.bincount(self.index.ravel(), slopes.ravel()).astype(float)

    def estimable(self) -> tuple[int, Mask]:
        """How many parameters the design can tell apart, and which it can tell by themselves."""
        # Any point will do that is not special, and these are spread by the golden ratio.
        survival, p = (0.3 + 0.4 * (np.arange(1, self.size + 1) * 0.618034 % 1))[self.index]
        scale = np.append(self.lengths, np.ones(len(self.lengths)))
        total = np.zeros((self.size, self.size))
        for group, matrix in enumerate(information(self.counts, survival, p)):
            own = self.index[:, group].ravel()
            np.add.at(total, (own[:, None], own), matrix * np.outer(scale, scale))
        _, rank, alone = _inverse(total, 1e-9)
        return rank, alone


@dataclass(frozen=True, eq=False)
class Fit:
    model: Model
    minus_2_log_likelihood: float
    estimable: int
    converged: bool
    # NaN for a parameter that cannot be told by itself. One at 0 or 1 has no variance.
    estimates: Floats
    variances: Floats
    raw: Floats


def fit(model: Model, start: Fit | None = None) -> Fit:
    """`start` is the fit of the constant model, from which the others set out."""
    begin = np.full(model.size, 0.5)
    if start:
        begin[model.index] = np.clip(start.raw[start.model.index], 0.05, 0.95)
    # Each parameter is scaled by the releases that bear on it, so that all curve alike, and the
    # search takes the same steps for a thousand times the animals.
    releases = model.counts.released.sum() + 1
    shares = np.bincount(model.index.ravel()) / model.index[0].size
    scale = np.sqrt(4 * shares)

    def objective(scaled: Floats) -> tuple[float, Floats]:
        value, slopes = model.minus_log_likelihood(np.clip(scaled / scale, _EDGE, 1 - _EDGE))
        return value / releases, slopes / scale / releases

    best = scipy.optimize.minimize(
        objective,
        begin * scale,
        jac=True,
        method="L-BFGS-B",
        bounds=scipy.optimize.Bounds(_EDGE * scale, (1 - _EDGE) * scale),
        options={"ftol": 1e-14, "gtol": 1e-8, "maxcor": 20, "maxiter": 2000},
    )
    found = np.clip(best.x / scale, _EDGE, 1 - _EDGE)
    inside = abs(found - 0.5) < 0.5 - _NEAR_EDGE
    count, alone = model.estimable()
    variances = np.full(model.size, np.nan)
    covariance, _, is_curved = _inverse(_hessian(model, found, inside), 1e-5)
    variances[inside] = np.diag(covariance)
    alone[inside] &= is_curved
    slopes = objective(found * scale)[1][inside]
    estimates = np.where(alone, np.where(inside, found, found.round()), np.nan)
    converged = bool(abs(slopes).max(initial=0) < 1e-3)
    return Fit(
        model,
        2 * best.fun * releases,
        count,
        converged,
        estimates,
        np.where(alone, variances, np.nan),
        found,
    )


def _hessian(model: Model, at: Floats, inside: Mask) -> Floats:
    """By differences of the exact gradient."""
    here, steps = model.minus_log_likelihood(at)[1], np.diag(1e-7 * np.minimum(at, 1 - at))
    rows = [
        (model.minus_log_likelihood(at + step)[1] - here)[inside] / step.sum()
        for step in steps[inside]
    ]
    hessian = np.array(rows).reshape(inside.sum(), inside.sum())
    return np.asarray((hessian + hessian.T) / 2)


def _inverse(matrix: Floats, flat: float) -> tuple[Floats, int, Mask]:
    """The inverse over the curved directions, their number, and the parameters within them."""
    size = np.sqrt(np.where(np.diag(matrix) > 1e-9, np.diag(matrix), np.inf))
    values, vectors = np.linalg.eigh(matrix / np.outer(size, size))
    curved = values > flat
    inverse = (vectors[:, curved] / values[curved]) @ vectors[:, curved].T / np.outer(size, size)
    return inverse, int(curved.sum()), (vectors[:, ~curved] ** 2).sum(axis=1) < 1e-4
