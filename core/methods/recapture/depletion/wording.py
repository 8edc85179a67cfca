"""The sentences of `depletion`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.common.text import count_of, format_animals, format_significant
from crabwise.core.methods.recapture.population import format_population
from crabwise.core.recapture.depletion import DepletionEstimator, DepletionFit
from crabwise.core.recapture.hauls import TrapHauls
from crabwise.core.recapture.tags import CaptureLog

NO_ESTIMATE = "No estimate."
NO_EFFORT = "No effort was given, so every pass was taken to have the same."
NOT_FOR_DELURY = (
    "DeLury's method needs a catch on every pass, and all of it removed. Leslie's does not."
)


def answer(fit: DepletionFit, estimator: DepletionEstimator) -> str:
    if fit.line is None:
        return NO_ESTIMATE
    if np.isnan(fit.population.value):
        return "The catches show no depletion, so there is no estimate."
    q = format_significant(fit.catchability.value)
    if estimator == "leslie":
        basis = f"Leslie estimate, Fieller interval; catchability {q} per unit of effort."
    else:
        basis = f"DeLury estimate, profile interval; catchability {q} per unit of effort."
    return f"At the start there were about {format_population(fit.population)}. {basis}"


def fit_warnings(fit: DepletionFit) -> Iterator[str]:
    N = fit.extrapolated
    parts = {"the estimate": N.value, "the lower limit": N.low, "the upper limit": N.high}
    if raised := ", ".join(name for name, part in parts.items() if part < fit.total_removed):
        total = format_animals(fit.total_removed)
        yield f"Raised to the {total} that were caught, being below it: {raised}."
    if fit.line is None:
        yield "It needs two passes or more, the first with a catch."
    elif np.isnan(N.value):
        yield "There is no depletion: catch per effort does not fall. More effort would help."
    elif np.isnan(N.low):
        yield (
            "There is no interval: it needs three passes or more, with some scatter about the line."
        )
    elif np.isnan(N.high):
        yield "The fall in catch is too uncertain to set an upper limit. More passes would help."


def log_warnings(log: CaptureLog, hauls: TrapHauls, removes_all: bool) -> Iterator[str]:
    if removes_all:
        yield "The log has no tags and no fates, so the whole catch is taken as removed."
    else:
        yield (
            "From the log, the catch is the animals without an earlier tag, and tagging one "
            "removes it."
        )
    if hauls.catch(log.number).all():
        yield "Effort is the trap-nights in the log, so traps that came up empty are not counted."
    if blank := int(np.isnan(hauls.trap_nights).sum()):
        yield f"The soak of {count_of(blank, 'haul')} is blank, so they give no rate."
