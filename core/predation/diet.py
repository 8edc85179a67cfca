"""A year's diet by size group (Livingston 1989), with intervals from a bootstrap of its hauls."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Mask, safe_divide
from crabwise.core.geo.shapes import Rings
from crabwise.core.predation.area import ConsumptionArea, find_area, square_codes
from crabwise.core.predation.stomachs import StomachHauls
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import TAIL, mean_and_sd

Averaging = Literal["squares", "pooled"]
OccurrenceBase = Literal["all", "food"]
# Hauls × replicates drawn at once: few enough that each block reuses the last one's memory.
# Four times as many take twice as long, in asking the system for fresh pages.
_BLOCK = 1 << 15


@dataclass(frozen=True)
class DietOptions:
    averaging: Averaging
    occurrence_base: OccurrenceBase
    # The consumption area, in the hauls' range of longitudes. If it is empty, their hull is used.
    outline: Rings
    replicates: int
    seed: int


@dataclass(frozen=True, eq=False)
class AnnualDiet:
    """The counts and estimates have shape (size groups,)."""

    year: float
    hauls: StomachHauls
    area: ConsumptionArea | None
    # The stomachs that occurrence is out of, and those that percent by weight is from.
    occurrence_trials: Floats
    stomachs_inside: Floats
    # NaN if the stomachs were pooled.
    squares: Floats
    percent_weight: Estimate[Floats]
    percent_occurrence: Estimate[Floats]
    content_g: Estimate[Floats]
    prey_per_stomach: Estimate[Floats]
    item_weight_g: Estimate[Floats]
    predator_weight_g: Estimate[Floats]
    # The mean over hauls, in °C.
    temperature: Estimate[Floats]


class _SquareMean:
    """One size group's mean, over the squares that have food, of prey weight / content weight."""

    def __init__(self, points: Floats, inside: Mask, prey: Floats, content: Floats) -> None:
        hauls = np.flatnonzero(inside & (content > 0))
        square = square_codes(points[hauls])
        self.count = int(square.max(initial=-1)) + 1
        self._prey, self._content = (
            scipy.sparse.csr_array((grams[hauls], (square, hauls)), (self.count, len(points)))
            for grams in (prey, content)
        )

    def evaluate(self, times: Floats) -> Floats:
        """For each replicate. `times` (hauls, replicates) is how often each haul was drawn."""
        shares, content = self._prey @ times, self._content @ times
        squares = np.count_nonzero(content, axis=0)
        shares /= np.maximum(content, 1e-300, out=content)
        return safe_divide(shares.sum(axis=0), squares * 1.0)


def estimate_diet(hauls: StomachHauls, options: DietOptions) -> AnnualDiet:
    """Each estimate is a ratio of sums over one year's hauls. The area is not resampled.

    Only percent by weight is confined to the area, and it may be a mean over squares instead.
    """
    year, totals, area = float(hauls.year[0]), hauls.totals, find_area(hauls, options.outline)
    inside, squares = np.ones(len(hauls.year), bool), []
    if area and (options.averaging == "squares" or options.outline):
        inside = area.contains(hauls.points)
    if area and options.averaging == "squares":
        by_group = zip(totals.prey_g.T, totals.content_g.T, strict=True)
        squares = [_SquareMean(hauls.points, inside, prey, content) for prey, content in by_group]
    trials = totals.stomachs - totals.empty * (options.occurrence_base == "food")
    has_reading = ~np.isnan(hauls.temperature[:, None]) & (totals.stomachs > 0)
    # Numerators and denominators, in the order of AnnualDiet's estimates.
    fractions = [
        (totals.prey_g * inside[:, None], totals.content_g * inside[:, None]),
        (totals.with_prey, trials),
        (totals.content_g, totals.stomachs),
        (totals.kills, totals.stomachs),
        (totals.items_g, totals.items),
        (totals.predator_g, totals.stomachs),
        (np.where(has_reading, hauls.temperature[:, None], 0.0), has_reading * 1.0),
    ]
    # Shape (2, ratios, size groups, hauls).
    terms = np.array(fractions).transpose(1, 0, 3, 2).copy()

    def evaluate(times: Floats) -> Floats:
        sums = (terms.reshape(-1, len(times)) @ times).reshape(*terms.shape[:3], -1)
        ratios = safe_divide(sums[0], sums[1])
        for group, mean in enumerate(squares):
            ratios[0, group] = mean.evaluate(times)
        ratios[:2] *= 100
        return ratios

    # Each year has its own draws, so that editing one leaves the others' intervals alone.
    random = np.random.default_rng([options.seed, int(np.nan_to_num(year))])
    estimates = _bootstrap(evaluate, len(inside), options.replicates, random)
    return AnnualDiet(
        year,
        hauls,
        area,
        trials.sum(axis=0),
        totals.stomachs[inside].sum(axis=0),
        np.array([float(mean.count) for mean in squares] or [np.nan] * trials.shape[1]),
        *(estimates[at] for at in range(len(fractions))),
    )


def _bootstrap(
    statistic: Callable[[Floats], Floats], hauls: int, replicates: int, random: np.random.Generator
) -> Estimate[Floats]:
    """Nearest-rank percentile limits, over the replicates in which a value is not NaN.

    `statistic` takes how often each haul counts, shape (hauls, n), and returns shape (…, n).
    """
    size, blocks = max(_BLOCK // hauls, 16), []
    for start in range(0, replicates, size):
        count = min(size, replicates - start)
        drawn = random.integers(0, hauls, (hauls, count), np.int32)
        cells = drawn * count + np.arange(count, dtype=np.int32)
        times = np.bincount(cells.ravel(), minlength=hauls * count).reshape(hauls, count)
        blocks.append(statistic(times.astype(float)))
    value, ordered = statistic(np.ones((hauls, 1)))[..., 0], np.sort(np.concatenate(blocks, -1))
    last = np.count_nonzero(~np.isnan(ordered), axis=-1, keepdims=True) - 1
    ranks = np.round(last * [TAIL, 1 - TAIL]).astype(np.int64)
    low, high = np.moveaxis(np.take_along_axis(ordered, ranks, -1), -1, 0)
    # One haul, or none with the prey, gives the same value every time: that is no certainty.
    varies = high - low > 1e-9 * abs(value)
    se, low, high = np.where(varies, [mean_and_sd(ordered, -1)[1], low, high], np.nan)
    return Estimate(value, se, low, high, "percentile")
