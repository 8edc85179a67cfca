"""Tonnes eaten = ration × days × predator biomass × the prey's share (Livingston 1989).

Errors are simulated. Arrays of draws have the estimate in row 0 and a draw in each further row,
and a column for each group of predators.
"""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Floats, Ints, safe_divide
from crabwise.core.common.steps import Progress, Steps, map_steps, rescale_progress
from crabwise.core.predation.composition import MeasuredPrey, PreyComposition, draw_composition
from crabwise.core.predation.ration import DigestionModel, daily_ration
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import factorize
from crabwise.core.stats.intervals import TAIL

ErrorSource = Literal["diet", "ration", "biomass", "prey_weight"]
DRAWS = 4000
# CVs of a total. Above the first its simulated interval lies too low to hold the truth 19 times in
# 20; above the second, one limit is over 50 times the other.
ROUGH_CV, HOPELESS_CV = 0.6, 1.4
# Weight goes as the cube of width, so fewer measured prey than this often lack the heavy ones.
ENOUGH_MEASURED = 15
# Percent of body weight a day.
HIGHEST_USUAL_RATION = 20


@dataclass(frozen=True, eq=False)
class PredatorGroups:
    """Each is one size of predator eating one prey in one year. Arrays have shape (groups,)."""

    year: Floats
    days: Floats
    biomass_t: Estimate[Floats]
    percent_weight: Estimate[Floats]
    # Percent of body weight a day. Where it is NaN, it is worked out from the next four.
    ration_percent: Floats
    content_g: Estimate[Floats]
    item_weight_g: Estimate[Floats]
    predator_weight_g: Floats
    temperature: Floats
    prey: Sequence[MeasuredPrey]


@dataclass(frozen=True)
class AssumedCvs:
    """As fractions. The first two stand in for missing SEs, and the ration's always applies."""

    biomass: float
    diet: float
    ration: float


@dataclass(frozen=True, eq=False)
class Consumption:
    # For each group.
    ration_percent: Floats
    compositions: Sequence[PreyComposition]
    tonnes: Estimate[Floats]
    numbers: Estimate[Floats]
    # For each total.
    total_tonnes: Estimate[Floats]
    total_numbers: Estimate[Floats]
    # For each total that has ages, by its index: the numbers of each age from 0.
    numbers_by_age: Mapping[int, Estimate[Floats]]
    # The CV² of a total from each source alone, averaged over the totals. The largest first.
    variances: Mapping[ErrorSource, float]
    # Those are of the numbers eaten, and otherwise of the tonnes.
    variances_of_numbers: bool

    @property
    def total_cvs(self) -> Floats:
        """Of each total's tonnes or its numbers, whichever is larger. NaN if none were eaten."""
        totals = (self.total_tonnes, self.total_numbers)
        return np.asarray(np.fmax(*(safe_divide(each.se, each.value) for each in totals)))


def estimate_consumption(
    groups: PredatorGroups,
    totals: Sequence[Ints],
    digestion: DigestionModel,
    cvs: AssumedCvs,
    seed: int,
) -> Steps[Consumption]:
    """`totals` lists the groups that make up each total."""
    content, item_weight = groups.content_g.value, groups.item_weight_g.value
    grams = daily_ration(content, item_weight, groups.temperature, **asdict(digestion))
    is_given = ~np.isnan(groups.ration_percent)
    ration = np.where(is_given, groups.ration_percent, 100 * grams / groups.predator_weight_g)
    value = ration / 100 * groups.days * groups.biomass_t.value * groups.percent_weight.value / 100

    random = np.random.default_rng(seed)
    factors = _draw_error_factors(groups, digestion, cvs, random)
    yield Progress()
    tonnes = value * np.prod(list(factors.values()), axis=0)
    compositions = yield from map_steps(
        lambda prey: draw_composition(prey, DRAWS, random), groups.prey
    )
    per_tonne = np.column_stack([each.per_tonne for each in compositions])
    numbers = np.where(value == 0, 0, tonnes * per_tonne)
    of_numbers = not np.isnan(numbers[0]).any() and any(each.measured for each in compositions)
    if of_numbers:
        factors["prey_weight"] = np.nan_to_num(per_tonne / per_tonne[0], nan=1)

    def summarise_totals(draws: Floats) -> Estimate[Floats]:
        return _summarise(np.column_stack([draws[:, rows].sum(axis=1) for rows in totals]))

    by_age = enumerate(_split_by_age(rows, compositions, numbers) for rows in totals)
    each_tonnes, each_numbers = yield from rescale_progress(
        map_steps(_summarise, (tonnes, numbers)), 1, 1
    )
    yield Progress(1)
    return Consumption(
        ration,
        compositions,
        each_tonnes,
        each_numbers,
        summarise_totals(tonnes),
        summarise_totals(numbers),
        {total: _summarise(draws) for total, draws in by_age if draws is not None},
        _partition_variance(numbers[0] if of_numbers else value, factors, totals),
        of_numbers,
    )


