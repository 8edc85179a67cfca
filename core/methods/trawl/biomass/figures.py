"""The figures of `biomass`."""

from collections.abc import Mapping, Sequence

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import Axis, Bars, Figure, Mark, Panel, Sample, axis_for_labels
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.trawl.biomass.depth_figure import depth_figures
from crabwise.core.methods.trawl.biomass.tables import DENSITY, MALE_SHARE, MEAN_LENGTH
from crabwise.core.methods.trawl.figures import (
    HAUL_SERIES,
    VALUE_SERIES,
    draw_hauls,
    draw_values,
    survey_maps,
)
from crabwise.core.methods.trawl.inputs import SurveySeries
from crabwise.core.methods.trawl.settings import SurveyMapSettings
from crabwise.core.stats.descriptive import histogram_width
from crabwise.core.stats.estimate import Estimate
from crabwise.core.trawl.biomass import SurveyBiomass

TITLES = {
    "sizes": "Size composition",
    "map": "Map: hauls and outline",
    "density": "Map: density",
    "mean-length": "Map: mean length",
    "males": "Map: share of males",
    "history": "Biomass by survey",
    "classes": "Biomass by class",
    "sexes": "Biomass by sex",
    "depth": "Density against depth",
    "catches": "Spread of the catches",
}
DATA_SERIES = {
    "map": HAUL_SERIES,
    **dict.fromkeys(("density", "mean-length", "males"), VALUE_SERIES),
    "depth": ("hauls", "zero"),
    "catches": ("hauls",),
}


def figures(
    series: SurveySeries,
    by_haul: Mapping[str, Floats],
    history: Sequence[SurveyBiomass],
    settings: SurveyMapSettings,
) -> dict[str, LazyFigure]:
    drawings = {"map": survey_maps(draw_hauls, series, settings)}
    for name, field in (("density", DENSITY), ("mean-length", MEAN_LENGTH), ("males", MALE_SHARE)):
        if not np.isnan(values := by_haul[field.name]).all():
            is_density = field is DENSITY
            drawings[name] = survey_maps(draw_values, series, settings, values, field, is_density)
    densities = {s.name: by_haul[DENSITY.name][s.rows[s.in_mean]] for s in series.surveys[::-1]}
    if known := {name: d for name, d in densities.items() if len(d) and not np.isnan(d).any()}:
        drawings["catches"] = LazyFigure.each(_density_histogram, list(known), list(known), known)
    drawings["depth"] = depth_figures(series, by_haul[DENSITY.name])
    if history:
        drawings["history"] = LazyFigure.of(_history, history)
    return {name: drawing for name, drawing in drawings.items() if drawing}


def _history(history: Sequence[SurveyBiomass]) -> Figure:
    axis, x = axis_for_labels("Survey", [each.survey or "This survey" for each in history])
    tonnes, marks = Estimate.stack(each.tonnes for each in history), list[Mark]()
    reported = np.array([each.is_reported for each in history])
    sources = (("estimated", "From the hauls", ~reported), ("reported", "Reported", reported))
    for colour, (series, label, rows) in enumerate(sources):
        if rows.any():
            marks += estimate_marks(
                x[rows],
                tonnes[rows],
                series=series,
                colour=colour,
                label=label,
                keyed=reported.any(),
            )
    panel = Panel("main", axis, Axis("Biomass (t)", range=(0, None)), tuple(marks))
    return Figure(
        (panel,),
        caption="Biomass in each survey. Error bars are 95 % intervals.",
        sample=Sample(len(history), "survey"),
    )


def _density_histogram(title: str, by_survey: Mapping[str, Floats]) -> Figure:
    """Every survey has the same round classes, so that their counts can be compared."""
    densities = by_survey[title]
    width = max(histogram_width(np.append(each, 0)) for each in by_survey.values())
    counts = np.bincount(np.floor(densities / width + 1e-9).astype(int))
    middles = (np.arange(len(counts)) + 0.5) * width
    bars = Bars(middles, counts * 1.0, width, series="hauls", label="Hauls")
    panel = Panel("main", Axis(DENSITY.header), Axis("Hauls", whole=True), (bars,))
    caption = "Frequency distribution of density among the hauls that enter the mean."
    return Figure((panel,), title=title, caption=caption, sample=Sample(len(densities), "haul"))
