"""The maturity ogive, logit P(mature) = α + β(size − mean size), and its L50."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints, Mask
from crabwise.core.stats.design import Covariate, Design
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import distinct_in_columns, group_sums
from crabwise.core.stats.logistic_regression import fit_logistic
from crabwise.core.stats.model import FittedModel
from crabwise.core.stats.profile import profile_interval
from crabwise.core.stats.significance import ChiSquareTest

# Why there is no ogive. "no_rise": the slope's 95 % interval reaches below zero.
OgiveFailure = Literal["none_mature", "all_mature", "no_overlap", "no_rise"]
# L50 is a ratio, and the delta method needs its denominator, the slope, this many SEs from zero.
_SURE_SLOPE = 4
# With a variance this many times too small, a 95 % interval holds the truth 90 % of the time.
_MATERIAL_DESIGN_EFFECT = 1.42
LOGIT_95 = float(np.log(19))


def logistic_share(sizes: Floats, at: Sequence[Floats | float]) -> Floats:
    """`at` has the sizes at 50 and 95 %. One size alone is a step, and with none all count."""
    if len(at) < 2 or np.all(at[0] == at[1]):
        return np.asarray(sizes >= (at[0] if len(at) else 0), float)
    return np.asarray(scipy.special.expit(LOGIT_95 * (sizes - at[0]) / (at[1] - at[0])))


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

    def by_size(self) -> tuple[Floats, Floats, Floats]:
        """The distinct sizes, of shape (sizes, 1), with the mature and all that have each."""
        sizes, which = distinct_in_columns(self.sizes)
        return sizes, group_sums(which, self.counts * self.mature), group_sums(which, self.counts)

    def by_size_class(self, width: float) -> tuple[Floats, Floats, Floats]:
        """The mean size, share mature and number of animals of each class that has any."""
        size_class = np.unique(np.round(self.sizes / width), return_inverse=True)[1]
        counts = group_sums(size_class, self.counts)
        sizes = group_sums(size_class, self.counts * self.sizes) / counts
        return sizes, group_sums(size_class, self.counts * self.mature) / counts, counts


@dataclass(frozen=True)
class Clustering:
    """How much more L50 varies between clusters, such as hauls, than between random animals."""

    design_effect: float = 1.0
    clusters: int = 0

    @property
    def is_material(self) -> bool:
        return self.design_effect > _MATERIAL_DESIGN_EFFECT


@dataclass(frozen=True, eq=False)
class MaturityOgive:
    design: Design
    model: FittedModel
    mean_size: float

    @property
    def l50(self) -> Estimate[float]:
        """The size at which half are mature, mean size − α/β, with a delta-method interval."""
        intercept, slope = self.model.coefficients
        l50 = float(self.mean_size - intercept / slope)
        return self.model.derived(l50, self._l50_gradient).clipped(min(l50, 0))

    @property
    def l95(self) -> Estimate[float]:
        intercept, slope = self.model.coefficients
        reach = (LOGIT_95 - intercept) / slope
        return self.model.derived(float(self.mean_size + reach), np.array([-1, -reach]) / slope)

    def profile_l50(self, sample: MaturitySample) -> Estimate[float]:
        """With profile-likelihood limits, which are widened as far as the variances have been."""
        rows, hits, trials = sample.by_size()

        def drop(l50: float) -> float:
            held = fit_logistic(rows - l50, hits, trials)
            return 2 * (best - held.log_likelihood) / self.model.dispersion

        best = fit_logistic(np.hstack([rows**0, rows]), hits, trials).log_likelihood
        l50 = self.l50
        quantile = (l50.high - l50.value) / l50.se
        return profile_interval(l50.value, l50.se, drop, quantile).clipped(min(l50.value, 0))

    @property
    def is_well_determined(self) -> bool:
        return bool(self.model.coefficients[1] >= _SURE_SLOPE * self.model.standard_errors[1])

    @property
    def _l50_gradient(self) -> Floats:
        intercept, slope = self.model.coefficients
        return np.array([-1 / slope, intercept / slope**2])

    def lack_of_fit(self, sample: MaturitySample) -> ChiSquareTest:
        """The likelihood-ratio test against a curve that may also bend, by a square and a cube."""
        rows, hits, trials = sample.by_size()
        # Ranks keep a stray animal of an extreme size from deciding the bend.
        places = np.linspace(-1, 1, len(rows))[:, None]
        designs = np.hstack([rows**0, rows]), np.hstack([rows**0, rows, places**2, places**3])
        plain, bent = (fit_logistic(design, hits, trials) for design in designs)
        gain = max(2 * (bent.log_likelihood - plain.log_likelihood), 0)
        return ChiSquareTest(gain, bent.parameters - plain.parameters)

    def clustering(self, sample: MaturitySample, cluster: Ints) -> Clustering:
        """The sandwich variance G/(G − 1)·Σu² over the model's, for G clusters.

        u = ∇L50ᵀ·Σ·(the cluster's score) is a cluster's pull on L50.
        """
        if (clusters := len(np.unique(cluster))) < 2:
            return Clustering()
        residuals = sample.counts * (sample.mature - self.share_mature(sample.sizes).value)
        leverage = self.design.matrix @ self.model.covariance @ self._l50_gradient
        pulls = group_sums(cluster, residuals * leverage)
        variance = float(pulls @ pulls) * clusters / (clusters - 1)
        return Clustering(variance / self.l50.se**2, clusters)

    def allowing_for(self, clustering: Clustering) -> "MaturityOgive":
        """With variances raised by the design effect, and t on G − 1 degrees of freedom."""
        if clustering.clusters < 2:
            return self
        model = self.model.inflated(max(clustering.design_effect, 1))
        return replace(self, model=replace(model, t_df=clustering.clusters - 1))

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
