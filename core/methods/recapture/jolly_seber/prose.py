"""What a report's Methods say of `jolly-seber`."""

from collections.abc import Iterator

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import (
    Definition,
    Detail,
    ProseContext,
)
from crabwise.core.methods.recapture.captures.prose import describe_captures, describe_time
from crabwise.core.methods.recapture.jolly_seber.settings import JollySeberSettings
from crabwise.core.recapture.histories import Captures
from crabwise.core.recapture.jolly_seber import JollySeberMeans
from crabwise.core.recapture.open_support import LEAST_ON_OCCASION

AIM = (
    "We set out to estimate abundance, survival and recruitment with the Jolly–Seber model "
    "(Pollock et al. 1990)."
)


def describe_data(inputs: Inputs[JollySeberSettings], context: ProseContext) -> Iterator[str]:
    return describe_captures(inputs.sheets["captures"], inputs.settings.occasions, context)


def describe_procedure(
    captures: Captures, means: JollySeberMeans, context: ProseContext
) -> Iterator[str]:
    yield (
        "We estimated abundance on each occasion, and apparent survival and recruitment between "
        "occasions, with the Jolly–Seber model for open populations, using the bias-corrected "
        "formulas of program JOLLY (Pollock et al. 1990)."
    )
    if len(captures.groups) > 1:
        yield Definition("The groups in the capture histories were pooled.")
    yield describe_time(captures)
    yield (
        "The 95 % confidence intervals were log-normal for survival and for the number of "
        f"{context.animals} not caught, and normal for recruits."
    )
    yield (
        f"Mean abundance was taken over the occasions on which at least {LEAST_ON_OCCASION} marked "
        f"{context.animals} were caught and at least {LEAST_ON_OCCASION} of those released were "
        "seen again, and mean survival was a geometric mean over the intervals leading to them."
    )
    yield Detail(f"That rule kept {means.occasions.sum()} of the {captures.occasions} occasions.")
    yield (
        f"The model assumes that all {context.animals}, marked or not, had the same chances of "
        "capture and of survival, that no marks were lost or overlooked, that occasions were "
        "brief, and that emigration was permanent; it cannot tell emigration from death."
    )
