"""The tables of `diet` that hold every prey."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from crabwise.core.analysis.table import Field, Table, TableSpec, with_interval
from crabwise.core.common.text import format_significant
from crabwise.core.methods.predation.diet.settings import DietSettings
from crabwise.core.methods.predation.diet.several_prey import PREY
from crabwise.core.methods.predation.diet.size_inputs import SizeRelation
from crabwise.core.methods.predation.diet.tables import OCCURRENCE_NOTES, SHARES
from crabwise.core.methods.predation.diet.whole_diet import WholeDiet
from crabwise.core.methods.predation.tables import SIZE_GROUP, YEAR
from crabwise.core.methods.predation.wording import format_year
from crabwise.core.predation.haul_tests import FEWEST_TO_TEST
from crabwise.core.predation.whole_diet import RankedPrey

MAIN_PREY_COUNT = 15
_POOLED = (
    "Shares are pooled over all the stomachs, in any area. The 95 % intervals come from leaving "
    "out each haul in turn."
)
_FOLLOWED = "Elsewhere a followed prey's come from resampling the hauls, and so differ a little."
_RANKED = (
    Field("rank", "Rank", "exact"),
    PREY,
    *SHARES,
    Field("weight_g", "Weight", unit="g"),
    Field("with_prey", "Stomachs with it", "exact"),
    Field("hauls_with_prey", "Hauls with it", "exact"),
)
_REPORTED = ("prey", "percent_weight", "percent_occurrence")
MAIN_PREY = TableSpec(
    "main_prey",
    "Whole diet: the main prey",
    _RANKED,
    key=("prey",),
    caption="The prey that made up most of the food by weight, and their frequency of occurrence.",
    report_fields=("rank", *_REPORTED),
)
RANKING = TableSpec(
    "ranking",
    "Whole diet: overall and by year",
    (Field("period", "Years", "text"), *_RANKED),
    key=("period", "prey"),
    caption="Every prey's share of the food by weight and its frequency of occurrence, over all "
    "the stomachs and in each year.",
    report_fields=("period", *_REPORTED),
)
COMPOSITION = TableSpec(
    "composition",
    "Whole diet: by year and size",
    (YEAR, SIZE_GROUP, *_RANKED),
    key=("year", "size_group", "prey"),
    caption="Every prey's share of the food by weight and its frequency of occurrence, in each "
    "year and size group of predator.",
    report_fields=("year", "size_group", *_REPORTED),
)
SIZE_SLOPES = TableSpec(
    "size_slopes",
    "Prey size against predator size",
    (
        PREY,
        Field("n", "Measured", "exact"),
        Field("hauls", "Hauls", "exact", optional=True),
        Field("mean_width", "Mean size", unit="mm"),
        Field("intercept", "Intercept", unit="mm"),
        *with_interval(Field("slope", "Slope", unit="mm per cm")),
    ),
    key=("prey",),
    caption="Least-squares lines of the size of the prey against the length of the predator.",
)


def _columns(diet: WholeDiet, ranked: RankedPrey) -> dict[str, Any]:
    return vars(ranked) | {"prey": diet.names[ranked.prey], "weight_g": ranked.grams}


def whole_diet_tables(diet: WholeDiet, settings: DietSettings) -> list[Table]:
    note = OCCURRENCE_NOTES[settings.occurrence_base].format(
        intervals=f"{_POOLED} {_FOLLOWED}" if settings.prey else _POOLED
    )
    overall, cells = _columns(diet, diet.overall), diet.by_year_and_size
    periods = [overall | {"period": "All"}]
    if len(diet.years) > 1:
        years = np.array([format_year(year) or "No year" for year in diet.years], object)
        periods.append(_columns(diet, diet.by_year) | {"period": years[diet.by_year.predators]})
    year, size = np.divmod(cells.predators, len(diet.size_groups))
    keys = {"year": diet.years[year], "size_group": np.array(diet.size_groups, object)[size]}
    return [
        MAIN_PREY.from_columns(
            {name: values[:MAIN_PREY_COUNT] for name, values in overall.items()},
            note=f"{note} {_describe_rest(diet.overall)}".strip(),
        ),
        RANKING.from_blocks(periods, note),
        COMPOSITION.from_columns(_columns(diet, cells) | keys, note=note),
    ]


def _describe_rest(ranked: RankedPrey) -> str:
    rest = ranked.percent_weight.value[MAIN_PREY_COUNT:]
    if not rest.sum() > 0:
        return ""
    return f"The other {len(rest):,} made up {format_significant(rest.sum())} % of the weight."


def slopes_table(relations: Sequence[SizeRelation]) -> Table:
    rows = [
        {
            "prey": each.prey,
            "n": each.widths.counts.sum(),
            "hauls": each.widths.haul_count or None,
            "mean_width": np.average(each.widths.values, weights=each.widths.counts),
            "intercept": each.intercept,
            "slope": each.slope,
        }
        for each in relations
    ]
    return SIZE_SLOPES.from_rows(
        rows,
        "Errors come from leaving out each haul in turn. They need each animal's haul, and at "
        f"least {FEWEST_TO_TEST} hauls.",
    )
