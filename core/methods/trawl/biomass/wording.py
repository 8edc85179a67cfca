"""The sentences of `biomass`."""

from collections.abc import Iterator, Sequence

import numpy as np

from crabwise.core.analysis.estimates import format_estimate
from crabwise.core.common.text import (
    count_of,
    format_large,
    format_significant,
    join_words,
    with_subject,
)
from crabwise.core.methods.trawl.inputs import SurveySeries
from crabwise.core.methods.trawl.wording import NO_AREA
from crabwise.core.trawl.biomass import SurveyBiomass
from crabwise.core.trawl.survey import TrawlSurvey
from crabwise.core.trawl.survey_area import AreaSource

_BASIS: dict[AreaSource, str] = {
    "typed": "The estimate is from {hauls} over {area} km².",
    "strata": "The estimate is from {hauls} over the strata's {area} km².",
    "drawn": "The estimate is from {hauls} over your outline's {area} km².",
    "traced": "The estimate is from {hauls} over the traced outline's {area} km².",
}


def answer(series: SurveySeries, latest: SurveyBiomass) -> str:
    findings = " ".join(_findings(series.surveys[-1], latest))
    if (count := len(series.surveys)) > 1:
        return f"{latest.survey} is the latest of {count} surveys. {findings}"
    return with_subject(latest.survey, findings)


def _findings(survey: TrawlSurvey, estimate: SurveyBiomass) -> Iterator[str]:
    source = survey.area.source
    if not source and not np.isnan(estimate.density_t_km2):
        density = format_significant(estimate.density_t_km2)
        yield f"The mean density is {density} t/km², but biomass needs an area. {NO_AREA}"
    elif not source or np.isnan(estimate.tonnes.value):
        yield "The hauls give no estimate; the warnings say why."
    elif not estimate.hauls:
        yield "The hauls caught nothing, so there is no stock to outline."
    else:
        tonnes = format_estimate(estimate.tonnes, format_large, "t")
        if survey.catches.is_filtered:
            yield f"The biomass of the animals that pass the filters is {tonnes}."
        else:
            yield f"The biomass is {tonnes}."
        if estimate.animals and not np.isnan(estimate.animals.value):
            yield f"That is {format_large(estimate.animals.value)} animals."
        hauls, area = count_of(estimate.hauls, "haul"), format_large(estimate.area_km2, 4)
        yield _BASIS[source].format(hauls=hauls, area=area)


def warnings(series: SurveySeries, estimates: Sequence[SurveyBiomass]) -> Iterator[str]:
    surveys = series.surveys

    def about(names: Sequence[str], sentence: str) -> str:
        subject = join_words(name or "No survey" for name in names)
        return with_subject(subject if len(surveys) > 1 else "", sentence)

    if constant := [
        survey.name
        for survey, tonnes in zip(surveys, (each.tonnes for each in estimates), strict=True)
        if survey.hauls_by_stratum.max() > 1 and np.isnan(tonnes.se) and not np.isnan(tonnes.value)
    ]:
        yield about(
            constant, "The hauls show no sampling variation, so no interval can be worked out."
        )
    if len(surveys) > 1 and (no_area := [s.name for s in surveys if not s.area.source]):
        yield about(no_area, f"There is no area. {NO_AREA}")
    skewed = [estimate.survey for estimate in estimates if estimate.cv > 0.3]
    if skewed and series.settings.interval == "t":
        yield about(
            skewed,
            "The CV is above 0.3. A few hauls carry the total, and the log-normal interval is "
            "likely to be truer than t.",
        )
    if any(survey.area.source == "traced" for survey in surveys):
        yield "The interval takes the traced area as exact, so it is somewhat too narrow."
    if not series.catches.has_numbers:
        yield "There is no number of animals: that needs specimens, and the weight of some."
