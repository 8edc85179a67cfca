"""What follows from a fitted model of growth, each with its interval."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Array, Floats
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_sums
from crabwise.core.stats.intervals import binomial_interval, poisson_interval
from crabwise.core.tagging.growth import fabens
from crabwise.core.tagging.growth.analysis import GrowthFit
from crabwise.core.tagging.growth.resampling import ResampledFit

# By name. What a model lacks, or the data leave open, is not there.
Quantities = dict[str, Estimate[float]]
_MOST_YEARS, _MOST_MOULTS, _MOST_CLASSES = 10, 20, 40
# Longer than any crab lives, so it stands for never.
_NEVER = 100


@dataclass(frozen=True, eq=False)
class SizeAtAge:
    """From a starting size. Arrays have shape (steps,), and a step is a year or else a moult."""

    years: Floats
    size: Estimate[Floats]
    # The share at or above the legal size. NaN unless moults are yearly.
    legal_share: Floats


def estimate_quantities(
    growth: GrowthFit, reference: float, start: float, legal: float | None
) -> Quantities:
    """The parameters, growth at the `reference` size, and the years from `start` to `legal`."""
    if not (fit := growth.fit):
        return {}
    kind, centre = growth.plan.kind, growth.plan.centre

    def quantities(sets: Floats) -> dict[str, Floats]:
        if kind == "fabens":
            later = fabens.sizes_after(sets, centre, reference, np.ones(1))
            found = {"l_infinity": fabens.final_sizes(sets, centre), "k": sets[:, 1]}
            found["yearly_growth"] = later - reference
            if legal and legal > start:
                found["years_to_legal"] = fabens.years_to_reach(sets, centre, start, legal)
            return found
        line, model = growth.increments(sets), growth.moulting(sets)
        found = {"increment": line.mean(reference), "increment_a": line.a, "increment_b": line.b}
        found["increment_sd"] = line.sd
        if kind == "increments":
            return found | {"intercept": line.a, "slope": 1 - line.b}
        if not growth.knows_moulting:
            return found
        if kind == "yearly":
            found |= {"moult_l50": model.l50, "moult_cv": model.cv}
            found["moult_chance"] = model.rate(reference)
        else:
            found |= {"moult_l50": model.l50, "moults_per_year": model.rate(reference)}
            found["moult_intercept"], found["moult_slope"] = model.daily_line
        if legal and legal > start:
            found["years_to_legal"] = model.years_to_reach(start, legal)
        return found

    with np.errstate(all="ignore"):
        names = list(quantities(fit.model.coefficients[None]))
    every = fit.derive(lambda sets: np.column_stack(list(quantities(sets).values())))
    found = {name: every.at(at) for at, name in enumerate(names)}
    if years := found.get("years_to_legal"):
        found["years_to_legal"] = years.transformed(lambda t: np.inf if t > _NEVER else t, 1)
    if not 0 < found.get("moult_l50", Estimate(1.0)).value < _largest_l50(growth):
        found = {name: e for name, e in found.items() if name not in ("moult_l50", "moult_cv")}
    elif l50 := found.get("moult_l50"):
        found["moult_l50"] = l50.clipped(least=0)
    return {name: each for name, each in found.items() if np.isfinite(each.value)}


def _largest_l50(growth: GrowthFit) -> float:
    """Beyond this it says nothing of the animals. Frequent moulters' rate stands without it."""
    return float(growth.pairs.before.max()) * (2 if growth.plan.kind == "yearly" else 1)


def size_at_age(growth: GrowthFit, start: float, legal: float | None) -> SizeAtAge | None:
    """Up to the first step beyond the sizes that were seen. None for a model without time."""
    if not (fit := growth.fit) or growth.plan.kind == "increments":
        return None
    if fit.model.on_boundary:
        return None
    if growth.plan.kind == "yearly":
        whole = _yearly_sizes(growth, fit, start, legal)
    elif growth.plan.kind == "frequent":
        with np.errstate(all="ignore"):
            path = growth.moulting(fit.model.coefficients[None]).average_path(start, _MOST_MOULTS)
        size = fit.derive(lambda sets: growth.moulting(sets).average_path(start, _MOST_MOULTS)[1])
        whole = SizeAtAge(path[0][0], size, np.full(_MOST_MOULTS + 1, np.nan))
    else:
        # By then it has made nine tenths of the growth that was left.
        years = np.arange(np.clip(np.ceil(2.3 / fit.model.coefficients[1]), 3, 30) + 1)
        whole = SizeAtAge(years, sizes_on_curve(growth, start, years), np.full(len(years), np.nan))
    largest = growth.pairs.quantile(growth.pairs.after, 0.99)
    steps = max(int(((whole.size.value <= largest) & (whole.years < _NEVER / 3)).sum()), 1) + 1
    return SizeAtAge(whole.years[:steps], whole.size[:steps], whole.legal_share[:steps])


def sizes_on_curve(growth: GrowthFit, start: float, years: Floats) -> Estimate[Floats]:
    assert growth.fit
    centre = growth.plan.centre
    return growth.fit.derive(lambda sets: fabens.sizes_after(sets, centre, start, years))


def _yearly_sizes(
    growth: GrowthFit, fit: ResampledFit, start: float, legal: float | None
) -> SizeAtAge:
    """Mean sizes from the powers of G, on classes that begin at `start` and have room to grow."""
    assert growth.classes
    span = 1.15 * max(float(growth.classes.midpoints[-1]), start) - start
    width = max(growth.classes.width, span / _MOST_CLASSES)
    midpoints = start + width * np.arange(int(span / width) + 2)

    def shares(sets: Floats) -> Floats:
        return growth.moulting(sets).shares_by_year(midpoints, _MOST_YEARS)

    size = fit.derive(lambda sets: shares(sets) @ midpoints)
    above = np.clip((midpoints - (legal or np.nan)) / width + 0.5, 0, 1)
    legal_share = shares(fit.model.coefficients[None])[0] @ above
    return SizeAtAge(np.arange(_MOST_YEARS + 1.0), size, legal_share)


def observed_moulting(growth: GrowthFit, bins: int = 8) -> tuple[Floats, Estimate[Floats]]:
    """In bins of about equal numbers: the mean size, and what the fitted rate should be near.

    That is the share that grew in one season or, for frequent moulters, first moults per year of
    waiting, where the first of m moults in t years is taken to come after t/(m + 1).
    """
    is_yearly = growth.plan.kind == "yearly"
    rows = np.round(growth.seasons) == 1 if is_yearly else growth.pairs.years > 0
    pairs, moults = growth.pairs.select(rows), growth.moults[rows]
    bins = min(bins, pairs.n // 8)
    edges = [pairs.quantile(pairs.before, at / bins) for at in range(1, bins)]
    of_bin = np.unique(np.searchsorted(edges, pairs.before), return_inverse=True)[1]

    def total(values: Array | float) -> Floats:
        return group_sums(of_bin, pairs.count * values)

    sizes = total(pairs.before) / total(1)
    if is_yearly:
        return sizes, binomial_interval(total(moults > 0), total(1))
    return sizes, poisson_interval(total(moults > 0)).scaled(1 / total(pairs.years / (moults + 1)))
