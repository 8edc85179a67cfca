"""Ranking fitted models, and averaging over them."""

from collections.abc import Sequence

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats
from crabwise.core.recapture.cjs.fitting import Fit
from crabwise.core.stats.intervals import Z, safe_divide


def aicc(fit: Fit, c_hat: float = 1.0) -> float:
    """With ĉ above 1 it is QAICc. The sample is the releases before the last occasion."""
    K, n = fit.estimable, fit.model.counts.released.sum()
    return fit.minus_2_log_likelihood / c_hat + 2 * K * n / (n - K - 1) if n > K + 1 else np.nan


def weights_of(scores: Floats) -> Floats:
    if np.isnan(scores).all():
        return np.append(1.0, np.zeros(len(scores) - 1))
    support = np.nan_to_num(np.exp((np.nanmin(scores) - scores) / 2))
    return np.asarray(support / support.sum())


def averaged(fits: Sequence[Fit], weights: Floats, c_hat: float) -> tuple[Floats, Floats]:
    """Every φ and p over the models that can tell it, and a variance with their spread in it."""
    estimates = np.array([fit.estimates[fit.model.index] for fit in fits])
    variances = c_hat * np.array([fit.variances[fit.model.index] for fit in fits])
    shares = weights[:, None, None, None] * ~np.isnan(estimates)
    # An average over the poorly supported models alone would mislead.
    total = np.where(shares.sum(axis=0) > 0.05, shares.sum(axis=0), np.nan)
    mean = np.nansum(shares * estimates, axis=0) / total
    variance = (
        np.nansum(shares * (np.nan_to_num(variances) + (estimates - mean) ** 2), axis=0) / total
    )
    mostly_on_edge = (shares * np.isnan(variances)).sum(axis=0) > total / 2
    return mean, np.where(mostly_on_edge, np.nan, variance)


def described(estimate: Floats, variance: Floats, power: float) -> dict[str, Floats]:
    """A chance with its error and logit interval, all raised to a power to change their period."""
    se, middle = np.sqrt(variance), scipy.special.logit(np.clip(estimate, 1e-12, 1 - 1e-12))
    margin = Z * safe_divide(se, estimate * (1 - estimate))
    return {
        "estimate": estimate**power,
        "estimate_low": scipy.special.expit(middle - margin) ** power,
        "estimate_high": scipy.special.expit(middle + margin) ** power,
        "se": power * safe_divide(estimate**power * se, estimate),
    }
