"""What a report's Methods say of `cjs`."""

from collections.abc import Iterator

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import (
    Definition,
    Detail,
    ProseContext,
    format_value,
)
from crabwise.core.common.text import count_of, join_words
from crabwise.core.methods.recapture.captures.prose import describe_captures, describe_time
from crabwise.core.methods.recapture.cjs.settings import CjsSettings, StructureChoice
from crabwise.core.recapture.cjs.model_set import MOST_PARAMETERS, ModelSet
from crabwise.core.recapture.histories import Captures

AIM = (
    "We set out to estimate apparent survival and capture probability with Cormack–Jolly–Seber "
    "models (Lebreton et al. 1992)."
)
_STRUCTURES: dict[StructureChoice, str] = {
    "constant": "was constant",
    "time": "varied with time",
    "group": "varied with {grouping}",
    "both": "varied with both time and {grouping}",
    "all": "was constant or varied with time, with {grouping} or with both",
}


def describe_data(inputs: Inputs[CjsSettings], context: ProseContext) -> Iterator[str]:
    return describe_captures(inputs.sheets["captures"], inputs.settings.time.occasions, context)


def _describe_structure(choice: StructureChoice, grouping: str) -> str:
    if choice == "all" and not grouping:
        return "was constant or varied with time"
    return _STRUCTURES[choice].format(grouping=grouping)


def _describe_models(models: ModelSet, grouping: str, settings: CjsSettings) -> Iterator[str]:
    survival, capture = (_describe_structure(c, grouping) for c in (settings.phi, settings.p))
    rates = f"apparent survival {survival}, and capture probability {capture}"
    if survival == capture:
        rates = f"each of apparent survival and capture probability {survival}"
    if (count := len(models.ranked) + len(models.skipped)) == 1:
        yield f"We fitted a Cormack–Jolly–Seber model (Lebreton et al. 1992) in which {rates}."
    else:
        yield (
            f"We considered {count} Cormack–Jolly–Seber models (Lebreton et al. 1992), in which "
            f"{rates}."
        )
    if models.skipped:
        yield Definition(
            "A model was not fitted if it had more parameters than there were recaptures, or "
            f"more than {MOST_PARAMETERS}."
        )
        yield Detail(f"That left {count_of(len(models.ranked), 'model')}.")


def describe_procedure(
    captures: Captures,
    models: ModelSet,
    grouping: str,
    settings: CjsSettings,
    context: ProseContext,
) -> Iterator[str]:
    has_groups = len(captures.groups) > 1
    yield from _describe_models(models, grouping if has_groups else "", settings)
    if has_groups:
        yield Detail(f"The groups, as at first capture, were {join_words(captures.groups, 20)}.")
    yield describe_time(captures)
    yield "Fitting was by maximum likelihood, with 95 % confidence intervals on the logit scale."
    if settings.c_hat > 1:
        yield (
            "We allowed for overdispersion by multiplying the variances by "
            f"ĉ = {format_value(settings.c_hat)}."
        )
    if len(models.ranked) > 1:
        criterion = "QAICc" if settings.c_hat > 1 else "AICc"
        yield Definition(
            f"We ranked the models by {criterion} and averaged their estimates by Akaike weights, "
            "so that the intervals include the uncertainty about which model is best."
        )
    yield (
        "The overall rates are means over all intervals but the last, in which survival and "
        "capture cannot always be told apart."
    )
    if any(each.model.phi in ("group", "both") for each in models.ranked):
        yield Definition(
            "Groups were weighted by their releases in those means, and a group's own survival "
            "came only from the models that let survival differ among groups."
        )
    yield (
        "We checked goodness of fit with the contingency tests 3.SR, 3.Sm, 2.CT and 2.CL, where "
        "the recaptures allowed."
    )
    yield (
        f"The models assume that marked {context.animals} of one group had the same chances of "
        "survival and of capture, that no marks were lost or overlooked, and that occasions were "
        "brief; permanent emigration counts as death."
    )
