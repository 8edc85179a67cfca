"""The figures of `eggs`."""

from collections.abc import Sequence

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks, format_estimate
from crabwise.core.analysis.figure import INK, Axis, Figure, Line, Mark, Panel, Points, Sample
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.analysis.table import Field
from crabwise.core.life_history.maturity import MaturityOgive
from crabwise.core.methods.shared.placement import annotate
from crabwise.core.methods.trawl.eggs.inputs import SurveyReproduction
from crabwise.core.methods.trawl.figures import VALUE_SERIES, draw_values, survey_maps
from crabwise.core.methods.trawl.inputs import SurveySeries
from crabwise.core.methods.trawl.settings import SurveyMapSettings
from crabwise.core.trawl.egg_production import EggCatches

TITLES = {"map": "Map: egg density", "maturity": "Size at maturity"}
DATA_SERIES = {"map": VALUE_SERIES, "maturity": ("observed",)}
_EGG_DENSITY = Field("egg_density", "Egg density", unit="millions per km²")


def figures(
    series: SurveySeries,
    caught: EggCatches,
    estimates: Sequence[SurveyReproduction],
    settings: SurveyMapSettings,
) -> dict[str, LazyFigure]:
    millions = series.density(caught.eggs) / 1e6
    sampled = [estimate for estimate in estimates[::-1] if len(estimate.females.sizes)]
    drawings = {
        "map": survey_maps(draw_values, series, settings, millions, _EGG_DENSITY, True),
        "maturity": LazyFigure.each(_maturity, [each.survey.name for each in sampled], sampled),
    }
    return {name: drawing for name, drawing in drawings.items() if drawing}


def _maturity(estimate: SurveyReproduction) -> Figure:
    lengths, ogive, marks = estimate.females.sizes, estimate.ogive, list[Mark]()
    caption = "Share of females that are mature, in classes of length."
    if isinstance(ogive, MaturityOgive):
        x, l50 = np.linspace(lengths.min(), lengths.max(), 200), ogive.l50.value
        curve = ogive.share_mature(x)
        marks += estimate_marks(x, curve, "curve", series="fit", label="Logistic curve")
        corner = (np.array([x[0], l50, l50]), np.array([0.5, 0.5, 0]))
        marks.append(Line(*corner, "dotted", series="l50", colour=INK, label="Half are mature"))
        caption += " The curve is a logistic regression, with its 95 % band."
    width = float(np.ceil(np.ptp(lengths) / 30)) if np.ptp(lengths) > 10 else 0.5
    sizes, shares, counts = estimate.females.by_size_class(width)
    names = [f"{count:g} females" for count in counts]
    marks.append(Points(sizes, shares, names, series="observed", label="Observed"))
    axes = (Axis("Length (mm)"), Axis("Share mature", range=(-0.03, 1.03)))
    panel, females = Panel("main", *axes, tuple(marks)), round(counts.sum())
    if half := estimate.supported_l50:
        value, interval = format_estimate(half, unit="mm", brief=True).split(" (")
        lines = [f"L₅₀ = {value}", f"({interval}", f"n = {females:,}"]
        panel = annotate(panel, lines, series="fitted_values", label="Fitted values")
        caption += " L₅₀ is the length at which half are mature, with its 95 % interval."
    sample = Sample(females, "female")
    return Figure((panel,), title=estimate.survey.name, caption=caption, sample=sample)
