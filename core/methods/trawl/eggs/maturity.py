"""The size at which half the females are mature."""

from dataclasses import dataclass

import numpy as np
import scipy

from crabwise.core.analysis.figure import INK, Axis, Band, Figure, Line, Mark, Panel, Points
from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.stats.groups import group_sums
from crabwise.core.stats.intervals import Z
from crabwise.core.stats.logistic import Logistic, fit_logistic


@dataclass(frozen=True, eq=False)
class Maturity:
    lengths: Floats
    mature: Mask
    counts: Floats
    # On length less its mean. None, with the reason, if there is no curve.
    fit: Logistic | None = None
    why_not: str = ""

    def size_at_half(self) -> dict[str, float]:
        if not self.fit:
            return {}
        intercept, slope = self.fit.coefficients
        gradient = np.array([-1 / slope, intercept / slope**2])
        size = self.lengths.mean() - intercept / slope
        se = float(np.sqrt(gradient @ self.fit.covariance @ gradient))
        return {"l50": size, "l50_se": se, "l50_low": size - Z * se, "l50_high": size + Z * se}


def maturity_of(lengths: Floats, mature: Mask, counts: Floats) -> Maturity:
    def without(reason: str) -> Maturity:
        return Maturity(
            lengths, mature, counts, None, f"There is no size at maturity, since {reason}."
        )

    if mature.all() or not mature.any():
        return without(f"{'every' if mature.any() else 'no'} female with a clutch code is mature")
    if (smallest := lengths[mature].min()) >= (largest := lengths[~mature].max()):
        return without(f"the sizes do not overlap; it lies between {largest:g} and {smallest:g} mm")
    design = np.column_stack([np.ones(len(lengths)), lengths - lengths.mean()])
    fit = fit_logistic(design, mature * counts, counts)
    if fit.separated or fit.coefficients[1] < Z * np.sqrt(fit.covariance[1, 1]):
        return without("maturity does not clearly rise with size")
    return Maturity(lengths, mature, counts, fit)


def ogive(maturity: Maturity, title: str) -> Figure:
    lengths = maturity.lengths
    width = max(float(np.ceil(np.ptp(lengths) / 30)), 1.0) if np.ptp(lengths) > 10 else 0.5
    which = np.unique(np.round(lengths / width), return_inverse=True)[1]
    counts = group_sums(which, maturity.counts)
    x, share = (
        group_sums(which, maturity.counts * each) / counts for each in (lengths, maturity.mature)
    )
    marks: list[Mark] = [Points(x, share, [f"{n:g} females" for n in counts], label="Observed")]
    if fit := maturity.fit:
        along = np.linspace(lengths.min(), lengths.max(), 200)
        design = np.column_stack([np.ones(200), along - lengths.mean()])
        logit = design @ fit.coefficients
        margin = Z * np.sqrt(np.einsum("ij,jk,ik->i", design, fit.covariance, design))
        low, middle, high = scipy.special.expit([logit - margin, logit, logit + margin])
        half = maturity.size_at_half()["l50"]
        corner = (np.array([along[0], half, half]), np.array([0.5, 0.5, 0]))
        marks[:0] = [
            Band(along, low, high, label="95 % band"),
            Line(along, middle, label="Logistic curve"),
            Line(*corner, "dotted", colour=INK, label="Half are mature"),
        ]
    axes = (Axis("Length (mm)"), Axis("Share mature", range=(-0.03, 1.03)))
    return Figure(
        (Panel("main", *axes, tuple(marks)),),
        title=title,
        caption="The share of females that are mature, with the logistic curve and its 95 % band.",
    )
