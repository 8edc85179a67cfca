"""The tables of `diet` that describe the diet and the sampling."""

from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.table import (
    Field,
    Table,
    TableSpec,
    in_section,
    standard_error,
    with_interval,
)
from crabwise.core.common.text import join_words, quote
from crabwise.core.methods.predation.diet.inputs import DietFindings
from crabwise.core.methods.predation.diet.settings import DietSettings
from crabwise.core.methods.predation.diet.stomach_inputs import Stomachs
from crabwise.core.methods.predation.diet.wording import (
    compared_sizes,
    compared_years,
    define_share,
)
from crabwise.core.methods.predation.tables import ITEM_WEIGHT, SIZE_GROUP, YEAR
from crabwise.core.predation.stomachs import StomachHauls
from crabwise.core.stats.estimate import Estimate

OCCURRENCE_NOTES = {
    "all": "Occurrence is out of all stomachs, empty ones too. {intervals}",
    "food": "Occurrence is out of stomachs with food. {intervals}",
}
_INTERVALS = "The 95 % intervals come from resampling the hauls."
_FOR_CONSUMPTION = (
    "These are the inputs of “How many do they eat?”. One item is the mean over every kind of "
    "prey, not just this one, in the records of food that have a count."
)
_STOMACHS, _HAULS = Field("stomachs", "Stomachs", "exact"), Field("hauls", "Hauls", "exact")
_BY_WEIGHT = Field("percent_weight", "By weight", unit="%")
SHARES = (
    *with_interval(_BY_WEIGHT),
    *with_interval(Field("percent_occurrence", "Occurrence", unit="%")),
)
_BIOMASS = Field("biomass_t", "Predator biomass", unit="t", optional=True)
_CONTENT = Field("content_g", "Stomach content", unit="g")
VALUES = in_section(
    "Stomachs",
    _STOMACHS,
    Field("empty", "Empty", "exact"),
    Field("with_prey", "With the prey", "exact"),
)
DIET = TableSpec(
    "diet",
    "Diet",
    (
        YEAR,
        SIZE_GROUP,
        *in_section("The prey's share", *SHARES),
        *in_section(
            "Stomachs",
            *VALUES,
            Field("with_legs", "With legs only", "exact"),
            _HAULS,
            Field("stomachs_inside", "In the area", "exact"),
            Field("squares", "Squares", "exact", optional=True),
        ),
        *in_section(
            "Contents",
            *with_interval(Field("mean_content_g", "Mean content", unit="g")),
            *with_interval(Field("prey_per_stomach", "Prey per stomach")),
        ),
    ),
    key=("year", "size_group"),
    caption="The prey's share of the food by weight and its frequency of occurrence, in each year "
    "and size group of predator.",
    report_fields=(
        "year",
        "size_group",
        "stomachs",
        "empty",
        "percent_weight",
        "percent_occurrence",
    ),
)
OVERALL = TableSpec(
    "overall",
    "Overall, by year and by size",
    (
        Field("group", "Predators", "text"),
        *SHARES,
        _HAULS,
        Field("hauls_with_prey", "Hauls with the prey", "exact"),
    ),
    key=("group",),
    caption="The prey's share of the food by weight and its frequency of occurrence in the "
    "predators' stomachs.",
    report_fields=("group", "hauls", "hauls_with_prey", "percent_weight", "percent_occurrence"),
)
GROUPS = TableSpec(
    "groups",
    "For consumption",
    (
        YEAR,
        SIZE_GROUP,
        Field("prey", "Prey", "text"),
        _BIOMASS,
        replace(_BY_WEIGHT, label="Prey in diet"),
        Field("predator_weight_g", "Predator weight", unit="g"),
        ITEM_WEIGHT,
        Field("uncounted_percent", "Food not counted", unit="%", optional=True),
        _CONTENT,
        Field("temperature", "Temperature", "score", "°C", optional=True),
        standard_error(_BIOMASS, "biomass_se_t", "SE of biomass"),
        standard_error(_BY_WEIGHT, label="SE of diet"),
        standard_error(ITEM_WEIGHT, "prey_weight_se_g", "SE of prey item"),
        standard_error(_CONTENT, "content_se_g", "SE of content"),
        Field("predator_name", "Predator species", "text", optional=True),
    ),
    key=("year", "size_group"),
    caption="Biomass, diet and stomach contents of each year and size group of predator, from "
    "which consumption is estimated.",
    report_fields=(
        "year",
        "size_group",
        "biomass_t",
        "percent_weight",
        "predator_weight_g",
        "prey_weight_g",
        "content_g",
        "temperature",
    ),
)
SAMPLING = TableSpec(
    "sampling",
    "Sampling",
    (
        YEAR,
        Field("first", "From", "date", optional=True),
        Field("last", "To", "date", optional=True),
        _HAULS,
        _STOMACHS,
    ),
    key=("year",),
    caption="Hauls and stomachs in each year, and the stomachs in each size group of predator.",
)


