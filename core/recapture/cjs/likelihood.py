"""The Cormack–Jolly–Seber likelihood and its gradient, from the m-array alone.

Arrays have a row for each group and a column for each interval: φ is survival over it, and p is
capture at its end.
"""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.methods.recapture.captures.tally import Captures


@dataclass(frozen=True, eq=False)
class Counts:
    released: Floats
    # Known to have lived through the interval, and so either seen or missed at its end.
    seen: Floats
    missed: Floats
    # Released at its start and never seen again.
    never: Floats
    # Whether interval j is interval i or a later one.
    onwards: Mask

    @classmethod
    def of(cls, captures: Captures) -> "Counts":
        released, count = captures.released[:, :-1], captures.count - 1
        never = released - captures.returned[:, :-1]
        onwards = np.triu(np.ones((count, count), bool))
        return cls(released, captures.recaptured[:, 1:], captures.missed[:, 1:], never, onwards)


def unseen_until(counts: Counts, phi: Floats, p: Floats) -> Floats:
    """For a release at the start of interval i: alive and not yet seen at the start of j."""
    steps = np.where(counts.onwards, (phi * (1 - p))[:, None, :], 1.0)
    reach = np.ones(steps.shape)
    np.cumprod(steps[:, :, :-1], axis=2, out=reach[:, :, 1:])
    return reach * counts.onwards


def log_likelihood(counts: Counts, phi: Floats, p: Floats) -> tuple[float, Floats, Floats]:
    """Its value, and its derivatives by log φ and by p."""
    reach = unseen_until(counts, phi, p)
    chi = np.maximum(1 - (reach @ (phi * p)[:, :, None])[:, :, 0], 1e-300)
    alive = counts.seen + counts.missed
    value = (
        alive * np.log(phi)
        + counts.seen * np.log(p)
        + counts.missed * np.log1p(-p)
        + counts.never * np.log(chi)
    )
    # χ(i) = 1 − φ + φ(1 − p)χ(i + 1); `pull` is how much the likelihood leans on each such step.
    pull = ((counts.never / chi)[:, None, :] @ reach)[:, 0, :] * phi
    later = np.ones(chi.shape)
    later[:, :-1] = chi[:, 1:]
    by_p = counts.seen / p - counts.missed / (1 - p) - pull * later
    return float(value.sum()), alive + pull * ((1 - p) * later - 1), by_p


def information(counts: Counts, phi: Floats, p: Floats) -> Floats:
    """For each group, a matrix over log φ and then p that is singular where they are confounded.

    It sums the squared slopes of the log of every cell of the m-array that has releases.
    """
    count = phi.shape[1]
    first, last = np.nonzero(counts.onwards)
    between = (first[:, None] <= np.arange(count)) & (np.arange(count) <= last[:, None])
    at_end = np.arange(count) == last[:, None]
    matrices = []
    for released, capture in zip(counts.released, p, strict=True):
        by_p = np.where(at_end, 1 / capture, between / (capture - 1))
        slopes = np.hstack([between, by_p])[released[first] > 0]
        matrices.append(slopes.T @ slopes)
    return np.array(matrices)
