"""The answer of `elefan`."""

import numpy as np

from crabwise.core.analysis.headlines import format_quantity
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.common.dates import format_season_day
from crabwise.core.common.text import format_percent, format_significant
from crabwise.core.methods.life_history.elefan.fits import Growth
from crabwise.core.methods.life_history.elefan.tables import L_INFINITY, PHI_PRIME, K

_CLEAR_SEASONS = 0.1


def answer(growth: Growth) -> str:
    curve, found = growth.curve, growth.estimates
    final = format_quantity(L_INFINITY, found["l_infinity"])
    rate, score = format_quantity(K, found["k"], brief=True), growth.scorer.score(curve)
    first, second = map(format_significant, curve.length_at(np.array([1.0, 2.0])))
    sentences = [
        f"Your curve, towards {final} at K = {rate}, scores {score:.3f}."
        if growth.settings.curve
        else f"They grew towards {final}, at K = {rate}.",
        f"That is {first} mm after one year, and {second} mm after two.",
    ]
    if curve.amplitude > _CLEAR_SEASONS:
        when = format_season_day(365 * ((curve.phase + 0.5) % 1))
        sentences.append(f"Growth was {format_percent(curve.amplitude)} % slower around {when}.")
    if not growth.settings.curve:
        sentences.append(f"The curve scores {score:.2f}, where 1 would pass through every peak.")
    return " ".join(sentences)


def key_estimates(growth: Growth) -> list[KeyEstimate]:
    return [
        KeyEstimate(field, growth.estimates[field.name]) for field in (K, L_INFINITY, PHI_PRIME)
    ]
