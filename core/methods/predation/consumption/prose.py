"""What a report's Methods say of `consumption`."""

from collections.abc import Iterable, Iterator

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import (
    NEW_PARAGRAPH,
    Definition,
    ProseContext,
    distinct_labels,
    format_count_of,
    format_value,
    format_values,
)
from crabwise.core.common.arrays import Array
from crabwise.core.common.text import count_of, join_words, quote
from crabwise.core.methods.predation.consumption.settings import ConsumptionSettings
from crabwise.core.methods.predation.wording import describe_years
from crabwise.core.predation.consumption import DRAWS, Consumption, PredatorGroups

AIM = "We set out to estimate the weight of prey that the predators ate (Livingston 1989)."
_DIGESTION = dict.fromkeys(
    ("ration_rate", "ration_warming", "ration_prey_size"), "those coefficients"
)


def describe_data(inputs: Inputs[ConsumptionSettings], context: ProseContext) -> Iterator[str]:
    data = inputs.sheets["groups"]
    sizes = distinct_labels(data["size_group"])
    predators = f"{count_of(len(sizes), 'size group')} of predator" if sizes else "the predators"
    yield f"The data were the biomass and diet of {predators}{describe_years(data['year'])}."
    if prey := distinct_labels(data["prey"]):
        yield f"We considered the prey recorded as {join_words(map(quote, prey), 12)}."


def _describe_ration(
    groups: PredatorGroups, settings: ConsumptionSettings, context: ProseContext
) -> Iterator[str]:
    is_worked_out = np.isnan(groups.ration_percent)
    if not is_worked_out.any():
        yield "Daily rations were given with the data, as percentages of body weight."
        return
    if settings.ration == "elliott":
        yield (
            "Daily ration (g) followed Elliott and Persson's model, 24RS, where S is the mean "
            "stomach content (g) and the hourly evacuation rate R = "
            f"{format_value(settings.evacuation_rate)} "
            f"exp({format_value(settings.evacuation_warming)}T) at temperature T (°C)."
        )
    else:
        yield (
            f"Daily ration (g) followed Ursin's model, {format_value(settings.ration_rate)} "
            f"exp({format_value(settings.ration_warming)}T) wᶜ S, where T is the temperature "
            "(°C), w the mean weight of a prey item (g), S the mean stomach content (g) and c = "
            f"{format_value(settings.ration_prey_size)}."
        )
        yield from context.credit(_DIGESTION)
    if not is_worked_out.all():
        yield Definition("Where a ration was given with the data, we used that instead.")


def _state_by_prey(values: Iterable[tuple[str, str]]) -> str:
    """From pairs of a prey's name and a value in words. Names are only given if values differ."""
    names: dict[str, list[str]] = {}
    for name, value in dict.fromkeys(values):
        names.setdefault(value, []).append(quote(name) if name else "unnamed prey")
    if len(names) == 1:
        return next(iter(names))
    return ", and ".join(f"{value} for {join_words(own)}" for value, own in names.items())


def _describe_numbers(
    groups: PredatorGroups, names: Array, eaten: Consumption, context: ProseContext
) -> Iterator[str]:
    if any(not np.isnan(prey.mean_weight_g) for prey in groups.prey):
        yield Definition(
            "Where the mean weight of one prey was given, it turned weights into numbers."
        )
    measured = [pair for pair in zip(names, groups.prey, strict=True) if len(pair[1].widths)]
    curves = [
        (name, f"a = {format_value(a)} and b = {format_value(b)}")
        for name, prey in measured
        if np.isnan(prey.mean_weight_g)
        if (a := prey.species.weight_a) and (b := prey.species.weight_b)
    ]
    if curves:
        yield (
            "We turned weights into numbers with the mean weight of the prey measured in each "
            "size group's stomachs, from their widths as W = aLᵇ (g from mm), with "
            f"{_state_by_prey(curves)}."
        )
        if "weight_a" in context.origins:
            yield from context.credit({"weight_a": "a", "weight_b": "b"})
        else:
            yield Definition("Those are NOAA's coefficients for males, chosen by the prey's name.")
    if any(prey.from_other_years for _, prey in measured):
        yield Definition("A year in which no prey was measured took the widths of the other years.")
    keys = [
        (name, f"{format_values(sorted(prey.species.age_widths))} mm")
        for name, prey in measured
        if prey.species.age_widths
    ]
    if eaten.numbers_by_age and keys:
        yield (
            "Prey were aged by width, with successive ages from 1 beginning at "
            f"{_state_by_prey(keys)}."
        )
        if "age_widths" in context.origins:
            yield from context.credit({"age_widths": "those widths"})
        else:
            yield Definition("Those widths follow Livingston (1989).")


def _describe_errors(groups: PredatorGroups, settings: ConsumptionSettings) -> Iterator[str]:
    yield (
        f"The 95 % intervals were percentiles of {DRAWS:,} Monte Carlo draws with log-normal "
        "errors, from the standard errors in the data where there were any."
    )
    assumed = [f"{format_value(settings.ration_cv)} % for the daily ration"]
    if np.isnan(groups.biomass_t.se).any():
        assumed.append(
            f"{format_value(settings.biomass_cv)} % for a biomass without a standard error"
        )
    if np.isnan(groups.percent_weight.se).any():
        assumed.append(
            f"{format_value(settings.diet_cv)} % for a share of the diet without one of its own"
        )
    yield f"We assumed a coefficient of variation of {join_words(assumed)}."
    if any(len(prey.widths) for prey in groups.prey):
        yield Definition("The measured prey were resampled in each draw.")


def describe_procedure(
    groups: PredatorGroups,
    names: Array,
    eaten: Consumption,
    settings: ConsumptionSettings,
    context: ProseContext,
) -> Iterator[str]:
    yield (
        "Following Livingston (1989), we estimated the weight of prey eaten as the product of the "
        "daily ration per unit of body weight, the days of feeding, the predators' biomass and the "
        "prey's share of their diet by weight, summed over size groups."
    )
    days = zip(names, (format_count_of(each, "day") for each in groups.days), strict=True)
    yield f"The feeding season was taken to be {_state_by_prey(days)}."
    yield from _describe_ration(groups, settings, context)
    yield from _describe_numbers(groups, names, eaten, context)
    yield NEW_PARAGRAPH
    yield from _describe_errors(groups, settings)
    yield (
        "The method assumes that diet, ration and predator biomass held for the whole season and "
        "area, and that any measured prey were like those eaten."
    )
