"""The headline of `multistate`."""

import math

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.methods.recapture.models import wording
from crabwise.core.methods.recapture.models.fitted import Fitted
from crabwise.core.methods.recapture.multistate.tables import MOVE
from crabwise.core.recapture.models.terms import STATE
from crabwise.core.stats.estimate import Estimate


def answer(fitted: Fitted, moves: Estimate[Floats]) -> str:
    sentences, leaving = list(wording.rate_sentences(fitted, "survival")), fitted.means["leaving"]
    if math.isfinite(leaving.value):
        rate = wording.format_rate(MOVE, leaving)
        sentences.append(f"Of the survivors, {rate} moved between one occasion and the next.")
    chances = np.nan_to_num(moves.value) * ~np.eye(len(moves.value), dtype=bool)
    chances[~np.array(fitted.has_recaptures_enough(STATE))] = 0
    if chances.max() > 1e-4:
        start, end = divmod(int(chances.argmax()), len(chances))
        names, rate = (
            wording.name_levels(fitted, STATE),
            wording.format_rate(MOVE, moves.at(start, end)),
        )
        sentences.append(f"The likeliest move was from {names[start]} to {names[end]}, at {rate}.")
    sentences += [wording.support_sentence(fitted), wording.best_model_sentence(fitted)]
    return " ".join(filter(None, sentences))
