"""What a report's Methods say of `diet`."""

from collections.abc import Iterator, Sequence

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import (
    NEW_PARAGRAPH,
    Definition,
    Detail,
    ProseContext,
    format_count_of,
    format_period,
    format_value,
)
from crabwise.core.analysis.table import Table
from crabwise.core.common.text import count_of, format_large, join_words, quote
from crabwise.core.methods.predation.diet.inputs import DietFindings
from crabwise.core.methods.predation.diet.prey_names import choose_prey
from crabwise.core.methods.predation.diet.settings import DietSettings
from crabwise.core.methods.predation.diet.size_inputs import SizeOmission
from crabwise.core.methods.predation.diet.stomach_inputs import read_stomachs
from crabwise.core.methods.predation.diet.wording import describe_omission
from crabwise.core.methods.predation.prey_groups import PreyGroups
from crabwise.core.methods.predation.wording import describe_groups, describe_years
from crabwise.core.predation.area import AreaRule
from crabwise.core.predation.stomachs import StomachTally

AIM = "We set out to estimate the prey's share of the predators' diet (Livingston 1989)."
_OCCURRENCE = {
    "all": "all stomachs, including the empty ones",
    "food": "the stomachs that held any food",
}
_AREAS: dict[AreaRule, str] = {
    "hull": "the convex hull of the hauls where it was eaten that year",
    "sampled": "the convex hull of the hauls where it was eaten that year, less any land and any "
    "wide stretch of unsampled water",
    "traced": "an outline traced halfway between that year's hauls with and without it",
}
_TESTS = {
    "steps": "We tested for differences in occurrence among years and size groups by stepwise "
    "logistic regression, entering terms at p < 0.05.",
    "haul_steps": "To allow for clustering by haul, each χ² was divided by its design effect (Rao "
    "and Scott 1984), and odds ratios had cluster-robust errors.",
    "size_tests": "Prey widths were compared by Kolmogorov–Smirnov tests.",
    "haul_size_tests": "Their p-values came from a wild bootstrap of the hauls.",
    "sex_ratios": "Sex ratios of the prey were tested by the normal approximation.",
    "haul_sex_ratios": "Their variances came from the differences among hauls.",
    "temperatures": "Temperatures at hauls with and without the prey were compared by Welch's "
    "t-test.",
}
_ASSUMPTIONS = (
    "The analysis assumes that the hauls were a fair sample of the predators, and that all "
    "kinds of prey were digested and recognised about equally; hard shells linger, which can "
    "overstate a crustacean's share."
)


def describe_data(inputs: Inputs[DietSettings], context: ProseContext) -> Iterator[str]:
    settings = inputs.settings
    spellings = [name for each in choose_prey(inputs.sheets, settings) for name in each.spellings]
    read = read_stomachs(inputs.sheets["stomachs"], spellings, settings)
    hauls, tally = read.hauls, read.tally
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
    if words := PreyGroups(inputs.sheets["prey_groups"]).words:
        yield from describe_groups(words)
        yield "Any other kind of prey stood alone."


def _describe_share_by_weight(every: Sequence[DietFindings], rule: AreaRule) -> Iterator[str]:
    drawn = sum(len(each.own_areas) for each in every)
    is_all_drawn = drawn == sum(bool(diet.area) for each in every for diet in each.diets)
    if any(each.by_squares for each in every):
        area = "an area that we outlined" if is_all_drawn else _AREAS[rule]
        yield (
            "A prey's share by weight was its percentage of the food in each square of 20 nautical "
            f"miles, averaged over the squares inside {area}."
        )
    elif drawn:
        yield (
            "A prey's share by weight was pooled over the stomachs, and in a year whose area we "
            "outlined, over those inside it."
        )
    else:
        yield "A prey's share by weight was pooled over all the stomachs."
    for each in every:
        sizes = (
            f"{format_large(area.km2)} km²{describe_years(np.array([year]))}"
            for year, area in each.own_areas.items()
        )
        if each.own_areas:
            yield f"For {each.prey.name} we outlined the area by hand: {join_words(sizes, 30)}."


def _describe_tests(tables: Sequence[Table]) -> Iterator[str]:
    filled = {table.name for table in tables if len(table)}
    if any(t.name == "size_tests" and np.isfinite(t.columns["haul_p"]).any() for t in tables):
        filled.add("haul_size_tests")
    yield from (Definition(sentence) for name, sentence in _TESTS.items() if name in filled)
    if filled & {"steps", "size_tests", "sex_ratios"}:
        yield Definition(
            "Tests that ignore the hauls, as Livingston's did, take stomachs or prey as "
            "independent, so their p-values are too small."
        )


def _describe_whole_diet(
    is_grouped: bool, has_slopes: bool, omissions: Sequence[SizeOmission]
) -> Iterator[str]:
    what = "each group or ungrouped kind of prey" if is_grouped else "each kind of prey"
    yield Definition(
        f"For the whole diet we pooled the weight of {what} over the stomachs, with standard "
        "errors from a jackknife of the hauls."
    )
    if has_slopes:
        yield Definition("Prey size was regressed on predator length by least squares.")
    yield from (Detail(text) for each in omissions for text in describe_omission(each, "were"))


def describe_whole_diet(
    is_grouped: bool,
    has_slopes: bool,
    omissions: Sequence[SizeOmission],
    settings: DietSettings,
    _context: ProseContext,
) -> Iterator[str]:
    """For when no prey is followed."""
    yield from _describe_whole_diet(is_grouped, has_slopes, omissions)
    yield f"Frequency of occurrence was out of {_OCCURRENCE[settings.occurrence_base]}."
    yield (
        "The 95 % confidence intervals were those of Clopper and Pearson (1934) for a simple "
        "sample of the same precision."
    )
    yield _ASSUMPTIONS


def describe_procedure(
    every: Sequence[DietFindings],
    tally: StomachTally,
    tables: Sequence[Table],
    is_grouped: bool,
    omissions: Sequence[SizeOmission],
    settings: DietSettings,
    context: ProseContext,
) -> Iterator[str]:
    if len(every) > 1:
        prey = join_words((quote(each.prey.name) for each in every), 12)
        yield f"Following Livingston (1989), we measured the parts of the diet made up by {prey}."
    else:
        prey = join_words(map(quote, every[0].prey.kinds), 12, "or")
        yield (
            "Following Livingston (1989), we measured the part of the diet made up by prey "
            f"recorded as {prey}."
        )
    yield f"Frequency of occurrence was out of {_OCCURRENCE[settings.occurrence_base]}."
    yield from _describe_share_by_weight(every, settings.area_rule)
    if tally.totals.with_legs.any():
        yield Definition("Legs found alone counted as food, but not as that prey.")
    yield (
        f"Standard errors came from {settings.replicates:,} bootstrap samples of each year's "
        "hauls, since stomachs from one haul are alike, and the 95 % confidence intervals were "
        "those of Clopper and Pearson (1934) for a simple sample of the same precision."
    )
    has_slopes = any(table.name == "size_slopes" and len(table) for table in tables)
    yield from _describe_whole_diet(is_grouped, has_slopes, omissions)
    yield NEW_PARAGRAPH
    yield from _describe_tests(tables)
    has_biomass = any(not np.isnan(each.value).all() for own in every for each in own.biomass)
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
    yield _ASSUMPTIONS
