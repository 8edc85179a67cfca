"""The sentences of `consumption`."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.text import format_large, join_words, name_items
from crabwise.core.methods.predation.consumption.settings import ConsumptionSettings
from crabwise.core.methods.predation.wording import format_amount, format_year
from crabwise.core.predation.composition import CompositionGap
from crabwise.core.predation.consumption import Consumption, ErrorSource

SOURCE_NAMES: dict[ErrorSource, str] = {
    "diet": "The prey's share of the diet",
    "ration": "The daily ration",
    "biomass": "Predator biomass",
    "prey_weight": "The weight of one prey",
}
_GAPS: dict[CompositionGap, str] = {
    "other_years": "No prey was measured for {rows}, so the other years' sizes were used.",
    "no_sample": "There are no numbers for {rows}: enter measured prey, or the weight of one "
    "eaten.",
    "no_weights": "There are no numbers for {rows}: enter a and b of weight = a·widthᵇ.",
    "no_age_key": "There are no ages for {rows}: enter the widths at which they begin.",
}


def answer(latest: Sequence[Mapping[str, Any]], eaten: Consumption) -> str:
    """`latest` has the last year's total for each prey."""
    weights = []
    for at, total in enumerate(latest):
        tonnes, prey = format_amount(total["consumed_t"], format_large, "t", at > 0), total["prey"]
        weights.append(f"{tonnes} of {prey}" if prey else tonnes)
    year, amounts = format_year(latest[0]["year"]), join_words(weights, most=3)
    sentences = [
        f"In {year} the predators ate {amounts}." if year else f"The predators ate {amounts}."
    ]
    if len(latest) == 1 and (number := latest[0]["eaten"].value) > 0:
        sentences.append(f"That is {format_large(number)} animals.")
    if eaten.variances:
        source = SOURCE_NAMES[next(iter(eaten.variances))]
        sentences.append(f"{source} is the largest source of error.")
    return " ".join(sentences)


def warnings(data: SheetData, eaten: Consumption, settings: ConsumptionSettings) -> Iterator[str]:
    gaps, tonnes = np.array([each.gap for each in eaten.compositions], object), eaten.tonnes.value
    for gap, sentence in _GAPS.items():
        if len(rows := data.row_numbers[(gaps == gap) & (tonnes != 0)]):
            yield sentence.format(rows=name_items("row", rows))
    assumed = [f"{settings.ration_cv:g} % for the ration"]
    if np.isnan(data["percent_weight_se"][tonnes > 0]).any():
        assumed.append(f"{settings.diet_cv:g} % for diet with no SE")
    if np.isnan(data["biomass_se_t"][tonnes > 0]).any():
        assumed.append(f"{settings.biomass_cv:g} % for biomass with no SE")
    yield f"The intervals rest on assumed CVs: {join_words(assumed)}."
    if settings.days is None and np.isnan(data["days"]).any():
        yield "Rows with no days take the paper's season: 153 days, or 30 for king crab."
