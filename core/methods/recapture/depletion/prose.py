"""What a report's Methods say of `depletion`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import (
    Definition,
    ProseContext,
    format_range,
    format_value,
)
from crabwise.core.common.text import count_of
from crabwise.core.methods.recapture.depletion.inputs import RemovalLog
from crabwise.core.methods.recapture.depletion.settings import DepletionSettings
from crabwise.core.methods.recapture.depletion.sheets import COUNTS
from crabwise.core.methods.shared.capture_log.prose import describe_log
from crabwise.core.recapture.depletion import DepletionEstimator, DepletionFit

AIM = (
    "We set out to estimate the initial population from the fall in catch per unit of effort "
    "over successive removals (Seber 1982)."
)
_PROCEDURES: dict[DepletionEstimator, tuple[str, str]] = {
    "leslie": (
        "We estimated the initial population by Leslie's method (Seber 1982): catch per unit of "
        "effort was regressed by least squares on the total removed before each pass, and the "
        "estimate is the removal at which that line reaches zero.",
        "Its 95 % confidence limits were Fieller's, where the confidence band of the line reaches "
        "zero.",
    ),
    "delury": (
        "We estimated the initial population by DeLury's method (Seber 1982): the logarithm of "
        "catch per unit of effort was regressed by least squares on the total effort before each "
        "pass, and the estimate is the initial catch per unit of effort divided by catchability.",
        "Its 95 % confidence limits were profile limits, holding every population whose best line "
        "fitted nearly as well by Student's t.",
    ),
}


def describe_data(inputs: Inputs[DepletionSettings], context: ProseContext) -> Iterator[str]:
    data = inputs.sheets["passes"]
    if data.layout != COUNTS.name:
        yield from describe_log(data, inputs.settings.occasions, context)
        return
    yield (
        f"The data were the catches of {count_of(len(data), 'removal pass')}, which came to "
        f"{format_value(data['catch'].sum())} in all."
    )
    if np.isnan(data["effort"]).all():
        yield "Effort was not recorded, and was taken to be the same on every pass."
    else:
        effort = format_range(np.nan_to_num(data["effort"], nan=1))
        yield f"The effort of a pass, in the unit recorded, was {effort}."


def describe_procedure(
    fit: DepletionFit,
    source: RemovalLog | None,
    estimator: DepletionEstimator,
    context: ProseContext,
) -> Iterator[str]:
    if source:
        yield "Each occasion with a known catch and effort (in trap-nights) was one pass."
        if source.removes_all:
            yield f"We took every {context.animal} caught to have been removed."
        else:
            yield (
                f"Its catch was the {context.animals} without an earlier tag, and one counted as "
                "removed once it was tagged, kept or found dead."
            )
    regression, interval = _PROCEDURES[estimator]
    yield regression
    yield interval if fit.line and fit.line.n > 2 else "Two passes gave no confidence interval."
    if np.fmin(fit.extrapolated.value, fit.extrapolated.low) < fit.total_removed:
        yield Definition("An estimate or limit below the total removed was raised to that total.")
    yield "Catchability was the absolute value of the line's slope."
    yield (
        "The method assumes that only the removals changed the population, and that every "
        f"{context.animal} was equally likely to be caught by a unit of effort on every pass."
    )
