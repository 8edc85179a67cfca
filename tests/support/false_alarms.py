"""How often each test of `diet` cries wolf, on stomachs and prey that come in hauls.

Run it to print the rates in docs/diet.md. In every design the null hypothesis is true.
"""

import numpy as np
import scipy

from crabwise.core.common.steps import finish
from crabwise.core.predation.comparisons import (
    compare_sex_ratios,
    compare_sex_ratios_by_haul,
    compare_temperatures,
)
from crabwise.core.predation.haul_tests import SIGNS_BEYOND, HaulSample, draw_signs, widths_p
from crabwise.core.predation.occurrence import HaulCounts, OccurrenceCounts, fit_occurrence
from crabwise.core.predation.stomachs import StomachHauls, StomachTotals


def occurrence(random, hauls, chance=0.2):
    """Three years of that many hauls, of about 8 stomachs, each haul mostly of one size."""
    n = 3 * hauls
    stomachs = 1 + random.poisson(7, n)
    large = random.binomial(stomachs, random.beta(1, 1.5, n))
    trials = np.column_stack([stomachs - large, large])
    hits = random.binomial(trials, random.beta(3 * chance, 3 - 3 * chance, (n, 1)))
    cell = (2 * (np.arange(n) // hauls)[:, None] + [0, 1]).ravel()
    labels = {"year": np.repeat(list("123"), 2), "size_group": np.tile(list("ab"), 3)}
    labels = {name: values.astype(object) for name, values in labels.items()}
    by_haul = HaulCounts(np.arange(n).repeat(2), cell, 1.0 * hits.ravel(), 1.0 * trials.ravel())
    totals = np.bincount(cell, by_haul.hits), np.bincount(cell, by_haul.trials)
    found = {}
    for side, given in enumerate((None, by_haul)):
        model = finish(
            fit_occurrence(OccurrenceCounts(labels, *totals, given).select(totals[1] > 0))
        )
        for step in (*model.entered, *model.left_out):
            found.setdefault(step.factor, [np.nan, np.nan])[side] = step.test.p
        found.setdefault("fit", [np.nan, np.nan])[side] = getattr(model.goodness, "p", np.nan)
    return found


def measured(random, hauls, first_haul=0):
    """A few hauls have most of the crabs, and each has its own mean width and sex ratio."""
    haul = np.arange(hauls).repeat(random.geometric(0.2, hauls))
    widths = np.exp(3 + random.normal(0, 0.3, hauls)[haul] + random.normal(0, 0.3, len(haul)))
    sexes = 1.0 * (random.random(len(haul)) < random.beta(2, 2, hauls)[haul])
    ones = np.ones(len(haul))
    return (HaulSample(values, ones, haul + first_haul) for values in (widths.round(1), sexes))


def sizes_and_sexes(random, hauls):
    (widths, sexes), (other_widths, other_sexes) = (measured(random, hauls, at) for at in (0, 999))
    signs = draw_signs(2 * hauls + SIGNS_BEYOND, 399, int(random.integers(2**31)))
    # Two sizes of predator from the same hauls, most of which have mainly one.
    is_large = random.random(len(widths.hauls)) < random.beta(1, 1, hauls)[widths.hauls]
    shared = widths.select(is_large), widths.select(~is_large)
    survey = np.exp(3 + random.normal(0, 0.3 * 2**0.5, 2000)).round(1)
    simple = HaulSample(survey, np.ones(2000), np.full(2000, -1))

    def both(first, second):
        plain = scipy.stats.ks_2samp(first.values, second.values, method="asymp").pvalue
        return plain, widths_p(first, second, signs)

    ratios = [
        compare(sexes, other_sexes) for compare in (compare_sex_ratios, compare_sex_ratios_by_haul)
    ]
    return {
        "widths between years": both(widths, other_widths),
        "widths within hauls": both(*shared)
        if all(s.is_testable for s in shared)
        else [np.nan] * 2,
        "widths against a survey": both(widths, simple),
        "sexes against 1:1": [ratio.p for ratio in ratios],
        "sexes against a survey": [ratio.survey_p for ratio in ratios],
    }


def temperature(random, hauls):
    stomachs, degrees = 1 + random.poisson(7, hauls), random.normal(4, 1, hauls)
    ate = random.binomial(stomachs, random.beta(0.6, 2.4, hauls))
    totals = StomachTotals(*[ate[:, None] * 1.0] * 10)
    blank = np.zeros(hauls)
    by_haul = compare_temperatures(StomachHauls(blank, blank, blank, blank, degrees, totals))
    if np.isnan(by_haul.test.p):
        return {"temperature": [np.nan] * 2}
    by_stomach = scipy.stats.ttest_ind(degrees.repeat(ate), degrees.repeat(stomachs - ate))
    return {"temperature": (by_stomach.pvalue, by_haul.test.p)}


def false_alarms(design, *arguments, studies):
    """For each test: the share with p < 0.05, as independent and allowing for hauls."""
    random = np.random.default_rng(1989)
    found = [design(random, *arguments) for _ in range(studies)]
    rates = {}
    for name in found[0]:
        p = np.array([each[name] for each in found if name in each])
        rates[name] = (p < 0.05).sum(axis=0) / np.isfinite(p).sum(axis=0)
    return rates


if __name__ == "__main__":
    for count in (8, 20, 60):
        for chosen in ((occurrence,), (occurrence, 0.04), (sizes_and_sexes,), (temperature,)):
            for test, shares in false_alarms(chosen[0], count, *chosen[1:], studies=1000).items():
                print(f"{count} hauls, {test} {chosen[1:] or ''}: {(100 * shares).round(1)} %")
