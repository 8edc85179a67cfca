"""The figures of `cjs`."""

from dataclasses import replace

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import (
    Axis,
    Bars,
    Figure,
    Mark,
    Panel,
    category_axis,
    stack_panels,
)
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import with_subject
from crabwise.core.methods.recapture.captures.figures import (
    CATCHES_TITLE,
    count_captures,
    time_axis,
)
from crabwise.core.methods.recapture.captures.wording import survival_field
from crabwise.core.methods.recapture.cjs.tables import RATES
from crabwise.core.methods.recapture.cjs.wording import describe_model
from crabwise.core.recapture.cjs.model_set import ModelSet
from crabwise.core.recapture.histories import Captures
from crabwise.core.stats.estimate import Estimate

TITLES = {"rates": "Survival and capture", "weights": "Support for each model", **CATCHES_TITLE}
_MODELS_DRAWN = 6


def figures(captures: Captures, models: ModelSet, grouping: str) -> dict[str, LazyFigure]:
    rates = {"Model average": models.average} | {
        with_subject("", describe_model(each.model, grouping)): each.rates for each in models.ranked
    }
    return {
        "rates": LazyFigure.each(_rates, list(rates), list(rates.items()), captures),
        "weights": LazyFigure.of(_weights, models, captures),
    }


def _rates(subject: tuple[str, Estimate[Floats]], captures: Captures) -> Figure:
    (title, rates), (axis, x) = subject, time_axis(captures)
    if axis.range[0] is None:
        margin = 0.03 * np.ptp(x) + 0.2 * np.diff(x).min()
        axis = replace(axis, range=(x[0] - margin, x[-1] + margin))
    count, panels = len(captures.groups), []
    places = {survival_field(captures).label: (x[:-1] + x[1:]) / 2, "Chance of capture": x[1:]}
    for rate, (label, middles) in enumerate(places.items()):
        marks: list[Mark] = []
        for group, name in enumerate(captures.groups):
            at = middles + (group - (count - 1) / 2) * 0.4 / count * np.diff(x).min()
            marks += estimate_marks(
                at,
                rates[rate, group],
                series="rate",
                group=name,
                colour=group,
                label=name or "Estimate",
                keyed=count > 1,
            )
        panels.append(Panel(RATES[rate], axis, Axis(label, range=(0, 1)), tuple(marks)))
    caption = (
        "Cormack–Jolly–Seber estimates of (a) survival between occasions and (b) the chance of "
        "capture on them. Error bars are 95 % intervals. Leaving for good counts as death."
    )
    if (np.isfinite(rates.value) & ~(rates.high > rates.low)).any():
        caption += " A point without a bar is not certain: its interval could not be worked out."
    return Figure(
        stack_panels(panels), title=title, caption=caption, sample=count_captures(captures)
    )


def _weights(models: ModelSet, captures: Captures) -> Figure:
    best = models.ranked[:_MODELS_DRAWN]
    weights = np.array([each.weight for each in best])
    bars = Bars(np.arange(float(len(best))), weights, series="weight", label="Weight")
    axis = category_axis("Model", [each.model.name.replace(")p", ") \np") for each in best])
    panel = Panel("main", axis, Axis("Akaike weight", range=(0, 1)), (bars,))
    caption = (
        "Akaike weights of the best Cormack–Jolly–Seber models. Survival (phi) and capture (p) are "
        "constant (.), or vary by group (g) or occasion (t)."
    )
    return Figure((panel,), caption=caption, sample=count_captures(captures))
