"""The figure of `closed` that the other model methods lack."""

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import INK, Axis, Figure, Guide, Mark, Panel, category_axis
from crabwise.core.methods.recapture.closed.inputs import Census
from crabwise.core.methods.recapture.models.figures import sample_of, wrap_model

_MODELS_DRAWN = 4


def population_figure(census: Census) -> Figure:
    ranked = census.fitted.models.ranked
    rows = np.flatnonzero(np.isfinite(census.by_model.value))[:_MODELS_DRAWN]
    names = [wrap_model(ranked[at].model.name) for at in rows] if len(ranked) > 1 else []
    x, numbers = np.arange(1.0, len(names) + 1), census.by_model[rows[: len(names)]]
    caught = float(census.seen[0])
    marks: list[Mark] = [
        Guide("y", caught, text="Caught", series="caught", label="Caught", colour=INK),
        *estimate_marks(np.zeros(1), census.numbers[:1], series="average", label="Estimate"),
        *estimate_marks(x, numbers, series="model", label="One model", colour=1, hollow=True),
    ]
    # One vague model must not flatten the others.
    top = max([2 * float(np.nan_to_num(census.numbers.high[0])), *(1.15 * numbers.value)])
    y = Axis("Population", range=(0, top if (numbers.high > top).any() and top else None))
    axis = category_axis("Model", ["Average" if names else ranked[0].model.name, *names])
    caption = "The size of the population with its 95 % interval"
    caption += ", averaged over the models and under the best of them, in order." if names else "."
    panel = Panel("main", axis, y, tuple(marks))
    return Figure((panel,), caption=caption, sample=sample_of(census.fitted.study))