def _draw_error_factors(
    groups: PredatorGroups, digestion: DigestionModel, cvs: AssumedCvs, random: np.random.Generator
) -> dict[ErrorSource, Floats]:
    """By source, what each draw multiplies the tonnes by."""

    def normal(columns: int = len(groups.year)) -> Floats:
        return random.standard_normal((DRAWS + 1, columns))

    # One survey gives the biomass of all a year's groups, and one model every ration.
    year = factorize(np.nan_to_num(groups.year, nan=-1))
    biomass = _lognormal_factors(_cv(groups.biomass_t, cvs.biomass), normal()[:, year])
    diet = _lognormal_factors(_cv(groups.percent_weight, cvs.diet), normal())
    stomach_cv = np.hypot(_cv(groups.content_g), digestion.prey_size * _cv(groups.item_weight_g))
    ration = _lognormal_factors(stomach_cv * np.isnan(groups.ration_percent), normal())
    return {
        # No draw makes the prey more than the whole diet.
        "diet": np.minimum(diet, 100 / np.maximum(groups.percent_weight.value, 1e-9)),
        "ration": ration * _lognormal_factors(cvs.ration, normal(1)),
        "biomass": biomass,
    }


def _cv(estimate: Estimate[Floats], assumed: float = 0.0) -> Floats:
    known = np.nan_to_num(safe_divide(estimate.se, estimate.value))
    return np.where(np.isnan(estimate.se), assumed, known)


def _lognormal_factors(cv: Floats | float, normal: Floats) -> Floats:
    """exp(σz − σ²/2) with σ² = ln(1 + CV²), whose mean is 1."""
    variance = np.log1p(np.square(cv))
    factors: Floats = np.exp(np.sqrt(variance) * normal - variance / 2)
    factors[0] = 1
    return factors


def _summarise(draws: Floats) -> Estimate[Floats]:
    """An estimate that is the same in every draw, as 0 is, has no interval."""
    low, high = np.quantile(draws[1:], [TAIL, 1 - TAIL], axis=0)
    se, low, high = np.where(high > low, [draws[1:].std(axis=0), low, high], np.nan)
    # With very skewed errors nearly all the draws can lie below the estimate.
    return Estimate(draws[0], se, low, np.maximum(high, draws[0]), "percentile")


def _split_by_age(
    rows: Ints, compositions: Sequence[PreyComposition], numbers: Floats
) -> Floats | None:
    """Draws of a total, with a column for each age.

    None unless every group that ate any has ages, so that no total is quietly short.
    """
    parts = []
    for group in rows[numbers[0, rows] != 0]:
        if (shares := compositions[group].age_shares) is None or np.isnan(numbers[0, group]):
            return None
        parts.append(shares * numbers[:, [group]])
    return np.sum(parts, axis=0) if parts else None


def _partition_variance(
    amounts: Floats, factors: Mapping[ErrorSource, Floats], totals: Sequence[Ints]
) -> dict[ErrorSource, float]:
    """Empty if nothing was eaten, or nothing varies."""
    if not (totals := [rows for rows in totals if amounts[rows].sum() > 0]):
        return {}

    def relative_variance(draws: Floats) -> float:
        ratios = (draws[1:, rows] @ amounts[rows] / amounts[rows].sum() for rows in totals)
        return float(np.mean([ratio.var() for ratio in ratios]))

    variances = {source: relative_variance(draws) for source, draws in factors.items()}
    ranked = sorted(variances.items(), key=lambda item: -item[1])
    return dict(ranked) if sum(variances.values()) > 1e-20 else {}
