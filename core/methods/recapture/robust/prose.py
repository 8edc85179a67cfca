"""What a report's Methods say of `robust`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import Detail, ProseContext, format_range, format_values
from crabwise.core.common.text import count_of
from crabwise.core.methods.recapture.captures.prose import describe_captures
from crabwise.core.methods.recapture.models import prose
from crabwise.core.methods.recapture.robust.inputs import Presence
from crabwise.core.methods.recapture.robust.settings import Emigration, RobustSettings
from crabwise.core.methods.shared.capture_log.occasions import OccasionSettings

AIM = (
    "We set out to estimate survival, temporary emigration and numbers with the robust design "
    "(Kendall et al. 1997)."
)
_EMIGRATION: dict[Emigration, str] = {
    "none": "We assumed that there was no temporary emigration.",
    "random": "Temporary emigration was random.",
    "markovian": "Temporary emigration was Markovian.",
    "all": "Temporary emigration was absent, random or Markovian.",
}


def describe_data(inputs: Inputs[RobustSettings], context: ProseContext) -> Iterator[str]:
    return describe_captures(inputs.sheets["captures"], OccasionSettings(), context)


def describe_procedure(
    presence: Presence, settings: RobustSettings, context: ProseContext
) -> Iterator[str]:
    fitted, lengths = presence.fitted, np.bincount(presence.family.session)
    captures = fitted.study.captures
    if captures.dates is not None:
        yield f"Days at most {count_of(settings.trip_gap_days, 'day')} apart made one trip."
    yield Detail(f"There were {len(lengths)} trips, of {format_range(lengths)} occasions each.")
    yield from prose.describe_models(fitted, "(Kendall et al. 1997)", context)
    if any(each.model.variant for each in fitted.models.ranked):
        yield _EMIGRATION[settings.emigration]
    if captures.gaps is None:
        yield "The trips were taken to be evenly spaced, and survival is for one interval."
    elif captures.dates is None:
        gaps = format_values(presence.family.gaps)
        yield f"The trips were {gaps} {captures.unit}s apart, and survival is per {captures.unit}."
    else:
        yield f"Each trip was timed at the mean of its dates, and survival is per {captures.unit}."
    yield from prose.describe_fitting(fitted)
    yield (
        "Within trips we used Huggins' (1989) likelihood, and the number present was the sum, over "
        f"the {context.animals} caught, of one over the chance of being caught on that trip."
    )
    yield (
        "We checked goodness of fit between trips with the tests 3.SR and 3.Sm (Choquet et al. "
        "2009), where the recaptures allowed."
    )
    yield (
        f"The models assume that no {context.animals} arrived, left or died within a trip, and "
        "that no marks were lost; leaving for good counts as death."
    )
