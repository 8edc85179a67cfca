"""What a report's Methods say of `cjs`."""

from collections.abc import Iterator

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import ProseContext
from crabwise.core.methods.recapture.captures.prose import describe_captures, describe_time
from crabwise.core.methods.recapture.cjs.settings import CjsSettings
from crabwise.core.methods.recapture.models import prose
from crabwise.core.methods.recapture.models.fitted import Fitted

AIM = (
    "We set out to estimate apparent survival and capture probability with Cormack–Jolly–Seber "
    "models (Lebreton et al. 1992)."
)


def describe_data(inputs: Inputs[CjsSettings], context: ProseContext) -> Iterator[str]:
    return describe_captures(inputs.sheets["captures"], inputs.settings.time.occasions, context)


def describe_procedure(fitted: Fitted, context: ProseContext) -> Iterator[str]:
    yield from prose.describe_models(fitted, "(Lebreton et al. 1992)", context)
    yield describe_time(fitted.study.captures)
    yield from prose.describe_fitting(fitted)
    yield prose.MEANS_OVER_INTERVALS
    yield prose.TESTS_OF_FIT
    yield (
        f"The models assume that marked {context.animals} differed in their chances of survival "
        "and of capture only as modelled, that no marks were lost or overlooked, and that "
        "occasions were brief; permanent emigration counts as death, so survival is apparent."
    )
