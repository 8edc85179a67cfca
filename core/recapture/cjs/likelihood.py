"""The Cormack–Jolly–Seber likelihood and its gradient, from the m-array alone.

Arrays have shape (groups, intervals): φ(i) is survival over interval i, and p(i) capture at its
end. χ(i) = 1 − φ(i) + φ(i)(1 − p(i))χ(i + 1) is the chance of never being seen after its start.
"""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.recapture.histories import Captures


@dataclass(frozen=True, eq=False)
class SufficientCounts:
    # At the start of the interval.
    released: Floats
    # Known to have lived through the interval, and so either seen or missed at its end.
    seen: Floats
    missed: Floats
    # Released at its start and never seen again.
    never_seen: Floats
    # Whether interval j is interval i or a later one. Shape (intervals, intervals).
    onwards: Mask

    @classmethod
    def from_captures(cls, captures: Captures) -> "SufficientCounts":
        released, count = captures.released[:, :-1], captures.occasions - 1
        never_seen = released - captures.returned[:, :-1]
        onwards = np.triu(np.ones((count, count), bool))
        seen, missed = captures.recaptured[:, 1:], captures.missed[:, 1:]
        return cls(released, seen, missed, never_seen, onwards)


def log_likelihood(
    counts: SufficientCounts, phi: Floats, p: Floats
) -> tuple[float, Floats, Floats]:
    """lnL, ∂ lnL/∂ ln φ and ∂ lnL/∂p.

    lnL = Σ (seen + missed)·ln φ + seen·ln p + missed·ln(1 − p) + never_seen·ln χ.
    """
    # For a release at the start of i, the chance of being alive and not yet seen at the start of j.
    steps = np.where(counts.onwards, (phi * (1 - p))[:, None, :], 1.0)
    unseen = np.ones(steps.shape)
    np.cumprod(steps[:, :, :-1], axis=2, out=unseen[:, :, 1:])
    unseen *= counts.onwards
    chi = np.maximum(1 - (unseen @ (phi * p)[:, :, None])[:, :, 0], 1e-300)
    alive = counts.seen + counts.missed
    value = (
        alive * np.log(phi)
        + counts.seen * np.log(p)
        + counts.missed * np.log1p(-p)
        + counts.never_seen * np.log(chi)
    )
    # ∂ lnL/∂χ(i), through χ(i) itself and through every earlier χ.
    d_chi = ((counts.never_seen / chi)[:, None, :] @ unseen)[:, 0, :]
    next_chi = np.ones(chi.shape)
    next_chi[:, :-1] = chi[:, 1:]
    d_log_phi = alive + d_chi * phi * ((1 - p) * next_chi - 1)
    d_p = counts.seen / p - counts.missed / (1 - p) - d_chi * phi * next_chi
    return float(value.sum()), d_log_phi, d_p


def derivative_products(counts: SufficientCounts, p: Floats) -> Floats:
    """DᵀD, where D = ∂ ln π(i, j)/∂(ln φ, p) over the m-array's cells that have releases.

    It is singular along the directions in which parameters are confounded. Shape
    (groups, 2·intervals, 2·intervals).
    """
    count = p.shape[1]
    first, last = np.nonzero(counts.onwards)
    between = (first[:, None] <= np.arange(count)) & (np.arange(count) <= last[:, None])
    at_end = np.arange(count) == last[:, None]
    products = []
    for released, capture in zip(counts.released, p, strict=True):
        d_p = np.where(at_end, 1 / capture, between / (capture - 1))
        jacobian = np.hstack([between, d_p])[released[first] > 0]
        products.append(jacobian.T @ jacobian)
    return np.array(products)
