"""The Jolly–Seber estimates and their variances, as program JOLLY gives them."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats, Mask, safe_divide
from crabwise.core.recapture.histories import Captures
from crabwise.core.recapture.open_support import LEAST_ON_OCCASION, supported_occasions
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import Z, lognormal_interval, normal_interval


@dataclass(frozen=True, eq=False)
class JollySeberEstimates:
    """Each of shape (occasions,), and NaN where there is no estimate."""

    # N and M: all animals, and the marked ones, just before the occasion.
    population: Estimate[Floats]
    marked: Estimate[Floats]
    # φ, to the next occasion; and over one unit of time, where it is at most 1.
    survival: Estimate[Floats]
    survival_per_unit: Estimate[Floats]
    # B: those that join by the next occasion, and are alive at it.
    recruits: Estimate[Floats]
    # An occasion, but for the last, from which no animal was seen again.
    none_returned: Mask


@dataclass(frozen=True, eq=False)
class JollySeberMeans:
    # The occasions with recaptures enough to count. Shape (occasions,).
    occasions: Mask
    # Their mean N, and the last one's.
    population: Estimate[float]
    latest_population: Estimate[float]
    # Per unit of time, over the intervals that lead to them.
    survival: Estimate[float]


def estimate_jolly_seber(captures: Captures) -> JollySeberEstimates:
    """With the groups pooled, and the bias corrections of Pollock and others (1990).

    n are caught, m of them marked; R are released, r of them seen again; z are missed, but seen
    before and after. With a prime for the next occasion:

        M = m + (R + 1)z/(r + 1)    φ = M′/(Rz/r + R)
        N = (n + 1)M/(m + 1)        B = N′ − φ(N − removed)

    The intervals are log-normal for φ and for N − n, and normal for B. They only pass 1 for φ, or
    0 for B, as far as the estimate does.
    """
    n, m = captures.caught.sum(axis=0), captures.recaptured.sum(axis=0)
    R, r = captures.released.sum(axis=0), captures.returned.sum(axis=0)
    z, occasion = captures.missed.sum(axis=0), np.arange(captures.occasions)
    M = m + (R + 1) * z / (r + 1)
    M[-1] = np.nan
    N = np.where(M > 0, (n + 1) * M / (m + 1), np.nan)
    phi = safe_divide(_next(M), safe_divide(R * z, r) + R)
    B = _next(N) - phi * (N - captures.removed.sum(axis=0))

    q = safe_divide(1, r) - safe_divide(1, R)
    unseen, at_large = M - m, M - m + R
    var_M = unseen * at_large * q
    # The squared relative errors of M, and of the marks at large after the occasion.
    cv2_M = np.where(unseen == 0, 0.0, safe_divide(var_M, M**2))
    cv2_at_large = safe_divide(unseen * q, at_large)
    # The part of N's variance that comes from the marked share of the catch.
    var_share = N * (N - n) * safe_divide(N - M, N * m)
    var_N = N * (N - n) * safe_divide(at_large * q, M) + var_share
    var_phi = phi**2 * (_next(cv2_M) + cv2_at_large) + safe_divide(phi * (1 - phi), at_large)
    var_B = (
        B**2 * _next(cv2_M)
        + cv2_at_large * safe_divide(phi * R * (N - M), M) ** 2
        + safe_divide((N - n) * (_next(N) - B) * (N - M) * (1 - phi), N * at_large)
        + _next(var_share)
        + phi**2 * var_share
    )

    survival = lognormal_interval(phi, _se(var_phi, phi > 0))
    power = np.append(1 / captures.intervals, np.nan)
    survival_per_unit = _per_unit(survival, power)
    # With nobody seen again there is no telling how many marked animals were missed.
    marked = np.where((r > 0) & (occasion > 0), M, np.nan)
    return JollySeberEstimates(
        population=lognormal_interval(np.where(r > 0, N, np.nan), _se(var_N), floor=n),
        marked=Estimate(marked, _se(var_M, ~np.isnan(marked))),
        survival=survival.clipped(most=np.fmax(phi, 1)),
        survival_per_unit=survival_per_unit,
        recruits=normal_interval(B, _se(var_B)).clipped(np.fmin(B, 0)),
        none_returned=(r == 0) & (occasion < occasion[-1]),
    )


def average_occasions(captures: Captures, estimates: JollySeberEstimates) -> JollySeberMeans:
    """The errors of different occasions' N are uncorrelated, so their variances add."""
    used = supported_occasions(captures)
    if not used.any():
        return JollySeberMeans(used, *[Estimate(np.nan)] * 3)
    N, caught = estimates.population[used], captures.caught.sum(axis=0)[used]
    se = np.sqrt(np.nansum(N.se**2)) / used.sum()
    mean = lognormal_interval(float(N.value.mean()), se, floor=caught.mean())
    return JollySeberMeans(used, mean, N.at(-1), _mean_survival(captures, estimates, used))


def _mean_survival(
    captures: Captures, estimates: JollySeberEstimates, ends: Mask
) -> Estimate[float]:
    """(Πφ)^(1/T) over the intervals that end on these occasions, whose lengths add up to T.

    Here φ = M′/(M − m + R), so that an error in M cancels between one interval and the next, and
    Cov(ln φ, ln φ′) = −(M′ − m′)(1/r′ − 1/R′)/M′.
    """
    m, R = captures.recaptured.sum(axis=0), captures.released.sum(axis=0)
    r, M = captures.returned.sum(axis=0), np.append(0, estimates.marked.value[1:])
    if not len(at := np.flatnonzero(ends[1:] & (r[:-1] >= LEAST_ON_OCCASION))):
        return Estimate(np.nan)
    q, unseen, at_large = safe_divide(1, r) - safe_divide(1, R), M - m, M - m + R
    phi, shared = M[at + 1] / at_large[at], at[np.isin(at - 1, at)]
    variance = (
        (unseen * at_large * q)[at + 1] @ M[at + 1] ** -2.0
        + (unseen * q)[at] @ (1 / at_large[at])
        + ((1 - phi) / phi) @ (1 / at_large[at])
        - 2 * (unseen * q)[shared] @ (1 / M[shared])
    )
    product = np.array([phi.prod()])
    margin = np.exp(Z * _se(np.array([variance]), variance > 0))
    whole = Estimate(product, np.nan, product / margin, product * margin, "lognormal")
    return _per_unit(whole, 1 / captures.intervals[at].sum()).at(0)


def _per_unit(survival: Estimate[Floats], power: Floats | float) -> Estimate[Floats]:
    """φ^power. Any excess over 1 is sampling error, which a power would blow up."""
    value, _, low, high = (np.minimum(part, 1) ** power for part in survival.parts)
    low, high = np.where(low < 1, (low, high), np.nan)
    return Estimate(value, np.nan, low, high, survival.kind)


def _next(values: Floats) -> Floats:
    return np.append(values[1:], np.nan)


def _se(variance: Floats, is_defined: Mask | bool = True) -> Floats:
    """NaN for a negative variance, which few recaptures can give."""
    return np.asarray(np.sqrt(np.where(is_defined & (variance >= 0), variance, np.nan)))
