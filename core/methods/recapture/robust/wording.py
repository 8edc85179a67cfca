"""The headline of `robust`, and the estimates in it."""

import math
from collections.abc import Iterator

from crabwise.core.analysis.headlines import format_quantity
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.methods.recapture.models import wording
from crabwise.core.methods.recapture.robust.inputs import Presence
from crabwise.core.methods.recapture.robust.tables import MEAN
from crabwise.core.recapture.models.model_set import CLEAR_ADVANTAGE
from crabwise.core.recapture.models.terms import STATE


def shows_emigration(presence: Presence) -> bool:
    """Whether it has support, or else every model has it."""
    gain, is_in_best = presence.emigration_gain, "gamma" in presence.fitted.best.model.formulas
    return (
        is_in_best
        and not gain <= CLEAR_ADVANTAGE
        and math.isfinite(presence.fitted.means["leaving"].value)
    )


def _emigration_sentences(presence: Presence) -> Iterator[str]:
    fitted = presence.fitted
    if not shows_emigration(presence):
        if math.isfinite(presence.emigration_gain):
            yield "There is no clear sign that animals leave and come back."
        return
    field = fitted.field("leaving")
    leaving = wording.format_rate(field, fitted.means["leaving"], brief=False)
    staying = wording.format_rate(field, fitted.means["staying_away"])
    yield f"They do leave and come back: {leaving} of a trip's survivors were away on the next."
    if fitted.is_supported(STATE, "gamma") and math.isfinite(fitted.means["staying_away"].value):
        yield f"Of those that were away and alive, {staying} stayed away, and the rest came back."
    elif any(STATE in each.model.variables("gamma") for each in fitted.models.ranked):
        yield "Those that had been away were about as likely to be there as the rest."


def answer(presence: Presence) -> str:
    fitted, mean = presence.fitted, presence.numbers.at(0, -1)
    if math.isnan(fitted.means["survival"].value):
        return ""
    sentences = list(_emigration_sentences(presence))
    sentences += wording.rate_sentences(fitted, "survival", not shows_emigration(presence))
    if math.isfinite(mean.value):
        sentences += [
            f"On average {format_quantity(MEAN, mean, brief=True)} were there on a trip.",
            wording.group_numbers_sentence(fitted, MEAN, presence.numbers[:, -1]),
        ]
    sentences += [wording.support_sentence(fitted), wording.best_model_sentence(fitted)]
    return " ".join(filter(None, sentences))


def key_estimates(presence: Presence) -> list[KeyEstimate]:
    outputs = ["survival", *["leaving"] * shows_emigration(presence)]
    numbers = wording.number_estimates(presence.fitted, MEAN, presence.numbers[:, -1])
    return [*wording.rate_estimates(presence.fitted, *outputs), *numbers]
