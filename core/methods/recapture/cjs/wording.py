"""The headline of `cjs`."""

from crabwise.core.methods.recapture.captures.wording import name_occasion
from crabwise.core.methods.recapture.models import wording
from crabwise.core.methods.recapture.models.fitted import Fitted
from crabwise.core.recapture.models.terms import GROUP, TIME


def answer(fitted: Fitted) -> str:
    captures = fitted.study.captures
    sentences = list(wording.rate_sentences(fitted, "survival"))
    if TIME in fitted.best.model.variables("phi"):
        first, last = (name_occasion(captures, at) for at in (0, captures.occasions - 2))
        sentences.append(f"Survival is averaged from {first} to {last}.")
    sentences += wording.capture_sentences(fitted)
    # Of time and groups alone, the best model says as much.
    if {name for _, name in fitted.candidates.uses()} - {TIME, GROUP}:
        sentences.append(wording.support_sentence(fitted))
    return " ".join(filter(None, [*sentences, wording.best_model_sentence(fitted)]))
