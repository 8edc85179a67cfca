"""The figure of `robust` that the other model methods lack."""

import numpy as np

from crabwise.core.analysis.figure import Axis, Figure
from crabwise.core.methods.recapture.models.figures import numbers_figure, padded_timeline
from crabwise.core.methods.recapture.robust.inputs import Presence


def population_figure(presence: Presence) -> Figure:
    study, family = presence.fitted.study, presence.family
    axis, x = padded_timeline(study)
    x = (x[family.first_of_session] + x[family.last_of_session]) / 2
    if study.captures.dates is None:
        axis, x = Axis("Trip", range=(0.5, len(x) + 0.5), whole=True), np.arange(1.0, len(x) + 1)
    return numbers_figure(
        study,
        axis,
        x,
        {"population": ("Animals present", presence.numbers[:, :-1])},
        "Robust-design estimates of the animals that were present on each trip, averaged over the "
        "models. Error bars are 95 % intervals. Those that were away are not counted.",
    )
