"""Logistic regression. statsmodels would take two seconds to import, and this follows edits."""

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.stats.model import FittedModel
from crabwise.core.stats.optimize import fisher_scoring

# A fitted probability this near 0 or 1, in logits, may be on its way to infinity.
_CERTAIN = 18


def fit_logistic(design: Floats, hits: Floats, trials: Floats) -> FittedModel:
    """hits ~ Binomial(trials, expit(Xβ)), for X of shape (rows, k) and of any rank.

    The model is `on_boundary` if the data are separated: the deviance has stopped falling, but the
    coefficients would go on growing.
    """
    misses = trials - hits
    saturated = float(
        (
            scipy.special.xlogy(hits, hits / trials) + scipy.special.xlogy(misses, misses / trials)
        ).sum()
    )
    # Scoring runs in an orthonormal basis, so aliased columns and their units do not matter.
    left, singular, right = np.linalg.svd(design, full_matrices=False)
    rank = int((singular > singular[0] * max(design.shape) * np.finfo(float).eps).sum())
    basis, to_coefficients = left[:, :rank], right[:rank].T / singular[:rank]

    def scorer(parameters: Floats, _fits: Ints) -> tuple[Floats, Floats, Floats]:
        logit = basis @ parameters[0]
        own = hits @ scipy.special.log_expit(logit) + misses @ scipy.special.log_expit(-logit)
        p, q = scipy.special.expit(logit), scipy.special.expit(-logit)
        score, information = (hits * q - misses * p) @ basis, (basis.T * (trials * p * q)) @ basis
        return np.array([2 * (saturated - own)]), score[None], information[None]

    found = fisher_scoring(scorer, np.zeros((1, rank)))
    deviance, score, information = (part[0] for part in scorer(found.parameters, np.arange(1)))
    covariance = np.linalg.pinv(information, 1e-15, hermitian=True)
    logit, next_step = basis @ found.parameters[0], basis @ covariance @ score
    return FittedModel(
        coefficients=to_coefficients @ found.parameters[0],
        covariance=to_coefficients @ covariance @ to_coefficients.T,
        log_likelihood=saturated - float(deviance) / 2,
        parameters=rank,
        sample_size=float(trials.sum()),
        deviance=max(float(deviance), 0.0),
        converged=bool(found.converged[0]),
        on_boundary=bool(abs(logit).max() > _CERTAIN and abs(next_step).max() > 0.01),
    )
