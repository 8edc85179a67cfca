"""How far a sample's year-classes can be trusted. The thresholds were set by simulation."""

from dataclasses import dataclass, replace

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.trawl.mixture.fit import MixtureFit
from crabwise.core.trawl.mixture.year_classes import LengthSample

# Fewer animals than the first show no shape. Below the second, two classes can pass for one.
FEWEST_TO_SEPARATE, SMALL_SAMPLE = 20, 150
SMALL_CLASS = 30
# In SDs: means closer than the first are one hump, and than the second cannot be told apart.
_NO_SEPARATION, _LEAST_SEPARATION = 1, 2
# Below this many, they can only if the overlap leaves each share's SE under this part of it.
_CLEAR_SEPARATION, _MOST_SHARE_ERROR = 3.3, 0.1
# A class this many times as wide as a neighbour that it is not clear of has swallowed another.
_SWOLLEN = 1.4
# A lone class must have a deviance this much lower than two that are so many SDs apart.
_LONE_MARGIN, _HIDDEN_SEPARATION = 2, 2.5
# An SD above this share of its mean is more than the animals of one age differ by.
_WIDEST = 0.25
FEWEST_HAULS = 5
_POOR_FIT = 0.001
# More classes are a rival if they lower the deviance this much for each parameter that they add,
# and fewer are if their BIC is within this of the chosen fit's.
_RIVAL_GAIN, _RIVAL_BIC = 3.3, 6


@dataclass(frozen=True, eq=False, kw_only=True)
class MixtureDiagnosis:
    """The arrays hold the indices of components."""

    # Those that lie too close to the next.
    overlapping: Ints
    small: Ints
    wide: Ints
    # Those whose animals come from too few hauls to show how hauls differ.
    in_few_hauls: Ints
    # Another number of components that the lengths allow.
    rival: int | None
    fits_poorly: bool


def _separations(fit: MixtureFit) -> Floats:
    """The steps between neighbouring means, in their mean SDs."""
    _, means, sds = fit.components.value
    steps: Floats = np.diff(means) / ((sds[1:] + sds[:-1]) / 2)
    return steps


def is_one_hump(fit: MixtureFit) -> bool:
    """Several components that lie on top of each other only describe one hump's shape."""
    is_free = np.isnan(fit.model.fixed[1]).all()
    return bool(is_free and len(fit.means) > 1 and (_separations(fit) < _NO_SEPARATION).all())


def is_supported(sample: LengthSample) -> bool:
    """Whether its year-classes are worth stating at all."""
    if not (fit := sample.fit) or round(fit.sample_size) < FEWEST_TO_SEPARATE:
        return False
    return not (fit.flaws.is_empty.any() or is_one_hump(fit))


def diagnose(sample: LengthSample, fit: MixtureFit) -> MixtureDiagnosis:
    (shares, means, sds), hauls = fit.components.value, sample.hauls
    dispersion = hauls.dispersion if hauls else 1.0
    is_vague = fit.components.se[0] * np.sqrt(dispersion) > _MOST_SHARE_ERROR * shares
    needed = np.where(is_vague[1:] | is_vague[:-1], _CLEAR_SEPARATION, _LEAST_SEPARATION)
    is_wide = (sds > _WIDEST * means) | fit.flaws.is_too_wide
    is_wide[1:] |= (sds[1:] > _SWOLLEN * sds[:-1]) & (np.diff(means) < _CLEAR_SEPARATION * sds[1:])
    rival = _find_rival(sample, fit, dispersion)
    if not rival and len(means) == 1 < len(sample.selection.tried):
        rival = 2 if _cost_of_splitting(fit) / dispersion < _LONE_MARGIN else None
    return MixtureDiagnosis(
        overlapping=np.flatnonzero(_separations(fit) < needed),
        small=np.flatnonzero(shares * fit.sample_size < SMALL_CLASS),
        wide=np.flatnonzero(is_wide),
        in_few_hauls=np.flatnonzero(hauls.hauls.round(6) < FEWEST_HAULS if hauls else []),
        rival=rival,
        fits_poorly=fit.pearson_p(dispersion) < _POOR_FIT,
    )


def _cost_of_splitting(fit: MixtureFit) -> float:
    """The least rise in deviance if a lone component is really two, with its mean and SD in all.

    BIC only asks whether a second is needed, and in a modest sample it seldom is.
    """
    (mean, sd), classes, costs = fit.components.value[1:, 0], fit.classes, []
    for share in (0.3, 0.5, 0.7):
        within = sd / np.sqrt(1 + share * (1 - share) * _HIDDEN_SEPARATION**2)
        means = mean + _HIDDEN_SEPARATION * within * np.array([share - 1, share])
        if means[0] <= 0:
            continue
        fixed = np.array([[share, 1 - share], means, [within, within]])
        model = replace(fit.model, components=2, spread="free", fixed=fixed)
        chances = model.component_probabilities(np.zeros((1, 5)), classes.edges)[0].sum(axis=0)
        costs.append(
            2 * (fit.log_likelihood - classes.counts @ np.log(np.maximum(chances, 1e-200)))
        )
    return float(min(costs, default=np.inf))


def _find_rival(sample: LengthSample, fit: MixtureFit, dispersion: float) -> int | None:
    """The nearest in number, with deviances divided by ĉ."""
    count = fit.model.components
    for other in sorted(sample.selection.tried, key=lambda f: abs(f.model.components - count)):
        gain, added = (
            (fit.deviance - other.deviance) / dispersion,
            other.parameters - fit.parameters,
        )
        if other.on_boundary or other is fit:
            continue
        if other.model.components > count:
            is_rival = gain > _RIVAL_GAIN * max(added, 1)
        else:
            is_rival = added * np.log(fit.sample_size) - gain < _RIVAL_BIC
        if is_rival:
            return other.model.components
    return None
