"""Weighing fitted models against each other, and averaging over them."""

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.stats.estimate import Estimate

# An average over models with less weight than this between them would mislead.
_LEAST_WEIGHT = 0.05


def akaike_weights(criteria: Floats) -> Floats:
    """wᵢ ∝ exp(−Δᵢ/2), where Δᵢ is a model's AICc above the least.

    A model without a criterion has no weight. If none has one, the first takes it all.
    """
    if np.isnan(criteria).all():
        return np.append(1.0, np.zeros(len(criteria) - 1))
    support = np.nan_to_num(np.exp((np.nanmin(criteria) - criteria) / 2))
    return np.asarray(support / support.sum())


def model_average(estimates: Estimate[Floats], weights: Floats) -> Estimate[Floats]:
    """θ̄ = Σ wᵢθᵢ, with variance Σ wᵢ(SEᵢ² + (θᵢ − θ̄)²). The first axis is the model.

    The weights are rescaled over the models that can estimate each quantity. There is no SE where
    most of the weight is on models that have none. The caller chooses the interval.
    """
    values, variances = estimates.value, estimates.se**2
    shares = weights.reshape(-1, *[1] * (values.ndim - 1)) * ~np.isnan(values)
    total = np.where(shares.sum(axis=0) > _LEAST_WEIGHT, shares.sum(axis=0), np.nan)
    mean: Floats = np.nansum(shares * values, axis=0) / total
    spread = np.nansum(shares * (np.nan_to_num(variances) + (values - mean) ** 2), axis=0) / total
    mostly_without = (shares * np.isnan(variances)).sum(axis=0) > total / 2
    return Estimate(mean, np.sqrt(np.where(mostly_without, np.nan, spread)))