def diet_tables(
    findings: DietFindings, stomachs: Stomachs, settings: DietSettings
) -> tuple[Table, Table]:
    """Both have a row for each year and size group that has stomachs."""
    blocks = []
    for diet, biomass, uncounted in zip(
        findings.diets, findings.biomass, stomachs.uncounted_percent, strict=True
    ):
        totals, shares = diet.hauls.totals.sum(axis=0), diet.shares[:-1]
        columns: dict[str, Any] = {
            "size_group": np.array(settings.group_names, object),
            "percent_weight": Estimate.stack(each.percent_weight for each in shares),
            "percent_occurrence": Estimate.stack(each.percent_occurrence for each in shares),
            "stomachs": totals.stomachs,
            "empty": totals.empty,
            "with_prey": totals.with_prey,
            "with_legs": totals.with_legs,
            "hauls": np.count_nonzero(diet.hauls.totals.stomachs, axis=0),
            "stomachs_inside": diet.stomachs_inside,
            "squares": diet.squares,
            "mean_content_g": diet.content_g,
            "prey_per_stomach": diet.prey_per_stomach,
            "biomass_t": biomass,
            "predator_weight_g": diet.predator_weight_g,
            "prey_weight_g": diet.item_weight_g,
            "uncounted_percent": uncounted,
            "content_g": diet.content_g,
            "temperature": diet.temperature,
        }
        sampled = {name: values[totals.stomachs > 0] for name, values in columns.items()}
        names = {"prey": findings.prey.name, "predator_name": stomachs.predator or None}
        blocks.append(sampled | {"year": diet.year} | names)
    return (
        DIET.from_blocks(blocks, _describe_shares(findings, settings)),
        GROUPS.from_blocks(blocks, _FOR_CONSUMPTION),
    )


def overall_table(findings: DietFindings, settings: DietSettings) -> Table:
    shares = {"All": findings.overall, **compared_years(findings), **compared_sizes(findings)}
    rows = [{"group": name, **vars(share)} for name, share in shares.items()]
    table = OVERALL.from_rows(rows, _describe_shares(findings, settings))
    caption = f"{table.caption} {name_prey(findings)}" if findings.prey.is_alone else table.caption
    return replace(table, caption=caption)


def name_prey(findings: DietFindings) -> str:
    return f"The prey is {join_words(map(quote, findings.prey.kinds), 3)}."


def _describe_shares(findings: DietFindings, settings: DietSettings) -> str:
    occurrence = OCCURRENCE_NOTES[settings.occurrence_base].format(intervals=_INTERVALS)
    return f"{define_share([findings])} {occurrence}"


def sampling_table(every_year: StomachHauls, settings: DietSettings) -> Table:
    years = every_year.split_by_year()
    stomachs = np.array([hauls.totals.stomachs.sum(axis=0) for hauls in years])
    columns = {
        "year": [hauls.year[0] for hauls in years],
        "first": [np.fmin.reduce(hauls.day) for hauls in years],
        "last": [np.fmax.reduce(hauls.day) for hauls in years],
        "hauls": [len(hauls.day) for hauls in years],
        "stomachs": stomachs.sum(axis=1),
    }
    by_group = {
        Field(f"group_{at + 1}", f"{name} cm", "exact"): stomachs[:, at]
        for at, name in enumerate(settings.group_names)
    }
    return SAMPLING.from_columns(columns, more=by_group)
