"""What a report's Methods say of `popan`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import Definition, ProseContext
from crabwise.core.methods.recapture.captures.prose import describe_captures, describe_time
from crabwise.core.methods.recapture.models import prose
from crabwise.core.methods.recapture.models.fitted import Fitted
from crabwise.core.methods.recapture.popan.settings import PopanSettings

AIM = (
    "We set out to estimate how many animals used the site, with POPAN models (Schwarz and "
    "Arnason 1996)."
)


def describe_data(inputs: Inputs[PopanSettings], context: ProseContext) -> Iterator[str]:
    return describe_captures(inputs.sheets["captures"], inputs.settings.time.occasions, context)


def describe_procedure(fitted: Fitted, context: ProseContext) -> Iterator[str]:
    yield from prose.describe_models(fitted, "(Schwarz and Arnason 1996)", context)
    if any(each.model.variant for each in fitted.models.ranked):
        yield Definition(
            "Where capture varied with occasion, we took it to be the same on the first two "
            "occasions, and on the last two, so that the total could be estimated."
        )
    if not fitted.candidates.typed and np.ptp(fitted.family.encounters.gaps):
        yield Definition("A constant entry was in proportion to the time between occasions.")
    yield describe_time(fitted.study.captures)
    yield from prose.describe_fitting(fitted)
    yield "Numbers had log-normal intervals, the total's being on the number never seen."
    yield prose.TESTS_OF_FIT
    yield (
        f"The models assume that unmarked {context.animals} were as easy to catch as marked ones, "
        "that no marks were lost or overlooked, and that those which left did not return; those "
        "which came and went between two occasions are not counted."
    )
