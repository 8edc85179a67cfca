"""What a report's Methods say of `settlement-counts`."""

from collections.abc import Iterator, Sequence

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import (
    Definition,
    ProseContext,
)
from crabwise.core.analysis.table import Table
from crabwise.core.common.text import count_of, name_items
from crabwise.core.methods.settlement import prose
from crabwise.core.methods.settlement.counts.inputs import CountSelection, PulseRegressions
from crabwise.core.methods.settlement.counts.settings import SettlementCountsSettings
from crabwise.core.methods.settlement.inputs import is_control
from crabwise.core.methods.settlement.wording import name_pulse

AIM = (
    "We set out to relate settlement to the density of adults by Poisson regression (Donahue 2006)."
)
_CURVES = {1: "a straight line", 2: "a quadratic", 3: "a cubic"}
_DISPERSIONS = {"deviance": "the deviance", "pearson": "Pearson's χ²"}


def describe_data(inputs: Inputs[SettlementCountsSettings], context: ProseContext) -> Iterator[str]:
    counts = inputs.sheets["counts"]
    yield from prose.describe_counts(counts, inputs.settings.colonisers == "added")
    if controls := int(is_control(counts).sum()):
        yield (
            f"We kept a further {count_of(controls, 'count')} from open controls out of the "
            "regression."
        )
    if not np.isnan(counts["colonisers"]).all():
        if inputs.settings.colonisers != "added":
            yield "Colonisers were a second density in the regression, treated as the adults were."
        if lacking := int((np.isnan(counts["colonisers"]) & ~is_control(counts)).sum()):
            yield f"We left out {count_of(lacking, 'count')} with no record of colonisers."


def _describe_intervals(fits: PulseRegressions) -> Iterator[str]:
    regressions = [fits.together, *(fits.by_pulse[name] for name in fits.tested_pulses)]
    yield "The 95 % confidence intervals were Wald's, scaled by that dispersion."
    if any(each.robust_fit for each in regressions):
        yield Definition(
            "Where those were too narrow for the scatter about the curve, we used robust (HC3) "
            "standard errors with Student's t instead."
        )
    if any(each.fit.on_boundary for each in regressions):
        yield Definition(
            "Where a curve touched zero, each term was also tested by the rise in deviance "
            "without it."
        )


def describe_procedure(
    selection: CountSelection,
    fits: PulseRegressions,
    tables: Sequence[Table],
    settings: SettlementCountsSettings,
    context: ProseContext,
) -> Iterator[str]:
    density = "adult density (centred on its mean)" if settings.centre else "adult density"
    link = (
        "a log link"
        if settings.link == "log"
        else "an identity link, keeping the fitted means at or above zero"
    )
    yield (
        "Following Donahue (2006), we fitted the number of settlers as "
        f"{_CURVES[settings.degree]} in {density} by overdispersed Poisson regression with {link}."
    )
    if fits.by_pulse:
        yield Definition(
            "We fitted each pulse separately, and all together with sum-coded pulses crossed with "
            "every term, so that the main terms are means over pulses."
        )
    if omitted := [*selection.faults, *selection.infinite_pulses]:
        pulses = name_items("pulse", map(name_pulse, omitted))
        yield (
            f"We left out {pulses}, where there were too few settlers or densities to fit a curve."
        )
    yield f"Overdispersion was estimated from {_DISPERSIONS[settings.dispersion]}."
    yield from _describe_intervals(fits)
    yield "The change in settlement per adult is the curve's slope at the mean density."
    mean = fits.together.counts.mean_densities["adults"]
    if any(shape.adults != mean for shape in fits.tested_pulses.values()):
        yield "For a pulse whose plots did not reach that density, it is at the pulse's own mean."
    if fits.pulse_difference:
        yield Definition("We tested whether it differed among pulses with Cochran's Q.")
    filled = {table.name for table in tables if len(table)}
    if "controls" in filled:
        yield Definition("Open controls were compared with cages without adults by Welch's t-test.")
    if "correlation" in filled:
        yield Definition("We related colonisers to adults by Spearman's rank correlation.")
    yield (
        "The regression assumes that the counts were independent, which repeated counts of one "
        "plot may not be; unless the densities were set by experiment, adults and settlers may "
        "simply favour the same places."
    )
