"""ELEFAN: the growth curve that passes through the most peaks of dated length frequencies.

A curve is L∞, K, its anchor, and the amplitude C and phase ts of its seasons. A cohort starts each
year at year + anchor, and counts up to the age ceil(ln 20/K). Many curves have shape (5, curves).
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.common.steps import Steps
from crabwise.core.life_history.growth import GrowthErrors, growing_time
from crabwise.core.life_history.length_classes import LengthClasses
from crabwise.core.life_history.restructuring import Peaks, restructure
from crabwise.core.stats.evolution import evolve
from crabwise.core.stats.intervals import TAIL, Z

LEAST_ERRORS = GrowthErrors(0.1, 0.25, -0.8)
_LIFE = np.log(20)
# The size of a generation, and their number. A larger table has more lesser summits to leave.
_BRIEF, _SMALL_TABLE, _LARGE_TABLE, _SEASONAL = (60, 25), (100, 30), (200, 40), (300, 100)
_SMALL_CELLS, _REDATINGS = 150, 19
_CELLS_AT_ONCE = 200_000


class Curve(NamedTuple):
    l_infinity: float
    k: float
    anchor: float
    amplitude: float = 0.0
    phase: float = 0.0

    @property
    def phi_prime(self) -> float:
        """log₁₀K + 2·log₁₀L∞, which is better known than either (Pauly and Munro 1984)."""
        return float(np.log10(self.k * self.l_infinity**2))

    @property
    def cohorts(self) -> int:
        return int(np.ceil(_LIFE / self.k))

    def length_at(self, ages: Floats) -> Floats:
        time = growing_time(ages, self.anchor, self.amplitude, self.phase)
        return np.asarray(self.l_infinity * -np.expm1(-self.k * time))


@dataclass(frozen=True, eq=False)
class LengthSamples:
    classes: LengthClasses
    # In years, shape (samples,); and the animals, shape (samples, classes).
    times: Floats
    counts: Floats

    def resampled(self, random: np.random.Generator) -> "LengthSamples":
        """As many animals again, drawn with replacement within each sample."""
        totals = self.counts.sum(axis=1, keepdims=True)
        drawn = random.multinomial(np.ceil(totals[:, 0]).astype(np.int64), self.counts / totals)
        return replace(self, counts=drawn * 1.0)


@dataclass(frozen=True)
class SearchSpace:
    l_infinity: tuple[float, float]
    k: tuple[float, float]
    is_seasonal: bool = False


class Scorer:
    """Scores many curves at once, by looking up the class that each cohort is in."""

    def __init__(self, samples: LengthSamples, window: int) -> None:
        self.samples, self.window = samples, window
        self.peaks: Peaks = restructure(samples.counts, window)
        # With a class of nothing on either side, for the cohorts outside the sizes caught.
        self._scores, self._peak = (
            np.pad(own, ((0, 0), (1, 1))).ravel() for own in (self.peaks.scores, self.peaks.peak)
        )
        self._rows = (samples.classes.count + 2) * np.arange(len(samples.times))[:, None]

    def __call__(self, curves: Floats) -> Floats:
        """10^(ESP/ASP)/10. Without seasons, the curves need only their first three rows."""
        cells = curves.shape[1] * len(self._rows) * _LIFE / curves[1].min()
        if cells > _CELLS_AT_ONCE and curves.shape[1] > 1:
            # Slow curves have the most cohorts, so they are kept together.
            order, found = curves[1].argsort(), np.empty(curves.shape[1])
            for half in np.array_split(order, 2):
                found[half] = self(curves[:, half])
            return found
        return np.asarray(10 ** (self._explained(curves) / (self.peaks.available or 1) - 1))

    def _explained(self, curves: Floats) -> Floats:
        """ESP. Arrays have shape (cohorts, samples, curves)."""
        (l_infinity, k, anchor, *seasons), classes = curves, self.samples.classes
        ages = 1 - (anchor - self.samples.times[:, None]) % 1
        youngest = np.exp(-k * (growing_time(ages, anchor, *seasons) if seasons else ages))
        years = np.arange(np.ceil(_LIFE / k.min()))[:, None]
        # Seasons come round, so each year more leaves e^−K of the way to L∞. The dead are far off.
        older = np.where(years * k < _LIFE, np.exp(-years * k), np.inf) * (
            l_infinity / classes.width
        )
        places = (l_infinity - classes.start) / classes.width + 1 - older[:, None] * youngest
        cell = places.clip(0, classes.count + 1, out=places).astype(np.intp)
        cell += self._rows
        scores, peak = self._scores.take(cell), self._peak.take(cell)
        # Cohorts are in order of length, so those that share a peak are neighbours.
        is_repeat = (peak[1:] == peak[:-1]) & (peak[1:] > 0)
        if len(repeats := np.flatnonzero(is_repeat)):
            flat = scores.ravel()
            flat[repeats] = self.peaks.heights[peak.ravel()[repeats]]
            flat[repeats + youngest.size] = 0
        return np.asarray(scores.sum(axis=(0, 1)))

    def score(self, curve: Curve) -> float:
        return float(self(np.array(curve)[:, None])[0])


def search_curve(
    scorer: Scorer, space: SearchSpace, random: np.random.Generator, is_brief: bool = False
) -> Steps[Curve]:
    """Many curves tie for the highest score. Of those found, it is the one with the middle K."""
    count = 5 if space.is_seasonal else 3
    bounds = np.array([space.l_infinity, np.log(space.k), (0, 1), (0, 1), (0, 1)])[:count]

    def as_curves(points: Floats) -> Floats:
        points[1] = np.exp(points[1])
        return points

    is_cyclic = np.array([False, False, True, False, True])[:count]
    plain = _SMALL_TABLE if scorer.samples.counts.size < _SMALL_CELLS else _LARGE_TABLE
    effort = _BRIEF if is_brief else _SEASONAL if space.is_seasonal else plain
    points, scores = yield from evolve(
        lambda own: scorer(as_curves(own)), bounds, is_cyclic, *effort, random
    )
    best = as_curves(points[:, scores >= scores[0] - 1e-12])
    return Curve(*best[:, best[1].argsort(kind="stable")[best.shape[1] // 2]].tolist())


def progression_p(scorer: Scorer, space: SearchSpace, random: np.random.Generator) -> Steps[float]:
    """How often the same samples, given random dates, are fitted as well by a plain curve.

    A slow curve has so many cohorts that it can hit peaks which never move, or are mere noise.
    """
    plain, samples, scores = replace(space, is_seasonal=False), scorer.samples, []
    for times in (samples.times, *random.random((_REDATINGS, len(samples.times)))):
        own = Scorer(replace(samples, times=times), scorer.window)
        scores.append(own.score((yield from search_curve(own, plain, random, is_brief=True))))
    return float(np.mean(np.array(scores) >= scores[0] - 1e-9))


def growth_errors(resampled: Floats) -> GrowthErrors:
    """From L∞ and K of shape (2, resamples), but never less than the errors that they cannot show.

    Simulated samples gave those: see tests/benchmarks/elefan_coverage.py.
    """
    if resampled.shape[1] < 2:
        return LEAST_ERRORS
    logs = np.log(resampled)
    spreads = np.ptp(np.quantile(logs, [TAIL, 1 - TAIL], axis=1), axis=0) / (2 * Z)
    l_infinity, k = np.maximum(spreads, [LEAST_ERRORS.l_infinity, LEAST_ERRORS.k]).tolist()
    return replace(LEAST_ERRORS, l_infinity=l_infinity, k=k)


def score_surface(scorer: Scorer, curve: Curve, l_infinities: Floats, ks: Floats) -> Floats:
    """The best score over the anchors, shape (ks, l_infinities), with the curve's own seasons."""
    anchors = (curve.anchor + np.arange(16) / 16) % 1
    k, l_infinity, anchor = np.meshgrid(ks, l_infinities, anchors, indexing="ij")
    seasons = [np.full(k.shape, own) for own in curve[3:] if curve.amplitude]
    curves = np.stack([l_infinity, k, anchor, *seasons])
    return np.asarray(scorer(curves.reshape(len(curves), -1)).reshape(k.shape).max(axis=2))
