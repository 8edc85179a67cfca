"""What a report's Methods say of `multistate`."""

from collections.abc import Iterator

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import Definition, Detail, ProseContext
from crabwise.core.common.text import join_words
from crabwise.core.methods.recapture.captures.prose import describe_captures, describe_time
from crabwise.core.methods.recapture.models import prose
from crabwise.core.methods.recapture.models.fitted import Fitted
from crabwise.core.methods.recapture.multistate.settings import MultistateSettings
from crabwise.core.recapture.models.terms import STATE

AIM = (
    "We set out to estimate survival and movement between sites with multistate models (Hestbeck "
    "et al. 1991)."
)


def describe_data(inputs: Inputs[MultistateSettings], context: ProseContext) -> Iterator[str]:
    return describe_captures(inputs.sheets["captures"], inputs.settings.time.occasions, context)


def describe_procedure(fitted: Fitted, context: ProseContext) -> Iterator[str]:
    yield from prose.describe_models(fitted, "(Hestbeck et al. 1991)", context)
    yield Detail(f"The states were by {fitted.word(STATE)}: {join_words(fitted.study.sites, 12)}.")
    yield (
        f"Each {context.animal} survived a gap at the rate of the state in which it began, and "
        "then moved with a chance that was free for each pair of states and did not scale with "
        "the gap."
    )
    used = sorted(name for rate, name in fitted.candidates.uses() if rate == "psi")
    if used and not fitted.candidates.typed:
        effects = join_words(map(fitted.word, used), 12, "or")
        yield f"We also let those chances vary with {effects}."
    if not fitted.family.encounters.sampled.all():
        yield Definition("The chance of capture was zero where a site was not fished.")
    yield describe_time(fitted.study.captures)
    yield from prose.describe_fitting(fitted)
    yield "Each model was fitted from four starts, to guard against false maxima."
    yield prose.MEANS_OVER_INTERVALS
    yield (
        "We checked goodness of fit with the tests 3.SR and 3.Sm within each state (Choquet et al. "
        "2009), where the recaptures allowed."
    )
    yield (
        "The models assume that no marks were lost, and that a move did not depend on where the "
        f"{context.animal} had been before; leaving for unsampled ground counts as death."
    )
