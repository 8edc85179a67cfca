"""The Jolly–Seber estimates and their variances, as program JOLLY gives them."""

import numpy as np

from crabwise.core.common.arrays import Floats, safe_divide
from crabwise.core.stats.intervals import Z


def _next(values: Floats) -> Floats:
    return np.append(values[1:], np.nan)


def _root(variance: Floats) -> Floats:
    return np.sqrt(np.where(variance >= 0, variance, np.nan))


def jolly_seber(
    n: Floats, m: Floats, R: Floats, r: Floats, z: Floats, removed: Floats
) -> dict[str, Floats]:
    """Each occasion's estimates, NaN where there is none.

    n are caught, m of them marked; R are released, r of them seen again; z are missed, but seen
    before and after.
    """
    q = safe_divide(np.ones(len(r)), r) - safe_divide(np.ones(len(r)), R)
    M = m + (R + 1) * z / (r + 1)
    M[-1] = np.nan
    N = np.where(M > 0, (n + 1) * M / (m + 1), np.nan)
    unseen, at_large = M - m, M - m + R
    phi = safe_divide(_next(M), safe_divide(R * z, r) + R)
    B = _next(N) - phi * (N - removed)

    # The share of M's variance that every other variance inherits.
    noise = np.where(unseen == 0, 0.0, safe_divide(unseen * at_large * q, M**2))
    own = safe_divide(unseen * q, at_large)
    counting = N * (N - n) * safe_divide(N - M, N * m)
    var_N = N * (N - n) * safe_divide(at_large * q, M) + counting
    var_phi = phi**2 * (_next(noise) + own) + safe_divide(phi * (1 - phi), at_large)
    var_B = (
        B**2 * _next(noise)
        + own * safe_divide(phi * R * (N - M), M) ** 2
        + safe_divide((N - n) * (_next(N) - B) * (N - M) * (1 - phi), N * at_large)
        + _next(counting)
        + phi**2 * counting
    )
    # With nobody seen again there is no telling how many marked animals were missed.
    known = np.where(r > 0, 1.0, np.nan)
    found = {
        "marked": np.where(np.arange(len(M)) > 0, M * known, np.nan),
        "population": N * known,
        "population_se": _root(var_N),
        "survival": phi,
        "survival_se": _root(np.where(phi > 0, var_phi, np.nan)),
        "recruits": B,
        "recruits_se": _root(var_B),
    }
    found["marked_se"] = _root(unseen * at_large * q + 0 * found["marked"])
    return found


def skewed_interval(
    estimate: Floats, se: Floats, floor: Floats | float = 0.0
) -> tuple[Floats, Floats]:
    """A log-normal 95 % interval for the part of an estimate that lies above a known floor."""
    above = np.where((estimate > floor) & (se > 0), estimate - floor, np.nan)
    factor = np.exp(Z * np.sqrt(np.log1p((se / above) ** 2)))
    return floor + above / factor, floor + above * factor
