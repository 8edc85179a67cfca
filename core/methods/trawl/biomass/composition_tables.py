"""The tables of `biomass` on the stock's sizes, sexes and classes."""

from collections.abc import Sequence
from dataclasses import replace

from crabwise.core.analysis.table import (
    Field,
    Table,
    TableSpec,
    in_section,
    standard_error,
    with_interval,
)
from crabwise.core.common.text import format_exact
from crabwise.core.methods.trawl.biomass.composition import StockComposition
from crabwise.core.methods.trawl.tables import BIOMASS_FIELDS, SURVEY
from crabwise.core.methods.trawl.wording import INTERVAL_NOTES
from crabwise.core.trawl.composition import ClassTotal
from crabwise.core.trawl.precision import FEWEST_CATCHES
from crabwise.core.trawl.swept_area import SurveyInterval

_ANIMALS = Field("abundance", "Animals", "vast")
_NUMBERS = (*with_interval(_ANIMALS), standard_error(_ANIMALS))
_HAULS = Field("hauls", "Hauls with any", "exact", help="Of those in the mean.")
_SEX = Field("sex", "Sex", "text")
_ROUGH = f"Those of a row with under {FEWEST_CATCHES} hauls are too narrow."
SIZES = TableSpec(
    "sizes",
    "Size composition",
    (
        SURVEY,
        _SEX,
        Field("length", "Length from", "exact", "mm", "The lower edge of the size class."),
        *_NUMBERS,
        Field("measured", "Measured", "animals"),
        _HAULS,
    ),
    key=("survey", "sex", "length"),
    caption="Number of animals in the stock by sex and size class, with intervals from the "
    "variation between hauls.",
    report_fields=("survey", "sex", "length", "abundance", "hauls"),
)


def _class_table_spec(name: str, title: str, label: Field, caption: str) -> TableSpec:
    weight = Field("mean_weight_g", "Mean weight", unit="g")
    fields = (
        *(SURVEY, label),
        *in_section("Biomass", *BIOMASS_FIELDS, _HAULS),
        *in_section("Numbers", *_NUMBERS, weight),
    )
    shown = ("survey", label.name, "biomass_t", "abundance", "mean_weight_g", "hauls")
    return TableSpec(name, title, fields, ("survey", label.name), caption, shown)


CLASSES = _class_table_spec(
    "classes",
    "By class",
    Field("class", "Class", "text"),
    "Swept-area biomass and number of each class of animal.",
)
SEXES = _class_table_spec("sexes", "By sex", _SEX, "Swept-area biomass and number of each sex.")


def composition_tables(composition: StockComposition, interval: SurveyInterval) -> list[Table]:
    return [
        _class_table(CLASSES, composition.classes, interval),
        _class_table(SEXES, composition.sexes, interval),
        _sizes_table(composition, interval),
    ]


def _class_table(spec: TableSpec, totals: Sequence[ClassTotal], interval: SurveyInterval) -> Table:
    rows = [
        {
            "survey": each.survey or None,
            spec.key[1]: each.name,
            "biomass_t": each.tonnes,
            "abundance": each.animals,
            "mean_weight_g": each.mean_weight_g,
            "hauls": each.hauls,
        }
        for each in totals
    ]
    is_rough = any(0 < each.hauls < FEWEST_CATCHES for each in totals)
    table = spec.from_rows(rows, " ".join([INTERVAL_NOTES[interval], *[_ROUGH] * is_rough]))
    # A lone survey is the result's subject, which the caption names.
    is_lone = len({each.survey for each in totals}) == 1
    return replace(table, report_fields=table.report_fields[is_lone:])


def _sizes_table(composition: StockComposition, interval: SurveyInterval) -> Table:
    blocks = [
        {
            "survey": each.survey or None,
            "sex": each.sex,
            "length": each.length,
            "abundance": each.animals,
            "measured": each.measured,
            "hauls": each.hauls,
        }
        for each in composition.sizes
    ]
    width = f"Classes of {format_exact(composition.class_width)} mm; the empty ones are not listed."
    kind = INTERVAL_NOTES["t" if interval == "t" else "lognormal"]
    return SIZES.from_blocks(blocks, f"{width} {kind} {_ROUGH}")
