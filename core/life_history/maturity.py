"""The maturity ogive, logit P(mature) = α + β(size − mean size), and its L50."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.stats.design import Covariate, Design
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_sums
from crabwise.core.stats.logistic_regression import fit_logistic
from crabwise.core.stats.model import FittedModel

# Why there is no ogive. "no_rise": the slope's 95 % interval reaches below zero.
OgiveFailure = Literal["none_mature", "all_mature", "no_overlap", "no_rise"]


@dataclass(frozen=True, eq=False)
class MaturitySample:
    """Each row is `counts` animals of one size, all mature or all immature."""

    sizes: Floats
    mature: Mask
    counts: Floats

    @property
    def largest_immature(self) -> float:
        return float(self.sizes[~self.mature].max())

    @property
    def smallest_mature(self) -> float:
        return float(self.sizes[self.mature].min())

    def by_size_class(self, width: float) -> tuple[Floats, Floats, Floats]:
        """The mean size, share mature and number of animals of each class that has any."""
        size_class = np.unique(np.round(self.sizes / width), return_inverse=True)[1]
        counts = group_sums(size_class, self.counts)
        sizes = group_sums(size_class, self.counts * self.sizes) / counts
        return sizes, group_sums(size_class, self.counts * self.mature) / counts, counts


@dataclass(frozen=True, eq=False)
class MaturityOgive:
    design: Design
    model: FittedModel
    mean_size: float

    @property
    def l50(self) -> Estimate[float]:
        """The size at which half are mature, mean size − α/β, with a delta-method interval."""
        intercept, slope = self.model.coefficients
        gradient = np.array([-1 / slope, intercept / slope**2])
        return self.model.derived(float(self.mean_size - intercept / slope), gradient)

    def share_mature(self, sizes: Floats) -> Estimate[Floats]:
        """With limits that are symmetric in logits."""
        logits = self.model.predict(self.design.at({"size": sizes}))
        share = scipy.special.expit(logits.value)
        return logits.transformed(scipy.special.expit, share * (1 - share))


def fit_ogive(sample: MaturitySample) -> MaturityOgive | OgiveFailure:
    """By logistic regression. It fails unless the sizes overlap and β's lower limit is above 0."""
    if not sample.mature.any():
        return "none_mature"
    if sample.mature.all():
        return "all_mature"
    if sample.smallest_mature >= sample.largest_immature:
        return "no_overlap"
    size = Covariate(sample.sizes, centre=float(sample.sizes.mean()))
    design = Design(len(sample.sizes), {"size": size}, (("size",),))
    model = fit_logistic(design.matrix, sample.mature * sample.counts, sample.counts)
    if model.on_boundary or model.estimates.low[1] < 0:
        return "no_rise"
    return MaturityOgive(design, model, size.centre)
