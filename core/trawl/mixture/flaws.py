"""What keeps a mixture's component from being a year-class."""

from typing import NamedTuple

import numpy as np

from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.trawl.mixture.length_classes import LengthClasses
from crabwise.core.trawl.mixture.model import MixtureModel

# A component with fewer animals than the first must be the likeliest source of the second many.
_SMALL, FEWEST_MEMBERS = 10, 3
# Components stand apart if their means differ by this many times the sum of their SDs.
_APART = 3
# A component is a spike if it lies within so many SDs of one that is this many times as wide, even
# for its size. Further out it is a mode of its own, such as the young of the year.
_SPIKE, _AMONG = 5, 1.5
# With more of it than this in an open class, where it lies is a guess.
_MOST_AT_END = 0.3


class ComponentFlaws(NamedTuple):
    """Each of shape (…, components)."""

    # It rests on one or two animals, or none.
    is_empty: Mask
    # It is a narrow heap of values among the animals of another.
    is_spike: Mask
    # Its SD is on the ceiling.
    is_too_wide: Mask
    # Its SD is on the floor. If it stands apart, it is a class whose spread cannot be measured.
    is_on_floor: Mask
    # Much of it is in the first or the last class, which is open.
    is_at_end: Mask

    @property
    def rule_out(self) -> Mask:
        return np.asarray((self.is_empty | self.is_spike | self.is_too_wide).any(axis=-1))


def find_flaws(model: MixtureModel, classes: LengthClasses, theta: Floats) -> ComponentFlaws:
    """For θ of shape (starts, k). What the user has fixed is no flaw."""
    _, means, sds = np.moveaxis(model.unpack(theta), 1, 0)
    share_is_free, mean_is_free, sd_is_free = np.isnan(model.fixed)
    if model.spread != "free":
        sd_is_free = sd_is_free & sd_is_free.all()
    chances = model.component_probabilities(theta, classes.edges)
    membership = chances / np.maximum(chances.sum(axis=1, keepdims=True), 1e-300)
    animals, members = membership @ classes.measured, (membership > 0.5) @ classes.measured
    is_empty = (animals < _SMALL) & (members < FEWEST_MEMBERS) & (model.components > 1)

    is_on_floor = (sds <= 1.02 * model.least_sd) & sd_is_free
    own_mean, own_sd, other_mean, other_sd = (
        means[..., None],
        sds[..., None],
        means[:, None],
        sds[:, None],
    )
    touches = abs(own_mean - other_mean) < _APART * (own_sd + other_sd)
    touches &= ~np.eye(model.components, dtype=bool)
    is_narrower = _SPIKE * own_sd < other_sd * np.minimum(own_mean / other_mean, 1)
    is_narrower &= abs(own_mean - other_mean) < _AMONG * other_sd
    is_spike = (touches & (is_narrower | is_on_floor[..., None])).any(axis=-1) & sd_is_free

    is_too_wide = (sds >= 0.999 * np.minimum(means, model.most_sd)) & sd_is_free & ~is_on_floor
    at_end = chances[..., [0, -1]].max(axis=-1)
    is_at_end = (at_end > _MOST_AT_END * chances.sum(axis=-1)) & mean_is_free
    return ComponentFlaws(is_empty & share_is_free, is_spike, is_too_wide, is_on_floor, is_at_end)
