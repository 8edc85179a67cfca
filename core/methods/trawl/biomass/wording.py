"""The headline of `biomass`."""

from collections.abc import Iterator, Sequence

import numpy as np

from crabwise.core.common.text import count_of, format_large, join_words, lower_first, quote
from crabwise.core.methods.trawl.biomass.composition import StockComposition
from crabwise.core.methods.trawl.biomass.tables import ABUNDANCE
from crabwise.core.methods.trawl.inputs import SurveySeries
from crabwise.core.methods.trawl.tables import BIOMASS
from crabwise.core.methods.trawl.wording import (
    MOST_LISTED,
    compare_surveys,
    format_total,
    name_latest,
)
from crabwise.core.trawl.biomass import SurveyBiomass
from crabwise.core.trawl.survey_area import AreaSource

_BASIS: dict[AreaSource | None, str] = {
    "typed": "The estimate is from {hauls} over {area} km².",
    "strata": "The estimate is from {hauls} over the strata's {area} km².",
    "drawn": "The estimate is from {hauls} over the drawn outline's {area} km².",
    "traced": "The estimate is from {hauls} over the traced outline's {area} km².",
}


def answer(series: SurveySeries, standing: Sequence[SurveyBiomass]) -> str:
    """From the surveys that have support: each of a few, or the latest and the extremes."""
    if not standing:
        return ""
    comparison = compare_surveys(BIOMASS, {each.survey: each.tonnes for each in standing})
    if 1 < len(standing) <= MOST_LISTED:
        return comparison
    return " ".join([*_findings(series, standing[-1]), comparison]).strip()


def describe_classes(stock: StockComposition, series: SurveySeries) -> Iterator[str]:
    """Those of the latest survey that has support."""
    if not stock.classes:
        return
    survey, own = stock.classes[-1].survey, {each.name for each in stock.listed}

    def name(text: str) -> str:
        return quote(text) if text in own else lower_first(text)

    classes = join_words(
        (
            f"{format_total(BIOMASS, each.tonnes, brief=True)} of {name(each.name)}"
            for each in stock.classes
            if each.survey == survey and np.isfinite(each.tonnes.value)
        ),
        MOST_LISTED,
    )
    if classes and survey and len(series.surveys) > 1:
        yield f"In {survey} the stock held {classes}."
    elif classes:
        yield f"The stock holds {classes}."


def _findings(series: SurveySeries, estimate: SurveyBiomass) -> Iterator[str]:
    tonnes, names = format_total(BIOMASS, estimate.tonnes), [each.name for each in series.surveys]
    if len(names) == 1:
        yield f"The biomass is {tonnes}."
    else:
        yield f"In {name_latest(estimate.survey, names)}, the biomass was {tonnes}."
    if estimate.animals and np.nan_to_num(estimate.animals.value) > 0:
        yield f"That is {format_total(ABUNDANCE, estimate.animals, brief=True)}."
    if not estimate.hauls:
        yield "The hauls caught nothing, so there is no stock to outline."
        return
    source = next(each.area.source for each in series.surveys if each.name == estimate.survey)
    hauls, area = count_of(estimate.hauls, "haul"), format_large(estimate.area_km2)
    yield _BASIS[source].format(hauls=hauls, area=area)
