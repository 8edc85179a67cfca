"""Comparing many means at once: the studentized range, and letters for what differs."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

import numpy as np
import scipy

from crabwise.core.common.arrays import Array, Floats, Mask

MOST_COMPARED = 30
_Z = np.linspace(-8, 8, 81)


@lru_cache(maxsize=64)
def _sd_quadrature(degrees: int) -> tuple[Floats, Floats]:
    """Nodes and weights for an estimated SD over the true one, evenly spaced in its log."""
    ends = np.sqrt(scipy.special.chdtri(degrees, [1 - 1e-9, 1e-9]) / degrees)
    s = np.geomspace(ends[0], ends[1], 40 if degrees > 8 else 160)
    log_weights = degrees * (np.log(s) - s**2 / 2)
    weights = np.exp(log_weights - log_weights.max())
    return s, weights / weights.sum()


def studentized_range_p(q: float, means: Array, degrees: int) -> Floats:
    """The chance of a studentized range above q, for each number of means.

    By fixed quadrature, since scipy.stats takes ten milliseconds a value and a table has hundreds.
    """
    s, weights = _sd_quadrature(degrees)
    inside = scipy.special.ndtr(_Z) - scipy.special.ndtr(_Z - q * s[:, None])
    density = np.exp(-(_Z**2) / 2) / math.sqrt(2 * math.pi) * (_Z[1] - _Z[0])
    return np.array([1 - k * weights @ inside ** (k - 1) @ density for k in means]).clip(0, 1)


def step_down(differs: Mask) -> Mask:
    """For means in rising order: no pair differs inside a wider range that does not."""
    count, alike = len(differs), np.eye(len(differs), dtype=bool)
    for first, last in zip(*np.triu_indices(count, 1), strict=True):
        if not differs[first, last]:
            alike[first : last + 1, first : last + 1] = True
    return ~alike


def compact_letters(differs: Mask) -> list[str]:
    """Two means share a letter exactly when they do not differ."""
    sets = [frozenset(range(len(differs)))]
    for first, second in zip(*np.nonzero(np.triu(differs)), strict=True):
        split = {
            part
            for each in sets
            for part in ((each - {first}, each - {second}) if {first, second} <= each else (each,))
        }
        sets = [each for each in split if not any(each < other for other in split)]
    names = [chr(ord("a") + n % 26) + "′" * (n // 26) for n in range(len(sets))]
    sets.sort(key=sorted)
    return [
        "".join(name for name, each in zip(names, sets, strict=True) if at in each)
        for at in range(len(differs))
    ]


@dataclass(frozen=True)
class PairComparison:
    # The positions of two means, and the second less the first.
    first: int
    second: int
    difference: float
    se: float
    p_tukey: float
    p_snk: float


@dataclass(frozen=True)
class MeanComparison:
    pairs: list[PairComparison]
    # For "tukey" and "snk", each mean's letters.
    letters: dict[str, list[str]]


def compare_means(means: Floats, covariance: Floats, degrees: int, alpha: float) -> MeanComparison:
    """q = √2·|difference|/SE for each pair of k means, whose covariance has shape (k, k).

    Tukey–Kramer refers q to the range of all k means, and Student–Newman–Keuls to the range of as
    many as the pair spans.
    """
    count, rank = len(means), np.argsort(np.argsort(means, kind="stable"))
    p, pairs = np.ones((2, count, count)), []
    for first, second in combinations(range(count), 2):
        # Equal means would otherwise differ by their round-off, and be shown to three figures.
        equal = math.isclose(means[second], means[first], rel_tol=1e-13)
        difference = 0.0 if equal else means[second] - means[first]
        se = np.sqrt(
            covariance[first, first] + covariance[second, second] - 2 * covariance[first, second]
        )
        low, high = sorted((rank[first], rank[second]))
        tukey, snk = p[:, low, high] = studentized_range_p(
            2**0.5 * abs(difference) / se, np.array([count, high - low + 1]), degrees
        )
        pairs.append(PairComparison(first, second, difference, se, tukey, snk))
    by_rank = {
        "tukey": compact_letters(p[0] <= alpha),
        "snk": compact_letters(step_down(p[1] <= alpha)),
    }
    letters = {test: [ranked[at] for at in rank] for test, ranked in by_rank.items()}
    return MeanComparison(pairs, letters)
