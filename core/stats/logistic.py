"""Logistic regression, by Newton's method."""

from dataclasses import dataclass

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats

# A fitted chance this near 0 or 1, in logits, is on its way to infinity.
_CERTAIN = 18


@dataclass(frozen=True, eq=False)
class Logistic:
    coefficients: Floats
    covariance: Floats
    fitted: Floats
    deviance: float
    # The deviance had stopped falling, but the coefficients had not stopped growing.
    separated: bool


def fit_logistic(design: Floats, hits: Floats, trials: Floats) -> Logistic:
    beta, deviance = np.zeros(design.shape[1]), np.inf

    def deviance_at(beta: Floats) -> float:
        logit, misses = design @ beta, trials - hits
        full = scipy.special.xlogy(hits, hits / trials) + scipy.special.xlogy(
            misses, misses / trials
        )
        own = hits * scipy.special.log_expit(logit) + misses * scipy.special.log_expit(-logit)
        return max(2 * float((full - own).sum()), 0.0)

    for _ in range(100):
        p = scipy.special.expit(design @ beta)
        covariance = np.linalg.pinv(
            (design.T * trials * p * (1 - p)) @ design, 1e-15, hermitian=True
        )
        step = covariance @ (design.T @ (hits - trials * p))
        while (trial := deviance_at(beta + step)) > deviance + 1e-9:
            step /= 2
        beta, change, deviance = beta + step, deviance - trial, trial
        if change < 1e-11:
            break
    logit = design @ beta
    separated = bool(abs(logit).max() > _CERTAIN and abs(design @ step).max() > 0.01)
    return Logistic(beta, covariance, scipy.special.expit(logit), deviance, separated)
