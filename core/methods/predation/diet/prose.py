"""What a report's Methods say of `diet`."""

from collections.abc import Iterator, Sequence

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import (
    NEW_PARAGRAPH,
    Definition,
    ProseContext,
    format_count_of,
    format_period,
    format_value,
)
from crabwise.core.analysis.table import Table
from crabwise.core.common.text import count_of, join_words, quote
from crabwise.core.methods.predation.diet.inputs import DietFindings
from crabwise.core.methods.predation.diet.settings import DietSettings
from crabwise.core.methods.predation.diet.stomach_inputs import read_hauls
from crabwise.core.methods.predation.wording import describe_years
from crabwise.core.predation.stomachs import StomachTally

AIM = "We set out to estimate the prey's share of the predators' diet (Livingston 1989)."
_OCCURRENCE = {
    "all": "all stomachs, including the empty ones",
    "food": "the stomachs that held any food",
}


def describe_data(inputs: Inputs[DietSettings], context: ProseContext) -> Iterator[str]:
    settings = inputs.settings
    hauls, tally, _ = read_hauls(inputs.sheets["stomachs"], settings)
    stomachs = format_count_of(tally.totals.stomachs.sum(), "stomach")
    when = (
        describe_years(hauls.year) if np.isnan(hauls.day).any() else f" {format_period(hauls.day)}"
    )
    yield (
        f"The data were the contents of {stomachs} ({format_value(tally.totals.empty.sum())} "
        f"empty), from {count_of(len(hauls.year), 'haul')}{when}."
    )
    if tally.regurgitated:
        yield f"We left out a further {count_of(tally.regurgitated, 'stomach')} for regurgitation."
    if tally.undersized:
        yield (
            f"We left out a further {count_of(tally.undersized, 'stomach')} from predators shorter "
            f"than {format_value(settings.breaks[0])} cm or not measured."
        )
    groups = [name.replace("-", "–") for name in settings.group_names]
    if len(groups) > 1:
        yield f"Predators were grouped by length as {join_words(groups, 20)} cm."


def _describe_share_by_weight(findings: DietFindings, settings: DietSettings) -> Iterator[str]:
    has_own_area = settings.area and any(diet.area for diet in findings.diets)
    if findings.by_squares:
        area = (
            "an area that we outlined"
            if has_own_area
            else "the convex hull of the hauls where it was eaten that year"
        )
        yield (
            "Its share by weight was its percentage of the food in each square of 20 nautical "
            f"miles, averaged over the squares inside {area}."
        )
    elif has_own_area:
        yield "Its share by weight was pooled over the stomachs inside an area that we outlined."
    else:
        yield "Its share by weight was pooled over all the stomachs."


def _describe_tests(tables: Sequence[Table]) -> Iterator[str]:
    filled = {table.name for table in tables if len(table)}
    tests = {
        "steps": "We tested for differences in occurrence among years and size groups by stepwise "
        "logistic regression, entering terms at p < 0.05.",
        "size_tests": "Prey widths were compared by Kolmogorov–Smirnov tests.",
        "sex_ratios": "Sex ratios of the prey were tested by the normal approximation.",
    }
    yield from (Definition(sentence) for name, sentence in tests.items() if name in filled)
    if filled & tests.keys():
        yield Definition(
            "Such tests take stomachs or prey as independent, so their p-values are too small."
        )
    if "temperatures" in filled:
        yield Definition(
            "Temperatures at hauls with and without the prey were compared by Welch's t-test."
        )


def describe_procedure(
    findings: DietFindings,
    tally: StomachTally,
    tables: Sequence[Table],
    settings: DietSettings,
    context: ProseContext,
) -> Iterator[str]:
    prey = join_words(map(quote, findings.kinds), 12, "or")
    yield (
        "Following Livingston (1989), we measured the part of the diet made up by prey recorded "
        f"as {prey}."
    )
    yield f"Its frequency of occurrence was out of {_OCCURRENCE[settings.occurrence_base]}."
    yield from _describe_share_by_weight(findings, settings)
    if tally.totals.with_legs.any():
        yield Definition("Legs found alone counted as food, but not as that prey.")
    yield (
        f"Standard errors came from {settings.replicates:,} bootstrap samples of each year's "
        "hauls, since stomachs from one haul are alike, and the 95 % confidence intervals were "
        "those of Clopper and Pearson (1934) for a simple sample of the same precision."
    )
    yield NEW_PARAGRAPH
    yield from _describe_tests(tables)
    has_biomass = any(not np.isnan(each.value).all() for each in findings.biomass)
    symbols = {}
    if tally.has_unweighed:
        symbols = {"predator_a": "a", "predator_b": "b"}
        yield Definition(
            "A predator that was not weighed was given the weight aLᵇ (g from cm), with "
            f"a = {format_value(settings.predator_a)} and b = {format_value(settings.predator_b)}."
        )
    if has_biomass:
        symbols["predator_b"] = "b"
        yield Definition(
            "Predator biomass was the mean survey catch per unit of area in each square times its "
            "area, summed over the squares and divided among size groups by length to the power "
            f"b = {format_value(settings.predator_b)}."
        )
    yield from context.credit(symbols)
    yield (
        "The analysis assumes that the hauls were a fair sample of the predators, and that all "
        "kinds of prey were digested and recognised about equally; hard shells linger, which can "
        "overstate a crustacean's share."
    )
