"""How much it matters that residuals are not equally spread."""

from dataclasses import replace

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, safe_divide
from crabwise.core.stats.anova import Anova, filled_cells, levene_tests
from crabwise.core.stats.frequencies import EACH_ONCE, Frequencies
from crabwise.core.stats.linear_model import LinearModel, ResponseTransform, transform_response

# An interval that should be this much wider holds the truth about 88 % of the time.
MOST_SE_RATIO = 1.25
_MOST_SD_RATIO = 1.5


def robust_se_ratios(
    X: Floats, residuals: Floats, L: Floats, frequencies: Frequencies = EACH_ONCE
) -> Floats:
    """For each row of L, the sandwich (HC2) standard error of Lβ over that of least squares.

    `X` has shape (rows, k) and `L` (estimates, k). Above 1, the usual interval is too narrow. A row
    that is fitted exactly takes the common variance.
    """
    weigh = frequencies.weigh
    root = np.sqrt(weigh(np.ones(len(X))))
    solver = np.linalg.pinv(X * root[:, None]) / root
    free = 1 - np.einsum("ij,ji->i", X, solver)
    common = weigh(residuals) @ residuals / max(weigh(free).sum(), 1e-9)
    variances = np.where(free > 1e-9, residuals**2 / np.maximum(free, 1e-9), common)
    weights = weigh((L @ solver) ** 2)
    return np.sqrt(safe_divide(weights @ variances, weights.sum(axis=1) * common))


def has_uneven_scatter(anova: Anova) -> bool:
    """Whether the usual SE of some covariate's slope is much too small."""
    X = anova.model.design.matrix
    slopes = np.eye(X.shape[1])[1 : 1 + len(anova.covariates)]
    return bool((robust_se_ratios(X, anova.model.residuals, slopes) > MOST_SE_RATIO).any())


def has_unequal_spread(anova: Anova, alpha: float) -> bool:
    """Whether the cells' spreads differ by enough to spoil the tests and the adjusted means."""
    levene = anova.levene
    return levene is not None and _is_uneven(anova.model, levene.about_medians.p, alpha)


def _is_uneven(model: LinearModel, levene_p: float, alpha: float) -> bool:
    """One SD is 1.5 times another and Levene's test fails, or one is far above the pooled SD.

    Levene's test is weak in small cells, which is where a large SD does most harm. So a cell also
    fails at 1.5 times the pooled SD, if its variance differs from the rest's by Bonferroni's F.
    """
    residuals = model.weighted_residuals
    cells = [residuals[rows] for rows in filled_cells(model) if len(rows) > 1]
    if len(cells) < 2:
        return False
    variances, df = np.array([(cell.var(ddof=1), len(cell) - 1) for cell in cells]).T
    if levene_p <= alpha and variances.max() > _MOST_SD_RATIO**2 * variances.min():
        return True
    total, other_df = variances @ df, df.sum() - df
    others = np.maximum((total - variances * df) / other_df, 1e-12 * total + 1e-300)
    p = scipy.special.fdtrc(df, other_df, variances / others)
    is_large = variances > _MOST_SD_RATIO**2 * total / df.sum()
    return bool((is_large & (p * len(cells) <= alpha)).any())


def find_steadying_transform(
    anova: Anova, alpha: float, has_zeros: bool
) -> ResponseTransform | None:
    """The logarithm, or else the square root, if it evens the spreads. No value is negative."""
    candidates: tuple[ResponseTransform, ...] = ("log1p" if has_zeros else "log", "sqrt")
    for transform in candidates:
        model = replace(anova.model, y=transform_response(anova.model.y, transform))
        if not _is_uneven(model, levene_tests(model).about_medians.p, alpha):
            return transform
    return None
