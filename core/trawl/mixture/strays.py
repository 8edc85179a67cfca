"""Animals that lie too far from all the others to belong to a year-class, and are too few for one.

The lonely ones are set aside, and those that a fit to the rest cannot explain are strays.
"""

from collections.abc import Sequence

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints, Mask
from crabwise.core.life_history.size_weight import PowerCurve
from crabwise.core.stats.groups import group_sums
from crabwise.core.trawl.mixture.fit import MixtureFit
from crabwise.core.trawl.mixture.flaws import FEWEST_MEMBERS
from crabwise.core.trawl.mixture.selection import FEWEST_ANIMALS

# Neighbours are apart if the larger is this many times the smaller, and two sizes are skipped.
_GAP_RATIO, _GAP_STEPS = 1.08, 2.5
# In a sparse sample most animals are lonely, so no more than this share are taken to be.
_MOST_LONELY = 0.1
# A fit cannot explain an animal if it expects fewer than this so far out.
_LEAST_EXPECTED = 0.001
# Strays with more of the weight than this matter to the split of the biomass.
MATERIAL_SHARE = 0.1


def find_lonely(lengths: Floats, measured: Floats) -> Mask:
    """The rows of animals that are alone, or in twos, with a gap on either side."""
    counted = (measured > 0) & (lengths > 0) & np.isfinite(lengths)
    sizes, lonely = np.unique(lengths[counted]), np.zeros(len(lengths), bool)
    if len(sizes) < 2:
        return lonely
    steps, ratios = np.diff(sizes), sizes[1:] / sizes[:-1]
    gaps = np.flatnonzero((ratios > _GAP_RATIO) & (steps > _GAP_STEPS * steps.min()))
    if not len(gaps):
        return lonely
    cluster = sizes[gaps].searchsorted(lengths[counted])
    animals = group_sums(cluster, measured[counted])
    middle = np.searchsorted(animals.cumsum(), animals.sum() / 2)
    places = np.log(sizes[np.append(0, gaps + 1)])
    furthest_first = np.argsort(-abs(places - places[middle]), kind="stable")
    small = furthest_first[animals[furthest_first] < FEWEST_MEMBERS]
    most = min(
        max(_MOST_LONELY * animals.sum(), FEWEST_MEMBERS - 1), animals.sum() - FEWEST_ANIMALS
    )
    lonely[counted] = np.isin(cluster, small[animals[small].cumsum() <= most])
    return lonely


def is_unexplained(lengths: Floats, fits: Sequence[MixtureFit]) -> Mask:
    """Whether the fits expect next to no animal as far from every component as each of these.

    A component's mean and SD are only estimates, so its tails are taken as Student's.
    """
    expected = np.zeros(len(lengths))
    for fit in fits:
        for at, length in enumerate(lengths.tolist()):
            # The animal may be anywhere within its class.
            parts = fit.expected_between(length + fit.classes.width * np.array([-0.5, 0.5]))
            animals = np.maximum(parts.sum(axis=1), 2)
            tails = (parts[:, 1] + parts[:, ::2].min(axis=1)) / animals
            z = scipy.special.ndtri(tails.clip(0, 0.5)) / np.sqrt(1 + 1 / animals)
            expected[at] += animals @ scipy.special.stdtr(np.maximum(animals - 1, 5), z)
    return (expected < _LEAST_EXPECTED) & bool(fits)


def share_of_weight(
    strays: Ints, among: Mask, lengths: Floats, numbers: Floats, curve: PowerCurve
) -> float:
    """An open class counts at the nearest edge that there is."""
    finite = lengths[np.isfinite(lengths)]
    weights = numbers * curve.at(lengths.clip(finite.min(), finite.max()))
    return float(weights[strays].sum() / weights[among].sum())
