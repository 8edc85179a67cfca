"""The intervals of year-classes' means and shares, allowing for animals that come in hauls."""

from dataclasses import dataclass

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints, safe_divide
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_sums
from crabwise.core.stats.intervals import t_interval, t_quantile
from crabwise.core.stats.significance import WelchTest, t_p
from crabwise.core.trawl.mixture.fit import MixtureFit

# Hauls differ if they make a mean or share this many times as variable as a random sample's.
_CLUSTERED = 2


@dataclass(frozen=True, eq=False)
class HaulVariation:
    """What the differences between hauls say of a fit's errors."""

    # What each haul adds to the fit's coefficients, shape (hauls, 3·components), and to the mean of
    # all the lengths; and its share of the animals.
    moves: Floats
    length_moves: Floats
    weights: Floats
    # For each component, the number of equal hauls that its animals are worth: (Σn)²/Σn².
    hauls: Floats
    # The greatest ratio of a mean's or share's variance to that in a random sample.
    design_effect: float
    # ĉ: that ratio for what the curves leave unexplained, and at least 1.
    dispersion: float

    @property
    def covariance(self) -> Floats:
        """Of the fit's coefficients."""
        return self.moves.T @ self.moves

    @property
    def errors(self) -> Floats:
        """The SEs of the shares, means and SDs, shape (3, components). Two hauls give none."""
        errors: Floats = np.sqrt((self.moves**2).sum(axis=0)).reshape(3, -1)
        return np.where(np.count_nonzero(self.weights) > 2, errors, np.nan)

    @property
    def is_clustered(self) -> bool:
        return self.design_effect > _CLUSTERED


def haul_variation(
    fit: MixtureFit, haul: Ints, size_class: Ints, counts: Floats, haul_count: int = 0
) -> HaulVariation:
    """From each row's haul, class and weighted count, by a one-step jackknife of the hauls.

    Leaving a haul out moves a coefficient by u/(1 − w), where u is the summed influence of the
    haul's animals and w is its share of them. Strata are ignored, which errs on the wide side.
    Samples from the same `haul_count` hauls, numbered alike, can be compared haul by haul.
    """
    classes = len(fit.classes.counts)
    cells = group_sums(
        haul * classes + size_class, counts, max(haul.max() + 1, haul_count) * classes
    )
    by_haul = cells.reshape(-1, classes)
    weight = by_haul.sum(axis=1, keepdims=True) / fit.sample_size
    parts = fit.expected_between(fit.classes.edges)[np.argsort(fit.model.unpack(fit.theta)[1])]
    members = by_haul @ (parts / np.maximum(fit.expected, 1e-300)).T
    own_weight = members / np.maximum(members.sum(axis=0), 1e-300)
    deviations = by_haul - weight * fit.classes.counts
    leverage = np.hstack([np.broadcast_to(weight, own_weight.shape), own_weight, own_weight])
    moves = deviations @ fit.influence.T / np.maximum(1 - leverage, 0.1)
    length_moves = deviations @ fit.classes.midpoints / np.maximum(1 - weight[:, 0], 0.1)
    hauls = 1 / np.maximum((own_weight**2).sum(axis=0), (weight**2).sum())
    ratios = safe_divide((moves**2).sum(axis=0).reshape(3, -1), fit.components.se**2)[:2]
    design_effect = float(np.nan_to_num(ratios, nan=1).max())
    dispersion = _dispersion(fit, deviations, weight)
    return HaulVariation(
        moves, length_moves / fit.sample_size, weight[:, 0], hauls, design_effect, dispersion
    )


def compare_by_haul(
    plain: WelchTest, first: HaulVariation, second: HaulVariation, component: int | None
) -> WelchTest | None:
    """Two samples' means of a component, or of all lengths, with the error between their hauls.

    What a haul adds to both means cancels. The SE is never less than a random sample's, and the
    df are the fewer effective hauls less one. None with under three hauls.
    """
    if min(np.count_nonzero(each.weights) for each in (first, second)) < 3:
        return None
    if component is None:
        moves = first.length_moves - second.length_moves
        hauls = min(1 / (each.weights**2).sum() for each in (first, second))
    else:
        moves = (first.moves - second.moves)[:, len(first.hauls) + component]
        hauls = min(first.hauls[component], second.hauls[component])
    difference, df = plain.difference.value, max(float(hauls) - 1, 2)
    if not (se := float(np.maximum(np.sqrt(moves @ moves), plain.difference.se))) > 0:
        return None
    return WelchTest(t_interval(difference, se, df), difference / se, df, t_p(difference / se, df))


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
