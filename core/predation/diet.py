"""A year's diet by size group (Livingston 1989), with intervals from a bootstrap of its hauls."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Mask, safe_divide
from crabwise.core.common.steps import Steps, map_steps
from crabwise.core.predation.area import ConsumptionArea, square_codes
from crabwise.core.predation.shares import PreyShare, ShareSums, estimate_shares
from crabwise.core.predation.stomachs import StomachHauls, StomachTotals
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
    replicates: int
    seed: int


@dataclass(frozen=True, eq=False)
class AnnualDiet:
    """The counts and estimates have shape (size groups,)."""

    year: float
    hauls: StomachHauls
    area: ConsumptionArea | None
    # The stomachs that occurrence is out of. This alone has shape (hauls, size groups).
    occurrence_trials: Floats
    # Those that percent by weight is from.
    stomachs_inside: Floats
    # NaN if the stomachs were pooled.
    squares: Floats
    # These have a further group, last, of all sizes together.
    sums: ShareSums
    shares: Sequence[PreyShare]
    content_g: Estimate[Floats]
    prey_per_stomach: Estimate[Floats]
    item_weight_g: Estimate[Floats]
    predator_weight_g: Estimate[Floats]
    # The mean over hauls, in °C.
    temperature: Estimate[Floats]


@dataclass(frozen=True)
class DietSummary:
    overall: PreyShare
    # In the order of the diets, and of the size groups.
    by_year: Sequence[PreyShare]
    by_size: Sequence[PreyShare]


class _SquareMean:
    """One size group's mean, over the squares that have food, of prey weight / content weight."""

    def __init__(self, points: Floats, inside: Mask, prey: Floats, content: Floats) -> None:
        hauls = np.flatnonzero(inside & (content > 0))
        square = square_codes(points[hauls])
        self.count = int(square.max(initial=-1)) + 1
        order, size = np.argsort(square, kind="stable"), np.bincount(square)
        hauls = hauls[order]
        # One matrix sums the prey, the content and the weight of each square.
        values = np.concatenate([prey[hauls], content[hauls], 1 / size.repeat(size)])
        bounds = np.append(0, np.tile(size, 3).cumsum())
        shape = 3 * self.count, len(points)
        self._sums = scipy.sparse.csr_array((values, np.tile(hauls, 3), bounds), shape)

    def evaluate(self, times: Floats) -> tuple[Floats, Floats]:
        """Its numerator and denominator. `times` (hauls, replicates) is how often each was drawn.

        A square counts as often as its hauls were drawn, on average. If it counted once however
        often its only haul was drawn, the resamples would vary too little.
        """
        shares, content, weight = (self._sums @ times).reshape(3, self.count, times.shape[1])
        shares /= np.maximum(content, 1e-300, out=content)
        return np.einsum("sr,sr->r", shares, weight), weight.sum(axis=0)


def occurrence_trials(totals: StomachTotals, base: OccurrenceBase) -> Floats:
    return totals.stomachs - totals.empty * (base == "food")


def estimate_diet(
    hauls: StomachHauls, area: ConsumptionArea | None, options: DietOptions
) -> Steps[AnnualDiet]:
    """Each estimate is a ratio of sums over one year's hauls. The area is not resampled.

    Only percent by weight is confined to the area, and it may be a mean over squares instead.
    """
    year, totals = float(hauls.year[0]), hauls.totals
    inside, squares = np.ones(len(hauls.year), bool), []
    if area and (options.averaging == "squares" or area.options.outline):
        inside = area.contains(hauls.points)
    if area and options.averaging == "squares":
        by_group = zip(totals.prey_g.T, totals.content_g.T, strict=True)
        squares = [_SquareMean(hauls.points, inside, prey, content) for prey, content in by_group]
    trials = occurrence_trials(totals, options.occurrence_base)
    has_reading = ~np.isnan(hauls.temperature[:, None]) & (totals.stomachs > 0)
    # Numerators and denominators: of the two shares, and then of AnnualDiet's other estimates.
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
        for group, mean in enumerate(squares):
            sums[:, 0, group] = mean.evaluate(times)
        return np.asarray(sums)

    # Each year has its own draws, so that editing one leaves the others' intervals alone.
    random = np.random.default_rng([options.seed, int(np.nan_to_num(year))])
    drawn = yield from _resample(evaluate, len(inside), options.replicates, random)
    sums = ShareSums(
        weight=_append_total(drawn[:, 0]),
        occurrence=_append_total(drawn[:, 1]),
        grams=_append_total(terms[:, 0].sum(axis=-1)),
        hauls=np.count_nonzero(_append_total(totals.stomachs), axis=0) * 1.0,
        hauls_with_prey=np.count_nonzero(_append_total(totals.with_prey), axis=0) * 1.0,
    )
    means = _percentile_limits(safe_divide(drawn[0, 2:], drawn[1, 2:]))
    return AnnualDiet(
        year,
        hauls,
        area,
        trials,
        totals.stomachs[inside].sum(axis=0),
        np.array([float(mean.count) for mean in squares] or [np.nan] * trials.shape[1]),
        sums,
        estimate_shares(sums),
        *(means[at] for at in range(len(fractions) - 2)),
    )


