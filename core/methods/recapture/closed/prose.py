"""What a report's Methods say of `closed`."""

from collections.abc import Iterator

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import ProseContext
from crabwise.core.methods.recapture.captures.prose import describe_captures
from crabwise.core.methods.recapture.closed.settings import ClosedSettings
from crabwise.core.methods.recapture.models import prose
from crabwise.core.methods.recapture.models.fitted import Fitted

AIM = "We set out to estimate the size of a closed population with Huggins' (1989) models."


def describe_data(inputs: Inputs[ClosedSettings], context: ProseContext) -> Iterator[str]:
    return describe_captures(inputs.sheets["captures"], inputs.settings.occasions, context)


def describe_procedure(fitted: Fitted, context: ProseContext) -> Iterator[str]:
    yield from prose.describe_models(fitted, "for a closed population (Huggins 1989)", context)
    yield from prose.describe_fitting(fitted)
    yield (
        f"The population was the sum, over the {context.animals} caught, of one over the chance of "
        "being caught at all, with a log-normal interval on the number never seen."
    )
    yield (
        "We tested closure as in Otis et al. (1978), and compared the estimate with Chao's (1987) "
        "lower bound."
    )
    yield (
        f"The models assume that no {context.animals} arrived, left or died during the study, and "
        "that no marks were lost or overlooked."
    )
