"""Comparisons of measured prey that allow for those of one haul being alike."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats, Ints, Mask
from crabwise.core.stats.cluster_samples import clustered_share
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_sums
from crabwise.core.stats.intervals import t_interval
from crabwise.core.stats.significance import chi_square_p

# With fewer hauls than this there is no telling how they vary.
FEWEST_TO_TEST = 5
# Distributions are compared at no more widths than this.
_MOST_WIDTHS = 48
SIGNS_BEYOND = 2 * _MOST_WIDTHS + 1


@dataclass(frozen=True, eq=False)
class HaulSample:
    """Widths, or 1 for a female and 0 for a male, and how many animals had each."""

    values: Floats
    counts: Floats
    # Numbers that are the same for one haul in any sample that it is part of. −1 is unknown.
    hauls: Ints

    @property
    def haul_count(self) -> int:
        return len(np.unique(self.hauls[self.hauls >= 0]))

    @property
    def has_hauls(self) -> bool:
        return bool((self.hauls >= 0).all())

    @property
    def is_testable(self) -> bool:
        return self.has_hauls and self.haul_count >= FEWEST_TO_TEST

    def select(self, rows: Mask) -> "HaulSample":
        return HaulSample(self.values[rows], self.counts[rows], self.hauls[rows])


def draw_signs(hauls: int, replicates: int, seed: int) -> Floats:
    """±1 at random, with a column for each replicate, for `widths_p`."""
    bits = np.random.default_rng(seed).integers(0, 2, (hauls, replicates), np.int8)
    return np.asarray(2 * bits - 1, np.float32)


def widths_p(first: HaulSample, second: HaulSample, signs: Floats) -> float:
    """Kolmogorov and Smirnov's test, by a wild bootstrap of the hauls.

    F₁ − F₂ is a sum over hauls of their departures from the pooled distribution. Each replicate
    gives every haul a random sign, and p is the share whose greatest gap is as large as the true
    one. `signs` has a row for each haul of the two samples, and `SIGNS_BEYOND` more.
    """
    parts, gap = _split_difference(first, second)
    gaps = abs(parts.T.astype(np.float32) @ signs[: len(parts)]).max(axis=0)
    return float((1 + np.sum(gaps >= abs(gap).max() * (1 - 1e-5))) / (1 + len(gaps)))


def same_share_p(first: HaulSample, second: HaulSample) -> float:
    """Of two samples of 0s and 1s having one mean: χ²(1) = (Σu)²/Σu², over the hauls' parts u."""
    parts, gap = _split_difference(first, second)
    variance = float(np.sum(parts[:, 0] ** 2))
    return chi_square_p(float(gap[0]) ** 2 / variance, 1) if variance > 1e-20 else 1.0


def _split_difference(first: HaulSample, second: HaulSample) -> tuple[Floats, Floats]:
    """Independent parts of F₁ − F₂, of shape (parts, values), and F₁ − F₂ itself.

    A haul is one part. A sample without hauls is of independent animals, and has a part for each
    value, of the size that its animals would give together.
    """
    values = np.sort(np.concatenate([first.values, second.values]))
    edges = np.unique(values)
    if len(edges) > _MOST_WIDTHS:
        edges = np.unique(values[np.linspace(0, len(values) - 1, _MOST_WIDTHS).astype(int)])
    samples, size = (first, second), len(edges)
    classes = [edges.searchsorted(each.values) for each in samples]
    totals = np.array(
        [group_sums(c, s.counts, size) for c, s in zip(classes, samples, strict=True)]
    )
    pooled, n = totals.sum(axis=0).cumsum() / totals.sum(), totals.sum(axis=1)
    # One animal's departure from the pooled distribution, by its class.
    departures = np.triu(np.ones((size, size))) - pooled
    hauls = np.unique(np.concatenate([first.hauls, second.hauls]))
    weights = [np.zeros((len(hauls), size))]
    for at, (sample, sign) in enumerate(zip(samples, (1, -1), strict=True)):
        if sample.has_hauls:
            cell = hauls.searchsorted(sample.hauls) * size + classes[at]
            counts = group_sums(cell, sample.counts, weights[0].size).reshape(-1, size)
            weights[0] += sign * counts / n[at]
        else:
            weights.append(np.diag(np.sqrt(totals[at])) / n[at])
    return np.vstack(weights) @ departures, (totals[0] / n[0] - totals[1] / n[1]).cumsum()


def compare_with_even(sample: HaulSample) -> tuple[Estimate[float], float]:
    """The share of 1s, and p of its being a half.

    χ²(1) = (Σu)²/Σu², where u is a haul's 1s less its 0s, but no more than it is for independent
    animals. The limits are those of a simple sample with the variance that the hauls show.
    """
    haul = np.unique(sample.hauls, return_inverse=True)[1]
    hits, n = group_sums(haul, sample.values * sample.counts), group_sums(haul, sample.counts)
    share, excess = hits.sum() / n.sum(), 2 * hits - n
    p = chi_square_p(excess.sum() ** 2 / max(excess @ excess, n.sum()), 1)
    # If all are of one sex, they may be so haul by haul.
    effect = n @ n / n.sum()
    if 0 < share < 1:
        variance = np.sum((hits - n * share) ** 2 / (1 - n / n.sum()))
        effect = max(variance / (n.sum() * share * (1 - share)), 1)
    return clustered_share(float(hits.sum()), float((n - hits).sum()), float(effect)), p


def fit_slope(x: Floats, sample: HaulSample) -> tuple[float, Estimate[float]]:
    """The least-squares line of the values on x: its intercept, and its slope.

    The slope's error is from leaving out each haul in turn, and is NaN unless it is testable.
    """
    y, w = sample.values, sample.counts
    middle = np.average(x, weights=w)
    x, haul = x - middle, np.unique(sample.hauls, return_inverse=True)[1]
    sums = np.array([group_sums(haul, w * term) for term in (1, x, y, x * x, x * y)])
    whole = sums.sum(axis=1, keepdims=True)
    n, sx, sy, sxx, sxy = np.hstack([whole, whole - sums])
    spread = n * sxx - sx**2
    slopes = (n * sxy - sx * sy) / np.where(spread > 1e-9 * n**2, spread, np.nan)
    intercept, hauls = float(sy[0] / n[0] - slopes[0] * middle), len(slopes) - 1
    if not sample.is_testable:
        return intercept, Estimate(float(slopes[0]))
    se = np.sqrt(np.sum((slopes[1:] - slopes[0]) ** 2) * (hauls - 1) / hauls)
    return intercept, t_interval(float(slopes[0]), float(se), hauls - 1)