def summarise_diets(diets: Sequence[AnnualDiet]) -> DietSummary:
    """Over years and over size groups, by adding up their numerators and their denominators."""
    # Grams cannot be added to squares, so a year that has no squares has no part in their mean.
    has_squares = [not np.isnan(diet.squares).all() for diet in diets]
    parts = [
        diet.sums
        if own or not any(has_squares)
        else replace(diet.sums, weight=0 * diet.sums.weight, grams=0 * diet.sums.grams)
        for diet, own in zip(diets, has_squares, strict=True)
    ]
    *by_size, overall = estimate_shares(ShareSums.total(parts))
    return DietSummary(overall, [diet.shares[-1] for diet in diets], by_size)


def pool_percent_weight(diets: Sequence[AnnualDiet]) -> float:
    """The overall share that pooled averaging gives: only the user's own areas confine that."""
    grams = np.zeros(2)
    for diet in diets:
        totals, area = diet.hauls.totals, diet.area
        rows = area.contains(diet.hauls.points) if area and area.options.outline else slice(None)
        grams += totals.prey_g[rows].sum(), totals.content_g[rows].sum()
    return float(100 * grams[0] / grams[1]) if grams[1] else np.nan


def stomachs_per_square(diets: Sequence[AnnualDiet]) -> float:
    """The mean over years, size groups and squares. NaN if the stomachs were pooled."""
    squares = np.array([diet.squares for diet in diets])
    stomachs = np.array([diet.stomachs_inside for diet in diets])[squares > 0]
    return float(stomachs.sum() / np.nansum(squares)) if len(stomachs) else np.nan


def _append_total(values: Floats) -> Floats:
    """With the sum over the size groups, which run along axis 1, as a last one."""
    return np.concatenate([values, values.sum(axis=1, keepdims=True)], axis=1)


def _resample(
    statistic: Callable[[Floats], Floats], hauls: int, replicates: int, random: np.random.Generator
) -> Steps[Floats]:
    """The statistic of the sample, and then of each resample, along the last axis.

    `statistic` takes how often each haul counts, shape (hauls, n), and returns shape (…, n).
    """
    size = max(_BLOCK // hauls, 16)

    def resample(start: int) -> Floats:
        count = min(size, replicates - start)
        cells = random.integers(0, hauls, (hauls, count), np.int32)
        cells *= count
        cells += np.arange(count, dtype=np.int32)
        times = np.bincount(cells.ravel(), minlength=hauls * count).reshape(hauls, count)
        return statistic(times.astype(float))

    blocks = yield from map_steps(resample, range(0, replicates, size))
    return np.concatenate([statistic(np.ones((hauls, 1))), *blocks], -1)


def _percentile_limits(draws: Floats) -> Estimate[Floats]:
    """Nearest-rank limits, over the resamples in which a value is not NaN."""
    value, ordered = draws[..., 0], np.sort(draws[..., 1:])
    last = np.count_nonzero(~np.isnan(ordered), axis=-1, keepdims=True) - 1
    ranks = np.round(last * [TAIL, 1 - TAIL]).astype(np.int64)
    low, high = np.moveaxis(np.take_along_axis(ordered, ranks, -1), -1, 0)
    varies = high - low > 1e-9 * abs(value)
    se, low, high = np.where(varies, [mean_and_sd(ordered, -1)[1], low, high], np.nan)
    return Estimate(value, se, low, high, "percentile")
