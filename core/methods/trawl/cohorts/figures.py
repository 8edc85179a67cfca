"""The figures of `cohorts`."""

from dataclasses import replace
from typing import Literal

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import INK, Axis, Figure, Line, Mark, Panel, Points
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Array, Floats
from crabwise.core.methods.trawl.cohorts.inputs import RateChange, vary_rates
from crabwise.core.methods.trawl.cohorts.settings import CohortSettings
from crabwise.core.trawl.cohorts import CohortProjection

TITLES = {"trajectory": "Rebuilding", "sensitivity": "If k and M are wrong"}
_SIGNS = {"lower": "−", "higher": "+"}
_MORTALITY_COLOURS = {"lower": 0, "same": INK, "higher": 2}
_K_DASHES: dict[RateChange, Literal["dotted", "solid", "dashed"]] = {
    "lower": "dotted",
    "same": "solid",
    "higher": "dashed",
}


def figures(
    names: Array, projection: CohortProjection, settings: CohortSettings
) -> dict[str, LazyFigure]:
    years = np.linspace(-settings.closure_years, settings.years_ahead, 241)
    return {
        "trajectory": LazyFigure.of(_trajectory, names, projection, years, settings),
        "sensitivity": LazyFigure.of(_sensitivity, projection, years, settings),
    }


def _trajectory(
    names: Array, projection: CohortProjection, years: Floats, settings: CohortSettings
) -> Figure:
    x = years + settings.year_at_survey
    band, total = estimate_marks(
        x,
        projection.total(years),
        "curve",
        series="total",
        colour=INK,
        interval_label="95 % interval",
        label="Together",
        keyed=True,
    )
    marks: list[Mark] = [replace(band, colour=5)]
    for at, (name, tonnes) in enumerate(zip(names, projection.by_cohort(years), strict=True)):
        line = Line(x, tonnes, series="cohort", group=name, colour=at, label=name, keyed=True)
        marks.append(replace(line, dash="dotted" if at % 2 else "dashed"))
    caption = "The year-classes' biomass, worked back and forward from the survey, with no fishing."
    return _biomass_figure(projection, settings, [*marks, total], caption)


def _sensitivity(projection: CohortProjection, years: Floats, settings: CohortSettings) -> Figure:
    percent, marks = settings.vary_percent, list[Mark]()
    for (mortality, k), varied in vary_rates(projection, percent).items():
        changes = [
            f"{rate} {_SIGNS[change]}{percent:g} %"
            for rate, change in (("M", mortality), ("k", k))
            if change != "same"
        ]
        line = Line(
            years + settings.year_at_survey,
            varied.total(years).value,
            _K_DASHES[k],
            series=f"{mortality}_m_{k}_k",
            colour=_MORTALITY_COLOURS[mortality],
            label=", ".join(changes) or "Estimate",
            keyed=len(changes) < 2,
        )
        marks.append(line)
    caption = (
        f"The total, with growth k and mortality M each changed by {percent:g} %, alone and "
        "together."
    )
    return _biomass_figure(projection, settings, marks, caption)


def _biomass_figure(
    projection: CohortProjection, settings: CohortSettings, marks: list[Mark], caption: str
) -> Figure:
    x, y = np.array([[settings.year_at_survey], [projection.biomass.value.sum()]])
    survey = Points(x, y, series="survey", colour=INK, label="Survey", keyed=True)
    axis = Axis("Year" if settings.survey_year else "Years since the closure began", whole=True)
    panel = Panel("main", axis, Axis("Biomass (t)", range=(0, None)), (*marks, survey))
    return Figure((panel,), caption=caption)
