"""What a report's Methods say of `habitat-choice`."""

from collections.abc import Collection, Iterator

from crabwise.core.analysis.inputs import Inputs, SheetData
from crabwise.core.analysis.prose import (
    NEW_PARAGRAPH,
    Definition,
    ProseContext,
    format_value,
    format_values,
)
from crabwise.core.common.text import count_of, join_words
from crabwise.core.methods.settlement import prose
from crabwise.core.methods.settlement.choice.inputs import Comparison, is_quality_known
from crabwise.core.methods.settlement.choice.settings import RULES, HabitatChoiceSettings
from crabwise.core.settlement.field_comparison import LEAST_PULSE_ROWS, LEAST_PULSE_SETTLERS
from crabwise.core.settlement.simulation import ChoiceScenario

AIM = "We set out to simulate how settlers choose among patches (Donahue 2006)."
_VARYING = {False: "growth (κ)", True: "predators"}


def describe_data(inputs: Inputs[HabitatChoiceSettings], context: ProseContext) -> Iterator[str]:
    counts = inputs.sheets["counts"]
    if inputs.settings.compare or inputs.settings.use_plots:
        yield from prose.describe_counts(counts, adds_colonisers=True)


def _describe_scenarios(
    scenarios: Collection[ChoiceScenario], patches: SheetData, settings: HabitatChoiceSettings
) -> Iterator[str]:
    rules = [
        label[0].lower() + label[1:]
        for rule, label in RULES.items()
        if any(s.rule == rule for s in scenarios)
    ]
    yield (
        "Following Donahue (2006), we simulated a pulse of "
        f"{count_of(settings.settlers, 'settler')} arriving one at a time, each judging patches "
        f"by its fitness there and taking {join_words(rules, joint='or')}."
    )
    yield prose.describe_patches(patches, settings.habitat)
    if is_quality_known(patches, settings):
        yield "We gave each patch's quality too."
    else:
        varying = join_words(
            (_VARYING[v] for v in sorted({s.predators_vary for s in scenarios})), joint="or"
        )
        rhos = format_values(sorted({scenario.rho for scenario in scenarios}), "or")
        yield (
            f"Patches differed in {varying}, with a coefficient of variation of "
            f"{format_value(settings.life.quality_sd)} %, and the correlation ρ between their "
            f"quality and their adults (by a Gaussian copula) was {rhos}."
        )
    replicates = count_of(settings.replicates, "replicate")
    if len(scenarios) > 1:
        yield (
            f"We ran {len(scenarios)} scenarios, with and without shelter by adults, each for "
            f"{replicates} and all on the same random draws."
        )
    else:
        yield f"We ran this scenario for {replicates}."


def describe_procedure(
    scenarios: Collection[ChoiceScenario],
    comparison: Comparison | None,
    patches: SheetData,
    settings: HabitatChoiceSettings,
    context: ProseContext,
) -> Iterator[str]:
    yield from _describe_scenarios(scenarios, patches, settings)
    yield NEW_PARAGRAPH
    yield "Fitness was the chance of surviving to first breeding times the eggs then."
    yield from prose.describe_life(settings.life, any(each.allee for each in scenarios), context)
    yield NEW_PARAGRAPH
    yield (
        "In each replicate we regressed settlers on centred adult density and its square (Poisson, "
        "identity link), and we give the median slope and curvature with the middle 95 % of the "
        "replicates."
    )
    if comparison and comparison.ranks:
        yield (
            "To compare the counts, we scaled each scenario's mean curve, with 2 % of strays "
            "added, to each pulse's total, and ranked the scenarios and a model of no preference "
            "by Poisson deviance over the best one's dispersion; a gap under 2 was a tie."
        )
        field = comparison.field
        if field.observed and len(field.observed.adults) < len(field.adults):
            yield Definition(
                f"A pulse with fewer than {LEAST_PULSE_SETTLERS} settlers, or with settlers in "
                f"fewer than {LEAST_PULSE_ROWS} counts, was left out of that comparison."
            )
    yield (
        "The simulation assumes that settlers judge a patch as it is when they arrive, and then "
        "stay; a scenario that fits the counts is one explanation of them, not the only one."
    )
