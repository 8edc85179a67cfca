"""The intervals of year-classes' means and shares, allowing for animals that come in hauls."""

from dataclasses import dataclass

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints, safe_divide
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_sums
from crabwise.core.stats.intervals import t_quantile
from crabwise.core.trawl.mixture.fit import MixtureFit

# Hauls differ if they make a mean or share this many times as variable as a random sample's.
_CLUSTERED = 2


@dataclass(frozen=True, eq=False)
class HaulVariation:
    """What the differences between hauls say of a fit's errors."""

    # Of the fit's coefficients.
    covariance: Floats
    # For each component, the number of equal hauls that its animals are worth: (Σn)²/Σn².
    hauls: Floats
    # The greatest ratio of a mean's or share's variance to that in a random sample.
    design_effect: float
    # ĉ: that ratio for what the curves leave unexplained, and at least 1.
    dispersion: float

    @property
    def is_clustered(self) -> bool:
        return self.design_effect > _CLUSTERED


def haul_variation(fit: MixtureFit, haul: Ints, size_class: Ints, counts: Floats) -> HaulVariation:
    """From each row's haul, class and weighted count, by a one-step jackknife of the hauls.

    Leaving a haul out moves a coefficient by u/(1 − w), where u is the summed influence of the
    haul's animals and w is its share of them. Strata are ignored, which errs on the wide side.
    """
    classes = len(fit.classes.counts)
    cells = group_sums(haul * classes + size_class, counts, (haul.max() + 1) * classes)
    by_haul = cells.reshape(-1, classes)
    weight = by_haul.sum(axis=1, keepdims=True) / fit.sample_size
    parts = fit.expected_between(fit.classes.edges)[np.argsort(fit.model.unpack(fit.theta)[1])]
    members = by_haul @ (parts / np.maximum(fit.expected, 1e-300)).T
    own_weight = members / np.maximum(members.sum(axis=0), 1e-300)
    deviations = by_haul - weight * fit.classes.counts
    leverage = np.hstack([np.broadcast_to(weight, own_weight.shape), own_weight, own_weight])
    moves = deviations @ fit.influence.T / np.maximum(1 - leverage, 0.1)
    covariance = moves.T @ moves
    hauls = 1 / np.maximum((own_weight**2).sum(axis=0), (weight**2).sum())
    ratios = safe_divide(np.diag(covariance).reshape(3, -1), fit.components.se**2)[:2]
    design_effect = float(np.nan_to_num(ratios, nan=1).max())
    return HaulVariation(covariance, hauls, design_effect, _dispersion(fit, deviations, weight))


def _dispersion(fit: MixtureFit, deviations: Floats, weight: Floats) -> float:
    """Rao and Scott's (1984) first-order correction to χ², from each haul's residuals."""
    slopes, moves = fit.response
    joining = fit.joined_classes[:, None] == np.arange(fit.joined_classes[-1] + 1)
    residuals = (deviations - deviations @ moves.T @ slopes.T) @ joining
    if (df := joining.shape[1] - 1 - fit.parameters) <= 0:
        return 1.0
    squares = residuals**2 / np.maximum(1 - weight, 0.1) / (fit.expected @ joining)
    return max(float(squares.sum()) / df, 1.0)


def means_and_shares(
    fit: MixtureFit, hauls: HaulVariation | None
) -> tuple[Estimate[Floats], Estimate[Floats]]:
    """t intervals, for shares on the logit scale. The SEs remain those of a random sample.

    With hauls, each interval is the wider of that sample's and the one from between the hauls.
    """
    (shares, means, _), errors = fit.components.value, fit.components.se[:2]
    margins = errors * t_quantile(np.maximum(shares * fit.sample_size - 1, 2))
    if hauls:
        between = np.sqrt(np.diag(hauls.covariance)).reshape(3, -1)[:2]
        margins = np.maximum(margins, between * t_quantile(np.maximum(hauls.hauls - 1, 2)))
    logit = scipy.special.logit(shares.clip(1e-12, 1 - 1e-12))
    reach = safe_divide(margins[0], shares * (1 - shares))
    low, high = scipy.special.expit(logit - reach), scipy.special.expit(logit + reach)
    return (
        Estimate(means, errors[1], np.maximum(means - margins[1], 0), means + margins[1], "t"),
        Estimate(shares, errors[0], low, high, "logit"),
    )
