"""What a report's Methods say of `consumption`."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from crabwise.core.analysis.inputs import Inputs, SheetData
from crabwise.core.analysis.prose import (
    NEW_PARAGRAPH,
    Definition,
    ProseContext,
    distinct_labels,
    format_count_of,
    format_value,
    format_values,
)
from crabwise.core.common.text import count_of, join_words, quote
from crabwise.core.methods.predation.consumption.inputs import unused_settings
from crabwise.core.methods.predation.consumption.settings import ConsumptionSettings
from crabwise.core.methods.predation.inputs import KINDS_JOINT, name_key
from crabwise.core.methods.predation.prey_groups import PreyGroups
from crabwise.core.methods.predation.wording import describe_groups, describe_years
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
    if named := distinct_labels(data["predator_name"]):
        yield f"The predators were recorded as {join_words(named)}."
    if prey := distinct_labels(data["prey"]):
        yield f"We considered the prey recorded as {join_words(map(quote, prey), 12)}."
    eaten = {name_key(kind) for name in prey for kind in name.split(KINDS_JOINT)}
    groups = PreyGroups(inputs.sheets["prey_groups"]).words
    yield from describe_groups({g: words for g, words in groups.items() if name_key(g) in eaten})
    if np.isnan(data["biomass_t"]).any():
        yield "A prey without a predator biomass of its own took another's for that year and size."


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
            "(°C), w the mean weight of a counted item of any prey (g), S the mean stomach "
            "content (g) and c = "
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
    groups: PredatorGroups,
    data: SheetData,
    eaten: Consumption,
    borrowing: Sequence[str],
    context: ProseContext,
) -> Iterator[str]:
    names, unused = data["prey"], set(unused_settings(data, groups))
    given = {name for name in context.origins if name not in unused}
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
        is_typed = ~np.isnan(data["weight_a"])
        typed = [quote(n) if n else "the prey" for n in dict.fromkeys(names[is_typed])]
        if typed:
            yield f"We entered those for {join_words(typed)} ourselves."
        if "weight_a" in given:
            yield from context.credit({"weight_a": "a", "weight_b": "b"})
        elif {name for name, _ in curves} - set(names[is_typed]):
            which = "The others" if typed else "Those"
            yield Definition(
                f"{which} are NOAA's coefficients for males, chosen by the prey's name."
            )
    yield from borrowing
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
        if "age_widths" in given:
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
    data: SheetData,
    eaten: Consumption,
    borrowing: Sequence[str],
    settings: ConsumptionSettings,
    context: ProseContext,
) -> Iterator[str]:
    yield (
        "Following Livingston (1989), we estimated the weight of prey eaten as the product of the "
        "daily ration per unit of body weight, the days of feeding, the predators' biomass and the "
        "prey's share of their diet by weight, summed over size groups."
    )
    days = zip(data["prey"], (format_count_of(each, "day") for each in groups.days), strict=True)
    yield f"The feeding season was taken to be {_state_by_prey(days)}."
    yield from _describe_ration(groups, settings, context)
    yield from _describe_numbers(groups, data, eaten, borrowing, context)
    yield NEW_PARAGRAPH
    yield from _describe_errors(groups, settings)
    yield (
        "The method assumes that diet, ration and predator biomass held for the whole season and "
        "area, and that any measured prey were like those eaten."
    )
