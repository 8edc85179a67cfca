"""The tables of `consumption`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.table import (
    Field,
    Table,
    TableSpec,
    in_section,
    standard_error,
    with_interval,
)
from crabwise.core.common.arrays import Ints, Mask
from crabwise.core.methods.predation.tables import ITEM_WEIGHT, SIZE_GROUP, YEAR
from crabwise.core.predation.composition import GRAMS_A_TONNE
from crabwise.core.predation.consumption import DRAWS, Consumption, ErrorSource, PredatorGroups

_DRAWS_NOTE = f"Intervals are from {DRAWS:,} simulated draws."
_SOURCE_NAMES: dict[ErrorSource, str] = {
    "diet": "The prey's share of the diet",
    "ration": "The daily ration",
    "biomass": "Predator biomass",
    "prey_weight": "The weight of one prey",
}
_PREY = Field("prey", "Prey", "text", optional=True)
_EATEN = Field("eaten", "Number eaten", "vast")
_BORROWED = Field("sizes_from", "Prey sizes from", "text", optional=True)
TONNES = with_interval(Field("consumed_t", "Eaten", unit="t"), "consumed_")
NUMBERS = (*with_interval(_EATEN), standard_error(_EATEN))
_INPUTS = (
    Field("biomass_t", "Predator biomass", "measure", "t"),
    Field("percent_weight", "Prey in diet", unit="%"),
    Field("predator_weight_g", "Predator weight", "measure", "g", optional=True),
    replace(ITEM_WEIGHT, optional=True),
    Field("content_g", "Stomach content", unit="g", optional=True),
    Field("temperature", "Temperature", unit="°C", optional=True),
)
GROUPS = TableSpec(
    "groups",
    "By size group",
    (
        YEAR,
        replace(SIZE_GROUP, optional=True),
        _PREY,
        *in_section(
            "Tonnes",
            *TONNES,
            Field("ration_percent", "Daily ration", unit="%"),
            Field("days", "Days", "exact"),
        ),
        *in_section(
            "Numbers",
            *with_interval(_EATEN),
            Field("mean_weight_g", "Weight of one", unit="g"),
            Field("measured", "Measured", "exact"),
        ),
        *in_section("Inputs", *_INPUTS),
    ),
    key=("year", "size_group", "prey"),
    caption="Weight and number of prey eaten by each size group of predator. The daily ration is "
    "a percentage of body weight.",
    report_fields=("year", "size_group", "prey", "ration_percent", "days", "consumed_t", "eaten"),
)
_TONNES_SE = standard_error(TONNES[0], "consumed_se_t", "SE of eaten")
YEARS = TableSpec(
    "years",
    "By year",
    (YEAR, _PREY, *TONNES, _TONNES_SE, *NUMBERS, _BORROWED),
    key=("year", "prey"),
    caption="Weight and number of prey eaten by all the predators in each year's feeding season.",
    report_fields=("year", "prey", "consumed_t", "eaten", "sizes_from"),
)
AGES = TableSpec(
    "ages",
    "By age",
    (YEAR, _PREY, Field("age", "Age", "text"), *NUMBERS, _BORROWED),
    key=("year", "prey", "age"),
    caption="Number of prey of each age eaten in each year.",
    report_fields=("year", "prey", "age", "eaten", "sizes_from"),
)
SOURCES = TableSpec(
    "uncertainty",
    "What matters most",
    (
        Field("source", "Source of error", "text"),
        Field("cv_percent", "CV from it alone", "animals", "%"),
        Field("share", "Share of the variance", "share"),
    ),
    key=("source",),
    caption="Coefficient of variation (CV) of consumption that each source of error gives by "
    "itself, and its share of the variance.",
)


def groups_table(data: SheetData, groups: PredatorGroups, eaten: Consumption) -> Table:
    columns = {
        "year": groups.year,
        "size_group": [name or None for name in data["size_group"]],
        "prey": [name or None for name in data["prey"]],
        "consumed_t": eaten.tonnes,
        "ration_percent": eaten.ration_percent,
        "days": groups.days,
        "eaten": eaten.numbers,
        "mean_weight_g": [GRAMS_A_TONNE / each.per_tonne[0] for each in eaten.compositions],
        "measured": [each.measured for each in eaten.compositions],
        **{field.name: data[field.name] for field in _INPUTS},
    }
    return GROUPS.from_columns(columns)


def total_tables(
    data: SheetData, totals: Sequence[Ints], eaten: Consumption, borrows: Mask
) -> tuple[Table, Table]:
    """By year, and by age up to the oldest that was eaten."""
    firsts = [rows[0] for rows in totals]
    year, prey = data["year"][firsts], [name or None for name in data["prey"][firsts]]
    sizes_from = ["other years" if borrows[rows].any() else None for rows in totals]
    years = {
        "sizes_from": sizes_from,
        "year": year,
        "prey": prey,
        "consumed_t": eaten.total_tonnes,
        "eaten": eaten.total_numbers,
    }
    blocks = []
    for at, numbers in eaten.numbers_by_age.items():
        last, shown = len(numbers.value) - 1, slice(np.flatnonzero(numbers.value).max() + 1)
        ages = [*map(str, range(last)), f"{last}+"][shown]
        blocks.append(
            {
                "year": year[at],
                "prey": prey[at],
                "age": ages,
                "eaten": numbers[shown],
                "sizes_from": sizes_from[at],
            }
        )
    return YEARS.from_columns(years, note=_DRAWS_NOTE), AGES.from_blocks(
        blocks, "Ages from widths are rough."
    )


def sources_table(eaten: Consumption) -> Table:
    total = sum(eaten.variances.values())
    rows = [
        {"source": _SOURCE_NAMES[source], "cv_percent": 100 * part**0.5, "share": part / total}
        for source, part in eaten.variances.items()
    ]
    if eaten.variances_of_numbers:
        return SOURCES.from_rows(rows, "For a year's total number eaten, on average.")
    return SOURCES.from_rows(rows, "For a year's total weight eaten, on average.")
