"""The figure of `popan` that the other model methods lack."""

import numpy as np

from crabwise.core.analysis.figure import Figure
from crabwise.core.methods.recapture.models.figures import numbers_figure, padded_timeline
from crabwise.core.methods.recapture.popan.inputs import Flow


def population_figure(flow: Flow) -> Figure:
    study, is_later = flow.fitted.study, np.arange(flow.recruits.value.shape[1]) > 0
    recruits = flow.recruits.scaled(np.where(is_later, 1, np.nan))
    return numbers_figure(
        study,
        *padded_timeline(study),
        {"population": ("Population", flow.population), "recruits": ("Arrivals", recruits)},
        "POPAN estimates of (a) the population on each occasion and (b) the animals that had "
        "arrived since the one before, averaged over the models. Error bars are 95 % intervals.",
    )
