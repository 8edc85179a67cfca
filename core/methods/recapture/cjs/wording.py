"""The headline of `cjs`."""

import math

from crabwise.core.methods.recapture.captures.wording import name_occasion
from crabwise.core.methods.recapture.models import wording
from crabwise.core.methods.recapture.models.fitted import Fitted
from crabwise.core.recapture.models.terms import GROUP, TIME


def answer(fitted: Fitted) -> str:
    captures = fitted.study.captures
    sentences = list(wording.rate_sentences(fitted, "survival"))
    # With further effects, one sentence says which of them all have support.
    has_more = {name for _, name in fitted.candidates.uses()} - {TIME, GROUP}
    if not has_more:
        sentences.append(_describe_change(fitted))
    if TIME in fitted.best.model.variables("phi"):
        first, last = (name_occasion(captures, at) for at in (0, captures.occasions - 2))
        sentences.append(f"Survival is averaged from {first} to {last}.")
    sentences += wording.capture_sentences(fitted)
    if has_more:
        sentences.append(wording.support_sentence(fitted))
    return " ".join(filter(None, [*sentences, wording.best_model_sentence(fitted)]))


def _describe_change(fitted: Fitted) -> str:
    """Blank unless models with and without an effect of time on survival were compared."""
    effect = next((e for e in fitted.effects if (e.rate, e.variable) == ("phi", TIME)), None)
    if effect is None or not math.isfinite(effect.advantage):
        return ""
    if effect.is_supported:
        return "Survival clearly differed over time."
    if effect in fitted.models.interchangeable:
        return wording.support_sentence(fitted)
    return "The data show no clear change in survival over time."
