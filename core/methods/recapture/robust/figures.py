"""The figure of `robust` that the other model methods lack."""

from crabwise.core.analysis.figure import Figure
from crabwise.core.methods.recapture.models.figures import numbers_figure
from crabwise.core.methods.recapture.robust.inputs import Presence


def population_figure(presence: Presence) -> Figure:
    study, family = presence.fitted.study, presence.family
    x = study.timeline[1]
    return numbers_figure(
        study,
        (x[family.first_of_session] + x[family.last_of_session]) / 2,
        {"population": ("Animals present", presence.numbers[:, :-1])},
        "Robust-design estimates of the animals that were present on each trip, averaged over the "
        "models. Error bars are 95 % intervals. Those that were away are not counted.",
    )
