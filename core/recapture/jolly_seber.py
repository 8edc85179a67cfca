"""The Jolly–Seber estimates and their variances, as program JOLLY gives them."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats, Mask, safe_divide
from crabwise.core.recapture.histories import Captures
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import lognormal_interval, normal_interval


@dataclass(frozen=True, eq=False)
class JollySeberEstimates:
    """Each of shape (occasions,), and NaN where there is no estimate."""

    # N and M: all animals, and the marked ones, just before the occasion.
    population: Estimate[Floats]
    marked: Estimate[Floats]
    # φ, to the next occasion and over one unit of time.
    survival: Estimate[Floats]
    survival_per_unit: Estimate[Floats]
    # B: those that join by the next occasion, and are alive at it.
    recruits: Estimate[Floats]
    # An occasion, but for the last, from which no animal was seen again.
    none_returned: Mask


def estimate_jolly_seber(captures: Captures) -> JollySeberEstimates:
    """With the groups pooled, and the bias corrections of Pollock and others (1990).

    n are caught, m of them marked; R are released, r of them seen again; z are missed, but seen
    before and after. With a prime for the next occasion:

        M = m + (R + 1)z/(r + 1)    φ = M′/(Rz/r + R)
        N = (n + 1)M/(m + 1)        B = N′ − φ(N − removed)

    The intervals are log-normal for φ and for N − n, and normal for B.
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
    with np.errstate(over="ignore"):
        survival_per_unit = survival.transformed(lambda value: value**power)
    # With nobody seen again there is no telling how many marked animals were missed.
    marked = np.where((r > 0) & (occasion > 0), M, np.nan)
    return JollySeberEstimates(
        population=lognormal_interval(np.where(r > 0, N, np.nan), _se(var_N), floor=n),
        marked=Estimate(marked, _se(var_M, ~np.isnan(marked))),
        survival=survival,
        survival_per_unit=survival_per_unit,
        recruits=normal_interval(B, _se(var_B)),
        none_returned=(r == 0) & (occasion < occasion[-1]),
    )


def _next(values: Floats) -> Floats:
    return np.append(values[1:], np.nan)


def _se(variance: Floats, is_defined: Mask | bool = True) -> Floats:
    """NaN for a negative variance, which few recaptures can give."""
    return np.sqrt(np.where(is_defined & (variance >= 0), variance, np.nan))
